"""Checks that books and courses share: the record's fields, the summary and identifiers."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from viewer.deliveries.checking.notes import Notes
from viewer.formats.cnmarc import Record
from viewer.messages import Message

_CDOI = re.compile(r"(?i)(?:cdoi:)?108\.ndlc\.\d+\.\d{16}/T\d+F\d+\.\S+")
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
    elif not _CDOI.fullmatch(cdoi):
        notes.add(
            "cdoi",
            Message("The CDOI {cdoi} is not of the form 108.ndlc.2.1100009031010001/T1F23.0196011586.", cdoi=cdoi),
            file,
        )


def is_isbn(text: str) -> bool:
    """What follows the number, such as (精装) or a price, is no part of it."""
    found = re.match(
        r"(?:ISBN:?)?([0-9]{13}|[0-9]{9}[0-9X])(?![0-9])",
        re.sub(r"[\s\-‐–—]", "", unicodedata.normalize("NFKC", text).upper()),
    )
    digits = [10 if digit == "X" else int(digit) for digit in found[1]] if found else []
    if len(digits) == 13:
        return sum(digit * (3 if place % 2 else 1) for place, digit in enumerate(digits)) % 10 == 0
    return bool(digits) and sum(digit * (10 - place) for place, digit in enumerate(digits)) % 11 == 0
