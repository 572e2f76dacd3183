"""An item's CNMARC record: the one that was delivered, brought up to what the library now says of the item."""

import re
from collections.abc import Callable, Iterator
from typing import IO

from sqlalchemy import select
from sqlalchemy.orm import Session, undefer

from viewer.collection.kinds import KINDS
from viewer.collection.models import PUBLISHED, Item
from viewer.deliveries.description import from_record
from viewer.formats.cnmarc import Field, Record
from viewer.formats.marc_writing import MARCXML, field, to_iso2709, to_marcxml, well_formed
from viewer.formats.scope import find_scopes
from viewer.formats.xml import fragment
from viewer.messages import Message, Problem

__all__ = ["FORMS", "delivered_record", "export", "published_items", "record_of"]

FORMS = {"utf-8": ".iso", "gb18030": ".iso", "marcxml": ".xml"}
# A field holds 9,999 bytes, so a longer note goes on in another.
_NOTE_CHARACTERS = 2400
# Each field of the description that has fields to itself: their tags, and how to write a value.
_OWN_FIELDS: dict[str, tuple[str, Callable[[str], Field]]] = {
    "isbn": ("010", lambda value: field("010", a=value)),
    "book_number": ("091", lambda value: field("091", a=value)),
    "language": ("101", lambda value: field("101", "0 ", a=value)),
    "edition": ("205", lambda value: field("205", a=value)),
    "extent": ("215", lambda value: field("215", a=value)),
    "relations": ("225|4..", lambda value: field("488", " 0", _1="2001 ", a=value)),
    "notes": ("30[0-689]", lambda value: field("300", a=value)),
    "summary": ("330", lambda value: field("330", a=value)),
    "audience": ("333", lambda value: field("333", a=value)),
    "other_titles": ("5[0-4].", lambda value: field("517", "1 ", a=value)),
    "subjects": ("60.|610", lambda value: field("610", "0 ", a=value)),
    "class": ("690", lambda value: field("690", a=value)),
    "contributors": ("7[0-3].", lambda value: field("701", " 0", a=value)),
}
_SCOPES = {"public": "互联网使用", "readers": "本馆持证读者", "library": "仅限馆内使用"}


def delivered_record(item: Item) -> Record | None:
    return Record.from_json(stored) if (stored := item.sources.get("record")) else None


def record_of(item: Item, site: str) -> Record:
    """Its 001 is the item's id, because the volumes of a work are delivered with one record."""
    record = delivered_record(item) or Record(KINDS[item.kind].vocabulary.marc_leader, [])
    said = from_record(record)
    fields = [found for found in record.fields if not re.fullmatch("001|005|049|100|200|210|910", found.tag)]
    for name, (tags, write) in _OWN_FIELDS.items():
        if (values := item.description.get(name, [])) != said.get(name, []):
            fields = [found for found in fields if not re.fullmatch(tags, found.tag)]
            pieces = (
                value[n : n + _NOTE_CHARACTERS] for value in values for n in range(0, len(value), _NOTE_CHARACTERS)
            )
            fields += map(write, pieces)
    if "rights" in (item.corrections or {}) or (item.restricted and not find_scopes(record.notes())):
        fields = [found for found in fields if not find_scopes(Record("", [found]).notes())]
        fields.append(field("310", a="授权范围：" + _SCOPES[item.access]))
    delivered_number = item.described("record_id")
    fields += [
        Field("001", item.id, []),
        Field("005", f"{item.changed:%Y%m%d%H%M%S}.0", []),
        field("035", a=delivered_number if delivered_number != item.id else None),
        _coded_data(item, record),
        _title(item, record),
        _imprint(item, record),
        *([] if record.tagged("101") or "language" in item.description else [field("101", "0 ", a="chi")]),
        *([] if record.tagged("801") else [field("801", " 0", a="CN", b=item.described("submitter"))]),
    ]
    # Before any address that was delivered: many systems show only the first.
    here = field("856", "4 ", u=site + item.path, _9=item.cdoi, z=_SCOPES[item.access] if item.restricted else None)
    return well_formed(Record(record.leader, [here, *fields]))


def _coded_data(item: Item, record: Record) -> Field:
    codes = record.first("100") or ""
    if len(codes) != 36 or not codes.isascii():
        codes = f"{item.added:%Y%m%d}u        em y0chiy        ea"
    if item.year and 0 < item.year < 10_000 and codes[8] in "du":
        codes = f"{codes[:8]}d{item.year:04}{codes[13:]}"
    # 50 is Unicode.
    return field("100", a=f"{codes[:26]}50      {codes[34:]}")


def with_subfield(found: Field, code: str, value: str | None) -> Field:
    """With `value` in place of the first subfield of that code, or in its alphabetical place."""
    subfields = list(found.subfields)
    place = next((n for n, (has, _) in enumerate(subfields) if has == code), None)
    if place is None:
        place = next((n for n, (has, _) in enumerate(subfields) if has > code), len(subfields))
        subfields.insert(place, (code, ""))
    elif subfields[place][1] != value and code == "a":
        # The pinyin spelled the old title.
        subfields = [pair if pair[0] not in "9A" else (pair[0], "") for pair in subfields]
    subfields[place] = (code, value or "")
    return found._replace(subfields=subfields)


def _title(item: Item, record: Record) -> Field:
    title = with_subfield(next(iter(record.tagged("200")), field("200", "1 ")), "a", item.title)
    words = KINDS[item.kind].vocabulary
    # The union catalogue refuses a record without a general material designation.
    title = with_subfield(title, "b", title.first("b") or words.marc_designation)
    return with_subfield(title, "f", item.author) if words.author_is_statement or not title.first("f") else title


def _imprint(item: Item, record: Record) -> Field:
    imprint = next(iter(record.tagged("210")), field("210"))
    # A course's record names its making, not its publication.
    for name, (published, made) in {"place": ("a", "e"), "publisher": ("c", "g"), "date": ("d", "h")}.items():
        code = made if imprint.first(made) and not imprint.first(published) else published
        imprint = with_subfield(imprint, code, item.described(name))
    return imprint


def published_items(session: Session) -> Iterator[Item]:
    found = select(Item).where(Item.state == PUBLISHED).options(undefer(Item.sources)).order_by(Item.id)
    yield from session.scalars(found.execution_options(yield_per=200))


def export(session: Session, site: str, form: str, out: IO[bytes]) -> tuple[int, list[Message]]:
    """Writes every published item in one of `FORMS`. Returns how many, and why any were left out."""
    count, left_out = 0, []
    if form == "marcxml":
        out.write(f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{MARCXML}">\n'.encode())
    for item in published_items(session):
        record = record_of(item, site)
        try:
            out.write(f"{fragment(to_marcxml(record))}\n".encode() if form == "marcxml" else _encoded(record, form))
            count += 1
        except Problem as problem:
            left_out.append(
                Message("{id} was left out: {cause}. MARCXML has no such limit.", id=item.id, cause=problem.message)
            )
    if form == "marcxml":
        out.write(b"</collection>\n")
    return count, left_out


def _encoded(record: Record, encoding: str) -> bytes:
    if encoding == "gb18030":
        # CNMARC has no code for GB18030. 0121 is ASCII with GBK, which it extends.
        codes = record.first("100") or ""
        fields = [
            field("100", a=f"{codes[:26]}0121{codes[30:]}") if found.tag == "100" else found for found in record.fields
        ]
        record = Record(record.leader, fields)
    return to_iso2709(record, encoding)
