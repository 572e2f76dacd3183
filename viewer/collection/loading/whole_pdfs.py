"""Keeps a book that is one PDF. It is stored once, so its pages share their fonts and pictures as they did."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from viewer.collection.loading.book_files import BookFiles, Files
from viewer.collection.loading.holding import PROVISIONAL, Kept
from viewer.deliveries.books.reading import Book
from viewer.deliveries.courses.layout import weight_of
from viewer.deliveries.findings import Finding, some_of
from viewer.deliveries.survey import problem_unless_gone
from viewer.formats.pagenames import PageName
from viewer.media.isolation import run_isolated
from viewer.media.page_references import page_reference
from viewer.media.scans import whole_pdfs
from viewer.media.scans.whole_pdf_reading import read_all_pages
from viewer.message_codes import Code
from viewer.messages import Message, Problem

__all__: list[str] = []

DOCUMENT = ("document", "001")
_HOW_TO_UNLOCK = Message("the PDF is locked by a password. Open it with the password, and save a copy without one")


class WholePdfLoad(BookFiles):
    # The text of each page, a line of JSON for each. It waits on disk, so that memory does not grow with the book.
    _spool: IO[str] | None = None

    def _keep_document(self, book: Book, file: Path) -> tuple[Kept, Files]:
        """Raises `Problem` if it cannot be opened at all."""
        earlier = self._earlier("scan")
        try:
            with problem_unless_gone(file):
                file.open("rb").close()
            kept = self.unchanged(*DOCUMENT, file, lambda: self._digest(file))
            if kept and not any(scan.damage for scan in earlier.values()):
                self.progress.advanced(weight_of(file))
                document, pages = kept, [earlier[name].facts for name in sorted(earlier)]
            else:
                document, pages = self._read_document(file)
        except Problem as problem:
            cause = _HOW_TO_UNLOCK if problem.message.code is Code.PDF_LOCKED else problem.message
            raise Problem(Message("{file} cannot be read: {cause}", file=file.name, cause=cause)) from None
        self._report(file, document, pages)
        had, sound = sum(not scan.damage for scan in earlier.values()), sum("damage" not in page for page in pages)
        if not (book.is_own and sound == len(pages) and not document.facts["is_repaired"]):
            self._refuse_fewer_pages(had, sound)
        elif sound < had:
            message = Message("It had {had:page|pages}, and the new file has {left}.", had=had, left=sound)
            self.find("warning", "fewer-pages", message, file)
        names = self._page_names(book, len(pages))
        return document, {
            name: Kept("scan", str(name), None, 0, document.source_sha256, "", facts, PROVISIONAL)
            for name, facts in zip(names, pages, strict=True)
        }

    def _page_names(self, book: Book, count: int) -> list[PageName]:
        """A delivery's texts name its pages, if there is one for each."""
        texts = sorted(book.files["text"] or self._earlier("text"))
        return texts if len(texts) == count and not book.is_own else [PageName("T", n + 1) for n in range(count)]

    def _read_document(self, file: Path) -> tuple[Kept, list[dict[str, Any]]]:
        header, weight = run_isolated(whole_pdfs.read_header, file), weight_of(file)
        if header.is_repaired and not self._is_dry:
            run_isolated(whole_pdfs.save_repaired, file, target := self.shelf.scratch_file())
            stored, digest = self.shelf.adopt(target, ".pdf"), self._digest(file)
        else:
            stored = self.shelf.add_copy(file, ".pdf", lambda _: self.progress.advanced(0))
            digest = stored[:64]
        self.progress.advanced(weight / 2)
        pages, texts = [], {"with_text": 0, "garbled": 0, "stamped": 0, "in_columns": 0}
        for index, page in enumerate(self._spooled(file if self._is_dry else self.shelf.folder / stored, header.pages)):
            self.progress.advanced(weight / 2 / header.pages)
            facts: dict[str, Any] = {"from": "document", "label": page.label}
            if page.size:
                facts |= {"within": page_reference(stored, index), "width": page.size[0], "height": page.size[1]}
            elif page.damage:
                facts["damage"] = page.damage.to_json()
            pages.append(facts)
            texts["with_text"] += bool(page.layer.text)
            texts["garbled"] += page.layer.text is None
            texts["stamped"] += page.layer.is_only_a_stamp
            texts["in_columns"] += page.layer.is_in_columns
        if all("damage" in facts for facts in pages):
            raise Problem(Message.from_json(pages[0]["damage"]))
        described = header._asdict() | texts | {"outline": list(map(list, header.outline))}
        return self.kept(*DOCUMENT, stored, digest, file, described), pages

    def _spooled(self, file: Path, count: int) -> Iterator[whole_pdfs.PdfPage]:
        if not self._is_dry:
            self._spool = tempfile.TemporaryFile("w+", encoding="utf-8", dir=self._library.home)  # noqa: SIM115
        for page in read_all_pages(file, count):
            if self._spool:
                self._spool.write(json.dumps(page.layer.text or "", ensure_ascii=False) + "\n")
            yield page

    def _prepare_text(self, document: Kept) -> None:
        """Reads the stored copy of an unchanged PDF, before the transaction that writes its pages again begins."""
        if not (self._spool or self._is_dry):
            for _ in self._spooled(self.shelf.folder / str(document.stored), document.facts["pages"]):
                self.progress.advanced(0)

    def _document_texts(self) -> Iterator[str]:
        if self._spool:
            with self._spool as spool:
                spool.seek(0)
                yield from map(json.loads, spool)

    def _report(self, file: Path, document: Kept, pages: list[dict[str, Any]]) -> None:
        facts = document.facts
        if damaged := [str(number) for number, page in enumerate(pages, 1) if "damage" in page]:
            cause = Message.from_json(pages[int(damaged[0]) - 1]["damage"])
            message = Message("Page {pages} of this PDF cannot be shown: {cause}.", pages=some_of(damaged), cause=cause)
            self.findings.append(Finding("error", "page-unreadable", message, self.id, file, tuple(damaged)))
        if facts["is_repaired"]:
            message = Message("This PDF is damaged or cut short, and was repaired. See that it has all its pages.")
            self.find("warning", "pdf-repaired", message, file)
        if facts["is_outline_lost"]:
            message = Message("Its outline cannot be read, so it has no contents. They can be typed at the desk.")
            self.find("warning", "outline-unreadable", message, file)
        if facts["garbled"]:
            message = Message(
                "The text of {count:page|pages} cannot be searched: the fonts do not say which characters they draw.",
                count=facts["garbled"],
            )
            self.find("warning", "text-garbled", message, file)
        if facts["stamped"]:
            message = Message(
                "The only text on {count:page|pages} is a stamp that repeats through the book, so they cannot be "
                "searched until they are recognised.",
                count=facts["stamped"],
            )
            self.find("warning", "text-is-a-stamp", message, file)
