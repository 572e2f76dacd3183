"""The one reading of a book delivery, which loading and checking share."""

import contextlib
import hashlib
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from viewer.deliveries import records
from viewer.deliveries.books.database import BookTables, Database, book_id, standard_id
from viewer.deliveries.books.layout import DATABASE_SUFFIXES, KINDS, BookLayout, book_folder, page_file
from viewer.deliveries.books.sources import Sources, titles_of
from viewer.deliveries.findings import Finding
from viewer.deliveries.survey import files_in, is_safe_id, plain, read_limited
from viewer.formats.bookinfo import parse_bookinfo
from viewer.formats.encodings import decode_together
from viewer.formats.pagenames import PageName
from viewer.messages import Message, Problem

_MOST_BOOKINFO_BYTES = 1024**2
_PICTURE_SUFFIXES = (*KINDS, ".jpg", ".jpeg", ".png", ".jp2")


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

    def images(self) -> dict[PageName, Path]:
        """Each page's PDF, or failing that its TIFF or the parts of one, in reading order."""
        chosen = dict(self.files["pdf"])
        served = {name.whole for name in chosen}
        chosen |= {name: file for name, file in self.files["tiff"].items() if name.whole not in served}
        return {name: chosen[name] for name in sorted(chosen) if not (name.part and name.whole in chosen)}

    def sources(self, earlier: Sources | None = None) -> Sources:
        """Its description, with whatever this disk does not carry taken from `earlier` ones."""
        earlier = earlier or Sources()
        merged = Sources(
            tables=earlier.tables | self.tables,
            bookinfo=self.bookinfo or earlier.bookinfo,
            record=earlier.record,
            doubt=earlier.doubt,
        )
        if self.delivery.records.files:
            record = self.delivery.records.find(merged.row.get("record_id"), *titles_of(merged))
            if record:
                merged.record, merged.doubt = record, None
            elif doubt := self.delivery.records.doubt(self.delivery.claimed_records):
                merged.doubt = doubt
        return merged


class BookDelivery:
    def __init__(self, layout: BookLayout) -> None:
        self.layout = layout
        self.findings: list[Finding] = []
        self.database = Database(layout.files(DATABASE_SUFFIXES), self.findings)
        self.records = records.Records.read(layout.files(records.SUFFIXES), self.findings)
        self.folders: dict[str, list[Path]] = defaultdict(list)
        self.bookinfos: dict[str, dict[str, str]] = {}
        self.folder_infos = dict(zip(layout.book_folders, self._read_bookinfos(), strict=True))
        for folder, bookinfo in self.folder_infos.items():
            identifier = self._identify(folder, bookinfo)
            self.folders[identifier].append(folder)
            self.bookinfos[identifier] = bookinfo | self.bookinfos.get(identifier, {})
        listed = [key for key, tables in self.database.books.items() if tables["book"] and layout.whole]
        self.ids = sorted({*self.folders, *listed})
        self.claimed_records = self._claimed_records()

    @property
    def corrects(self) -> str | None:
        """The batch whose records this replaces, if a CNMARC file is all that it has."""
        return plain(self.records.files[0].name)[:8] if self.records.files and not self.ids else None

    @property
    def has_images(self) -> bool:
        return bool(self.layout.kinds - {"text"})

    def book(self, identifier: str) -> Book:
        """Lists the book's folders now, so that only one book's pages are in memory at a time."""
        book = self._described(identifier)
        for folder in book.folders:
            for file in files_in(folder, self.layout.boundary):
                found = page_file(file.name)
                if found and found[1] not in book.files[found[0]]:
                    book.files[found[0]][found[1]] = file
                elif found:
                    message = Message(
                        "Another file is already page {page}, so this one was passed over.", page=str(found[1])
                    )
                    book.findings.append(Finding("warning", "page-twice", message, identifier, file))
                elif file.suffix.lower() in _PICTURE_SUFFIXES and plain(file.stem) not in ("bookinfo", "readme"):
                    message = Message("This file was passed over: a page is a PDF, TIFF or TXT named like T00001_00.")
                    book.findings.append(Finding("warning", "page-name", message, identifier, file))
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

    def _read_bookinfos(self) -> list[dict[str, str]]:
        contents = []
        for folder in self.layout.book_folders:
            data = b""
            with contextlib.suppress(OSError, Problem):
                for place in dict.fromkeys((book_folder(folder), folder)):
                    for file in files_in(place, self.layout.boundary):
                        if plain(file.name) in ("bookinfo.txt", "bookinfo.txt.txt"):
                            data = read_limited(file, _MOST_BOOKINFO_BYTES)
            contents.append(data)
        return [parse_bookinfo(text) for text in decode_together(contents)]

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
