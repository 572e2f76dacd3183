"""Plans one book: merges what this disk carries with what earlier disks did."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from viewer.collection import models
from viewer.collection.books import index_book, write_contents
from viewer.collection.bulk import insert_rows
from viewer.collection.covers import Candidate, choose_cover
from viewer.collection.kinds.books import is_front_cover
from viewer.collection.library import Library
from viewer.collection.loading.book_files import Files, scan_content
from viewer.collection.loading.item import Kept
from viewer.collection.loading.pagination import Pagination, paginate
from viewer.collection.loading.plan import LIMIT_KEPT, ItemPlan
from viewer.collection.loading.whole_pdfs import DOCUMENT, WholePdfLoad
from viewer.collection.page_texts import TextSource, drop_unused_layouts, settle_texts
from viewer.collection.page_texts.reloading import corrections_losing_their_scan, following_scans
from viewer.collection.search.names import sort_key
from viewer.deliveries.books import pages as page_files
from viewer.deliveries.books import structure
from viewer.deliveries.books.reading import Book, BookDelivery
from viewer.deliveries.books.sources import Sources, work_title
from viewer.deliveries.findings import Finding, some_of
from viewer.deliveries.records import record_key, title_key
from viewer.formats.encodings import decode_together
from viewer.formats.pagenames import PageName
from viewer.media.page_references import split_reference
from viewer.messages import Message, Problem

__all__ = ["BookLoad", "Files"]

_ROWS_AT_ONCE = 256
_DELIVERED, _LAYER = TextSource.DELIVERED.value, TextSource.LAYER.value


class BookLoad(WholePdfLoad):
    kind, model = "book", models.Book

    @classmethod
    def items_of(cls, library: Library | None, delivery: BookDelivery, findings: list[Finding]) -> Sequence[str]:
        """A CNMARC file that comes alone corrects the books of its batch that the library has."""
        if not (library and delivery.corrects):
            return [*delivery.ids, *delivery._limited_elsewhere]
        batch = select(models.Book.id).where(
            models.Book.extent > 0, models.Book.id.startswith(delivery.corrects, autoescape=True)
        )
        with library.reading() as session:
            ids = session.scalars(batch.order_by(models.Book.id)).all()
        if not ids:
            message = Message(
                "This CNMARC file came alone, and the library has no book of its batch. Load it with its books."
            )
            findings.append(Finding("error", "marc-alone", message, file=delivery.records.files[0]))
        return ids

    def plan(self, delivery: BookDelivery) -> ItemPlan:
        book = delivery.book(self.id)
        stored = self._earlier_sources(lambda stored: Sources.from_json(stored).all_statements())
        sources = book.sources(Sources.from_json(stored) if stored else None)
        self.title = sources.row.get("book_name", "")
        self.findings += book.findings
        document, scans = self._keep_pages(book)
        texts, pages = self._keep_texts(book, scans), sorted(scans)
        pagination = paginate(sources, scans, texts, document, is_own=book.is_own)
        if book.is_own:
            self._judge_own(scans, texts, document)
        elif pages:
            self.findings += structure.findings(self.id, sources, pages, pagination.entries, delivery.database.file)
        if pagination.is_by_order and not book.is_own:
            self._say_what_is_unplaced(pagination, texts)
        self._say_which_corrections_wait(scans)

        def write_parts(session: Session, item: models.Book) -> None:
            with following_scans(session, item.key):
                self._write_pages(session, item, pagination, scans, texts)
            drop_unused_layouts(session, item.key)
            settle_texts(session, item.key)
            write_contents(session, item, pagination.entry_rows())
            # Authors after the first are named only in the record.
            index_book(session, item, sources.record.values("7[0-3].") if sources.record else [])

        columns = self._columns(sources, scans, pagination, document, is_own=book.is_own)
        files = [*scans.values(), *texts.values(), *filter(None, [document]), *self._keep_cuttings(book)]
        plan = self._planned(columns, files, write_parts, revokes_opening=book._revokes_opening)
        if document and plan.changes_item:
            self._prepare_text(document)
        if pages:
            return plan
        if self.id in delivery._limited_elsewhere:
            return replace(plan, reason=LIMIT_KEPT)
        if delivery.has_images or not book.files["text"]:
            reason = Message("It has no page images (PDF or TIFF) on this disk. Load the disk that has them.")
            return replace(plan, reason=reason, lacks_content=True)
        reason = Message("Its text is kept. It will appear when the disk with its PDF or TIFF pages is loaded.")
        return replace(plan, reason=reason)

    def _keep_pages(self, book: Book) -> tuple[Kept | None, Files]:
        """Gives the PDF that is the whole book, if there is one, and each page's scan."""
        has_service_files = any(scan.facts["from"] == "pdf" for scan in self._earlier("scan").values())
        if book.document and (self.replace or not has_service_files):
            return self._keep_document(book, book.document)
        if book.document:
            message = Message("This PDF of the whole book was passed over, because its pages are here one by one.")
            self.find("note", "passed-over", message, book.document)
        scans = self._keep_scans(book)
        is_whole = any(scan.facts["from"] == "document" for scan in scans.values())
        return self.earlier_files[DOCUMENT] if is_whole else None, scans

    def _judge_own(self, scans: Files, texts: Files, document: Kept | None) -> None:
        if all(scan.damage for scan in scans.values()):
            raise Problem(Message("None of its pages can be shown."))
        if not texts and not (document and any(map(document.facts.get, ("with_text", "garbled", "stamped")))):
            self.find("note", "no-text", Message("It has no text, so only its description can be searched."))

    def _say_which_corrections_wait(self, scans: Files) -> None:
        earlier = self._earlier("scan")
        staying = set(map(scan_content, scans.values()))
        kept = {_picture_of(scan) for scan in earlier.values() if scan_content(scan) in staying}
        if not self.earlier or len(kept) == len(earlier):
            return
        with self._library.reading() as session:
            count = corrections_losing_their_scan(session, self.earlier.key, kept)
        if count:
            message = Message(
                "The corrected text of {count:page|pages} waits under “Proofreading”, because the scan is new.",
                count=count,
            )
            self.find("warning", "corrections-wait", message)

    def _say_what_is_unplaced(self, pagination: Pagination, texts: Files) -> None:
        if unplaced := sorted(texts.keys() - pagination.called.keys()):
            message = Message(
                "These texts were not used, because no page of the PDF has their number: {pages}.",
                pages=some_of(unplaced),
            )
            self.find("warning", "text-unplaced", message)

    def _columns(
        self, sources: Sources, scans: Files, pagination: Pagination, document: Kept | None, *, is_own: bool
    ) -> dict[str, Any]:
        pages = sorted(scans)
        sound = {name: scans[name] for name in pages if not scans[name].damage}
        rights = self._rights(sources.all_statements())
        candidates = (Candidate(file, is_content=not is_front_cover(name)) for name, file in sound.items())
        cover = choose_cover(candidates, restricted=bool(rights.restriction))
        picture = replace(cover.picture, stored=_picture_of(cover.picture)) if cover else None
        columns = self.described_columns(sources.description(self.id), rights, picture)
        volume, record_id = sources.volume, sources.row.get("record_id")
        work = work_title(columns["title"]) if volume else columns["title"]
        institution = "own" if is_own else self.id[4:8]
        return columns | {
            "author": sources.author,
            "sort_title": sort_key(work, volume),
            "extent": len(pages),
            "direction": "rtl" if document and _is_in_columns(document) else self._direction(sound),
            "volume": volume,
            "work_by_record": f"{institution}/{record_key(record_id)}" if volume and record_id else None,
            "work_by_title": "/".join(
                title_key(part or "") for part in (institution, work, columns["publisher"] or sources.author)
            )
            if volume
            else None,
            "gaps": [list(gap) for gap in pagination.gaps],
            # Staff may say which page is the first, and undo that.
            "sources": sources.to_json() | ({"printed": pagination.printed} if pagination.is_by_order else {}),
        }

    def _direction(self, sound: Files) -> str:
        earlier = self._earlier("scan")
        before = {name: (_picture_of(file), file.reading) for name, file in earlier.items() if not file.damage}
        is_same = before == {name: (_picture_of(file), file.reading) for name, file in sound.items()}
        if isinstance(self.earlier, models.Book) and (is_same or self._is_dry):
            return self.earlier.direction
        if self._is_dry:
            return "ltr"

        def place_of(name: PageName) -> page_files.StoredPage:
            stored, index = split_reference(str(_picture_of(sound[name])))
            if not (self.shelf.folder / stored).exists():
                self._say_missing(sound[name])
            return self.shelf.folder / stored, index or 0

        return page_files.stored_direction(list(sound), place_of)

    def _write_pages(
        self, session: Session, item: models.Book, pagination: Pagination, scans: Files, texts: Files
    ) -> None:
        pages = sorted(scans)
        session.execute(delete(models.Page).where(models.Page.item_key == item.key))
        delivered, printed = self._page_texts(pages, pagination, texts), pagination.printed
        in_document = itertools.chain(self._document_texts(), itertools.repeat(""))
        for start in range(0, len(pages), _ROWS_AT_ONCE):
            batch = pages[start : start + _ROWS_AT_ONCE]
            rows = [
                (item.key, position, str(name), printed[position], _picture_of(scans[name]), *_size_of(scans[name]))
                for position, name in enumerate(batch, start)
            ]
            insert_rows(session.connection(), "pages (item_key, position, name, printed, scan, width, height)", rows)
            written = select(models.Page.key).where(models.Page.item_key == item.key, models.Page.position >= start)
            keys = session.scalars(written.order_by(models.Page.position)).all()
            own_texts = itertools.islice(in_document, len(batch))
            chosen = [
                (key, delivered[name], _DELIVERED) if delivered.get(name) else (key, layer, _LAYER)
                for key, name, layer in zip(keys, batch, own_texts, strict=True)
            ]
            with_text = [row for row in chosen if row[1].strip()]
            insert_rows(session.connection(), "page_texts (page_key, text, source)", with_text)

    def _page_texts(self, pages: list[PageName], pagination: Pagination, texts: Files) -> dict[PageName, str]:
        # A large page has one text, which goes with its first part; or one for each part, though its picture is whole.
        called = pagination.called or {name.whole: name for name in reversed(pages)} | {name: name for name in pages}
        names = [name for name in sorted(texts) if name in called or name.whole in called]
        by_page: dict[PageName, str] = {}
        for name, text in zip(names, decode_together([self._stored_bytes(texts[name]) for name in names]), strict=True):
            page = called.get(name) or called[name.whole]
            # The one text of a many-page TIFF has a form feed after each page.
            pieces = text.split("\f") if pagination.is_by_order and len(texts) == 1 else [text]
            for offset, piece in enumerate(pieces):
                page = pages[min(pages.index(page) + 1, len(pages) - 1)] if offset else page
                by_page[page] = f"{by_page.get(page, '')}\n{piece}".strip("\n")
        return by_page


def _is_in_columns(document: Kept) -> bool:
    """Goes by what the PDF asks of viewers, or by most of its text."""
    facts = document.facts
    return bool(facts["is_right_to_left"] or facts.get("in_columns", 0) * 2 > facts["with_text"])


def _size_of(scan: Kept) -> tuple[int | None, int | None]:
    return scan.facts.get("width"), scan.facts.get("height")


def _picture_of(scan: Kept) -> str | None:
    """Gives its stored file, or its place within one."""
    return None if scan.damage else scan.facts.get("within", scan.stored)
