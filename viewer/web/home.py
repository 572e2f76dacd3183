"""The home page."""

from flask import Blueprint, render_template

from viewer.collection.listing import Selection, facet, list_items
from viewer.web.context import database

blueprint = Blueprint("home", __name__)


@blueprint.get("/")
def show() -> str:
    books = Selection("book", order="added")
    return render_template(
        "site/home.html",
        books=list_items(database(), books, per_page=12),
        courses=list_items(database(), Selection("course", order="added"), per_page=4),
        subjects=facet(database(), books, "subject"),
    )
