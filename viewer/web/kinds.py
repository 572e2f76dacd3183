"""Finds a kind's pages: the module of `viewer.web` that is named for its area, such as `books`."""

import importlib
from typing import Any, NamedTuple, Protocol, cast

from flask import Blueprint
from markupsafe import Markup

from viewer.collection.kinds import KINDS
from viewer.collection.search.text import Hit

__all__: list[str] = []


class Shown(NamedTuple):
    url: str
    place: str
    chapter: str | None
    snippet: Markup
    # The address of the strip of the scan that holds it.
    strip: str | None = None
    # `row` or `column` if a strip is expected. Room is kept for it, so that nothing moves when it arrives.
    strip_shape: str = ""


class Pages(Protocol):
    # Has the endpoints `index` and `show`. The kiosk frames it too.
    blueprint: Blueprint

    def shown_hits(self, item: Any, hits: list[Hit], query: str) -> list[Shown]:
        """Says where in the item each hit of a search is."""

    def place_path(self, item: Any, at: str) -> str | None:
        """Gives the path of a page or section of the item, or None if `at` names none."""


def pages_of_kind(kind: str) -> Pages:
    return cast(Pages, importlib.import_module(f"viewer.web.{KINDS[kind].model.area}"))
