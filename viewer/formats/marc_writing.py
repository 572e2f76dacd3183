"""Writes CNMARC records as ISO 2709, MARCXML and the union catalogue's OAIXML."""

import re
from xml.etree.ElementTree import Element

from viewer.formats.cnmarc import Field, Record
from viewer.formats.xml import element, legal, schema
from viewer.messages import Message, Problem

MARCXML = "http://www.loc.gov/MARC21/slim"
MARCXML_SCHEMA = "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"
_MOST_FIELD_BYTES, _MOST_RECORD_BYTES = 9_999, 99_999


def field(tag: str, indicators: str = "  ", /, **subfields: str | None) -> Field:
    """Without the subfields that are empty. A code that is a digit is given as `_9`."""
    return Field(tag, indicators, [(code[-1], value) for code, value in subfields.items() if value])


def is_control(found: Field) -> bool:
    return found.tag.startswith("00")


def well_formed(record: Record) -> Record:
    """With a sound leader and indicators, and its fields in order, whatever a delivered record had."""
    codes = re.sub("[^a-z0-9]", " ", record.leader.lower()).ljust(24)
    fields = []
    for found in sorted(record.fields, key=lambda found: found.tag):
        subfields = [
            (code, re.sub("[\t\r\n]+", " ", legal(value)))
            for code, value in found.subfields
            if value and re.fullmatch("[0-9A-Za-z]", code)
        ]
        if not re.fullmatch("(?!000)[0-9]{3}", found.tag):
            continue
        if is_control(found):
            fields.append(Field(found.tag, legal(found.head), []))
        elif subfields:
            fields.append(Field(found.tag, re.sub("[^0-9a-z]", " ", found.head[:2]).ljust(2), subfields))
    return Record(f"00000{codes[5:10]}2200000{codes[17:20]}450 ", fields)


def to_iso2709(record: Record, encoding: str = "utf-8") -> bytes:
    directory, body = b"", b""
    for found in record.fields:
        text = found.head + "".join(f"\x1f{code}{value}" for code, value in found.subfields)
        if len(data := f"{text}\x1e".encode(encoding, "replace")) > _MOST_FIELD_BYTES:
            raise Problem(
                Message("its field {tag} is longer than {most:,} bytes", tag=found.tag, most=_MOST_FIELD_BYTES)
            )
        directory += f"{found.tag}{len(data):04}{len(body):05}".encode()
        body += data
    start = 24 + len(directory) + 1
    if (length := start + len(body) + 1) > _MOST_RECORD_BYTES:
        raise Problem(Message("its record is longer than {most:,} bytes", most=_MOST_RECORD_BYTES))
    leader = f"{length:05}{record.leader[5:12]}{start:05}{record.leader[17:]}"
    return leader.encode() + directory + b"\x1e" + body + b"\x1d"


def to_marcxml(record: Record) -> Element:
    def written(found: Field) -> Element:
        if is_control(found):
            return element("controlfield", found.head, tag=found.tag)
        subfields = (element("subfield", value, code=code) for code, value in found.subfields)
        return element("datafield", *subfields, tag=found.tag, ind1=found.head[0], ind2=found.head[1])

    leader = [element("leader", record.leader)] if record.leader else []
    return element("record", *leader, *map(written, record.fields), xmlns=MARCXML, **schema(MARCXML, MARCXML_SCHEMA))


def to_oaixml(record: Record) -> Element:
    def written(found: Field) -> Element:
        if is_control(found):
            return element("fixfield", found.head, id=found.tag)
        subfields = (element("subfield", value, label=code) for code, value in found.subfields)
        return element("varfield", *subfields, id=found.tag, i1=found.head[0], i2=found.head[1])

    leader = [element("fixfield", record.leader, id="LDR")] if record.leader else []
    return element("record", element("metadata", element("oai_marc", *leader, *map(written, record.fields))))
