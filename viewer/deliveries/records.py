"""The CNMARC files of a delivery, and finding an item's record in them."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from viewer.deliveries.findings import Finding, cause_of, some_of
from viewer.deliveries.rights import RECORD, Cell, Statement, judge
from viewer.deliveries.survey import RECORD_SUFFIXES, plain, read_limited
from viewer.formats.cnmarc import Record, read_records
from viewer.formats.folding import fold, letters_only
from viewer.message_codes import Code
from viewer.messages import Message, Problem

__all__ = [
    "MOST_BYTES", "SUFFIXES", "Records", "holds_books", "holds_courses", "is_restricted", "record_key", "title_key",
]  # fmt: skip

SUFFIXES = RECORD_SUFFIXES
MOST_BYTES = 256 * 1024**2
# The notes that are a biography, the titles of parts, a summary and an audience, in which 馆内 may stand by chance.
_HEADINGS = {"314": "biography", "327": "contents", "330": "summary", "333": "audience"}


def _opening(file: Path) -> bytes:
    """The start of a record file, or nothing for any other, such as the image of a DVD."""
    try:
        with open(file, "rb") as stream:
            start = stream.read(2000) if plain(file.name).endswith(SUFFIXES) else b""
    except OSError:
        return b""
    return start if re.match(rb"\W*[0-9]{5}", start) else b""


def holds_courses(file: Path) -> bool:
    return b"MOOC" in _opening(file)


def holds_books(file: Path) -> bool:
    return bool(_opening(file)) and not holds_courses(file)


def record_key(record_id: str) -> str:
    """A number column in a database loses the leading zeros of a record's number."""
    return plain(record_id).lstrip("0")


def title_key(title: str) -> str:
    return letters_only(fold(title))


@dataclass
class Records:
    files: list[Path] = field(default_factory=list)
    by_id: dict[str, list[Record]] = field(default_factory=lambda: defaultdict(list))
    by_title: dict[str, list[Record]] = field(default_factory=lambda: defaultdict(list))
    # The first file with a record that could not be read.
    damaged: Path | None = None
    # For each such file, the keys of the records in it that could.
    _sound_in_damaged: dict[Path, set[str]] = field(default_factory=dict)

    @classmethod
    def read(cls, files: list[Path], findings: list[Finding]) -> "Records":
        found = cls(files)
        for file in files:
            keys = set()
            try:
                contents = read_records(read_limited(file, MOST_BYTES))
                for record in contents.records:
                    keys.add(record_key(record.id))
                    found.by_id[record_key(record.id)].append(record)
                    found.by_title[title_key(record.first("200") or "")].append(record)
                if not contents.unreadable:
                    continue
                cause = Message(
                    "record {positions} is cut short or is not in ISO 2709 format",
                    positions=", ".join(map(str, contents.unreadable[:10])),
                )
            except (OSError, Problem) as error:
                cause = cause_of(error)
            found.damaged = found.damaged or file
            found._sound_in_damaged[file] = keys
            message = Message(
                "The CNMARC file cannot be read in full: {cause}. Items with no readable record are kept in the "
                "library only. Ask the contractor for a sound copy.",
                cause=cause,
            )
            findings.append(Finding("error", "marc-unreadable", message, file=file))
        return found

    def find(self, record_id: str | None, *titles: str) -> Record | None:
        """By number, or else by title. Of several that fit, the one that restricts its item is the safe choice."""
        matches = self.by_id.get(record_key(record_id)) if record_id else None
        for title in titles:
            matches = matches or (self.by_title.get(title_key(title)) if title_key(title) else None)
        return max(matches, key=is_restricted) if matches else None

    def doubt(self, claimed: set[str]) -> Message | None:
        """Why an item that matched no record may still have one. `claimed` are the keys that other items hold."""
        if self.damaged:
            return Message.coded(
                Code.RECORD_UNREADABLE, "its CNMARC record in {file} cannot be read", file=self.damaged.name
            )
        if any(key not in claimed and any(map(is_restricted, records)) for key, records in self.by_id.items()):
            return Message.coded(
                Code.RECORD_UNMATCHED,
                "it matches no CNMARC record, and a record that matches no item has a limited scope",
            )
        return None

    def _statement(self, record: Record) -> Statement:
        """A silent record proves nothing while another file, which may correct it, cannot be read."""
        statement = judge_record(record)
        for file, keys in self._sound_in_damaged.items():
            if statement.says == "silent" and record_key(record.id) not in keys:
                reason = Message.coded(
                    Code.RECORD_UNREADABLE, "its CNMARC record in {file} cannot be read", file=file.name
                )
                return Statement(RECORD, "unreadable", reason)
        return statement


def record_statements(records: Records, record: Record | None, claimed: set[str]) -> list[Statement]:
    """Says what a disk's CNMARC files come to for an item, given the record that it matched there, if any."""
    if record:
        return [records._statement(record)]
    if doubt := records.doubt(claimed):
        return [Statement(RECORD, "unreadable", doubt)]
    return [Statement(RECORD, "silent", has_entry=False, file=file.name) for file in records.files]


def unmatched_limits(records: Records, claimed: set[str]) -> list[Finding]:
    """Names the limiting records that belong to no item here. With no item's number, they cannot be kept for later."""
    limiting = (record for key, found in records.by_id.items() if key not in claimed for record in found)
    if not (titles := [record.first("200") or record.id for record in limiting if is_restricted(record)]):
        return []
    message = Message(
        "These records limit the use of items that are not on this disk: {titles}. Load those items with this file "
        "beside them, or restrict them at the desk.",
        titles=some_of(titles),
    )
    return [Finding("note", "limit-unmatched", message, file=records.files[0])]


def judge_record(record: Record) -> Statement:
    notes = zip(record.tagged("3.."), record.notes(), strict=True)
    cells: list[Cell] = [(_HEADINGS.get(found.tag, ""), note) for found, note in notes]
    cells += [("", note) for note in record.values("856", "z")]
    # Local fields tell of the printed copy too, so only a plain statement counts there.
    cells += [("summary", value) for found in record.tagged("[89]..") for _, value in found.subfields]
    return judge(RECORD, cells, file="CNMARC")


def is_restricted(record: Record) -> bool:
    return judge_record(record).says == "limits"
