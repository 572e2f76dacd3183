"""The one reading of a book delivery, which loading and checking share."""

import hashlib
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from viewer.deliveries import records
from viewer.deliveries.books.cuttings import find_cuttings
from viewer.deliveries.books.database import BookTables, Database, book_id, standard_id
from viewer.deliveries.books.layout import (
    DATABASE_SUFFIXES,
    KINDS,
    BookLayout,
    book_folder,
    has_full_page_name,
    is_bookinfo,
    is_kind_folder,
    numbered_page,
    page_file,
    picture_page,
)
from viewer.deliveries.books.side_sources import SideSources
from viewer.deliveries.books.sources import Sources, titles_of
from viewer.deliveries.findings import Finding, cause_of
from viewer.deliveries.rights import ItemNames, Statement, carry_over, judge, judge_names, read_note_bytes
from viewer.deliveries.rights.notes import is_note
from viewer.deliveries.rights.sheets import unreadable_statement
from viewer.deliveries.survey import files_in, is_safe_id, plain
from viewer.formats.bookinfo import bookinfo_lines, parse_bookinfo
from viewer.formats.encodings import GARBLED, decode_together
from viewer.formats.pagenames import PageName
from viewer.messages import Message, Problem

__all__ = ["Book", "BookDelivery"]

_PICTURE_SUFFIXES = (*KINDS, ".jpg", ".jpeg", ".png", ".jp2")
# Any other text among the pages is a note.
_NUMBERED_TEXT = re.compile(r"(?!note|memo|20\d{6})[a-z第]{0,8}[\s_-]*\d[\d\s_.()a-z-]*[页叶]?(?:[\s-]*副本)?")


@dataclass
class Book:
    """What one disk holds of one volume. Any part may be absent."""

    id: str
    delivery: "BookDelivery"
    folders: list[Path]
    tables: BookTables
    bookinfo: dict[str, str]
    # By kind: pdf, tiff or text.
    files: dict[str, dict[PageName, Path]] = field(default_factory=lambda: {kind: {} for kind in KINDS.values()})
    findings: list[Finding] = field(default_factory=list)
    # Pages that are ordinary pictures, and for those within a many-page TIFF, their frames.
    pictures: dict[PageName, Path] = field(default_factory=dict)
    frames: dict[PageName, int] = field(default_factory=dict)
    # One PDF that is the whole book.
    document: Path | None = None
    # True for the library's own, which comes whole, and whose pages are named only by their order.
    is_own: bool = False
    # Pictures of the lines in which a 〓 stands.
    cuttings: list[Path] = field(default_factory=list)
    # True if staff's ruling that it is public does not cover these files.
    _revokes_opening: bool = False

    def images(self) -> dict[PageName, Path]:
        """Each page's PDF, or failing that its TIFF or the parts of one, or else its picture, in reading order."""
        chosen = dict(self.files["pdf"])
        for files in (self.files["tiff"], self.pictures):
            served = {name.whole for name in chosen}
            chosen |= {name: file for name, file in files.items() if name.whole not in served}
        return {name: chosen[name] for name in sorted(chosen) if not (name.part and name.whole in chosen)}

    def sources(self, earlier: Sources | None = None) -> Sources:
        """Its description, with whatever this disk does not carry taken from `earlier` ones."""
        earlier = earlier or Sources()
        merged = Sources(
            tables=earlier.tables | self.tables,
            bookinfo=self.bookinfo or earlier.bookinfo,
            record=earlier.record,
            doubt=earlier.doubt,
            sheet=self.delivery._side_sources.descriptions.get(self.id, earlier.sheet),
        )
        catalogue, claimed = self.delivery.records, self.delivery.claimed_records
        record = catalogue.find(merged.row.get("record_id"), *titles_of(merged))
        if record:
            merged.record, merged.doubt = record, None
        elif catalogue.files:
            merged.doubt = catalogue.doubt(claimed)
        delivered = [
            *records.record_statements(catalogue, record, claimed),
            *self.delivery._side_sources.statements(self.id),
            *(statement for folder in self.folders for statement in self.delivery._bookinfo_statements[folder]),
            self._statement_in_names(),
        ]
        merged.statements = carry_over(earlier.all_statements(), delivered)
        return merged

    def _statement_in_names(self) -> Statement:
        """A page's own name has the standard's form, with no room for words."""
        layout = self.delivery.layout
        paths = [*self.folders, *filter(None, [layout.documents.get(self.id)])]
        return replace(judge_names(layout.surroundings.names_of(paths or [layout.root])), has_entry=bool(paths))


