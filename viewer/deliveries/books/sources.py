"""Everything that describes one book, as delivered, and what follows from it."""

import re
from dataclasses import dataclass, field
from typing import Any

from viewer.deliveries.books.database import BookTables, standard_id
from viewer.deliveries.description import Description, from_record, tidy
from viewer.deliveries.rights import Rights, garbled_statement, rights_from
from viewer.formats.cnmarc import Record
from viewer.formats.numerals import first_number
from viewer.formats.tables import Row
from viewer.messages import Message

_COLUMNS = {
    "title": "book_name", "class": "cat_id", "publisher": "pub_house", "date": "pub_date", "isbn": "isbn",
    "cdoi": "cdoi", "record_id": "record_id", "barcode": "barcode",
}  # fmt: skip
# A lost character in one of these is a lost part of a name, not of a limit on use.
_ONLY_DESCRIBE = {*_COLUMNS.values(), "book_id", "author", "weizhi"}
_VOLUME_WORDS = {"上": 1, "中": 2, "下": 3}
_VOLUME_SUFFIX = re.compile(r"[.．].*|[\s(（,，]*(?:[上中下]|第?[0-9一二三四五六七八九十]+)分?[册冊卷辑輯集]?[)）]?$")


@dataclass
class Sources:
    tables: BookTables = field(default_factory=dict)
    bookinfo: dict[str, str] = field(default_factory=dict)
    record: Record | None = None
    # Why a record that may be this book's could not be read.
    doubt: Message | None = None

    def first(self, table: str) -> Row:
        return next(iter(self.tables.get(table, [])), {})

    @property
    def row(self) -> Row:
        """The book table's row, with its gaps filled from the other places that repeat it."""
        return self.bookinfo | self.first("copyright") | self.first("book")

    @property
    def author(self) -> str | None:
        return self.row.get("author") or (self.record.first("200", "f") if self.record else None)

    @property
    def volume(self) -> int | None:
        place = self.row.get("weizhi", "")
        return first_number(place) or _VOLUME_WORDS.get(place[:1])

    def rights(self) -> Rights:
        cells = [*self.bookinfo.items(), *self.first("book").items()]
        notes = [f"{name}：{value}" for name, value in cells] + (self.record.notes() if self.record else [])
        garbled = garbled_statement(f"{name}：{value}" for name, value in cells if name not in _ONLY_DESCRIBE)
        return rights_from(notes, self.doubt or garbled)

    def description(self, identifier: str) -> Description:
        found = from_record(self.record) if self.record else {}
        found |= {name: [self.row[column]] for name, column in _COLUMNS.items() if column in self.row}
        if self.record:
            found["class"] = found.get("class", []) + self.record.values("690")
        found.setdefault("title", [identifier])
        found.setdefault("contributors", [self.author or ""])
        found["notes"] = found.get("notes", []) + [self.row.get(name, "") for name in ("附注", "备注", "note")]
        found["id"] = [identifier]
        if standard_id(identifier):
            found["task_year"] = [f"20{identifier[2:4]}"]
            found.setdefault("submitter", [identifier[4:8]])
        return tidy(found)

    def to_json(self) -> dict[str, Any]:
        return {
            "tables": self.tables,
            "bookinfo": self.bookinfo,
            "record": self.record.to_json() if self.record else None,
            "doubt": self.doubt.to_json() if self.doubt else None,
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Sources":
        record, doubt = stored["record"], stored["doubt"]
        return cls(
            stored["tables"],
            stored["bookinfo"],
            record and Record.from_json(record),
            doubt and Message.from_json(doubt),
        )


def work_title(title: str) -> str:
    """The title without the part that names one volume."""
    return _VOLUME_SUFFIX.sub("", title, count=1) or title


def titles_of(sources: Sources) -> tuple[str, ...]:
    """The titles that its record may have."""
    title = sources.row.get("book_name", "")
    return title, work_title(title)
