"""The list page that every kind of item shares."""

from typing import Any, NamedTuple

from flask import render_template

from viewer.collection.listing import Selection, facet, list_items
from viewer.formats.clc import CLASSES
from viewer.messages import Message
from viewer.web import arguments
from viewer.web.context import database, in_kiosk
from viewer.web.language import say
from viewer.web.use import note_miss

_FILTER_LABELS = {
    "subject": Message("Subject"),
    "decade": Message("Decade"),
    "publisher": Message("Publisher"),
    "teacher": Message("Teacher"),
    "type": Message("Type"),
    "device": Message("Device"),
    "interaction": Message("Interaction"),
}


class Option(NamedTuple):
    value: Any
    label: str
    total: int


class Filter(NamedTuple):
    name: str
    label: Message
    chosen: Any
    options: list[Option]


def render_list(template: str, kind: str, filter_names: tuple[str, ...]) -> str:
    selection = arguments.selection(kind)
    page, per_page = arguments.paging()
    listing = list_items(database(), selection, page, per_page)
    last_page = max(1, -(-listing.total // per_page))
    if page > last_page:
        page, listing = last_page, list_items(database(), selection, last_page, per_page)
    if not listing.total and selection == Selection(kind, selection.query, selection.field):
        note_miss(selection.query)
    filters = []
    for name in filter_names:
        counts, chosen = dict(facet(database(), selection, name)), getattr(selection, name)
        if chosen is not None:
            counts.setdefault(chosen, 0)
        options = [Option(value, _option_label(name, value), total) for value, total in counts.items()]
        filters.append(Filter(name, _FILTER_LABELS[name], chosen, options))
    return render_template(
        "kiosk/list.html" if in_kiosk() else template,
        selection=selection,
        listing=listing,
        filters=filters,
        page=page,
        last_page=last_page,
    )


def _option_label(name: str, value: Any) -> str:
    if name == "subject" and value in CLASSES:
        return say(CLASSES[value])
    return say("{decade}s", decade=value) if name == "decade" else str(value)
