"""Keeps rendered pages that are the same for many visitors, until the collection changes. Rights are checked first."""

import datetime
import re
import secrets
from collections.abc import Callable, Hashable, Mapping

from flask import current_app, g, request
from markupsafe import Markup, escape

from viewer.collection.revision import Memo, revision
from viewer.web.context import database, has_cards, in_kiosk, library, standing
from viewer.web.language import current_language

__all__: list[str] = []

_PAGES_KEPT, _MAX_CHARACTERS = 200, 300_000
# No delivered text can hold it, because nobody outside this process knows it.
_SLOT = secrets.token_hex(12)


def kept_page(name: Hashable, render: Callable[[], str]) -> str:
    """`name` says all that the page depends on, besides the collection, the site and the visitor's language.

    A page that has in-library content is never kept. Nor is a kiosk's, which differs from screen to screen.
    """
    asking = standing()
    if in_kiosk() or g.get("private"):
        return render()
    memo: Memo = current_app.extensions.setdefault("kept_pages", Memo(_PAGES_KEPT))
    rendered: list[str] = []

    def keepable() -> str | None:
        rendered.append(page := render())
        return None if g.get("private") or len(page) > _MAX_CHARACTERS else page

    settings = library().settings
    site = (request.root_url, settings.public_url, settings.library_name, datetime.date.today(), has_cards())
    key = (revision(database()), name, site, current_language(), asking)
    return memo.get(key, keepable) or (rendered[0] if rendered else render())


def slot(name: str) -> Markup:
    """Stands in a kept page for a value that differs at each request."""
    return Markup(f"{_SLOT}{name}.")


def filled(page: str, values: Mapping[str, object]) -> str:
    return re.sub(rf"{_SLOT}(\w+)\.", lambda found: escape(values[found[1]]), page)
