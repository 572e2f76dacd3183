"""Staff say which page is printed page 1, for a book whose files do not."""

from flask import Blueprint, abort, redirect, render_template, request, url_for
from werkzeug.wrappers import Response

from viewer.collection import books
from viewer.collection.models import Book
from viewer.collection.staff import items
from viewer.formats.numerals import whole_number
from viewer.messages import Message, Problem
from viewer.web import arguments
from viewer.web.context import database, library
from viewer.web.language import current_language
from viewer.web.staff.auth import who
from viewer.web.staff.forms import field, flash_errors
from viewer.web.staff.items import item_or_404
from viewer.web.staff.proofreading import page_picture

__all__: list[str] = []

blueprint = Blueprint("first_page", __name__, url_prefix="/items/<identifier>/first-page")


def _book(identifier: str) -> Book:
    item = item_or_404(identifier)
    return item if isinstance(item, Book) and "printed" in item.sources else abort(404)


@blueprint.route("", methods=["GET", "POST"])
def choose(identifier: str) -> Response | str:
    book = _book(identifier)
    if request.method == "POST":
        with flash_errors(Message("Saved.")):
            first = whole_number(field("first")) or 0
            if not (field("undo") or 0 < first <= book.extent):
                raise Problem(Message("Choose one of its {count:page|pages}.", count=book.extent))
            items.correct(library(), who(), book.id, {"first_page": None if field("undo") else str(first)})
        return redirect(url_for(".choose", identifier=book.id, page=request.args.get("page")))
    pages, (page, per_page) = books.pages_of(database(), book), arguments.paging(24)
    labelled = list(enumerate(zip(pages, books.page_labels(pages, current_language()), strict=True), 1))
    return render_template(
        "staff/items/first_page.html",
        item=book,
        shown=labelled[(page - 1) * per_page : page * per_page],
        page=page,
        last_page=-(-len(pages) // per_page),
    )


@blueprint.get("/<name>.jpg")
def thumbnail(identifier: str, name: str) -> Response:
    return page_picture(_book(identifier), name, "cover")
