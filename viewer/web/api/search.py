from flask import Blueprint

from viewer.collection.models import Book
from viewer.collection.search.candidates import candidates
from viewer.collection.search.passages import ordered_keys
from viewer.collection.search.text import Hit
from viewer.web import arguments
from viewer.web.api.items import Json
from viewer.web.context import database, readable_in_part, standing
from viewer.web.language import say
from viewer.web.search_arguments import asked_order, asked_search, asked_wording

blueprint = Blueprint("search", __name__)
_MOST_LETTERS = 40


@blueprint.get("/search")
def index() -> Json:
    wording, order = asked_wording(), asked_order()
    search = asked_search(wording, arguments.text("in"))
    page, per_page = arguments.paging(20)
    skip = (page - 1) * per_page
    keys = ordered_keys(search, wording, order, per_page, skip) if order else search.keys(per_page, skip)
    total = len(keys) if page == 1 and len(keys) < per_page else search.total()
    found: Json = {"total": total, "items": [_hit_json(hit) for hit in search.hits(keys)]}
    if wording.is_lenient:
        found["forms"] = {each.word: each.forms for each in wording.expansions}
    if wording.notice:
        found["notice"] = say(wording.notice)
    return found


def _hit_json(hit: Hit) -> Json:
    place = (
        {"kind": "page", "page": hit.page} if hit.page else {"kind": "cue", "section": hit.section, "start": hit.start}
    )
    return {"id": hit.item_id, **place, "snippet": hit.snippet, "spans": hit.spans}


@blueprint.get("/books/<item_id>/find")
def find_in_book(item_id: str) -> Json:
    """The name of every page of one book that has the query."""
    search = asked_search(asked_wording(), readable_in_part(Book, item_id).id)
    if not arguments.flag("counts"):
        return {"total": len(names := search.page_names()), "items": names}
    counts = dict(search.hits_by_page())
    return {"total": len(counts), "items": list(counts), "counts": list(counts.values())}


@blueprint.get("/candidates")
def pinyin_candidates() -> Json:
    found = candidates(database(), arguments.query()[:_MOST_LETTERS], standing())
    return {"total": len(found), "items": [candidate._asdict() for candidate in found]}
