"""Finding an item in any state, and correcting, withdrawing, featuring or deleting it."""

import hashlib
from typing import Any

from flask import Blueprint, abort, flash, g, redirect, render_template, request, url_for
from sqlalchemy import func, or_, select
from werkzeug.wrappers import Response

from viewer.collection import contents_text, corrections
from viewer.collection.change_log import Change
from viewer.collection.kinds import KINDS
from viewer.collection.listing import MOST_PER_PAGE, find_item
from viewer.collection.models import Item
from viewer.collection.search.names import matches_names
from viewer.collection.staff import items, teachers_text
from viewer.deliveries.description import LABELS
from viewer.exchange.holdings import STATES
from viewer.formats.immersive import DIVIDED, pieces
from viewer.messages import Message, Problem
from viewer.web import arguments
from viewer.web.context import database, library
from viewer.web.language import say
from viewer.web.pictures import picture
from viewer.web.staff.auth import administrators_only, who
from viewer.web.staff.forms import field, flash_errors

__all__ = ["act", "blueprint", "cover", "delete", "edit", "index"]

blueprint = Blueprint("items", __name__, url_prefix="/items")
_VIEWS = {
    **{state: (label, Item.state == state) for state, label in STATES.items()},
    "restricted": (Message("For use in the library only"), Item.restriction.is_not(None)),
    "featured": (Message("Featured"), Item.featured.is_not(None)),
}
_CHOICES = {"rights": ("public", "library"), "direction": ("ltr", "rtl")}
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
        if action not in ("library", "public", "withdraw", "restore", "feature", "unfeature"):
            abort(400)
        for identifier in filter(str.isprintable, chosen):
            try:
                _change(identifier, action)
                done += 1
            except Problem as problem:
                flash(f"{identifier[:60]} · {say(problem.message)}"[:200], "problem")
                break
        flash(say("{done} of {count:item|items} changed.", done=done, count=len(chosen)), "done")
    kept = {name: request.args.get(name) for name in ("q", "view", "page")}
    return redirect(url_for(".index", **kept))  # type: ignore[arg-type]


def _change(identifier: str, action: str) -> None:
    if action in ("withdraw", "restore"):
        items.set_withdrawn(library(), who(), identifier, action == "withdraw")
    elif action in ("feature", "unfeature"):
        items.set_featured(library(), who(), identifier, action == "feature")
    else:
        items.correct(library(), who(), identifier, {"rights": action})


def item_or_404(identifier: str) -> Item:
    return (find_item(database(), identifier) if identifier.isprintable() else None) or abort(404)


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
    if name == "rights" and not text:
        return None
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
    texts = _texts(item)
    marks = {name: _mark(text) for name, text in texts.items()}
    if request.method == "POST":
        # Only what this person changed, so that a form left open does not undo a colleague's work.
        marks = {name: field(f"was_{name}") or mark for name, mark in marks.items()}
        typed = {name: field(name) for name in texts if name in request.form and _mark(field(name)) != marks[name]}
        with flash_errors(Message("Saved.")):
            items.correct(library(), who(), item.id, {name: _value(item, name, text) for name, text in typed.items()})
        if not g.get("failed"):
            return redirect(url_for(".edit", identifier=item.id))
        texts |= typed
    changes = (
        database().scalars(select(Change).where(Change.item_id == item.id).order_by(Change.key.desc()).limit(30)).all()
    )
    page = render_template(
        "staff/items/item.html",
        item=item,
        texts=texts,
        marks=marks,
        names=corrections.NAMES,
        labels=KINDS[item.kind].correcting.described,
        changes=changes,
        views=_VIEWS,
    )
    return page, 400 if g.get("failed") else 200


@blueprint.get("/<identifier>/cover.jpg")
def cover(identifier: str) -> Response:
    item = item_or_404(identifier)
    return picture(item, item.cover or abort(404), "cover")


@blueprint.post("/<identifier>/<any(withdraw, restore, feature, unfeature, cover, undo):action>")
def act(identifier: str, action: str) -> Response:
    item, undone = item_or_404(identifier), field("undo")
    done = {"withdraw": Message("Withdrawn"), "restore": Message("Published")}.get(action, Message("Saved."))
    with flash_errors(done):
        if action in ("withdraw", "restore", "feature", "unfeature"):
            _change(item.id, action)
        elif action == "cover" or undone == "cover":
            items.set_cover(library(), who(), item.id, request.files["cover"].read() if action == "cover" else None)
        else:
            items.correct(library(), who(), item.id, {undone: None})
    return redirect(url_for(".edit", identifier=item.id))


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
