"""Finding an item in any state, and correcting, withdrawing, featuring or deleting it."""

import hashlib
from collections.abc import Callable
from typing import Any

from flask import Blueprint, abort, flash, g, redirect, render_template, request, url_for
from sqlalchemy import func, or_, select
from werkzeug.wrappers import Response

from viewer.collection import contents_text, corrections
from viewer.collection.change_log import Change
from viewer.collection.kinds import KINDS
from viewer.collection.library import Library
from viewer.collection.listing import MOST_PER_PAGE, find_item
from viewer.collection.models import WITHDRAWN, Book, Item
from viewer.collection.recycle_bin import DAYS_KEPT
from viewer.collection.search.names import matches_names
from viewer.collection.staff import items, teachers_text
from viewer.deliveries.description import LABELS
from viewer.exchange.holdings import STATES
from viewer.formats.immersive import DIVIDED, pieces
from viewer.formats.numerals import whole_number
from viewer.formats.partial_access import MAX_TRIAL_PAGES
from viewer.messages import Message, Problem
from viewer.web import arguments
from viewer.web.context import database, library, release_database
from viewer.web.errors import Refusal
from viewer.web.language import say
from viewer.web.pictures import picture
from viewer.web.staff.auth import administrators_only, who
from viewer.web.staff.forms import field, flash_errors

__all__ = ["act", "blueprint", "cover", "delete", "edit", "index"]

blueprint = Blueprint("items", __name__, url_prefix="/items")
_VIEWS = {
    **{state: (label, Item.state == state) for state, label in STATES.items()},
    "restricted": (Message("For use in the library only"), Item.restriction.is_not(None) & ~Item.for_readers),
    "readers": (Message("For card holders"), Item.for_readers),
    "featured": (Message("Featured"), Item.featured.is_not(None)),
}
_CHOICES = {
    "rights": ("public", "readers", "library"),
    "direction": ("ltr", "rtl"),
    "splitting": ("auto", "always", "never"),
    "trimming": ("auto", "never"),
}
_SWITCHES = ("withdraw", "restore", "feature", "unfeature")
_LISTS = {*LABELS, *corrections.PROPERTY_NAMES}
_MOST_CHARACTERS = {
    **dict.fromkeys(corrections.PROPERTY_NAMES, 20_000),
    "contents": 2_000_000,
    "summary": 20_000,
    "teachers": 50_000,
    "announcement": 20_000,
    "further_reading": 20_000,
    "notes": 20_000,
}