class BookDelivery:
    kind = "book"

    def __init__(self, layout: BookLayout) -> None:
        self.layout = layout
        self.findings: list[Finding] = []
        self.database = Database(layout.files(DATABASE_SUFFIXES), self.findings)
        self.records = records.Records.read(layout.files(records.SUFFIXES), self.findings)
        self.folders: dict[str, list[Path]] = defaultdict(list)
        self.bookinfos: dict[str, dict[str, str]] = {}
        self._bookinfo_statements: dict[Path, list[Statement]] = defaultdict(list)
        self.folder_infos = dict(zip(layout.book_folders, self._read_bookinfos(), strict=True))
        for folder, bookinfo in self.folder_infos.items():
            identifier = self._identify(folder, bookinfo)
            self.folders[identifier].append(folder)
            self.bookinfos[identifier] = bookinfo | self.bookinfos.get(identifier, {})
        listed = [key for key, tables in self.database.books.items() if tables["book"] and layout.whole]
        self.ids = sorted({*self.folders, *layout.documents, *listed})
        self._cuttings = find_cuttings(layout, self.folders, self.findings)
        self.claimed_records = self._claimed_records()
        self._side_sources = SideSources(layout, self.database, self._names(), self.folders, self.findings)
        limited = self._side_sources.limited() if layout.whole else ()
        # Books that this disk limits and does not carry. They are on an earlier disk, or a later one.
        self._limited_elsewhere = sorted(key for key in limited if standard_id(key) and key not in self.ids)
        self.findings += (
            records.unmatched_limits(self.records, self.claimed_records) if self.ids and layout.whole else []
        )

    @property
    def corrects(self) -> str | None:
        """The batch whose records this replaces, if a CNMARC file is all that it has."""
        return plain(self.records.files[0].name)[:8] if self.records.files and not self.ids else None

    @property
    def has_images(self) -> bool:
        return bool(self.layout.kinds - {"text"} or self.layout.documents)

    def book(self, identifier: str) -> Book:
        """Lists the book's folders now, so that only one book's pages are in memory at a time."""
        book = self._described(identifier)
        book.cuttings = self._cuttings.get(identifier, [])
        document, others = self.layout.documents.get(identifier), []
        for folder in book.folders:
            for file in files_in(folder, self.layout.boundary):
                if found := page_file(file.name):
                    _add_page(book, book.files[found[0]], found[1], file)
                elif is_misnamed_page(file.name) and file not in self.layout.documents.values():
                    others.append(file)
        _add_pictures(book, others)
        if document and book.images():
            message = Message("This PDF of the whole book was passed over, because its pages are here one by one.")
            book.findings.append(Finding("note", "passed-over", message, identifier, document))
        else:
            book.document = document
        return book

    def _described(self, identifier: str) -> Book:
        tables = self.database.books.get(identifier, {})
        # A database that does not list the book says nothing about it.
        tables = tables if tables.get("book") else {name: rows for name, rows in tables.items() if rows}
        return Book(identifier, self, self.folders.get(identifier, []), tables, self.bookinfos.get(identifier, {}))

    def _claimed_records(self) -> set[str]:
        claimed = {key for key in self.records.by_id if "mooc" in key}  # Those of courses on the same disk.
        for identifier in {*self.ids, *self.database.books}:
            book = self._described(identifier)
            sources = Sources(book.tables, book.bookinfo)
            if record := self.records.find(sources.row.get("record_id"), *titles_of(sources)):
                claimed.add(records.record_key(record.id))
        return claimed

    def _names(self) -> ItemNames:
        names = {}
        for identifier in {*self.ids, *self.database.books}:
            book = self._described(identifier)
            sources = Sources(book.tables, book.bookinfo)
            names[identifier] = [*titles_of(sources), sources.row.get("record_id", "")]
        return ItemNames(names)

    def _read_bookinfos(self) -> list[dict[str, str]]:
        """Gives each book folder's values, and notes what each copy says of rights."""
        copies = [copy for folder in self.layout.book_folders for copy in self._bookinfo_copies(folder)]
        values: dict[Path, dict[str, str]] = {folder: {} for folder in self.layout.book_folders}
        for (folder, file, _), text in zip(copies, decode_together([data for *_, data in copies]), strict=True):
            values[folder] = parse_bookinfo(text)
            self._bookinfo_statements[folder] += [
                judge(_bookinfo_source(folder), bookinfo_lines(text), file=file.name),
                Statement("bookinfo", "silent"),  # As the first release's homes name it.
            ]
            if GARBLED in text:
                message = Message("This file has characters that could not be decoded, which show as \ufffd.")
                self._add_finding(
                    Finding("warning", "note-unreadable", message, standard_id(book_folder(folder).name), file)
                )
        return list(values.values())

    def _bookinfo_copies(self, folder: Path) -> list[tuple[Path, Path, bytes]]:
        copies = []
        for place in dict.fromkeys((book_folder(folder), folder)):
            file = place / "bookinfo.txt"
            try:
                for file in files_in(place, self.layout.boundary):
                    if is_bookinfo(file.name):
                        copies.append((folder, file, read_note_bytes(file)))
            except (OSError, Problem) as error:
                self._bookinfo_statements[folder].append(unreadable_statement(_bookinfo_source(folder), file))
                message = Message("{file} cannot be read: {cause}", file=file.name, cause=cause_of(error))
                self._add_finding(
                    Finding("warning", "note-unreadable", message, standard_id(book_folder(folder).name), file)
                )
        return copies

    def _add_finding(self, finding: Finding) -> None:
        if all((known.rule, known.file) != (finding.rule, finding.file) for known in self.findings):
            self.findings.append(finding)

    def _identify(self, folder: Path, bookinfo: dict[str, str]) -> str:
        """The folder's name decides, because a bookinfo.txt is often copied from the book before."""
        name = book_folder(folder).name
        if identifier := standard_id(name):
            return identifier
        stated = book_id(bookinfo.get("book_id", ""))
        for identifier in (book_id(name), stated):
            if identifier in self.database.books and is_safe_id(identifier):
                return identifier
        if is_safe_id(stated):
            return stated
        bookinfo.setdefault("book_name", name.encode(errors="replace").decode())
        digest = hashlib.sha256(f"{self.layout.root.name}/{name}".encode(errors="replace")).hexdigest()
        return f"book-{digest[:12]}"


