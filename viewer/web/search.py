"""The search page: matching titles, then pages and spoken lines, grouped by item."""

import functools
import html
from dataclasses import replace
from typing import NamedTuple

from flask import Blueprint, render_template, request
from markupsafe import Markup
from sqlalchemy import select

from viewer.collection.listing import FIELDS, Selection, list_items
from viewer.collection.models import Item
from viewer.collection.search.fields import ANY
from viewer.collection.search.loosening import looser_words
from viewer.collection.search.text import Hit, TextSearch, text_words
from viewer.formats.numerals import whole_number
from viewer.web import arguments
from viewer.web.context import database, described, in_kiosk, may_use_restricted, readable
from viewer.web.kept_pages import kept_page
from viewer.web.kinds import Shown, pages_of_kind
from viewer.web.reasons import reasons_for
from viewer.web.use import note_miss

__all__ = ["Group", "Shown", "blueprint", "marked", "show", "text_search"]

blueprint = Blueprint("search", __name__)
_GROUPS_A_PAGE, _HITS_A_GROUP, _HITS_A_PAGE, _TITLES = 10, 3, 30, 6


class Group(NamedTuple):
    item: Item
    total: int
    hits: list[Shown]


def text_search(item_id: str | None) -> TextSearch:
    """The search that the request asks for, within what this visitor may read."""
    return TextSearch(
        database(),
        text_words(arguments.query()),
        may_use_restricted(),
        kind=arguments.choice("kind", FIELDS),
        decade=whole_number(arguments.text("decade")),
        item_key=readable(Item, item_id).key if item_id else None,
    )


@blueprint.get("/search")
def show() -> str:
    query, item_id = arguments.query(), arguments.text("in")
    search = text_search(item_id)
    render = functools.partial(_results, query, item_id, search)
    # Inside, results quote in-library text. A search that finds nothing is counted each time.
    is_shared = not search.inside and replace(search, decade=None)._has_hits()
    return kept_page(request.full_path, render) if is_shared else render()


def _results(query: str, item_id: str, search: TextSearch) -> str:
    anywhere = replace(search, decade=None)
    everywhere = anywhere.totals_by_item()
    years = _years(list(everywhere))
    totals = {
        key: count for key, count in everywhere.items() if search.decade is None or _decade(years[key]) == search.decade
    }
    last_page = max(1, -(-sum(totals.values()) // _HITS_A_PAGE) if item_id else -(-len(totals) // _GROUPS_A_PAGE))
    page = min(arguments.paging()[0], last_page)
    if item_id:
        keys = search.keys(_HITS_A_PAGE, (page - 1) * _HITS_A_PAGE)
    else:
        shown = list(totals)[(page - 1) * _GROUPS_A_PAGE : page * _GROUPS_A_PAGE]
        keys = anywhere._first_keys_in(shown, _HITS_A_GROUP)
    decades: dict[int, int] = {} if search.decade is None else {search.decade: 0}
    for key, count in everywhere.items():
        if (decade := _decade(years[key])) is not None:
            decades[decade] = decades.get(decade, 0) + count
    kinds = [kind for kind in FIELDS if search.kind in (None, kind) and query and not item_id and page == 1]
    selections = [Selection(kind, query, ANY, decade=search.decade, by_work=True) for kind in kinds]
    titles = {selection.kind: list_items(database(), selection, per_page=_TITLES) for selection in selections}
    reasons = {key: why for each in selections for key, why in reasons_for(each, titles[each.kind].items).items()}
    if not (everywhere or item_id or search.kind or search.decade or any(listing.total for listing in titles.values())):
        note_miss(query)
    return render_template(
        "kiosk/search.html" if in_kiosk() else "search/search.html",
        query=query,
        search=search,
        within=described(Item, item_id) if item_id else None,
        titles=titles,
        reasons=reasons,
        groups=_groups(search.hits(keys), totals, query),
        total=sum(totals.values()),
        looser=" ".join(looser_words(search)),
        item_total=len(totals),
        decades=sorted(decades.items()),
        page=page,
        last_page=last_page,
    )


def _decade(year: int | None) -> int | None:
    return None if year is None else year // 10 * 10


def _years(keys: list[int]) -> dict[int, int | None]:
    batches = (
        select(Item.key, Item.year).where(Item.key.in_(keys[start : start + 10_000]))
        for start in range(0, len(keys), 10_000)
    )
    return {key: year for batch in batches for key, year in database().execute(batch)}


def _groups(hits: list[Hit], totals: dict[int, int], query: str) -> list[Group]:
    keys = list(dict.fromkeys(hit.item_key for hit in hits))
    items = {item.key: item for item in database().scalars(select(Item).where(Item.key.in_(keys)))}
    groups = []
    for key in keys:
        item, own = items[key], [hit for hit in hits if hit.item_key == key]
        groups.append(Group(item, totals[key], pages_of_kind(item.kind).shown_hits(item, own, query)))
    return groups


def marked(hit: Hit) -> Markup:
    parts, done = [], 0
    for start, end in hit.spans:
        parts += [html.escape(hit.snippet[done:start]), "<mark>", html.escape(hit.snippet[start:end]), "</mark>"]
        done = end
    return Markup("".join([*parts, html.escape(hit.snippet[done:])]))
