"""Keeps a book's files that are each one page: its scans and its texts."""

import functools
import hashlib
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from viewer.collection import cuttings
from viewer.collection.loading.item import ItemLoad, Kept
from viewer.collection.store import sha256_of
from viewer.deliveries.books import pages as page_files
from viewer.deliveries.books.reading import Book
from viewer.deliveries.survey import problem_unless_gone
from viewer.formats.pagenames import PageName
from viewer.media import page_pictures
from viewer.media.batches import Call, decode_each
from viewer.media.cuttings import trimmed_cutting
from viewer.media.examining import Measured
from viewer.media.isolation import run_isolated
from viewer.media.measured_pages import recall_pages
from viewer.media.scans import Scan
from viewer.message_codes import Code
from viewer.messages import Message, Problem

__all__: list[str] = []

Files = dict[PageName, Kept]
_PAGES_A_CALL, _MAX_RECALLED_BYTES = 20, 2 * 1024**2


class BookFiles(ItemLoad):
    def _earlier(self, role: str) -> Files:
        return {PageName.of(name): file for (kind, name), file in self.earlier_files.items() if kind == role}

    def _keep_scans(self, book: Book) -> Files:
        earlier, delivered = self._earlier("scan"), book.images()
        # A disk replaces only the kinds of file that it carries, and a master never displaces a service file.
        carried = {kind for kind in ("pdf", "tiff") if book.files[kind]}
        carried |= {"picture"} if book.pictures else set()
        carried |= {"document"} if delivered else set()
        staying = {name: file for name, file in earlier.items() if file.facts["from"] not in carried}
        served = {name.whole for name, file in staying.items() if file.facts["from"] == "pdf" and not file.damage}
        delivered = {name: file for name, file in delivered.items() if name.whole not in served}
        arriving = {name.whole for name in delivered}
        scans = {name: file for name, file in staying.items() if name.whole not in arriving}
        self._refuse_fewer_pages(len({name.whole for name in earlier}), len(arriving | {name.whole for name in scans}))
        self.progress.advanced(len(book.files["pdf"]) + len(book.files["tiff"]) + len(book.pictures) - len(delivered))
        have_moved = book.is_own and earlier.keys() != delivered.keys()
        single = {name: file for name, file in delivered.items() if name not in book.frames}
        kept = self._keep_pages_ahead(single, book.pictures)
        for name, file in delivered.items():
            scans[name] = self._keep_frame(name, file, book.frames[name]) if name in book.frames else next(kept)
            before = None if have_moved else earlier.get(name)
            if (damage := scans[name].damage) and (remade := self._from_master(book, name, file, damage)):
                del scans[name]
                scans |= remade
            elif damage:
                is_other_file = before and before.source_sha256 != scans[name].source_sha256
                if before and before.stored and is_other_file and not before.damage and not self.replace:
                    scans[name] = before
                    self.find(
                        "warning",
                        "page-kept",
                        Message(
                            "This page cannot be shown: {cause}. The sound copy from an earlier disk was kept.",
                            cause=damage,
                        ),
                        file,
                    )
                else:
                    self.findings.append(page_files.damage_finding(self.id, file, damage))
            elif (count := scans[name].facts["pdf_pages"]) > 1:
                self.findings.append(page_files.extra_pages_finding(self.id, file, count))
        return scans

    def _refuse_fewer_pages(self, had: int, left: int) -> None:
        if left < had:
            self.refuse_shrinking(
                Message.coded(
                    Code.FEWER_PAGES,
                    "It has {had:page|pages}, and this disk would leave it with {left}.",
                    had=had,
                    left=left,
                )
            )

    def _from_master(self, book: Book, name: PageName, file: Path, damage: Message) -> Files:
        """Makes a damaged PDF's page from its TIFF, or from the parts of one, if all are sound."""
        masters = {
            page: path for page, path in book.files["tiff"].items() if path != file and name in (page, page.whole)
        }
        masters = {name: masters[name]} if name in masters else masters
        remade = dict(zip(masters, self._keep_pages_ahead(masters, ()), strict=True))
        self.progress.advanced(-len(masters))  # They were counted as passed over.
        if not remade or any(kept.damage for kept in remade.values()):
            return {}
        message = Message("This page cannot be shown: {cause}. It was made again from its TIFF.", cause=damage)
        self.find("warning", "page-remade", message, file)
        return remade

    def _keep_texts(self, book: Book, scans: Files) -> Files:
        texts = {}
        for name, file in book.files["text"].items():
            kept = self._keep_text(name, file)
            if kept.damage:
                self.findings.append(page_files.text_finding(self.id, file, kept.damage))
            else:
                texts[name] = kept
        earlier = self._texts_by_their_scans(scans) if book.is_own else self._earlier("text")
        lacking = {name: file for name, file in earlier.items() if name not in texts}
        if not (lacking and book.files["text"]):
            return lacking | texts
        if self.replace:
            return texts
        self.find(
            "note",
            "text-kept",
            Message(
                "This disk has no text for {count:page|pages} that had some. The earlier text was kept.",
                count=len(lacking),
            ),
        )
        return lacking | texts

    def _texts_by_their_scans(self, scans: Files) -> Files:
        """Where pages are named by their order, one that is put in renames the rest. A text follows its picture."""
        texts, earlier = self._earlier("text"), self._earlier("scan")
        if earlier.keys() == scans.keys() and {*map(scan_content, earlier.values())} != {
            *map(scan_content, scans.values())
        }:
            return texts  # Some were scanned again.
        by_content = {scan_content(earlier[name]): text for name, text in texts.items() if name in earlier}
        return {
            name: replace(text, name=str(name))
            for name, scan in scans.items()
            if (text := by_content.get(scan_content(scan)))
        }

    def _keep_text(self, name: PageName, file: Path) -> Kept:
        self.progress.advanced()
        read = _Once(file, page_files.MOST_TEXT_BYTES)
        try:
            if kept := self.unchanged("text", str(name), file, lambda: read.sha256):
                return kept
            stored = self.shelf.add_bytes(read.data, ".txt", read.sha256)
        except Problem as problem:
            return Kept("text", str(name), None, 0, "", "", {"damage": problem.message.to_json()})
        return self.kept("text", str(name), stored, read.sha256, file, {})

    def _keep_cuttings(self, book: Book) -> list[Kept]:
        """They come with the masters, so a disk that has none leaves the earlier ones."""
        earlier = {name: file for (role, name), file in self.earlier_files.items() if role == cuttings.ROLE}
        kept = {} if self.replace and (book.cuttings or book.files["tiff"]) else earlier
        for file in book.cuttings:
            name = str(PageName.parse(file.stem) or file.stem.encode(errors="replace").decode())
            read = _Once(file, page_files.MOST_IMAGE_BYTES)
            try:
                kept[name] = self._keep_cutting(name, file, read)
            except Problem as problem:
                message = Message("This cutting cannot be shown: {cause}.", cause=problem.message)
                self.find("warning", "untyped-character", message, file)
        return list(kept.values())

    def _keep_cutting(self, name: str, file: Path, read: "_Once") -> Kept:
        if kept := self.unchanged(cuttings.ROLE, name, file, lambda: read.sha256):
            return kept
        jpeg, (width, height) = run_isolated(trimmed_cutting, read.data)
        stored = self.shelf.add_bytes(jpeg, ".jpg")
        return self.kept(cuttings.ROLE, name, stored, read.sha256, file, {"width": width, "height": height})

    def _keep_pages_ahead(self, files: dict[PageName, Path], pictures: Collection[PageName]) -> Iterator[Kept]:
        """Gives each in turn, while the decoders have the next few."""
        jobs = (self._page_job(name, file, is_picture=name in pictures) for name, file in files.items())
        for page, answer in decode_each(jobs, _PAGES_A_CALL):
            self.progress.advanced()
            yield page if isinstance(page, Kept) else self._keep_page(page, page.measured if answer is None else answer)

    def _page_job(self, name: PageName, file: Path, *, is_picture: bool) -> tuple["Kept | _Page", Call[Any] | None]:
        origin = "picture" if is_picture else "tiff" if page_files.is_master(file) else "pdf"
        read = _Once(file, page_files.MOST_IMAGE_BYTES)
        try:
            if kept := self.unchanged("scan", str(name), file, lambda: read.sha256):
                return kept, None
            page = _Page(name, file, origin, read.data, read.sha256)
        except Problem as problem:
            return Kept("scan", str(name), None, 0, "", "", {"from": origin, "damage": problem.message.to_json()}), None
        if is_picture:
            return page, (functools.partial(page_pictures.stored_picture, converts=not self._is_dry), page.data)
        # A large file would wait in memory with the rest of its batch, uncounted.
        if origin == "pdf" and len(page.data) < _MAX_RECALLED_BYTES and (scan := self._measured.get(page.sha256)):
            return page._replace(measured=Measured(scan)), None
        return page, (page_files.decoder_of(file, converts=not self._is_dry), page.data)

    @functools.cached_property
    def _measured(self) -> dict[str, Scan]:
        return recall_pages(self._cache, self.id) if self._cache else {}

    def _keep_page(self, page: "_Page", answer: Any) -> Kept:
        facts: dict[str, Any] = {"from": page.origin}
        data: bytes | None
        if page.origin != "picture":
            (data, scan, damage), suffix = page_files.as_page_image(page.file, page.data, answer), ".pdf"
            facts |= vars(scan) if scan else {"damage": damage and damage.to_json()}
        elif isinstance(answer, Problem):
            return Kept("scan", str(page.name), None, 0, page.sha256, "", facts | {"damage": answer.message.to_json()})
        else:
            pdf, suffix, scan = answer
            data, facts = pdf or page.data, facts | vars(scan)
        digest = page.sha256 if data is page.data else None
        stored = None if data is None else self.shelf.add_bytes(data, suffix, digest)
        return self.kept("scan", str(page.name), stored, page.sha256, page.file, facts)

    def _keep_frame(self, name: PageName, file: Path, frame: int) -> Kept:
        self.progress.advanced()
        facts: dict[str, Any] = {"from": "picture", "frame": frame}
        try:
            kept = self.unchanged("scan", str(name), file, lambda: self._digest(file))
            if kept and kept.facts.get("frame") == frame:
                return kept
            digest = self._digest(file)
            pdf, suffix, scan = run_isolated(page_pictures.stored_frame, file, frame, not self._is_dry)
        except Problem as problem:
            return Kept("scan", str(name), None, 0, "", "", facts | {"damage": problem.message.to_json()})
        stored = self.shelf.add_bytes(pdf or f"{digest}{frame}".encode(), suffix)
        return self.kept("scan", str(name), stored, digest, file, facts | vars(scan))

    @functools.cached_property
    def _digests(self) -> dict[Path, str]:
        return {}

    def _digest(self, file: Path) -> str:
        """Hashes a file once, however many pages it holds."""
        if file not in self._digests:
            with problem_unless_gone(file):
                self._digests[file] = sha256_of(file)
        return self._digests[file]

    def _stored_bytes(self, file: Kept) -> bytes:
        try:
            with open(self.shelf._path(str(file.stored)), "rb", buffering=0) as stream:
                return stream.readall()
        except FileNotFoundError:
            self._say_missing(file)
            return b""

    def _say_missing(self, file: Kept) -> None:
        message = Message("The library's copy of {name} is missing. Load the disk that had it again.", name=file.name)
        self.find("warning", "copy-missing", message)


def scan_content(scan: Kept) -> tuple[str, int | None]:
    return scan.source_sha256, scan.facts.get("frame")


class _Page(NamedTuple):
    """A page's file that has been read, and is not yet stored."""

    name: PageName
    file: Path
    origin: str
    data: bytes
    sha256: str
    measured: Measured | None = None


class _Once:
    """Reads and hashes a file only if asked, and only once."""

    def __init__(self, file: Path, most_bytes: int) -> None:
        self._file, self._most_bytes = file, most_bytes

    @functools.cached_property
    def data(self) -> bytes:
        return page_files.read_page_file(self._file, self._most_bytes)

    @functools.cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()
