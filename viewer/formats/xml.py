"""Writes XML in which any text stays text."""

import re
from xml.etree.ElementTree import Element, tostring

XSI = "http://www.w3.org/2001/XMLSchema-instance"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def legal(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def element(tag: str, /, *content: Element | str, **attributes: str) -> Element:
    """Names are written as given, so namespaces are declared as attributes."""
    made = Element(tag, {name: legal(value) for name, value in attributes.items()})
    made.text = legal("".join(part for part in content if isinstance(part, str)))
    made.extend(part for part in content if isinstance(part, Element))
    return made


def schema(namespace: str, location: str) -> dict[str, str]:
    return {"xmlns:xsi": XSI, "xsi:schemaLocation": f"{namespace} {location}"}


def fragment(root: Element) -> str:
    # A parser would turn a bare carriage return into a line feed.
    return tostring(root, "unicode").replace("\r", "&#13;")


def document(root: Element) -> bytes:
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{fragment(root)}\n'.encode()
