"""Book deliveries, as a source."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from viewer.deliveries.books.layout import (
    BookFinder,
    BookLayout,
    book_folder,
    document_id,
    is_bookinfo,
    page_file,
    page_files,
    picture_page,
)
from viewer.deliveries.books.reading import BookDelivery, is_misnamed_page
from viewer.deliveries.courses.layout import weight_of
from viewer.deliveries.findings import Finding
from viewer.deliveries.rights import identifiers_in, sheets
from viewer.deliveries.rights.notes import notes_near
from viewer.deliveries.sources.base import Source
from viewer.deliveries.survey import Folder, plain

__all__: list[str] = []


class BookSource(Source):
    layout_type = BookLayout

    def __init__(self, top: Path) -> None:
        super().__init__(top)
        self._finder = BookFinder(top)
        self._layouts: list[BookLayout] = []

    def claim(self, folder: Folder) -> Collection[str]:
        self._finder.see(folder)
        pages = {*page_files(folder), *(name for name in folder.files if picture_page(folder.path / name))}
        self.work += len(pages)
        if not pages and not any(plain(name) == "bookinfo.txt" for name in folder.files):
            return ()
        # A misnamed page gets a finding of its own.
        return pages | {name for name in folder.files if is_bookinfo(name) or is_misnamed_page(name)}

    def layouts(self, other_roots: Sequence[Path], findings: list[Finding]) -> Sequence[BookLayout]:
        self._layouts = self._finder.layouts()
        self.work += sum(map(weight_of, self.own_files()))
        return self._layouts

    def own_files(self) -> Iterable[Path]:
        return (file for layout in self._layouts for file in layout.documents.values())

    def share(self, of_others: Collection[Path], unclaimed: Sequence[Path]) -> Iterator[Path]:
        beside = {file for layout in self._layouts for file in layout.beside}
        strays = sheets.Strays(file for file in unclaimed if file not in beside)
        for layout in self._layouts:
            ids = identifiers_in("|".join(book_folder(folder).name for folder in layout.book_folders))
            ids |= layout.documents.keys()
            layout.beside = [file for file in layout.beside if file not in of_others] + strays.about(layout.root, ids)
            layout.notes = [file for file in notes_near(layout.root, unclaimed) if file not in layout.beside]
            yield from layout.beside

    @staticmethod
    def recognises(name: str) -> bool:
        file = Path(name)
        return bool(page_file(file.name) or picture_page(file) or document_id(file))

    @staticmethod
    def read(layout: BookLayout) -> BookDelivery:
        return BookDelivery(layout)
