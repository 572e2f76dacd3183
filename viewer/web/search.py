"""The search page: matching titles, then pages and spoken lines, grouped by item."""

import functools
import html
from dataclasses import replace
from typing import Any

from flask import Blueprint, render_template, request
from markupsafe import Markup

from viewer.collection.listing import FIELDS, Selection, list_items
from viewer.collection.models import PUBLISHED, Item
from viewer.collection.revision import cached_by_revision
from viewer.collection.rights import closed_items
from viewer.collection.search.fields import ANY
from viewer.collection.search.offers import Offers
from viewer.collection.search.passages import PassageSearch
from viewer.collection.search.ranking import found_items, in_order
from viewer.collection.search.scope import Scope
from viewer.collection.search.text import Hit, TextSearch, text_words
from viewer.collection.search.wording import Wording, unquoted
from viewer.web import arguments
from viewer.web.context import database, described, in_kiosk
from viewer.web.kept_pages import kept_page
from viewer.web.kinds import Shown
from viewer.web.reasons import reasons_for
from viewer.web.search_arguments import asked_order, asked_search, asked_wording, wording_arguments
from viewer.web.search_export import MAX_EXPORTED_HITS
from viewer.web.search_filters import book_filter, chapter_filter, item_filters, passing
from viewer.web.search_groups import Group, groups_of
from viewer.web.use import note_miss, note_search

__all__ = ["Group", "Shown", "blueprint", "marked", "show", "text_search"]

blueprint = Blueprint("search", __name__)
_GROUPS_A_PAGE, _HITS_A_GROUP, _HITS_A_PAGE, _TITLES = 10, 3, 30, 6


def text_search(item_id: str | None) -> TextSearch:
    """The search for all the words of `q`, as they are typed, within what this visitor may read."""
    scope = asked_search(Wording(), item_id).scope
    return TextSearch(database(), text_words(arguments.query()), scope.inside, scope.kind, scope.decade, scope.item_key)


@blueprint.get("/search")
def show() -> str:
    wording, item_id = asked_wording(expands=True), arguments.text("in")
    search = asked_search(wording, item_id)
    if arguments.paging()[0] == 1:
        note_search(wording.all_of or wording.any_of)
    render = functools.partial(_results, wording, search, described(Item, item_id) if item_id else None)
    # Inside, results quote in-library text. A search that finds nothing is counted each time.
    is_shared = not search.scope.inside and _unfiltered(search).totals_by_item()
    return kept_page(request.full_path, render) if is_shared else render()


def _unfiltered(search: PassageSearch) -> PassageSearch:
    """Its counts serve every filter's options. Within one item, only the chapters have options."""
    return search if search.scope.item_key else replace(search, scope=Scope(search.scope.inside))


def _results(wording: Wording, search: PassageSearch, within: Item | None) -> str:
    scope, anywhere, order = search.scope, _unfiltered(search), asked_order() or "best"
    everywhere = found_items(database(), anywhere.totals_by_item())
    found = passing(everywhere, scope)
    total = sum(item.hits for item in found)
    last_page = max(1, -(-total // _HITS_A_PAGE) if within else -(-len(found) // _GROUPS_A_PAGE))
    page = min(arguments.paging()[0], last_page)
    if within:
        keys = search.keys(_HITS_A_PAGE, (page - 1) * _HITS_A_PAGE)
        filters = [*item_filters(everywhere, scope), chapter_filter(search, within)]
    else:
        shown = in_order(database(), found, order, wording)[(page - 1) * _GROUPS_A_PAGE : page * _GROUPS_A_PAGE]
        keys = [key for item in shown for key in anywhere.keys_in(item.key, _HITS_A_GROUP)]
        filters = [*item_filters(everywhere, scope), book_filter(found)]
    groups, differing = groups_of(search.hits(keys), {item.key: item.hits for item in found}, wording)
    named = _titles(wording, scope, order) if page == 1 and not within else {"titles": {}, "reasons": {}}
    has_titles = any(listing.total for listing in named["titles"].values())
    if not (everywhere or has_titles or scope.is_narrowed or wording.any_of or wording.without):
        note_miss(wording.all_of)
    return render_template(
        "kiosk/search.html" if in_kiosk() else "search/search.html",
        query=wording.all_of,
        wording=wording,
        wording_arguments=wording_arguments,
        scope=scope,
        within=within,
        groups=groups,
        differing=differing,
        total=total,
        item_total=len(found),
        unfiltered_total=0 if total or not scope.is_narrowed else replace(search, scope=Scope(scope.inside)).total(),
        offers=Offers(search, wording),
        filters=filters,
        order=order,
        has_closed_items=lambda: cached_by_revision(database(), "has restricted items", _has_restricted_items),
        max_exported=MAX_EXPORTED_HITS,
        page=page,
        last_page=last_page,
        **named,
    )


def _titles(wording: Wording, scope: Scope, order: str) -> dict[str, Any]:
    """Names are searched only for words that must all occur."""
    is_plain = wording.all_of and not (wording.any_of or wording.without)
    asked = Selection("", unquoted(wording.all_of), ANY, scope.subject, scope.decade, era=scope.era, by_work=True)
    asked = replace(asked, order="title" if order == "best" else order)
    selections = [replace(asked, kind=kind) for kind in FIELDS if is_plain and scope.kind in (None, kind)]
    titles = {selection.kind: list_items(database(), selection, per_page=_TITLES) for selection in selections}
    reasons = {key: why for each in selections for key, why in reasons_for(each, titles[each.kind].items).items()}
    return {"titles": titles, "reasons": reasons}


def _has_restricted_items() -> bool:
    return database().scalar(closed_items(inside=False).where(Item.state == PUBLISHED).limit(1)) is not None


def marked(hit: Hit) -> Markup:
    parts, done = [], 0
    for start, end in hit.spans:
        parts += [html.escape(hit.snippet[done:start]), "<mark>", html.escape(hit.snippet[start:end]), "</mark>"]
        done = end
    return Markup("".join([*parts, html.escape(hit.snippet[done:])]))
