"""The home page."""

from collections.abc import Sequence

from flask import Blueprint, render_template

from viewer.collection.kinds import KINDS
from viewer.collection.listing import Selection, facet, list_items
from viewer.collection.models import Item
from viewer.collection.usage import counts
from viewer.messages import Message
from viewer.web.context import database

blueprint = Blueprint("home", __name__)


def chosen_shelves(most: int) -> list[tuple[Message, Sequence[Item]]]:
    """What staff have featured and what is read most, where there is any."""
    shelves = [
        (Message("Featured"), counts.featured(database(), most * 2)),
        (Message("Most popular"), counts.most_read(database(), most)),
    ]
    return [(heading, items) for heading, items in shelves if items]


@blueprint.get("/")
def show() -> str:
    shelves = {
        name: list_items(
            database(),
            Selection(name, order="added", by_work=True),
            per_page=12 if kind.browsing.has_upright_covers else 4,
        )
        for name, kind in KINDS.items()
    }
    return render_template(
        "site/home.html",
        chosen=chosen_shelves(6),
        shelves={name: listing for name, listing in shelves.items() if listing.total},
        subjects=facet(database(), Selection("book", by_work=True), "subject"),
    )
