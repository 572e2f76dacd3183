"""The fields of the standards' description tables, and how a CNMARC record fills them."""

import re

from viewer.formats.cnmarc import Field, Record
from viewer.messages import Message

__all__ = ["LABELS", "OWN_PREFIX", "Description", "from_record", "tidy"]

Description = dict[str, list[str]]
# Begins the identifier of an item that is the library's own, and so has no processing number.
OWN_PREFIX = "own-"

# In the order in which they are shown.
LABELS = {
    "title": Message("Title"),
    "other_titles": Message("Other titles"),
    "contributors": Message("Contributors"),
    "edition": Message("Edition"),
    "place": Message("Place of publication"),
    "publisher": Message("Publisher"),
    "date": Message("Date of publication"),
    "extent": Message("Extent"),
    "summary": Message("Summary"),
    "subjects": Message("Subjects"),
    "class": Message("CLC number"),
    "period": Message("Period covered"),
    "region": Message("Region covered"),
    "language": Message("Language"),
    "relations": Message("Related works"),
    "notes": Message("Notes"),
    "audience": Message("Audience"),
    "content_form": Message("Content form"),
    "media_type": Message("Media type"),
    "format": Message("Format"),
    "isbn": Message("ISBN"),
    "book_number": Message("Unified book number"),
    "cdoi": Message("CDOI"),
    "address": Message("Published at"),
    "submitter": Message("Submitted by"),
    "task_year": Message("Project year"),
    "id": Message("Processing number"),
    "record_id": Message("Record number"),
    "barcode": Message("Barcode"),
}
_FORMAT_NOTE = re.compile(r"(?:文件)?格式\s*[:：]\s*(.+)")
_AUDIENCES = {"a": "少年儿童", "b": "少年儿童", "c": "少年儿童", "d": "少年儿童", "k": "普通用户", "m": "普通用户"}


def from_record(record: Record) -> Description:
    notes = [note for found in record.tagged("3(?!30|33|27|14)..") for note in found.values("a")]
    coded_audience = (record.first("100") or "")[17:20]
    return tidy(
        {
            "title": record.values("200")[:1],
            "other_titles": record.values("200")[1:] + record.values("200", "cde") + record.values("5[0-4]."),
            "contributors": [_contributor(found) for found in record.tagged("7[0-3].")] or record.values("200", "fg"),
            "edition": ["，".join(found.values("ab")) for found in record.tagged("205")],
            "place": record.values("210", "a") or record.values("210", "e"),
            "publisher": record.values("210", "c") or record.values("210", "g"),
            "date": record.values("210", "d") or record.values("210", "h"),
            "extent": ["；".join(found.values("acde")) for found in record.tagged("215")],
            "summary": record.values("330"),
            "subjects": ["—".join(f.values("abtjxyz")) for f in record.tagged("60.") if len(f.values("a")) < 2]
            + [value for f in record.tagged("60.") if len(f.values("a")) > 1 for value in f.values("a")]
            + record.values("610"),
            "class": record.values("690"),
            "period": record.values("60.", "z") + record.values("122|661"),
            "region": record.values("607") + record.values("60.", "y"),
            "language": record.values("101"),
            "relations": [".".join(found.values("ahiv")) for found in record.tagged("225")]
            + [title for found in record.tagged("4..") for title in found.values("at")[:1]],
            "notes": [note for note in notes if not _FORMAT_NOTE.match(note)],
            "audience": record.values("333") or [_AUDIENCES.get(code, "") for code in coded_audience],
            "content_form": [_qualified(found) for found in record.tagged("281")],
            "media_type": record.values("282"),
            "format": [match[1] for note in notes if (match := _FORMAT_NOTE.match(note))] + record.values("856", "q"),
            "isbn": record.values("010"),
            "book_number": record.values("091"),
            "cdoi": [
                value
                for f in record.tagged("01.|856")
                for _, value in f.subfields
                if re.match(r"(?i)(cdoi:)?108\.", value)
            ],
            "address": record.values("856", "u"),
            "submitter": record.values("801", "b")[:1],
            "record_id": [record.id],
        }
    )


def tidy(description: Description) -> Description:
    """Without empty or repeated values, in the order of `LABELS`."""
    distinct = {name: list(dict.fromkeys(filter(None, description.get(name, [])))) for name in LABELS}
    return {name: values for name, values in distinct.items() if values}


def personal_name(found: Field) -> str:
    """A foreign name is entered under its surname, with the rest in $b: John Smith, 拉斯·克兰德."""
    surname, rest = "".join(found.values("a")), "".join(found.values("b"))
    is_foreign = any(re.fullmatch(r"[(（\[].{1,5}[)）\]]", part) for part in found.values("c"))
    if not (rest and found.tag.startswith("70")) or rest[0] in "(（":
        return surname + rest
    if surname.isascii():
        return f"{rest} {surname.rstrip(', ')}"
    # Chinese and Japanese names keep their order.
    is_transcribed = len(surname) > 2 or rest[0].isascii() or (is_foreign and len(surname) > 1)
    is_japanese = any(re.search("[日韩朝]", part) for part in found.values("c"))
    if is_japanese or not is_transcribed or (not is_foreign and len(surname + rest) <= 4):
        return surname + rest
    return f"{rest}{'' if rest.endswith('.') else '·'}{surname.rstrip('，,')}"


def _contributor(found: Field) -> str:
    return " ".join([personal_name(found), *found.values("4")]).strip()


def _qualified(found: Field) -> str:
    qualifiers = "；".join(found.values("b"))
    return "".join(found.values("a")) + (f"（{qualifiers}）" if qualifiers else "")
