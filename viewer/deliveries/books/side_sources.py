"""What a book delivery says outside its records: in its tables, its workbooks and its readme.txt."""

import re
from collections.abc import Collection
from pathlib import Path

from viewer.deliveries.books import description_sheet
from viewer.deliveries.books.database import Database, book_id, standard_id
from viewer.deliveries.books.layout import WORKBOOK_SUFFIXES, BookLayout
from viewer.deliveries.description import Description
from viewer.deliveries.findings import Finding
from viewer.deliveries.rights import DESCRIPTION, ItemNames, Role, RowRights, SideFiles, Statement, role_of, sheets
from viewer.formats import workbooks
from viewer.messages import Problem

__all__: list[str] = []

DATABASE = "database"
_OF_RIGHTS = (Role.SCOPE, Role.RIGHTS, Role.QUESTION)


class SideSources:
    def __init__(
        self,
        layout: BookLayout,
        database: Database,
        names: ItemNames,
        with_pages: Collection[str],
        findings: list[Finding],
    ) -> None:
        self.descriptions: dict[str, Description] = {}
        self._names, self._findings = names, findings
        self._readable: list[RowRights] = []
        self._for_all = [sheets.unreadable_statement(DATABASE, file) for file in database.unreadable]
        self._read_tables(database, with_pages)
        for file in layout.files(WORKBOOK_SUFFIXES):
            self._read_workbook(file)
        self._notes = SideFiles(layout.surroundings.with_notes(layout.notes, layout.beside), names, findings)

    def statements(self, identifier: str) -> list[Statement]:
        own = (rights.statement(identifier) for rights in self._readable)
        return [*own, *self._for_all, *self._notes.statements(identifier)]

    def limited(self) -> set[str]:
        """Gives the items that any of them limits by name."""
        return self._notes.limited().union(*(rights.limited() for rights in self._readable))

    def _read_tables(self, database: Database, with_pages: Collection[str]) -> None:
        books = {*with_pages, *(key for key, tables in database.books.items() if tables["book"])}
        for file, tables in database.every_table.items():
            rights = RowRights(DATABASE, file.name, self._names)
            for name, rows in tables.items():
                for row in rows:
                    if "book_id" not in row:
                        rights.add_row(self._names.of_row(row.values()), list(row.items()))
                    elif name == "book":
                        rights.add_row({book_id(row["book_id"])}, list(row.items()))
                    elif owners := _books_numbered(row["book_id"], books):
                        rights.add_row(owners, list(row.items()))
                    else:
                        rights.add_row((), [cell for cell in row.items() if role_of(cell[0]) is not Role.NAME])
            # A book that has no row may be the one whose number a row has mistyped.
            rights.doubt_rows_of_others(with_pages)
            self._readable.append(rights)

    def _read_workbook(self, file: Path) -> None:
        try:
            table = workbooks.find_table(
                description_sheet.with_books_in_rows(sheets.read_named_sheets(file)),
                lambda key: sheets.is_heading(key) or bool(description_sheet.field_of(key)),
            )
        except (OSError, Problem) as error:
            self._findings.append(sheets.unreadable_finding(file, error))
            source = DESCRIPTION if re.search("元数据|著录", file.name) else sheets.source_of(file)
            self._for_all.append(sheets.unreadable_statement(source, file))
            return
        described = [row for row in table.rows if description_sheet.is_description(row)]
        self._readable.append(
            sheets.rights_in(file, DESCRIPTION if described else sheets.source_of(file), table, self._names)
        )
        self._for_all.append(Statement(sheets.source_of(file), "silent", has_entry=False))
        if described:
            self._describe(file, described)
            self._findings += sheets.garbled_findings(file, table)
        else:
            self._findings += sheets.idle_findings(file, self._readable[-1])

    def _describe(self, file: Path, rows: list[workbooks.SheetRow]) -> None:
        unmatched = []
        for row in rows:
            description = description_sheet.describe(row)
            owners = self._names.of_row(description.get("id", [])) or self._names.of_row(description.get("title", []))
            for owner in owners:
                self.descriptions.setdefault(owner, description)
            if not owners:
                unmatched.append(row.number)
        headings = (heading for row in rows for heading, _ in row.cells if heading)
        self._findings += sheets.unknown_columns(
            file,
            (name for name in headings if not description_sheet.field_of(name) and role_of(name) not in _OF_RIGHTS),
        )
        self._findings += sheets.unmatched_rows(file, unmatched)


def _books_numbered(number: str, books: Collection[str]) -> set[str]:
    """Finds a book whose number has lost its underscore, its first zero or its batch."""
    if standard_id(number) or book_id(number) in books:
        return {book_id(number)}
    digits = re.sub(r"\D", "", book_id(number)).zfill(3)
    return {book for book in books if re.sub(r"\D", "", book).endswith(digits)}
