"""Immersive resources as linked data: JSON-LD and RDF/XML, read and written.

Reading goes by each key's last part, through the file's own context. A context at an address is never fetched.
"""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple
from xml.etree import ElementTree

from viewer.formats.encodings import decode
from viewer.formats.immersive import DCTERMS, INVERSES, OWN_NAMESPACE, PROPERTIES, Entry, Values, name_of, uri_of
from viewer.formats.tables import cell_text
from viewer.formats.xml import document, element, legal
from viewer.messages import Message, Problem

__all__ = ["MOST_DEPTH", "Described", "Node", "read_entries", "to_jsonld", "to_rdfxml"]

MOST_DEPTH = 30
# More values than any resource may have, so that one with too many is still refused.
_MOST_READ = 2500
_RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_XML = "{http://www.w3.org/XML/1998/namespace}"
# An extension is written as one value of this property, "heading: value", since a heading is no URI.
_EXTENSION = f"{OWN_NAMESPACE}extension"
_NAMING = ("identifier", "title", "label", "preflabel", "name", "value")
Node = dict[str, Any]


class Described(NamedTuple):
    address: str
    properties: Values
    extensions: Values

    def statements(self) -> Values:
        extensions = [f"{heading}: {value}" for heading, values in self.extensions.items() for value in values]
        stated = self.properties | ({"extension": extensions} if extensions else {})
        return {name: [legal(value) for value in values] for name, values in stated.items()}


def to_jsonld(resources: Sequence[Described]) -> bytes:
    context = {name: uri_of(name) for name in PROPERTIES} | {"extension": _EXTENSION}
    graph = [{"@id": found.address, **found.statements()} for found in resources]
    return json.dumps({"@context": context, "@graph": graph}, ensure_ascii=False, indent=1).encode()


def to_rdfxml(resources: Sequence[Described]) -> bytes:
    def tag(name: str) -> str:
        return f"dcterms:{name}" if name in PROPERTIES and uri_of(name).startswith(DCTERMS) else f"immersive:{name}"

    descriptions = (
        element(
            "rdf:Description",
            *(element(tag(name), value) for name, values in found.statements().items() for value in values),
            **{"rdf:about": found.address},
        )
        for found in resources
    )
    names = {"xmlns:rdf": _RDF, "xmlns:dcterms": DCTERMS, "xmlns:immersive": OWN_NAMESPACE}
    return document(element("rdf:RDF", *descriptions, **names))


def read_entries(data: bytes) -> list[Entry] | None:
    """None if it is JSON about something else."""
    try:
        nodes = list(_nodes(json.loads(decode(data), parse_float=str, parse_int=str, strict=False), {}, 0))
    except (ValueError, RecursionError) as error:
        raise Problem(Message("it is not sound JSON ({cause})", cause=str(error))) from None
    return _entries_of(nodes)


def read_rdfxml(data: bytes) -> list[Entry] | None:
    """None if it is XML about something else."""
    try:
        # The parser would heed a declared encoding that the file no longer has, and knows no GBK.
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", decode(data)))
    except (ElementTree.ParseError, ValueError) as error:
        raise Problem(Message("it is not sound XML ({cause})", cause=str(error))) from None
    return _entries_of([_node_of(described, 0) for described in root]) if root.tag == f"{{{_RDF}}}RDF" else None


def _node_of(described: ElementTree.Element, depth: int) -> Node:
    """Gives a description in the shape that JSON-LD gives it."""
    _too_deep(depth)
    node: Node = {"@id": described.get(f"{{{_RDF}}}about") or described.get(f"{{{_RDF}}}nodeID")}
    stated = [(name, value) for name, value in described.items() if not name.startswith((f"{{{_RDF}", _XML))]
    for name, value in [*stated, *((part.tag, _value_of(part, depth)) for part in described)]:
        uri = name.lstrip("{").replace("}", "")
        node.setdefault(uri if uri == _EXTENSION or name_of(uri) else name.rpartition("}")[2], []).append(value)
    return {name: value for name, value in node.items() if value is not None}


