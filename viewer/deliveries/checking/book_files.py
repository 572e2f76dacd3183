"""One book's page files: every one is opened and decoded."""

import functools
import hashlib
import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from viewer.deliveries.books import pages as page_files
from viewer.deliveries.books.database import standard_id
from viewer.deliveries.books.reading import Book
from viewer.deliveries.checking.book_delivery import KIND_FOLDERS
from viewer.deliveries.checking.book_totals import same_size
from viewer.deliveries.checking.notes import Notes
from viewer.formats.encodings import GARBLED, decode_together
from viewer.formats.numerals import whole_number
from viewer.formats.pagenames import PageName
from viewer.media.batches import Call, decode_each
from viewer.media.examining import ExaminedPage, examine_page_picture, examine_pdf, examine_tiff
from viewer.media.page_looks import PageLook, look_at
from viewer.media.scans import Scan
from viewer.messages import Message, Problem

__all__ = ["BookFiles"]

_SUFFIXES = {"pdf": ".pdf", "tiff": ".tif", "text": ".txt"}
_LEAST_DPI, _SIZE_TOLERANCE, _MOST_SKEW = 295, 0.05, 1.1
_PAGES_A_CALL = 8


class _PageFile(NamedTuple):
    kind: str
    name: PageName
    file: Path
    # A PDF's SHA-256.
    digest: str = ""
    problem: Problem | None = None


