"""A search's hits as a spreadsheet."""

import re
from typing import Any

from flask import Blueprint, Response

from viewer.collection.search.passages import ordered_keys
from viewer.formats.office import write_workbook
from viewer.media.isolation import run_isolated
from viewer.web import arguments
from viewer.web.context import public_address, release_database
from viewer.web.language import say
from viewer.web.limits import count_download
from viewer.web.reports import workbook_download
from viewer.web.search_arguments import asked_order, asked_search, asked_wording
from viewer.web.search_groups import groups_of
from viewer.web.titles import title_of

__all__: list[str] = []

blueprint = Blueprint("search_export", __name__)
MAX_EXPORTED_HITS = 3000
_MOST_NAMED_CHARACTERS = 30


@blueprint.get("/search.xlsx")
def export() -> Response:
    wording = asked_wording(expands=True)
    search = asked_search(wording, arguments.text("in"))
    count_download()
    keys = ordered_keys(search, wording, asked_order() or "best", MAX_EXPORTED_HITS)
    groups, differing = groups_of(search.hits(keys), search.totals_by_item(), wording)
    rows: list[list[Any]] = [
        [
            say("Title"),
            say("Author"),
            say("Date"),
            say("Chapter"),
            say("Page or time"),
            say("Passage"),
            say("Address"),
            say("Remark"),
        ]
    ]
    for item, _, hits in groups:
        for hit in hits:
            remark = say("One character differs") if hit.url in differing else None
            described = [title_of(item), item.author, item.date, hit.chapter]
            rows.append([*described, hit.place, hit.snippet.striptags(), public_address(hit.url), remark])
    if search.total() > len(keys):
        left = say(
            "These are the first {most:,} of {total:,}. Narrow the search to export the rest.",
            most=len(keys),
            total=search.total(),
        )
        rows.append([left])
    release_database()
    workbook = run_isolated(write_workbook, {say("Search results"): rows})
    words = re.findall(r"\w+", arguments.query()[:_MOST_NAMED_CHARACTERS])
    return workbook_download(workbook, "search-results", " ".join([say("Search results"), *words]))
