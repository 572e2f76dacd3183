"""Checks that books and courses share: the record's fields, the summary and identifiers."""

from collections.abc import Sequence
from pathlib import Path

from viewer.deliveries.checking.notes import Notes
from viewer.formats.cdoi import parse_or_explain
from viewer.formats.cnmarc import Record
from viewer.messages import Message, Problem

_LEAST_SUMMARY = 100


def check_record(
    notes: Notes, record: Record, required: Sequence[str], file: Path, most_summary: int | None = None
) -> None:
    """A required field is a tag such as `6..`, and may name a subfield: `210$g`."""

    def has(field: str) -> bool:
        tag, _, code = field.partition("$")
        return bool(record.values(tag, code or "abcdefgh")) or (tag == "001" and bool(record.id))

    notes.listing("marc-fields", [field.replace("6[01].", "6xx") for field in required if not has(field)], file)
    length = len(record.first("330") or "")
    if 0 < length < _LEAST_SUMMARY:
        notes.add(
            "summary-length",
            Message("The summary has {length} characters; at least 100 are required.", length=length),
            file,
        )
    elif most_summary and length > most_summary:
        notes.add(
            "summary-length",
            Message(
                "The summary has {length} characters; at most {most} are allowed.", length=length, most=most_summary
            ),
            file,
        )


def check_cdoi(notes: Notes, cdoi: str | None, file: Path | None) -> None:
    if not cdoi:
        notes.add("cdoi", Message("It has no CDOI."), file)
        return
    try:
        parse_or_explain(cdoi)
    except Problem as problem:
        notes.add("cdoi", problem.message, file)
