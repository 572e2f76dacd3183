"""The resting screen, the shelves, the code for a phone, and attachments shown within the frame."""

import itertools
import random

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from viewer.collection.exhibitions import current_exhibitions, for_screen
from viewer.collection.kinds import KINDS
from viewer.collection.listing import Selection, facet, list_items
from viewer.collection.models import Item
from viewer.collection.search.filters import CHILDREN
from viewer.collection.usage import featured
from viewer.web import arguments, sharing
from viewer.web.browsers import identify_browser
from viewer.web.context import database, described, library, may_read, own_address
from viewer.web.course_media import find_attachment
from viewer.web.exhibition_stops import shown_stops
from viewer.web.exhibitions import find_exhibition
from viewer.web.home import chosen_shelves
from viewer.web.kiosk.screen import edition, screen_name

blueprint = Blueprint("kiosk", __name__)
_DRIFTING, _ON_A_SHELF = 36, 14


@blueprint.get("/")
def home() -> str:
    if "shelves" in request.args:
        return _shelves()
    previewed = arguments.number("exhibition", 0, 10**9) if "exhibition" in request.args else None
    exhibitions = (
        [find_exhibition(previewed)] if previewed else for_screen(current_exhibitions(database()), screen_name())
    )
    slides = [
        (each, shown) for each in exhibitions for shown in shown_stops(each) if shown.sight or may_read(shown.item)
    ]
    return render_template("kiosk/exhibition.html", slides=slides, edition=edition()) if slides else _rest()


def _rest() -> str:
    """A different choice each time, with each kind of item in it."""
    items: list[Item] = []
    for name, kind in KINDS.items():
        selection = Selection(name, order="added")
        most = _DRIFTING if kind.browsing.has_upright_covers else _DRIFTING // 4
        pages = max(1, list_items(database(), selection, per_page=1).total // most)
        items += list_items(database(), selection, random.randint(1, min(pages, 50)), most).items
    items = [item for item in items if may_read(item)]
    random.shuffle(items)
    items = list(dict.fromkeys([*(item for item in featured(database(), _ON_A_SHELF) if may_read(item)), *items]))
    return render_template("kiosk/rest.html", items=items, edition=edition())


def _shelves() -> str:
    def shelf(subject: str | None) -> tuple[str | None, list[Item], dict[str, int]]:
        listings = {
            kind: list_items(
                database(), Selection(kind, subject=subject, order="added", by_work=True), per_page=_ON_A_SHELF
            )
            for kind in KINDS
        }
        # Three books, then one of each other kind, so that they stand side by side.
        runs = [
            (iter(listing.items), 3 if KINDS[kind].browsing.has_upright_covers else 1)
            for kind, listing in listings.items()
        ]
        mixed = (item for _ in range(_ON_A_SHELF) for run, step in runs for item in itertools.islice(run, step))
        return (
            subject,
            list(itertools.islice(mixed, _ON_A_SHELF)),
            {kind: listing.total for kind, listing in listings.items()},
        )

    subjects = sorted({subject for kind in KINDS for subject, _ in facet(database(), Selection(kind), "subject")})
    newest, *others = map(shelf, [None, *subjects])
    return render_template(
        "kiosk/shelves.html",
        chosen=chosen_shelves(_ON_A_SHELF),
        for_children=list_items(
            database(), Selection("book", audience=CHILDREN, order="added", by_work=True), per_page=_ON_A_SHELF
        ),
        children=CHILDREN,
        shelves=[newest, *sorted(others, key=lambda found: -sum(found[2].values()))],
    )


@blueprint.get("/status")
def status() -> dict[str, str]:
    return {"edition": edition()}


@blueprint.get("/check", endpoint="check")
def _check() -> str:
    """What a screen can do. The server knows its browser and address, and the page's scripts find the rest."""
    return render_template(
        "kiosk/check.html",
        browser=identify_browser(request.user_agent.string),
        address=own_address(),
    )


@blueprint.app_template_global()
def can_go_to_a_phone(item: Item) -> bool:
    return bool(library().settings.public_url) and not item.restricted


@blueprint.get("/code/<item_id>.svg")
def code(item_id: str) -> ResponseReturnValue:
    item = described(Item, item_id)
    if not can_go_to_a_phone(item):
        abort(403 if item.restricted else 404)
    return sharing.code(item_id)


@blueprint.get("/courses/<item_id>/attachments/<version>")
def attachment(item_id: str, version: str) -> str:
    course, found = find_attachment(item_id, version)
    return render_template("kiosk/attachment.html", course=course, file=found if found.get("pages") else abort(404))
