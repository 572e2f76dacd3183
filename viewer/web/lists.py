"""The list page that every kind of item shares."""

import functools
from dataclasses import replace
from typing import Any, NamedTuple

from flask import render_template, request

from viewer.collection.listing import Selection, facet, list_items
from viewer.collection.search.fields import ANY
from viewer.collection.search.filters import LINKS
from viewer.deliveries.description import LABELS
from viewer.formats.clc import CLASSES
from viewer.messages import Message
from viewer.web import arguments
from viewer.web.context import database, in_kiosk
from viewer.web.kept_pages import kept_page
from viewer.web.language import say
from viewer.web.reasons import reasons_for
from viewer.web.use import note_miss

_FILTER_LABELS = {
    "subject": Message("Subject"),
    "decade": Message("Decade"),
    "publisher": Message("Publisher"),
    "teacher": Message("Teacher"),
    "type": Message("Type"),
    "device": Message("Device"),
    "interaction": Message("Interaction"),
    **{name: LABELS[field] for name, (field, _) in LINKS.items()},
    "series": Message("Series"),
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
    asked = arguments.selection(kind)
    render = functools.partial(_render_list, template, asked, filter_names)
    # A search that finds nothing is counted each time.
    return render() if asked.query else kept_page(request.full_path, render)


def _render_list(template: str, asked: Selection, filter_names: tuple[str, ...]) -> str:
    selection = replace(asked, field=asked.field or ANY, by_work=True)
    page, per_page = arguments.paging()
    listing = list_items(database(), selection, page, per_page)
    last_page = max(1, -(-listing.total // per_page))
    if page > last_page:
        page, listing = last_page, list_items(database(), selection, last_page, per_page)
    if not listing.total and asked == Selection(asked.kind, asked.query, asked.field):
        note_miss(selection.query)
    filters = []
    for name in dict.fromkeys((*filter_names, *(name for name in LINKS if getattr(selection, name)))):
        chosen = getattr(selection, name)
        # One that a link has chosen is offered only to be taken off again.
        counts = dict(facet(database(), selection, name)) if name in filter_names else {chosen: listing.total}
        if chosen is not None:
            counts.setdefault(chosen, 0)
        options = [Option(value, _option_label(name, value), total) for value, total in counts.items()]
        filters.append(Filter(name, _FILTER_LABELS[name], chosen, options))
    return render_template(
        "kiosk/list.html" if in_kiosk() else template,
        selection=asked,
        reasons=reasons_for(selection, listing.items),
        listing=listing,
        filters=filters,
        page=page,
        last_page=last_page,
    )


def _option_label(name: str, value: Any) -> str:
    if name == "subject" and value in CLASSES:
        return say(CLASSES[value])
    return say("{decade}s", decade=value) if name == "decade" else str(value)
