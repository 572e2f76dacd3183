"""A delivery's seven tables, sorted out by book."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Container
from pathlib import Path

from viewer.deliveries.findings import Finding, cause_of, some_of
from viewer.deliveries.rights.sheets import unknown_columns
from viewer.formats.book_columns import BOOK_COLUMNS, book_column
from viewer.formats.tables import Row, read_tables
from viewer.formats.workbooks import is_ditto, is_total
from viewer.media.isolation import run_isolated
from viewer.messages import Message, Problem

__all__ = ["TABLES", "BookTables", "Database", "book_id", "standard_id"]

TABLES = ("book", "catalog", "copyright", "inset", "lostpage", "struct", "process")
BookTables = dict[str, list[Row]]
_STANDARD_ID = re.compile(r"(?<![0-9])([0-9]{8})[_\-—](\d{1,4})(?![0-9A-Za-z]|_[0-9A-Za-z])")


def standard_id(text: str) -> str | None:
    """The processing number within `text`, as the standard spells it."""
    match = _STANDARD_ID.search(unicodedata.normalize("NFKC", text))
    return f"{match[1]}_{match[2]:0>3}" if match else None


def book_id(text: str) -> str:
    return standard_id(text) or unicodedata.normalize("NFKC", text).strip()


def is_total_row(number: str) -> bool:
    """Says whether what stands in place of a book's number sums up the list, as 总计, 5册 or a bare count does."""
    return is_total(number) or bool(re.fullmatch(r"\d{1,5}\s*[册冊种種本]", number))


class _OtherTables(Container[str]):
    def __contains__(self, name: object) -> bool:
        return name not in TABLES and not str(name).startswith(("sqlite_", "msys"))


def _tidy_rows(rows: list[Row]) -> list[Row]:
    """Puts the standard's names on the columns, and in place of 同上 what it stands for."""
    above: Row = {}
    tidied = []
    for row in rows:
        cells = {name: above.get(name, text) if is_ditto(text) else text for name, text in row.items()}
        above |= cells
        # A column with the standard's own name wins, and the other then keeps its own.
        names = {name: name if book_column(name) in cells else book_column(name) for name in cells}
        tidied.append({names[name]: text for name, text in cells.items()})
    return tidied


class Database:
    """The rows of every readable database file. Where two files describe a book, the first named wins."""

    def __init__(self, files: list[Path], findings: list[Finding]) -> None:
        self.file: Path | None = None
        self.tables: dict[str, list[Row]] = {}
        self.books: dict[str, BookTables] = {}
        # For rights: every table of every file, and the files that could not be read in full.
        self.every_table: dict[Path, dict[str, list[Row]]] = {}
        self.unreadable: list[Path] = []
        # A copy such as "01160000 - 副本.mdb" has the longer name.
        for file in sorted(files, key=lambda file: (len(file.stem), file.name)):
            try:
                tables = run_isolated(read_tables, file, TABLES)
                # The columns of the catalog table are those of a chapter, whatever a book's may be called.
                tables |= {name: _tidy_rows(rows) for name, rows in tables.items() if name in ("book", "copyright")}
                if differing := self._add(file, tables):
                    message = Message(
                        "This database and {used} describe {books} differently, and {used} was used. Leave only the "
                        "right one on the disk.",
                        used=self.file.name if self.file else "",
                        books=some_of(differing),
                    )
                    findings.append(Finding("warning", "database-twice", message, file=file))
                self.every_table[file] = tables | self._other_tables(file, findings)
                columns = (name for row in tables["book"] for name in row)
                findings += unknown_columns(file, (name for name in columns if name not in BOOK_COLUMNS))
            except (OSError, Problem) as error:
                self.unreadable.append(file)
                message = Message(
                    "The database cannot be read: {cause}. An Access or SQLite file with the tables {tables} was "
                    "expected. Books are described from their bookinfo.txt instead, without contents.",
                    cause=cause_of(error),
                    tables=", ".join(TABLES),
                )
                findings.append(Finding("error", "database-unreadable", message, file=file))

    def _other_tables(self, file: Path, findings: list[Finding]) -> dict[str, list[Row]]:
        """Reads the tables that the standard does not have. They describe nothing, but may limit a book."""
        try:
            tables = run_isolated(read_tables, file, _OtherTables())
        except (OSError, Problem) as error:
            self.unreadable.append(file)
            message = Message("A table that is not one of the seven cannot be read: {cause}.", cause=cause_of(error))
            findings.append(Finding("warning", "table-unreadable", message, file=file))
            return {}
        findings += unknown_columns(file, (f"{name}.*" for name, rows in tables.items() if rows))
        return {name: _tidy_rows(rows) for name, rows in tables.items()}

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
                if "book_id" in row and book_column(row["book_id"]) != "book_id" and not is_total_row(row["book_id"]):
                    books[book_id(row["book_id"])][name].append(row)
        differing = [key for key in books if self.books.get(key, books[key]) != books[key]]
        self.books = dict(books) | self.books
        return differing