class BookFiles:
    def __init__(self, book: Book, notes: Notes, advanced: Callable[[], None]) -> None:
        self.book, self.notes, self.advanced = book, notes, advanced
        self.cases: dict[str, list[str]] = defaultdict(list)
        self.sizes: dict[PageName, tuple[int, int]] = {}
        self.seen: dict[bytes, PageName] = {}
        # For each kind of file, what its pictures turned out to be. None stands for one that cannot be told.
        self._dpis: list[float] = []
        self._colours: dict[str, list[bool | None]] = defaultdict(list)
        self._without_text: set[PageName] = set()
        self._measured: dict[str, Scan] = {}
        self._stitched = {name.whole for files in book.files.values() for name in files if name.part}

    def check(self, missing: Collection[PageName]) -> None:
        """`missing` pages have been reported already."""
        self._names()
        self._kinds(missing)
        self._numbering()
        self._texts()
        shown = self.book.images()
        if pictures := self.book.pictures:
            message = Message(
                "{count:page is a picture|pages are pictures} such as JPEG, and the standard asks for TIFF and PDF. "
                "They can be loaded.",
                count=len(pictures),
            )
            self.notes.add("page-format", message, min(pictures.values()).parent)
        for (kind, name, file, digest, unread), look in decode_each(self._jobs(shown), _PAGES_A_CALL):
            self.advanced()
            if isinstance(look, PageLook):
                self._specification(file, page := look.page)
                self._dpis.append(page.dpi)
                self._colours[kind].append(page.is_colour)
                if shown.get(name) == file:
                    self._look_at(name, look)
                if digest:
                    self._measured[digest] = Scan(*page.size, page.pages, page.has_text)
            elif problem := look or unread:
                self._note_unreadable(kind, file, problem.message, is_shown=shown.get(name) == file)
        self._sizes()
        self._process()
        for rule, cases in self.cases.items():
            self.notes.listing(rule, cases, min(shown.values()).parent)

    def _jobs(self, shown: dict[PageName, Path]) -> Iterator[tuple[_PageFile, Call[PageLook] | None]]:
        files = self.book.files | {"picture": self.book.pictures}
        for kind, examine in (("pdf", examine_pdf), ("tiff", examine_tiff), ("picture", examine_page_picture)):
            for name, file in sorted(files[kind].items()):
                try:
                    data = page_files.read_page_file(file, page_files.MOST_IMAGE_BYTES)
                except Problem as problem:
                    yield _PageFile(kind, name, file, problem=problem), None
                    continue
                is_inside = shown.get(name) == file and name.place not in "AZ" and not name.inset
                look = functools.partial(
                    look_at,
                    examine,
                    for_skew=is_inside and name.whole not in self._stitched,
                    for_print=is_inside and name.whole in self._without_text,
                )
                digest = hashlib.sha256(data).hexdigest() if kind == "pdf" else ""
                yield _PageFile(kind, name, file, digest), (look, data)

    def _note_unreadable(self, kind: str, file: Path, cause: Message, *, is_shown: bool) -> None:
        self._colours[kind].append(None)
        if is_shown:
            self.notes.take([page_files.damage_finding(self.book.id, file, cause)])
        else:
            self.notes.add("master-unreadable", Message("This master cannot be read: {cause}.", cause=cause), file)

    def _names(self) -> None:
        wrong = sorted({folder.name for folder in self.book.folders if standard_id(folder.name) != folder.name})
        wrong += [
            file.name
            for kind, files in self.book.files.items()
            for name, file in files.items()
            if file.name != f"{name}{_SUFFIXES[kind]}"
        ]
        self.notes.listing("layout-names", wrong, self.book.folders[0])

    def _numbering(self) -> None:
        """Parts, insets and all pages but those of the text are numbered from 1, and a PDF has no parts."""
        wrong = [file.name for name, file in sorted(self.book.files["pdf"].items()) if name.part]
        for kind in ("tiff", "pdf"):
            runs: dict[str, set[int]] = defaultdict(set)
            for name in self.book.files[kind]:
                if name.part:
                    runs[f"{name.whole}…"].add(name.part)
                if name.inset:
                    runs[f"{str(name)[:7]}…"].add(name.inset)
                elif name.place != "T":
                    runs[f"{name.place}…"].add(name.number)
            for run, numbers in runs.items():
                # A gap within the pages of one place is a missing page, and is reported as that.
                has_gap = len(run) > 2 and max(numbers) != len(numbers)
                is_lone_part = len(run) > 9 and len(numbers) == 1
                if min(numbers) != 1 or has_gap or is_lone_part:
                    wrong.append(f"{run} ({', '.join(f'{number:02}' for number in sorted(numbers)[:12])})")
        self.notes.listing("page-numbering", list(dict.fromkeys(wrong)), self.book.folders[0])

    def _process(self) -> None:
        """The process table's resolution, colour and sizes. Its counts of files are compared with the tables'."""
        row, wrong = next(iter(self.book.tables.get("process", [])), {}), []
        dpi, scanned = whole_number(row.get("dpi")), [dpi for dpi in self._dpis if 0 < dpi < math.inf]
        if dpi and scanned and not any(abs(real / dpi - 1) < _SIZE_TOLERANCE for real in scanned):
            wrong.append(f"dpi {dpi} ≠ {statistics.median(scanned):.0f}")
        if (stated := whole_number(row.get("col_num"))) is not None and self._colours:
            least = min(found.count(True) for found in self._colours.values())
            most = max(len(found) - found.count(False) for found in self._colours.values())
            absent = max(0, stated + (whole_number(row.get("grey_num")) or 0) - min(map(len, self._colours.values())))
            if not least <= stated <= most + absent:
                wrong.append(f"col_num {stated} ≠ {least}")
        for kind, size in sizes_of(self.book).items():
            if not same_size(row.get(column := f"{KIND_FOLDERS[kind].lower()}_mb"), size, 1024**2):
                wrong.append(f"{column} {row[column]} ≠ {size / 1024**2:.2f}")
        self.notes.listing("process-facts", wrong, self.book.delivery.database.file)

    def _kinds(self, missing: Collection[PageName]) -> None:
        kinds = self.book.delivery.layout.kinds & KIND_FOLDERS.keys()
        wholes = {kind: {name.whole for name in self.book.files[kind]} for kind in kinds}
        every = {name.whole for name in self.book.pictures}.union(*wholes.values()).difference(missing)
        lacking = {
            kind: [f"{name}{_SUFFIXES[kind]}" for name in sorted(every - wholes[kind])]
            for kind in KIND_FOLDERS
            if kind in wholes
        }
        self.notes.listing("text-missing", lacking.pop("text", []), self.book.folders[0])
        self.notes.listing(
            "kinds-mismatch", [name for names in lacking.values() for name in names], self.book.folders[0]
        )

    def _specification(self, file: Path, page: ExaminedPage) -> None:
        if page.pages > 1:
            self.notes.take([page_files.extra_pages_finding(self.book.id, file, page.pages)])
        for rule, right in (
            ("resolution", page.dpi >= _LEAST_DPI),
            ("colour-depth", page.has_standard_depth),
            ("compression", page.has_standard_coding),
        ):
            if not right:
                self.cases[rule].append(f"{file.name} ({page.dpi:.0f} dpi)" if rule == "resolution" else file.name)

    def _look_at(self, name: PageName, look: PageLook) -> None:
        if name.place not in "AZ" and not name.inset and name.whole not in self._stitched:
            self.sizes[name] = look.page.size
        if look.digest and (first := self.seen.setdefault(look.digest, name)) != name:
            self.cases["duplicate-scan"].append(f"{name} = {first}")
        if abs(look.skew) > _MOST_SKEW:
            self.cases["skew"].append(f"{name} ({abs(look.skew):.1f}°)")
        if look.is_full_of_print:
            self.cases["text-empty"].append(f"{name.whole}.txt")

    def _sizes(self) -> None:
        """Covers and insets may differ, and a page may have been turned to be read."""
        sides = {name: sorted(size) for name, size in self.sizes.items()}
        usual = [statistics.median(pair[side] for pair in sides.values()) for side in (0, 1) if sides]
        for name, pair in sides.items():
            if any(abs(length / normal - 1) > _SIZE_TOLERANCE for length, normal in zip(pair, usual, strict=True)):
                self.cases["page-sizes"].append("{} ({}×{})".format(name, *self.sizes[name]))

    def _texts(self) -> None:
        read = {}
        for file in self.book.files["text"].values():
            self.advanced()
            try:
                read[file] = page_files.read_page_file(file, page_files.MOST_TEXT_BYTES)
            except Problem as problem:
                self.notes.take([page_files.text_finding(self.book.id, file, problem.message)])
        texts = dict(zip(read, decode_together(list(read.values())), strict=True))
        files = {name: file for name, file in self.book.files["text"].items() if file in texts}
        self._without_text = {name.whole for name in files} - {
            name.whole for name, file in files.items() if texts[file].strip()
        }
        for file, text in texts.items():
            if text.count(GARBLED) > len(text) / 20:
                self.notes.take(
                    [page_files.text_finding(self.book.id, file, Message("it is not text in any known encoding"))]
                )


def sizes_of(book: Book) -> dict[str, int]:
    return {kind: sum(file.stat().st_size for file in files.values()) for kind, files in book.files.items() if files}
