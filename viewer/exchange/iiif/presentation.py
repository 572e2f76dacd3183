"""Presentation 3: manifests of books and courses, a page's text, and the collection."""

import itertools
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from viewer.collection import books, kinds
from viewer.collection.courses import sections_of
from viewer.collection.models import PUBLISHED, Book, Course, Item, Page, PageText, Section
from viewer.deliveries.description import LABELS
from viewer.exchange.iiif import images
from viewer.exchange.iiif.sides import after_a_blank
from viewer.media.sizes import halved, halvings_for
from viewer.messages import LANGUAGES, Message

CONTEXT = "http://iiif.io/api/presentation/3/context.json"
KINDS = tuple(name for name, kind in kinds.KINDS.items() if kind.vocabulary.has_iiif_manifest)
MOST_IN_A_COLLECTION = 500
Json = dict[str, Any]


def _words(*values: str) -> Json:
    return {"none": list(values)}


def _translated(message: Message) -> Json:
    return {language: [message.say(language)] for language in LANGUAGES}


def _inert(text: str) -> str:
    """A viewer takes a value for HTML if it begins with <, and some do wherever they meet a tag."""
    return text.replace("<", "＜").replace(">", "＞")


def text_body(text: str) -> Json:
    return {"type": "TextualBody", "format": "text/plain", "value": _inert(text)}


def _blank(address: str, size: tuple[int, int]) -> Json:
    empty = {"id": f"{address}/painting", "type": "AnnotationPage", "items": []}
    label = _translated(Message("Blank side"))
    return {"id": address, "type": "Canvas", "label": label, "width": size[0], "height": size[1], "items": [empty]}


def _annotations(address: str, canvas: str, motivation: str, body: Json) -> Json:
    annotation = {"id": f"{address}/1", "type": "Annotation", "motivation": motivation, "body": body, "target": canvas}
    return {"id": address, "type": "AnnotationPage", "items": [annotation]}


