"""An identifier's record as simple Dublin Core, in which it travels from node to node."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from viewer.collection.identifiers import Identifier
from viewer.exchange.cdoi.registering import MAX_CHARACTERS, checked_address
from viewer.formats.cdoi import Cdoi, parse_or_explain
from viewer.messages import Message, Problem

__all__: list[str] = []

_ELEMENTS = {
    "title": "title", "author": "creator", "language": "language", "publisher": "publisher", "date": "date",
    "relations": "relation", "source": "source", "summary": "description",
}  # fmt: skip
# Each of these is a dc:identifier, told by how it begins.
_SCHEMES = {"isbn": "urn:isbn:", "issn": "urn:issn:", "record_id": "marc001:"}
_MOST_ADDRESSES = 1000


class Record(NamedTuple):
    cdoi: Cdoi
    # None for a resource that is withdrawn.
    details: dict[str, str] | None
    covers: str = ""
    addresses: tuple[str, ...] = ()


def to_dublin_core(row: Identifier, addresses: Iterable[str]) -> Iterator[tuple[str, str]]:
    yield from ((element, row.details[name]) for name, element in _ELEMENTS.items() if name in row.details)
    yield "identifier", f"cdoi:{row.cdoi}"
    yield from (("identifier", lead + row.details[name]) for name, lead in _SCHEMES.items() if name in row.details)
    yield from (("identifier", address) for address in addresses)
    if row.covers:
        yield "coverage", row.covers


def from_dublin_core(oai_identifier: str, values: list[tuple[str, str]] | None) -> Record:
    """Raises `Problem` for a record that will not do. One that is deleted has no values."""
    cdoi = parse_or_explain(oai_identifier.rpartition(":")[2])
    if values is None:
        return Record(cdoi, None)
    first = {element: text[:MAX_CHARACTERS] for element, text in reversed(values)}
    details, addresses = {name: first.get(element, "") for name, element in _ELEMENTS.items()}, []
    if not details["title"]:
        raise Problem(Message("It has no title."))
    for text in (text for element, text in values if element == "identifier" and not text.startswith("cdoi:")):
        if name := next((name for name, lead in _SCHEMES.items() if text.startswith(lead)), None):
            details[name] = text.removeprefix(_SCHEMES[name])[:MAX_CHARACTERS]
        else:
            addresses.append(checked_address(text))
    if len(addresses) > _MOST_ADDRESSES:
        raise Problem(Message("It has more than {most:,} addresses.", most=_MOST_ADDRESSES))
    return Record(cdoi, details, first.get("coverage", ""), tuple(dict.fromkeys(addresses)))