def _add_page(book: Book, files: dict[PageName, Path], page: PageName, file: Path) -> None:
    if files.setdefault(page, file) != file:
        message = Message("Another file is already page {page}, so this one was passed over.", page=str(page))
        book.findings.append(Finding("warning", "page-twice", message, book.id, file))


def _add_pictures(book: Book, files: list[Path]) -> None:
    """A picture stands in for a page that has no PDF or TIFF. Among those, it must be named in full."""
    served = {name.whole for name in book.images()}
    # Pictures first, so that a text may be numbered as its picture is.
    for file in sorted(files, key=lambda file: plain(file.suffix) == ".txt"):
        page = picture_page(file) if not served or has_full_page_name(file.name) else None
        if page and page.whole not in served:
            _add_page(book, book.pictures, page, file)
        elif plain(file.suffix) == ".txt" and (page := numbered_page(file)) in book.pictures:
            _add_page(book, book.files["text"], page, file)
        else:
            message = Message("This file was passed over: a page is a PDF, TIFF or TXT named like T00001_00.")
            book.findings.append(Finding("warning", "page-name", message, book.id, file))


def is_misnamed_page(name: str) -> bool:
    """Says whether a file in a book's folder, which is not named as a page, was probably meant as one."""
    file = Path(name)
    if plain(file.suffix) == ".txt":
        return bool(_NUMBERED_TEXT.fullmatch(plain(file.stem)))
    return file.suffix.lower() in _PICTURE_SUFFIXES and not is_note(file)


def _bookinfo_source(folder: Path) -> str:
    """Each kind of file has its own copy, and may come on a disk of its own."""
    kind = next((path.name for path in (folder, *folder.parents[:3]) if is_kind_folder(path)), "")
    return "bookinfo:" + re.sub("[^a-z]", "", plain(kind))[:3]
