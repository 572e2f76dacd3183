from flask import Blueprint

from viewer.collection import books
from viewer.collection.models import Book
from viewer.collection.page_texts import searchable_pages
from viewer.formats.cdoi import cite_page, parse
from viewer.formats.folding import fold
from viewer.formats.placing import boxes_of
from viewer.web import arguments
from viewer.web.api.items import Json, item_json, list_json
from viewer.web.book_layout import layout_of
from viewer.web.context import database, described, may_read
from viewer.web.cuttings import shown_cuttings
from viewer.web.language import current_language
from viewer.web.page_words import ask_for_recognition, asked_spans, page_words, places_json, places_of
from viewer.web.pictures import page_url
from viewer.web.search_arguments import asked_wording

blueprint = Blueprint("books", __name__)
# The hits of one page whose contents entry is told.
_MAX_ENTRIES = 200


def _summary(book: Book) -> Json:
    return item_json(book) | {"volume": book.volume, "direction": book.direction, "page_count": book.extent}


@blueprint.get("/books")
def index() -> Json:
    return list_json("book", _summary)


@blueprint.get("/books/<item_id>")
def show(item_id: str) -> Json:
    book = described(Book, item_id)
    pages, identifier = books.pages_of(database(), book), parse(book.cdoi) if book.cdoi else None
    return _summary(book) | {
        "description": book.description,
        "searchable_pages": searchable_pages(database(), book),
        "volumes": [{"id": v.id, "title": v.title, "volume": v.volume} for v in books.volumes_of(database(), book)],
        "pages": [
            {
                "name": page.name,
                "label": label,
                "printed": page.printed,
                "width": page.width,
                "height": page.height,
                "image": page_url(book, page, "screen"),
                "thumbnail": page_url(book, page, "thumbnail"),
                "full": page_url(book, page, "full"),
                "cdoi": (cited := identifier and cite_page(identifier, page.name)) and str(cited),
                "damaged": page.scan is None,
            }
            for page, label in zip(pages, books.page_labels(pages, current_language()), strict=True)
        ],
        "missing": [gap._asdict() for gap, _ in books.gaps_of(book)],
        "toc": [entry._asdict() for entry in books.contents_of(database(), book)],
    }


@blueprint.get("/books/<item_id>/pages/<name>")
def page_text(item_id: str, name: str) -> Json:
    words, query = page_words(item_id, name), asked_wording().query.terms
    spans, wants_characters = asked_spans(words, name), bool(arguments.text("characters"))
    found: Json = {"name": name, "text": words.text, "spans": spans, "machine_made": words.is_machine_made}
    found["source"] = words.source
    if spans and words.text:
        layout, folded = layout_of(words.book), fold(words.text)
        found["entries"] = [
            layout.entry_at(name, folded, len(fold(words.text[:start]))) for start, _ in spans[:_MAX_ENTRIES]
        ]
    if may_read(words.book) and (cut := [each for each in shown_cuttings(words.book) if each["name"] == name]):
        found["cutting"] = cut[0]
    if not (query or wants_characters):
        return found | {"boxes": []}
    if (places := places_of(words)) is None:
        return found | {"boxes": None, "pending": bool(spans or wants_characters) and ask_for_recognition(words, name)}
    hits = [boxes_of(places, *span) for span in spans]
    found |= {"boxes": [box for boxes in hits for box in boxes], "hits": hits}
    if wants_characters:
        found["characters"] = places_json(places)
    return found
