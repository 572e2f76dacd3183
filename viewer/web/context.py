"""What every view needs: the library, a database session, and items by way of the rights check."""

from typing import Any, TypeVar

from flask import Flask, abort, current_app, g, request, url_for
from sqlalchemy.orm import Session
from werkzeug.exceptions import Forbidden

from viewer.collection import rights
from viewer.collection.books import position_of
from viewer.collection.library import Library
from viewer.collection.listing import find_item
from viewer.collection.models import PUBLISHED, Item
from viewer.collection.revision import cached_by_revision
from viewer.collection.rights import Standing, visitor_address
from viewer.web import card_pass, staff_pass

__all__ = [
    "InLibraryOnly", "ItemKind", "database", "described", "in_kiosk", "install", "is_inside", "item_link", "library",
    "link", "may_read", "public_address", "readable", "release_database", "site",
]  # fmt: skip

ItemKind = TypeVar("ItemKind", bound=Item)


class InLibraryOnly(Forbidden):
    def __init__(self, item: Item) -> None:
        super().__init__()
        self.item = item


def install(app: Flask, opened: Library) -> None:
    app.extensions["library"] = opened
    app.teardown_appcontext(lambda _: release_database())


def library() -> Library:
    return current_app.extensions["library"]  # type: ignore[no-any-return]


def database() -> Session:
    if "database" not in g:
        g.database = library().reading()
    return g.database  # type: ignore[no-any-return]


def release_database() -> None:
    """Gives the connection back. A view calls this before it waits for something slow."""
    if session := g.pop("database", None):
        session.close()


def is_inside() -> bool:
    return rights.is_inside(library().settings, request.remote_addr, request.headers)  # type: ignore[arg-type]


def standing() -> Standing:
    """Another site's page is an outsider, whoever has it open."""
    if partner_origin():
        return Standing.OUTSIDE
    if is_staff() or is_inside():
        return Standing.INSIDE
    return Standing.CARD_HOLDER if is_card_holder() else Standing.OUTSIDE


def partner_origin() -> str | None:
    """The site whose page is calling, if an administrator has named it."""
    origin = request.headers.get("Origin", "").lower()
    return origin if origin in library().settings.partner_sites and origin != request.host_url.rstrip("/") else None


def has_cards() -> bool:
    """Whether card holders can sign in at all."""
    return bool(library().settings.sip2_server or library().settings.entry_secret)


def is_card_holder() -> bool:
    if card_pass.COOKIE not in request.cookies or in_kiosk() or not has_cards():
        return False
    g.private = True
    return card_pass.holds_pass(database())


def is_staff() -> bool:
    """Signed in at the desk. A kiosk is for the public, whoever has signed in on it."""
    if staff_pass.COOKIE not in request.cookies or in_kiosk():
        return False
    g.private = True
    return staff_pass.holds_pass(database())


def may_read(item: Item, position: int | None = None) -> bool:
    """Also marks the response as one that depends on who asks, where it does."""
    if item.restricted:
        g.private = True
    return rights.may_read(item, item.restricted and standing(), position)


def described(kind: type[ItemKind], item_id: str) -> ItemKind:
    """An item whose description and cover may be shown."""
    item = (
        cached_by_revision(database(), ("item", item_id), lambda: _detached(item_id)) if "\0" not in item_id else None
    )
    if not isinstance(item, kind) or item.state != PUBLISHED:
        abort(404)
    return item


def _detached(item_id: str) -> Item | None:
    """Requests share it until the collection changes, so it belongs to no session and is never written to."""
    if item := find_item(database(), item_id):
        database().expunge(item)
    return item


def readable(kind: type[ItemKind], item_id: str, page: str | None = None) -> ItemKind:
    """An item whose content this visitor may have: all of it, or that page.

    Every route that hands out content comes through here.
    """
    item = described(kind, item_id)
    if not may_read(item, position_of(database(), item, page) if page and item.trial_pages else None):
        raise InLibraryOnly(item)
    return item


def readable_in_part(kind: type[ItemKind], item_id: str) -> ItemKind:
    """For a route that itself keeps within `page_limit`."""
    item = described(kind, item_id)
    if not may_read(item, 0):
        raise InLibraryOnly(item)
    return item


def page_limit(item: Item) -> int | None:
    """How many pages this visitor may read, or None for all."""
    return None if may_read(item) else item.trial_pages


def in_kiosk() -> bool:
    return request.path.startswith("/kiosk/")


def link(endpoint: str, **values: Any) -> str:
    """The address of one of the site's pages, in the frame of the page that links to it."""
    if in_kiosk():
        return url_for("kiosk.home", shelves=1) if endpoint == "home.show" else url_for(f"kiosk_{endpoint}", **values)
    return url_for(endpoint, **values)


def item_link(item: Item) -> str:
    return link(f"{item.area}.show", item_id=item.id)


def site() -> str:
    return library().settings.public_url or request.root_url.rstrip("/")


def public_address(path: str) -> str:
    """For a path that `url_for` gave."""
    return site() + path.removeprefix(request.script_root)


def own_address() -> str | None:
    """The visitor's, if it can be known."""
    return visitor_address(library().settings, request.remote_addr, request.headers)  # type: ignore[arg-type]


def sender_address() -> str:
    """The address by which a stranger's attempts are counted."""
    return own_address() or request.remote_addr or ""
