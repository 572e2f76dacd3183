"""One book's rows, record and bookinfo.txt against the files that are really there."""

import re
from collections import Counter

from viewer.deliveries.books import structure
from viewer.deliveries.books.database import book_id
from viewer.deliveries.books.reading import Book
from viewer.deliveries.checking.book_delivery import KIND_FOLDERS, REQUIRED, Statistics, absent_columns
from viewer.deliveries.checking.description import check_cdoi, check_record
from viewer.deliveries.checking.notes import Notes
from viewer.deliveries.records import title_key
from viewer.formats.isbn import is_isbn
from viewer.formats.numerals import whole_number
from viewer.formats.pagenames import PageName
from viewer.messages import Message

_FIELDS = ("001", "101", "200$a", "215", "281", "282", "330", "6[01].", "690", "801")
_STRUCT = dict(zip("ABCDTYZ", REQUIRED["struct"], strict=True))
_PROCESS = {"pdf": "pdf_num", "tiff": "tiff_num", "text": "txt_num"}


class BookTables:
    def __init__(self, book: Book, notes: Notes) -> None:
        self.book, self.notes, self.sources = book, notes, book.sources()
        self.file = book.delivery.database.file
        self.pages = list(book.images()) or sorted(book.files["text"])
        gaps = structure.gaps(self.sources, self.pages)
        # Counts that allow for pages already reported as missing are not reported again.
        self.missing = {PageName(gap.place, n) for gap in gaps if not gap.lost for n in range(gap.first, gap.last + 1)}
        self.expected = {page.whole for page in self.pages} | self.missing
        self.totals = {len(self.expected), len(self.pages)}

    def check(self, statistics: Statistics) -> None:
        entries = structure.contents(self.sources, self.pages)
        shared = structure.findings(self.book.id, self.sources, self.pages, entries, self.file)
        # With no database or no CNMARC file at all, the delivery has said so once.
        self.notes.take(
            found
            for found in shared
            if found.rule != "record-missing" and (self.file or found.rule != "book-not-listed")
        )
        self._description()
        if self.sources.first("book"):
            self._values()
            self._struct()
            self._insets_and_lost_pages()
            self._process()
            self._copyright_page()
            self._untyped(entries)
        self._bookinfo()
        self._workbook(statistics)

    def _description(self) -> None:
        records, row = self.book.delivery.records, self.sources.first("book")
        if self.sources.record:
            check_record(self.notes, self.sources.record, _FIELDS, records.files[0])
        elif records.files and not records.damaged and row.get("record_id"):
            self.notes.add(
                "record-missing",
                Message("No CNMARC record has the number {number}.", number=row["record_id"]),
                records.files[0],
            )
        if row:
            check_cdoi(self.notes, next(iter(self.sources.description(self.book.id).get("cdoi", [])), None), self.file)
        self.notes.listing(
            "isbn",
            [isbn for isbn in re.split("[;；,，]", row.get("isbn", "")) if isbn and not is_isbn(isbn)],
            self.file,
        )

    def _values(self) -> None:
        known, tables = absent_columns(self.book.delivery), self.sources.tables
        empty = [
            f"{table}.{column}"
            for table, rows in tables.items()
            for row in rows
            for column in REQUIRED[table]
            if column not in row
        ]
        empty += [table for table in ("catalog", "struct", "process") if tables.get(table) == []]
        self.notes.listing(
            "value-missing",
            [f"{name} ×{n}" if n > 1 else name for name, n in Counter(empty).items() if name not in known],
            self.file,
        )

    def _differences(self, rule: str, found: list[tuple[str, object, object]]) -> None:
        self.notes.listing(rule, [f"{name} {stated} ≠ {real}" for name, stated, real in found], self.file)

    def _struct(self) -> None:
        row, real = self.sources.first("struct"), Counter(page.place for page in self.expected if not page.inset)
        stated = {
            place: count for place, column in _STRUCT.items() if (count := whole_number(row.get(column))) is not None
        }
        insets = Counter(page.place for page in self.expected if page.inset)
        # The standard does not say whether insets are counted.
        wrong = [
            (_STRUCT[place], count, real[place])
            for place, count in stated.items()
            if count not in (real[place], real[place] + insets[place])
        ]
        self._differences("struct-count", list(wrong))
        if wrong:
            self.totals.add(sum(stated.values()) + insets.total())

    def _insets_and_lost_pages(self) -> None:
        tables = self.sources.tables
        stated: Counter[str] = Counter()
        for row in tables.get("inset", []):
            stated[f"{row.get('insetpage_place', 'T').upper()}{whole_number(row.get('prior_text_page')) or 0:05}"] += (
                whole_number(row.get("inset_num")) or 0
            )
        real = Counter(str(page)[:6] for page in self.expected if page.inset)
        if "inset" in tables and stated != real:
            self._differences(
                "inset-count",
                [(page, stated[page], real[page]) for page in sorted(stated | real) if stated[page] != real[page]],
            )
            self.totals.add(len(self.expected) - real.total() + stated.total())
        present = {page.whole for page in self.pages}
        before = [
            PageName(row.get("lostpage_place", "T").upper(), whole_number(row.get("lost_text_page")) or 0)
            for row in tables.get("lostpage", [])
        ]
        after = [page._replace(number=page.number + 1) for page in before if page in present]
        self.notes.listing("lost-page-present", [page for page in after if page in present], self.file)

    def _process(self) -> None:
        row, files = self.sources.first("process"), self.book.files
        counts = {column: len(files[kind]) for kind, column in _PROCESS.items() if files[kind]}
        wrong: list[tuple[str, object, object]] = [
            (column, row[column], real)
            for column, real in counts.items()
            if column in row and whole_number(row[column]) not in {real, *self.totals}
        ]
        shades = [whole_number(row.get(column)) for column in ("grey_num", "col_num")]
        if None not in shades and (total := sum(filter(None, shades))) not in {*self.totals, *counts.values()}:
            wrong.append(("grey_num + col_num", total, len(self.pages)))
        self._differences("process-count", wrong)

    def _copyright_page(self) -> None:
        place = self.sources.first("copyright").get("copyright_place")
        if place and PageName.parse(place.partition(".")[0]) not in self.expected:
            self.notes.listing("copyright-page", [place], self.file)

    def _untyped(self, entries: list[structure.Entry]) -> None:
        marked = [
            text for text in (*self.sources.first("book").values(), *(entry.title for entry in entries)) if "〓" in text
        ]
        masters = {file.parent for file in self.book.files["tiff"].values()}
        if masters and not any(
            cutting for folder in masters for above in (folder, folder.parent) for cutting in above.glob("*〓*/**/*.*")
        ):
            self.notes.listing("untyped-character", marked, self.file)

    def _bookinfo(self) -> None:
        row, folder = self.sources.first("book"), self.book.folders[0]
        wrong = []
        # Each kind of file has its own copy.
        for kind, files in self.book.files.items():
            if files:
                info = self.book.delivery.folder_infos.get(min(files.values()).parent)
                wrong += [
                    f"{KIND_FOLDERS[kind]}: {fault}" for fault in (self._bookinfo_faults(info, row) if info else ["—"])
                ]
        self.notes.listing("bookinfo", wrong, folder / "bookinfo.txt")

    def _bookinfo_faults(self, info: dict[str, str], row: dict[str, str]) -> list[str]:
        wrong = [f"book_id {info['book_id']}"] if book_id(info.get("book_id", self.book.id)) != self.book.id else []
        if "book_name" in info and "book_name" in row and title_key(info["book_name"]) != title_key(row["book_name"]):
            wrong.append(f"book_name {info['book_name']} ≠ {row['book_name']}")
        # The standard does not say whether bookinfo.txt counts itself.
        counts = self.totals | {len(files) for files in self.book.files.values() if files}
        if "file_number" in info and whole_number(info["file_number"]) not in counts | {len(self.pages) + 1}:
            wrong.append(f"file_number {info['file_number']} ≠ {len(self.pages)}")
        return wrong

    def _workbook(self, statistics: Statistics) -> None:
        if statistics.counts is None:
            return
        images, entries = statistics.counts.get(self.book.id, (0, None))
        wrong = (
            [f"图像合计 {images} ≠ {len(self.pages)}"]
            if images not in {*self.totals, len(self.book.files["tiff"]) or None}
            else []
        )
        rows = self.sources.tables.get("catalog")
        if rows and entries is not None and entries != len(rows):
            wrong.append(f"目录条数 {entries} ≠ {len(rows)}")
        self.notes.listing("workbook-mismatch", wrong, statistics.file)
