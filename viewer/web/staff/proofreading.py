"""Staff correct a page's text beside its scan, and export a book's text."""

from flask import Blueprint, Response, abort, flash, g, redirect, render_template, request, url_for
from werkzeug.wrappers import Response as AnyResponse

from viewer.collection import books
from viewer.collection.models import Book
from viewer.collection.ocr.places import PageWords, words_of
from viewer.collection.page_texts import TextSource, proofreading
from viewer.collection.page_texts.coverage import pages_by_source, standing_texts
from viewer.messages import Message
from viewer.web import arguments
from viewer.web.book_layout import layout_of, place_words
from viewer.web.context import database, library
from viewer.web.language import say
from viewer.web.page_words import places_json, places_of
from viewer.web.pictures import picture
from viewer.web.reports import attachment_header
from viewer.web.staff.auth import who
from viewer.web.staff.forms import field, flash_errors
from viewer.web.staff.items import item_or_404

__all__: list[str] = []

blueprint = Blueprint("proofreading", __name__, url_prefix="/items/<identifier>")
_SOURCES = {
    TextSource.DELIVERED: Message("Delivered text"),
    TextSource.LAYER: Message("The PDF's own text"),
    TextSource.MACHINE: Message("Recognised here"),
    TextSource.CORRECTED: Message("Corrected"),
}


def _book(identifier: str) -> Book:
    item = item_or_404(identifier)
    return item if isinstance(item, Book) and item.extent else abort(404)


@blueprint.app_template_global()
def text_sources(book: Book) -> list[tuple[Message, int]]:
    counts = pages_by_source(database(), book)
    return [(label, counts[source]) for source, label in _SOURCES.items() if source in counts]


@blueprint.app_template_global()
def page_place(book: Book, name: str) -> str:
    return place_words(layout_of(book).labels.get(name, name))


@blueprint.get("/text")
def open_at(identifier: str) -> AnyResponse:
    """The first page, or the one named in `?page=`."""
    book = _book(identifier)
    return redirect(url_for(".page", identifier=book.id, name=arguments.text("page") or layout_of(book).names[0]))


@blueprint.route("/text/<name>", methods=["GET", "POST"])
def page(identifier: str, name: str) -> AnyResponse | tuple[str, int]:
    book = _book(identifier)
    words = words_of(database(), book, name) or abort(404)
    if request.method != "POST":
        return _editor(words, name, words.text or ""), 200
    typed = request.form.get("text", "").replace("\r\n", "\n")
    with flash_errors():
        if proofreading.correct_page(library(), who(), book, name, _chosen_text(book, name, typed), field("version")):
            flash(say("{page} is saved.", page=page_place(book, name)), "done")
    if g.get("failed"):
        return _editor(words, name, typed), 409
    return redirect(url_for(".page", identifier=book.id, name=field("then") or name))


def _chosen_text(book: Book, name: str, typed: str) -> str | None:
    if step := field("step"):
        steps = {str(each.key): each.text for each in proofreading.history_of(database(), book.key, name)}
        return steps.get(step)  # Any other is the uncorrected text.
    return typed


def _editor(words: PageWords, name: str, typed: str) -> str:
    book, session = words.book, database()
    names = layout_of(book).names
    position, history = names.index(name), proofreading.history_of(session, book.key, name)
    return render_template(
        "staff/proofreading/page.html",
        item=book,
        name=name,
        names=names,
        page=books.find_page(session, book, name),
        previous=names[position - 1] if position else None,
        following=names[position + 1] if position + 1 < len(names) else None,
        words=words,
        typed=typed,
        source=_SOURCES[TextSource(words.source)] if words.source else Message("No text"),
        version=proofreading.version_of(words.scan, words.text),
        history=history,
        waiting=history[0] if name in proofreading.waiting_for_a_look(session, book.key) else None,
        characters=places_json(places_of(words)),
    )


@blueprint.get("/scans/<name>.jpg")
def scan(identifier: str, name: str) -> AnyResponse:
    return page_picture(_book(identifier), name, "large")


def page_picture(book: Book, name: str, size: str) -> AnyResponse:
    """Staff see these even while the book is withdrawn."""
    found = books.find_page(database(), book, name)
    return picture(book, found.scan if found and found.scan else abort(404), size)


@blueprint.get("/text.txt")
def export(identifier: str) -> Response:
    """Its byte order mark lets an old Notepad open it."""
    book = _book(identifier)
    pages = zip(layout_of(book).names, standing_texts(database(), book), strict=True)
    text = "\n\n".join([book.title, *(f"【{page_place(book, name)}】\n{text}".rstrip() for name, text in pages)]) + "\n"
    disposition = attachment_header(f"{book.id}.txt", f"{book.title[:80]}.txt")
    data = text.replace("\n", "\r\n").encode("utf-8-sig")
    return Response(data, mimetype="text/plain", headers={"Content-Disposition": disposition})
