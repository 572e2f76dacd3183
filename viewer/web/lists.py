"""The list page that every kind of item shares."""

import functools
from dataclasses import replace

from flask import render_template, request

from viewer.collection.listing import Selection, facet, list_items
from viewer.collection.search.fields import ANY
from viewer.collection.search.filters import LINKS
from viewer.collection.search.wording import unquoted
from viewer.web import arguments
from viewer.web.context import database, in_kiosk
from viewer.web.filters import Filter, Option, counted_filter
from viewer.web.kept_pages import kept_page
from viewer.web.reasons import reasons_for
from viewer.web.use import note_miss

__all__ = ["Filter", "Option", "render_list"]


def render_list(template: str, kind: str, filter_names: tuple[str, ...]) -> str:
    asked = arguments.selection(kind)
    render = functools.partial(_render_list, template, asked, filter_names)
    # A search that finds nothing is counted each time.
    return render() if asked.query else kept_page(request.full_path, render)


def _render_list(template: str, asked: Selection, filter_names: tuple[str, ...]) -> str:
    selection = replace(asked, query=unquoted(asked.query), field=asked.field or ANY, by_work=True)
    page, per_page = arguments.paging()
    listing = list_items(database(), selection, page, per_page)
    last_page = max(1, -(-listing.total // per_page))
    if page > last_page:
        page, listing = last_page, list_items(database(), selection, last_page, per_page)
    if not listing.total and asked == Selection(asked.kind, asked.query, asked.field):
        note_miss(selection.query)
    filters = []
    for name in dict.fromkeys((*filter_names, *(name for name in ("decade", *LINKS) if getattr(selection, name)))):
        chosen = getattr(selection, name)
        # One that a link has chosen is offered only to be taken off again.
        counts = dict(facet(database(), selection, name)) if name in filter_names else {chosen: listing.total}
        filters.append(counted_filter(name, chosen, counts))
    return render_template(
        "kiosk/list.html" if in_kiosk() else template,
        selection=asked,
        reasons=reasons_for(selection, listing.items),
        listing=listing,
        filters=filters,
        page=page,
        last_page=last_page,
    )