@blueprint.get("")
def index() -> str:
    query, view, (page, per_page) = arguments.query(), arguments.choice("view", _VIEWS), arguments.paging(50)
    conditions = [_VIEWS[view][1]] if view else []
    if query:
        named = matches_names(database(), query, ("title", "author", "publisher", "teacher", "section"))
        conditions.append(or_(named, Item.id.contains(query, autoescape=True)))
    total = database().scalar(select(func.count(Item.key)).where(*conditions)) or 0
    found = select(Item).where(*conditions).order_by(Item.id).limit(per_page).offset((page - 1) * per_page)
    return render_template(
        "staff/items/index.html",
        items=database().scalars(found).all(),
        query=query,
        view=view,
        views=_VIEWS,
        total=total,
        page=page,
        last_page=-(-total // per_page),
    )


@blueprint.post("", endpoint="change_many")
def _change_many() -> Response:
    """Does one thing to each ticked item, and stops at one for which it cannot."""
    action, chosen, done = field("action"), list(dict.fromkeys(request.form.getlist("item")))[:MOST_PER_PAGE], 0
    with flash_errors():
        if not chosen:
            raise Problem(Message("Tick at least one item."))
        if action not in (*_CHOICES["rights"], "trial", *_SWITCHES):
            abort(400)
        for identifier in filter(str.isprintable, chosen):
            try:
                done += _change(identifier, action)
            except Problem as problem:
                flash(f"{identifier[:60]} · {say(problem.message)}"[:200], "problem")
                break
        flash(say("{done} of {count:item|items} changed.", done=done, count=len(chosen)), "done")
    kept = {name: request.args.get(name) for name in ("q", "view", "page")}
    return redirect(url_for(".index", **kept))  # type: ignore[arg-type]


def _change(identifier: str, action: str) -> bool:
    """Returns False if the item was so already."""
    item = find_item(database(), identifier)
    set_switch: Callable[[Library, str, str, bool], None]
    if action in ("withdraw", "restore"):
        is_changed = not item or (item.state == WITHDRAWN) != (action == "withdraw")
        set_switch = items.set_withdrawn
    elif action in ("feature", "unfeature"):
        is_changed = not item or bool(item.featured) != (action == "feature")
        set_switch = items.set_featured
    elif action == "trial":
        pages = _trial_pages(field("trial_pages"))
        return bool(isinstance(item, Book) and items.correct(library(), who(), identifier, {"trial_pages": pages}))
    else:
        closing: dict[str, Any] = {"trial_pages": None} if action == "library" and isinstance(item, Book) else {}
        return bool(items.correct(library(), who(), identifier, {"rights": action, **closing}))
    if is_changed:
        set_switch(library(), who(), identifier, action in ("withdraw", "feature"))
    return is_changed


def _trial_pages(text: str) -> str:
    if (count := whole_number(text)) is None or count > MAX_TRIAL_PAGES:
        raise Problem(Message("Give the trial pages as a number from 0 to {most:,}.", most=MAX_TRIAL_PAGES))
    return str(count)


def item_or_404(identifier: str) -> Item:
    if identifier.isprintable() and (item := find_item(database(), identifier)):
        return item
    advice = Message(
        "The library has no such item. An administrator can bring a deleted one back from the bin for {days} days.",
        days=DAYS_KEPT,
    )
    raise Refusal(404, advice)


def _texts(item: Item) -> dict[str, str]:
    """Each value that this kind of item lets staff type, as the form shows it."""
    values = corrections.current_values(database(), item)
    correcting = KINDS[item.kind].correcting
    texts = {}
    for name in (*correcting.described, *correcting.others):
        if name == "contents":
            texts[name] = contents_text.to_text(values[name])
        elif name == "teachers":
            texts[name] = teachers_text.to_text(
                corrections.teachers_named(corrections.delivered(database(), item), values[name])
            )
        elif name == "rights":
            texts[name] = (item.corrections or {}).get(name, "")
        elif name != "id":
            texts[name] = "\n".join(values[name]) if name in _LISTS else values[name]
    return texts


def _mark(text: str) -> str:
    return hashlib.sha256(text.strip().encode()).hexdigest()[:10]


def _value(item: Item, name: str, text: str) -> Any:
    if name in ("rights", "trial_pages") and not text:
        return None
    if name == "trial_pages":
        return _trial_pages(text)
    if len(text) > (most := _MOST_CHARACTERS.get(name, 2000)):
        raise Problem(
            Message("{field} may have at most {most:,} characters.", field=corrections.NAMES[name], most=most)
        )
    if (name in ("title", "dc.title") and not text) or (name in _CHOICES and text not in _CHOICES[name]):
        raise Problem(Message("{field} cannot be empty.", field=corrections.NAMES[name]))
    if name.removeprefix("dc.") in DIVIDED and name.startswith("dc."):
        return list(dict.fromkeys(pieces(text)))
    if name == "author":
        return "，".join(filter(None, map(str.strip, text.splitlines())))
    if name == "teachers":
        return teachers_text.correction(text, corrections.delivered(database(), item))
    if name == "contents":
        return KINDS[item.kind].parse_contents(database(), item, text, corrections.delivered(database(), item))
    return list(dict.fromkeys(filter(None, map(str.strip, text.splitlines())))) if name in _LISTS else text


@blueprint.route("/<identifier>", methods=["GET", "POST"])
def edit(identifier: str) -> Response | tuple[str, int]:
    item = item_or_404(identifier)
    return _save_and_act(item, "") if request.method == "POST" else (_edit_page(item, {}), 200)


def _typed(item: Item) -> dict[str, str]:
    """Gives only what this person changed, so that a form left open does not undo a colleague's work."""
    marks = {name: field(f"was_{name}") or _mark(text) for name, text in _texts(item).items()}
    return {name: field(name) for name, mark in marks.items() if name in request.form and _mark(field(name)) != mark}


def _save_and_act(item: Item, action: str) -> Response | tuple[str, int]:
    """Saves what was typed, whichever of the page's buttons was pressed. If that fails, the form comes back."""
    undone = field("undo") if action == "undo" else ""
    typed = {name: text for name, text in _typed(item).items() if name != undone}
    with flash_errors():
        changes = {name: _value(item, name, text) for name, text in typed.items()}
        changes |= {undone: None} if undone in corrections.NAMES and undone != "cover" else {}
        is_changed = bool(changes and items.correct(library(), who(), item.id, changes))
    if g.get("failed"):
        return _edit_page(item, typed), 400
    with flash_errors():
        if upload := request.files.get("cover"):
            items.set_cover(library(), who(), item.id, upload.read())
        elif undone == "cover":
            items.set_cover(library(), who(), item.id, None)
        elif action == "cover":
            raise Problem(Message("Choose a picture first."))
        if action in _SWITCHES:
            _change(item.id, action)
        is_changed = is_changed or bool(upload) or undone == "cover" or action in _SWITCHES
    if is_changed or not g.get("failed"):
        flash(say(_outcome(item.id, action) if is_changed else Message("Nothing was changed.")), "done")
    return redirect(url_for(".edit", identifier=item.id))


def _outcome(identifier: str, action: str) -> Message:
    if g.get("failed"):
        return Message("What was typed has been saved.")
    release_database()  # Its transaction began before the change.
    return STATES[item_or_404(identifier).state] if action in ("withdraw", "restore") else Message("Saved.")


def _edit_page(item: Item, typed: dict[str, str]) -> str:
    texts = _texts(item)
    marks = {name: field(f"was_{name}") or _mark(text) for name, text in texts.items()}
    changes = (
        database().scalars(select(Change).where(Change.item_id == item.id).order_by(Change.key.desc()).limit(30)).all()
    )
    return render_template(
        "staff/items/item.html",
        item=item,
        texts=texts | typed,
        marks=marks,
        names=corrections.NAMES,
        labels=KINDS[item.kind].correcting.described,
        changes=changes,
        views=_VIEWS,
    )


@blueprint.get("/<identifier>/cover.jpg")
def cover(identifier: str) -> Response:
    item = item_or_404(identifier)
    return picture(item, item.cover or abort(404), "cover")


@blueprint.post("/<identifier>/<any(withdraw, restore, feature, unfeature, cover, undo):action>")
def act(identifier: str, action: str) -> Response | tuple[str, int]:
    return _save_and_act(item_or_404(identifier), action)


@blueprint.post("/<identifier>/delete")
def delete(identifier: str) -> Response:
    administrators_only()
    item = item_or_404(identifier)
    with flash_errors():
        if field("confirm") != item.id:
            raise Problem(Message("To delete it, type its number: {id}", id=item.id))
        items.delete_item(library(), who(), item.id)
        flash(say("Deleted {title}", title=item.title[:100]), "done")
        return redirect(url_for(".index"))
    return redirect(url_for(".edit", identifier=item.id))