@dataclass(frozen=True)
class Presenter:
    session: Session
    site: str
    library_name: str
    # Whole addresses of what the web layer serves.
    cover_url: Callable[[Item], str | None]
    video_url: Callable[[Course, Section], str | None]
    subtitles_url: Callable[[Course, Section], str | None]

    def base(self, item_id: str) -> str:
        return f"{self.site}/iiif/{item_id}"

    def canvas_id(self, item_id: str, name: object) -> str:
        return f"{self.base(item_id)}/canvas/{name}"

    def _reference(self, item: Item) -> Json:
        found: Json = {"id": f"{self.base(item.id)}/manifest", "type": "Manifest", "label": _words(_inert(item.title))}
        if cover := self.cover_url(item):
            found["thumbnail"] = [{"id": cover, "type": "Image", "format": "image/jpeg"}]
        return found

    def manifest(self, item: Book | Course, page_limit: int | None = None) -> Json:
        base, cdoi = self.base(item.id), {"cdoi": [item.cdoi]} if item.cdoi else {}
        rows = [(Message("Author"), [item.author] if item.author else [])]
        rows += [
            (label, (item.description | cdoi).get(name, []))
            for name, label in LABELS.items()
            if name not in ("title", "summary")
        ]
        found = {
            "@context": CONTEXT,
            **self._reference(item),
            "metadata": [
                {"label": _translated(label), "value": _words(*map(_inert, values))} for label, values in rows if values
            ],
            "requiredStatement": {"label": _translated(Message("Held by")), "value": _words(_inert(self.library_name))},
            "homepage": [
                {
                    "id": self.site + item.path,
                    "type": "Text",
                    "format": "text/html",
                    "label": _words(_inert(item.title)),
                }
            ],
            "partOf": [{"id": f"{self.site}/iiif/collection?kind={item.kind}", "type": "Collection"}],
            "service": [
                # Viewers in use today know only the first version.
                {"@id": f"{base}/search/1", "@type": "SearchService1", "profile": "http://iiif.io/api/search/1/search"},
                {"id": f"{base}/search", "type": "SearchService2"},
            ],
        }
        if summary := item.description.get("summary"):
            found["summary"] = _words(*map(_inert, summary))
        return found | (self._book(item, page_limit) if isinstance(item, Book) else self._course(item))

    def _book(self, book: Book, page_limit: int | None) -> Json:
        pages = books.pages_of(self.session, book)[:page_limit]
        labels = {language: books.page_labels(pages, language) for language in LANGUAGES}
        with_text = set(
            self.session.scalars(select(Page.name).join(PageText).where(Page.item_key == book.key, PageText.text != ""))
        )
        sizes = [(page.width, page.height) for page in pages if page.width and page.height] or [(1000, 1414)]
        usual = statistics.median_low(sizes)
        canvases = []
        for position, page in enumerate(pages):
            canvas = self._page(book, page, usual)
            canvas["label"] = {language: [_inert(labels[language][position])] for language in LANGUAGES}
            if page.name in with_text:
                canvas["annotations"] = [{"id": f"{self.base(book.id)}/text/{page.name}", "type": "AnnotationPage"}]
            canvases.append(canvas)
        wide = ["behavior" in canvas for canvas in canvases]
        for position in reversed(list(after_a_blank(pages, wide))):
            canvases.insert(position, _blank(f"{self.canvas_id(book.id, pages[position].name)}-before", usual))
        direction = "right-to-left" if book.direction == "rtl" else "left-to-right"
        ranges = self._ranges(book, [page.name for page in pages])
        return {"viewingDirection": direction, "behavior": ["paged"], "items": canvases} | (
            {"structures": ranges} if ranges else {}
        )

    def _page(self, book: Book, page: books.PageRow, usual: tuple[int, int]) -> Json:
        address, (width, height) = self.canvas_id(book.id, page.name), (page.width or usual[0], page.height or usual[1])
        canvas: Json = {"id": address, "type": "Canvas", "width": width, "height": height}
        if not page.scan:
            empty = {"id": f"{address}/painting", "type": "AnnotationPage", "items": []}
            return canvas | {"summary": _translated(Message("This page's scan is damaged.")), "items": [empty]}
        service = f"{self.base(book.id)}/image/{page.name}"

        def picture(size: str, across: int, down: int) -> Json:
            found = {"id": f"{service}/full/{size}/0/default.jpg", "type": "Image", "format": "image/jpeg"}
            return found | {"width": across, "height": down}

        body = picture("max", *images.largest(width, height)) | {"service": [images.service(service)]}
        small = images.largest(*(halved(side, halvings_for(width, height, "thumbnail")) for side in (width, height)))
        if width / height > 1.5 * usual[0] / usual[1]:
            canvas["behavior"] = ["facing-pages"]
        return canvas | {
            "thumbnail": [picture(f"{small[0]},{small[1]}", *small)],
            "items": [_annotations(f"{address}/painting", address, "painting", body)],
        }

    def _ranges(self, book: Book, names: Sequence[str]) -> list[Json]:
        """Each holds its pages up to where the next entry begins. One that points nowhere is left out."""
        positions = {name: position for position, name in enumerate(names)}
        entries = [entry for entry in books.contents_of(self.session, book) if entry.page in positions]
        starts = [positions[str(entry.page)] for entry in entries]
        ends = dict(itertools.pairwise([*sorted(set(starts)), len(names)]))
        top: list[Json] = []
        open_ranges = [(-1, top)]
        for number, (entry, start) in enumerate(zip(entries, starts, strict=True), 1):
            while open_ranges[-1][0] >= entry.depth:
                open_ranges.pop()
            shares_its_page = starts[number : number + 1] == [start]
            held = names[start : start + 1 if shares_its_page else ends[start]]
            members = [{"id": self.canvas_id(book.id, name), "type": "Canvas"} for name in held]
            label = _words(_inert(entry.heading))
            open_ranges[-1][1].append(
                {"id": f"{self.base(book.id)}/range/{number}", "type": "Range", "label": label, "items": members}
            )
            open_ranges.append((entry.depth, members))
        return top

    def _course(self, course: Course) -> Json:
        canvases, ranges = [], []
        for section in sections_of(self.session, course):
            if not section.video:
                continue
            address = self.canvas_id(course.id, section.number)
            label = _translated(Message("Section {number}", number=section.number))
            label = {
                language: [f"{words[0]} {_inert(section.title or '')}".strip()] for language, words in label.items()
            }
            shape: Json = {"width": section.width, "height": section.height} if section.width else {}
            shape["duration"] = section.seconds
            kind, form = ("Video", "video/mp4") if section.width else ("Sound", "audio/mp4")
            video = {"id": self.video_url(course, section), "type": kind, "format": form, **shape}
            canvas: Json = {"id": address, "type": "Canvas", "label": label, **shape}
            canvas["items"] = [_annotations(f"{address}/painting", address, "painting", video)]
            if subtitles := self.subtitles_url(course, section):
                body = {
                    "id": subtitles,
                    "type": "Text",
                    "format": "text/vtt",
                    "language": "zh",
                    "label": _translated(Message("Subtitles")),
                }
                canvas["annotations"] = [_annotations(f"{address}/subtitles", address, "supplementing", body)]
            canvases.append(canvas)
            members = [{"id": address, "type": "Canvas"}]
            ranges.append(
                {
                    "id": f"{self.base(course.id)}/range/{section.number}",
                    "type": "Range",
                    "label": label,
                    "items": members,
                }
            )
        return {"behavior": ["auto-advance"], "items": canvases, "structures": ranges}

    def page_text(self, book: Book, name: str, text: str) -> Json:
        address = f"{self.base(book.id)}/text/{name}"
        return {"@context": CONTEXT} | _annotations(
            address, self.canvas_id(book.id, name), "supplementing", text_body(text)
        )

    def collection(self, kind: str | None, part: int | None) -> Json:
        """Of what is open to the internet. The standard has no paging, so a long list is divided into collections."""

        def head(kind: str | None, part: int | None = None) -> Json:
            query = (f"?kind={kind}" if kind else "") + (f"&part={part}" if part else "")
            label = _translated(kinds.KINDS[kind].browsing.label) if kind else _words(_inert(self.library_name))
            if part:
                label = {language: [f"{words[0]} {part}"] for language, words in label.items()}
            return {"id": f"{self.site}/iiif/collection{query}", "type": "Collection", "label": label}

        if not kind:
            return {"@context": CONTEXT, **head(None), "items": [head(kind) for kind in KINDS]}
        public = (Item.kind == kind, Item.state == PUBLISHED, Item.restriction.is_(None))
        total = self.session.scalar(select(func.count(Item.key)).where(*public)) or 0
        if not part and total > MOST_IN_A_COLLECTION:
            members = [head(kind, number + 1) for number in range(-(-total // MOST_IN_A_COLLECTION))]
        else:
            chosen = select(Item).where(*public).order_by(Item.sort_title, Item.id).limit(MOST_IN_A_COLLECTION)
            members = list(
                map(self._reference, self.session.scalars(chosen.offset(((part or 1) - 1) * MOST_IN_A_COLLECTION)))
            )
        return {"@context": CONTEXT, **head(kind, part), "items": members}
