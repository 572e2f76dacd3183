"""Runs the checks of a book delivery: of the whole, of each book, and then of the totals."""

import contextlib
import functools
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from viewer.deliveries.books.reading import Book, BookDelivery
from viewer.deliveries.checking import book_delivery
from viewer.deliveries.checking.book_files import BookFiles, sizes_of
from viewer.deliveries.checking.book_record import stated_pages
from viewer.deliveries.checking.book_tables import BookTables
from viewer.deliveries.checking.book_totals import BookTally, Totals, summary_values
from viewer.deliveries.checking.exhibits import Place
from viewer.deliveries.checking.inspection import Inspection
from viewer.deliveries.checking.notes import Notes
from viewer.deliveries.findings import Finding
from viewer.deliveries.rights import read_note_bytes
from viewer.deliveries.survey import plain
from viewer.formats.encodings import decode
from viewer.formats.pagenames import PageName
from viewer.media.measured_pages import remember_pages
from viewer.messages import Message, Problem

__all__: list[str] = []

# Columns that no file can confirm, and that therefore do not count towards the error rate.
_UNVERIFIABLE = re.compile("catalog.(?:chapter_.*|author)|copyright.(?:book_name|author)|process.(?:comp_factor|hd.*)")
_VALUES_A_ROW = 4


class BookCheck:
    def __init__(self, inspection: Inspection, delivery: BookDelivery) -> None:
        self._inspection, self._delivery, self._result = inspection, delivery, inspection.result
        self._tallies: dict[str, BookTally] = {}
        # The books that share each statement of pages for several volumes.
        self._volumes: dict[tuple[str, str], list[str]] = defaultdict(list)

    def run(self) -> None:
        delivery, whole = self._delivery, Notes()
        book_delivery.check_delivery(delivery, whole)
        statistics = book_delivery.Statistics(delivery, whole)
        self._note_coverage(statistics)
        for identifier in delivery.ids:
            self._inspection.noted(identifier, functools.partial(self._check_book, statistics))
        if delivery.layout.whole and self._tallies:
            self._check_totals(statistics, whole)
        self._result.findings += whole.findings()

    def _note_coverage(self, statistics: book_delivery.Statistics) -> None:
        delivery, result = self._delivery, self._result
        self._inspection.count_records(delivery.records)
        tables = delivery.database.tables.items()
        cells = (f"{name}.{column}" for name, rows in tables for row in rows for column in row)
        result.values += sum(not _UNVERIFIABLE.fullmatch(cell) for cell in cells)
        result.values += _VALUES_A_ROW * (len(statistics.counts or ()) + sum(map(bool, delivery.folder_infos.values())))
        present = {
            "database": delivery.database.file,
            "record": delivery.records.by_id,
            "workbook": statistics._sheets,
            "image": delivery.has_images,
            "text": "text" in delivery.layout.kinds,
            "readme": self._readme(),
        }
        self._inspection.note_parts("books", present)
        values = summary_values(statistics._sheets)
        result.names |= {name: values[name] for name in ("项目名称", "承建馆", "质检单位") if name in values}

    def _readme(self) -> str | None:
        layout = self._delivery.layout
        for file in layout.notes:
            if plain(file.name) == "readme.txt" and file.parent in (layout.root, layout.root.parent):
                with contextlib.suppress(OSError, Problem):  # The reading of the delivery has said so.
                    return decode(read_note_bytes(file))
        return None

    def _check_book(self, statistics: book_delivery.Statistics, notes: Notes) -> None:
        delivery, result = self._delivery, self._result
        book = delivery.book(str(notes.item))
        result.titles[book.id] = book.sources().row.get("book_name", "")
        result.books += 1
        notes.take(book.findings)
        if book.document:
            message = Message(
                "The whole book is one PDF, and the standard asks for a file for each page. It can be loaded, but its "
                "pages were only opened: they were not examined, or compared with its tables."
            )
            notes.add("page-format", message, book.document)
            BookTables(book, notes).check_without_pages()
            return
        if not book.images() and (delivery.has_images or not book.files["text"]):
            message = Message("It has no page images (PDF or TIFF) on this disk. Load the disk that has them.")
            notes.add("no-content", message, delivery.layout.root)
            return
        tables = BookTables(book, notes)
        tables.check(statistics)
        files = BookFiles(book, notes, self._inspection.progress.advanced)
        files.check(tables.missing)
        if cache := self._inspection.cache:
            remember_pages(cache, book.id, files._measured)
        self._tallies[book.id] = _tally(book, tables)
        self._check_extent(book, tables, notes)
        result.pages += len(tables.expected) if book.images() else 0
        self._inspection.offer(book.id, list(book.images().values()), functools.partial(_text_file, book))
        self._inspection.locate(notes, functools.partial(_places, book))

    def _check_extent(self, book: Book, tables: BookTables, notes: Notes) -> None:
        record, tally = tables.sources.record, self._tallies[book.id]
        extent = (record.first("215") if record else "") or ""
        stated, volumes = stated_pages(extent, tables.sources.volume)
        if not (record and stated):
            return
        sharing = self._volumes[record.id, extent]
        sharing.append(book.id)
        real = {tally.last_page, tally.text_pages, *tally.pages}
        if volumes > 1:
            if len(sharing) != volumes:
                return
            tallies = [self._tallies[identifier] for identifier in sharing]
            real = {max(found.last_page for found in tallies), sum(found.text_pages for found in tallies)}
        # A last page is often blank, or has no number printed on it.
        if all(abs(ours - theirs) > volumes for ours in stated for theirs in real):
            notes.listing("extent-mismatch", [f"215 {extent} ≠ {min(real)}"], self._delivery.records.files[0])

    def _check_totals(self, statistics: book_delivery.Statistics, notes: Notes) -> None:
        totals = Totals(self._tallies, {book: images for book, (images, _) in (statistics.counts or {}).items()})
        notes.listing("workbook-totals", list(totals.workbook_faults(statistics._sheets)), statistics.file)
        if (readme := self._readme()) is not None:
            faults = list(totals.readme_faults(readme, min(self._tallies)[:8]))
            notes.listing("readme", faults, self._delivery.layout.root.parent / "readme.txt")


def _tally(book: Book, tables: BookTables) -> BookTally:
    files = {kind: len(found) for kind, found in book.files.items() if found}
    text = {page.number for page in (*tables.expected, *tables._lost) if page.place == "T" and not page.inset}
    is_stitched = any(name.part == 1 and name.whole in book.files["pdf"] for name in book.files["tiff"])
    return BookTally(
        {*tables.totals, *files.values()}, files, sizes_of(book), max(text, default=0), len(text), is_stitched
    )


def _text_file(book: Book, image: Path) -> Path | None:
    name = PageName.parse(image.stem)
    return name and (book.files["text"].get(name) or book.files["text"].get(name.whole))


def _places(book: Book, finding: Finding, case: str) -> Iterator[Place]:
    images = book.images()
    for stem, suffix in re.findall(r"([A-Z]\d{5}_\d\d(?:\d\d)?)(\.tif)?", case):
        name = PageName.of(stem)
        if file := book.files["tiff"].get(name) if suffix else images.get(name):
            yield Place(file.name, file, text_file=_text_file(book, file))
