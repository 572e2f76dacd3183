"""Recognises book deliveries among a disk's folders."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from viewer.deliveries import records
from viewer.deliveries.books.database import standard_id
from viewer.deliveries.rights.notes import Surroundings
from viewer.deliveries.survey import Folder, files_in, plain
from viewer.formats import workbooks
from viewer.formats.pagenames import PageName

__all__ = [
    "DATABASE_SUFFIXES", "KINDS", "WORKBOOK_SUFFIXES", "BookFinder", "BookLayout", "book_folder", "is_kind_folder",
    "page_file",
]  # fmt: skip

KINDS = {".pdf": "pdf", ".tif": "tiff", ".tiff": "tiff", ".txt": "text"}
DATABASE_SUFFIXES = (".mdb", ".accdb", ".db", ".sqlite", ".sqlite3")
WORKBOOK_SUFFIXES = workbooks.SUFFIXES
_KIND_FOLDER = re.compile(r"[^a-z]*(?:pdf|tiff?|txt|text|ocr|jpe?g)[^a-z]*")
# Contractors deliver these too, though the standard has no place for them.
_PICTURE_SUFFIXES = (".jpg", ".jpeg", ".png", ".jp2")
_SHORT_NAME = re.compile(r"[abcdyz][0-9]{1,4}\s*\.[a-z]+")
_FULL_PAGE_NAME = re.compile(r"[a-z][0-9]{5}[_-][0-9]{2}(?:[0-9]{2})?")


@dataclass
class BookLayout:
    """Where the parts of one delivery are."""

    root: Path
    # Links may lead anywhere within this.
    boundary: Path
    book_folders: list[Path] = field(default_factory=list)
    kinds: set[str] = field(default_factory=set)
    beside: list[Path] = field(default_factory=list)
    # False if the path given is only a part of the delivery, such as one book's folder.
    whole: bool = True
    # Its readme.txt and the like.
    notes: list[Path] = field(default_factory=list)
    # The PDFs that are each a whole book, by its identifier.
    documents: dict[str, Path] = field(default_factory=dict)
    surroundings: Surroundings = field(default_factory=Surroundings)

    def files(self, suffixes: tuple[str, ...]) -> list[Path]:
        return [file for file in self.beside if plain(file.name).endswith(suffixes)]


def page_file(name: str) -> tuple[str, PageName] | None:
    """The kind and page of a file named as the standard says."""
    stem, dot, suffix = name.rpartition(".")
    kind = KINDS.get(dot + plain(suffix))
    page = PageName.parse(stem) if kind else None
    return (kind, page) if kind and page else None


def page_files(folder: Folder) -> list[str]:
    """Gives the names of its pages. Where nothing else says that it is a book's folder, a01.pdf is someone's own."""
    names = [name for name in folder.files if page_file(name)]
    is_of_a_book = (
        any(not _SHORT_NAME.fullmatch(plain(name)) for name in names)
        or any(map(is_bookinfo, folder.files))
        or standard_id(book_folder(folder.path).name)
        or is_kind_folder(folder.path.parent)
    )
    return names if is_of_a_book else []


def has_full_page_name(name: str) -> bool:
    """Says whether it is named like T00001_00. People's own files are often named like a01, which is a page too."""
    stem = name.rpartition(".")[0]
    return bool(_FULL_PAGE_NAME.fullmatch(plain(stem)) and PageName.parse(stem))


def picture_page(file: Path) -> PageName | None:
    """Gives the page that a JPEG or the like is. A short name or a bare number counts only in a book's own folder."""
    if plain(file.suffix) not in _PICTURE_SUFFIXES:
        return None
    if has_full_page_name(file.name):
        return PageName.parse(file.stem)
    folder = book_folder(file.parent)
    identifier = standard_id(folder.name)
    return numbered_page(file) if identifier and _lies_in_its_batch(folder.parent, identifier) else None


def numbered_page(file: Path) -> PageName | None:
    return PageName.parse(file.stem) or PageName.parse(f"T{file.stem}")


def document_id(file: Path) -> str | None:
    """Gives the book that a PDF is the whole of. Its place must say so too: 20240301_1.pdf may be a contract."""
    identifier = standard_id(file.stem) if plain(file.suffix) == ".pdf" else None
    is_placed = identifier and (
        _lies_in_its_batch(file.parent, identifier) or standard_id(file.parent.name) == identifier
    )
    return identifier if is_placed and re.match(r"[0-9]{8}[_\-—][0-9]{1,4}(?![_\-0-9])", plain(file.stem)) else None


