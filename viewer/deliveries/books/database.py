"""A delivery's seven tables, sorted out by book."""

import re
import unicodedata
from collections import defaultdict
from pathlib import Path

from viewer.deliveries.findings import Finding, cause_of, some_of
from viewer.formats.tables import Row, read_tables
from viewer.messages import Message, Problem

TABLES = ("book", "catalog", "copyright", "inset", "lostpage", "struct", "process")
BookTables = dict[str, list[Row]]
_STANDARD_ID = re.compile(r"(?<![0-9])([0-9]{8})[_\-—](\d{1,4})(?![0-9A-Za-z]|_[0-9A-Za-z])")


def standard_id(text: str) -> str | None:
    """The processing number within `text`, as the standard spells it."""
    match = _STANDARD_ID.search(unicodedata.normalize("NFKC", text))
    return f"{match[1]}_{match[2]:0>3}" if match else None


def book_id(text: str) -> str:
    return standard_id(text) or unicodedata.normalize("NFKC", text).strip()


class Database:
    """The rows of every readable database file. Where two files describe a book, the first named wins."""

    def __init__(self, files: list[Path], findings: list[Finding]) -> None:
        self.file: Path | None = None
        self.tables: dict[str, list[Row]] = {}
        self.books: dict[str, BookTables] = {}
        # A copy such as "01160000 - 副本.mdb" has the longer name.
        for file in sorted(files, key=lambda file: (len(file.stem), file.name)):
            try:
                if differing := self._add(file, read_tables(file, TABLES)):
                    message = Message(
                        "This database and {used} describe {books} differently, and {used} was used. Leave only the "
                        "right one on the disk.",
                        used=self.file.name if self.file else "",
                        books=some_of(differing),
                    )
                    findings.append(Finding("warning", "database-twice", message, file=file))
            except (OSError, Problem) as error:
                message = Message(
                    "The database cannot be read: {cause}. An Access or SQLite file with the tables {tables} was "
                    "expected. Books are described from their bookinfo.txt instead, without contents.",
                    cause=cause_of(error),
                    tables=", ".join(TABLES),
                )
                findings.append(Finding("error", "database-unreadable", message, file=file))

    def _add(self, file: Path, tables: dict[str, list[Row]]) -> list[str]:
        """Returns the books that an earlier file describes otherwise."""
        if "book" not in tables:
            raise Problem(Message("it has no table called book"))
        if tables["book"] and not any("book_id" in row for row in tables["book"]):
            raise Problem(Message("its book table has no book_id column"))
        if not self.file:
            self.file, self.tables = file, tables
        books: dict[str, BookTables] = defaultdict(lambda: {name: [] for name in tables})
        for name, rows in tables.items():
            for row in rows:
                if "book_id" in row and row["book_id"].lower() not in ("book_id", "加工编号"):
                    books[book_id(row["book_id"])][name].append(row)
        differing = [key for key in books if self.books.get(key, books[key]) != books[key]]
        self.books = dict(books) | self.books
        return differing
