"""Values from a query string, within stated limits."""

import re
from collections.abc import Collection
from typing import Any
from urllib.parse import quote

from flask import g, request

from viewer.collection.listing import FIELDS, MOST_PER_PAGE, NAME_FILTERS, Selection
from viewer.collection.search.fields import ANY, DESCRIBED_FIELDS
from viewer.collection.search.filters import LINKS
from viewer.collection.search.names import MOST_QUERY_CHARACTERS
from viewer.collection.search.ranking import ORDERS
from viewer.formats.eras import ERAS
from viewer.formats.numerals import whole_number
from viewer.messages import Message
from viewer.web.errors import Refusal
from viewer.web.limits import count_expensive

_MOST_PAGE = 1_000_000
_MOST_TEXT = 1000


def text(name: str, most: int = _MOST_TEXT) -> str:
    return request.args.get(name, "").replace("\0", "").strip()[:most]


def number(name: str, default: int, most: int) -> int:
    """What is out of range or no number at all gives the nearest sensible value, as a mistyped address should."""
    return max(1, min(most, whole_number(text(name)) or default))


def choice(name: str, choices: Collection[str]) -> str | None:
    value = text(name)
    if value and value != "all" and value not in choices:
        raise Refusal(400, Message("{name} must be one of: {choices}.", name=name, choices=", ".join(choices)))
    return value if value in choices else None


def flag(name: str) -> bool:
    return text(name).lower() not in ("", "0", "false", "no")


def path_on_site(name: str) -> str | None:
    """Somewhere to redirect to: only a path of this site, which no browser can read as another host."""
    path = text(name)
    return path if re.fullmatch(r"/(?:[\w-][\w./%?=&#+~-]*)?", path, re.ASCII) else None


def this_path() -> str:
    """The page that was asked for, in a form that `path_on_site` takes."""
    query = quote(request.query_string, safe="%=&+")
    return quote(request.script_root + request.path) + "?" * bool(query) + query


def paging(per_page: int = 24) -> tuple[int, int]:
    return number("page", 1, _MOST_PAGE), number("per_page", per_page, MOST_PER_PAGE)


def query() -> str:
    """Whatever reads a query is a search, and so counts against the rate limit, once."""
    if "query" not in g:
        g.query = text("q", MOST_QUERY_CHARACTERS)
        if g.query or text("any"):
            count_expensive()
    return str(g.query)


def selection(kind: str) -> Selection:
    filters: dict[str, Any] = {name: text(name) or None for name in (*NAME_FILTERS, *LINKS)}
    return Selection(
        kind,
        query=query(),
        field=choice("field", tuple(dict.fromkeys((*FIELDS[kind], *DESCRIBED_FIELDS, ANY)))),
        subject=text("subject").upper() or None,
        decade=whole_number(text("decade")),
        era=choice("era", ERAS),
        publisher=text("publisher") or None,
        **filters,
        order=choice("sort", ORDERS) or "title",
    )