def _lies_in_its_batch(folder: Path, identifier: str) -> bool:
    return is_kind_folder(folder) or identifier[:8] in plain(folder.name)


def is_bookinfo(name: str) -> bool:
    return plain(name) in ("bookinfo.txt", "bookinfo.txt.txt")


def is_kind_folder(folder: Path) -> bool:
    return bool(_KIND_FOLDER.fullmatch(plain(folder.name)))


def book_folder(folder: Path) -> Path:
    """The folder that names the book, for pages that are sorted into folders within it, such as 正文 or PDF."""
    named = (path for path in (folder, *folder.parents[:2]) if standard_id(path.name) and not is_kind_folder(path))
    return next(named, folder.parent if is_kind_folder(folder) else folder)


class BookFinder:
    """Is shown each folder of a disk in turn, and then says which deliveries it saw."""

    def __init__(self, top: Path) -> None:
        self._top = top
        self._layouts: dict[Path, BookLayout] = {}
        self._described: dict[Path, list[Path]] = defaultdict(list)

    def see(self, folder: Folder) -> None:
        kinds = {found[0] for name in page_files(folder) if (found := page_file(name))}
        others = [folder.path / name for name in folder.files if not page_file(name)]
        if not kinds - {"text"} and any(map(picture_page, others)):
            kinds.add("picture")
        if kinds or any(plain(name) == "bookinfo.txt" for name in folder.files):
            layout = self._layout_above(book_folder(folder.path).parent)
            layout.book_folders.append(folder.path)
            layout.kinds |= kinds
        for file in others:
            if identifier := document_id(file):
                named = book_folder(folder.path)
                layout = self._layout_above(named.parent if standard_id(named.name) else folder.path)
                layout.documents.setdefault(identifier, file)
        if described := _descriptive([folder.path / name for name in folder.files]):
            self._described[folder.path] = described

    def _layout_above(self, books: Path) -> BookLayout:
        root = books.parent if is_kind_folder(books) else books
        return self._layouts.setdefault(root, BookLayout(root, self._top, whole=root.is_relative_to(self._top)))

    def layouts(self) -> list[BookLayout]:
        unclaimed = dict(self._described)
        for layout in self._layouts.values():
            # The standard puts them in the root, but they turn up beside readme.txt and in folders of their own.
            near = [
                path for path in self._described if layout.root in (path, path.parent) and path not in self._layouts
            ]
            layout.beside = self._beside(layout.root) + [
                f for p in near if p != layout.root for f in self._described[p]
            ]
            batch = {plain(layout.root.name), *(plain(folder.name)[:8] for folder in layout.book_folders)}
            batch |= {identifier[:8] for identifier in layout.documents}
            layout.beside += [file for file in self._beside(layout.root.parent) if plain(file.stem)[:8] in batch]
            for file in layout.beside:
                unclaimed.pop(file.parent, None)
        strays = [file for files in unclaimed.values() for file in files if records.holds_books(file)]
        # Records carry the rights, so a delivery with none beside it takes those found anywhere on the disk.
        if lacking := [layout for layout in self._layouts.values() if not layout.files(records.SUFFIXES)]:
            for layout in lacking:
                layout.beside += strays
            strays = []
        # A corrected database or catalogue may come with no pages at all.
        alone = [
            BookLayout(path, self._top, beside=files)
            for path, files in unclaimed.items()
            if any(
                re.match(r"[0-9]{8}", plain(f.stem)) and (f in strays or f.suffix.lower() in DATABASE_SUFFIXES)
                for f in files
            )
        ]
        # Those with records go first, so that no book is served before its rights are known.
        return sorted([*self._layouts.values(), *alone], key=lambda layout: not layout.files(records.SUFFIXES))

    def _beside(self, folder: Path) -> list[Path]:
        if folder.is_relative_to(self._top):
            return list(self._described.get(folder, []))
        try:
            # Above the path given, only files named for a delivery: anything else there is someone's own.
            return [file for file in _descriptive(files_in(folder, folder)) if re.match("[0-9]{8}", plain(file.stem))]
        except OSError:
            return []


def _descriptive(files: list[Path]) -> list[Path]:
    return [
        file for file in files if plain(file.name).endswith(DATABASE_SUFFIXES + records.SUFFIXES + WORKBOOK_SUFFIXES)
    ]