def _value_of(part: ElementTree.Element, depth: int) -> Any:
    if reference := part.get(f"{{{_RDF}}}resource") or part.get(f"{{{_RDF}}}nodeID"):
        return {"@id": reference}
    if not len(part):
        return {"@value": part.text or "", "@language": part.get(f"{_XML}lang", "zh")}
    inner = _node_of(part if part.get(f"{{{_RDF}}}parseType") else part[0], depth + 1)
    return inner.get("li", inner)


def _entries_of(nodes: list[Node]) -> list[Entry] | None:
    by_id = {node["@id"]: node for node in nodes if isinstance(node.get("@id"), str)}
    entries: list[Entry] = []
    for node in nodes:
        entry = Entry(len(entries) + 1)
        for key, value in node.items():
            texts = (
                []
                if key.startswith("@")
                else list(islice(_texts(value, by_id, name_of(key) in INVERSES, 0), _MOST_READ))
            )
            if key == _EXTENSION:
                for heading, _, text in (text.partition(": ") for text in texts):
                    entry.extensions.setdefault(heading, []).append(text)
            else:
                entry.add(cell_text(key), texts)
        # A graph may also describe the people and places that its resources name.
        if "title" in entry.properties or len(entry.properties) + bool(entry.files) > 2 - (
            "identifier" in entry.properties
        ):
            entries.append(entry)
    return entries or None


def _too_deep(depth: int) -> None:
    if depth > MOST_DEPTH:
        raise Problem(Message("it is nested more than {depth} deep", depth=MOST_DEPTH))


def _nodes(value: Any, terms: dict[str, str], depth: int) -> Iterator[Node]:
    """Each top-level node, with its keys spelled as its context defines them."""
    _too_deep(depth)
    for node in value if isinstance(value, list) else [value]:
        if not isinstance(node, dict):
            continue
        contexts, own = node.get("@context"), dict(terms) if "@context" in node else terms
        for context in contexts if isinstance(contexts, list) else [contexts]:
            for term, meaning in context.items() if isinstance(context, dict) else ():
                if isinstance(target := meaning.get("@id") if isinstance(meaning, dict) else meaning, str):
                    own[term] = target
        spelled: Node = {}
        for key, content in node.items():
            uri = own.get(key) or key
            prefix, _, rest = uri.partition(":")
            uri = own[prefix] + rest if rest and prefix in own else uri
            name = uri if uri.startswith("@") or uri == _EXTENSION or name_of(uri) else key
            spelled[name] = [spelled[name], content] if name in spelled else content
        yield from _nodes(spelled["@graph"], own, depth + 1) if "@graph" in spelled else [spelled]


def _is_foreign(value: Any) -> bool:
    return isinstance(value, dict) and not str(value.get("@language", "zh")).lower().startswith("zh")


def _texts(value: Any, by_id: dict[str, Node], is_relation: bool, depth: int) -> Iterator[str]:
    _too_deep(depth)
    if isinstance(value, str) and is_relation and value in by_id:
        value = by_id[value]
    if isinstance(value, list):
        # The first title is the one that is shown, to readers of Chinese.
        for member in sorted(value, key=_is_foreign):
            yield from _texts(member, by_id, is_relation, depth + 1)
    elif isinstance(value, dict):
        node = by_id.get(value["@id"], {}) | value if isinstance(value.get("@id"), str) else value
        parts = {
            key.replace("#", "/").replace(":", "/").rpartition("/")[2].lower(): inner for key, inner in node.items()
        }
        named = (parts[key] for key in ("@value", "@list", "@set", *_NAMING[not is_relation :], "@id") if key in parts)
        # With none of those, it is a map of languages.
        inner = next(named, [content for key, content in node.items() if not key.startswith("@")])
        # A reference is followed once, or a chain of lists would multiply without end.
        yield from _texts(
            inner, by_id if "@id" not in value and parts.keys() & {"@list", "@set"} else {}, is_relation, depth + 1
        )
    else:
        yield cell_text(value)
