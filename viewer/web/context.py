"""What every view needs: the library, a database session, and items by way of the rights check."""

from typing import Any, TypeVar

from flask import Flask, abort, current_app, g, request, url_for
from sqlalchemy.orm import Session
from werkzeug.exceptions import Forbidden

from viewer.collection import rights
from viewer.collection.library import Library
from viewer.collection.listing import find_item
from viewer.collection.models import PUBLISHED, Item
from viewer.collection.revision import cached_by_revision
from viewer.web import staff_pass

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


def may_use_restricted() -> bool:
    return is_staff() or is_inside()


def is_staff() -> bool:
    """Signed in at the desk. A kiosk is for the public, whoever has signed in on it."""
    if staff_pass.COOKIE not in request.cookies or in_kiosk():
        return False
    g.private = True
    return staff_pass.holds_pass(database())


def may_read(item: Item) -> bool:
    """Also marks the response as one that depends on who asks, where it does."""
    if item.restricted:
        g.private = True
    return rights.may_read(item, item.restricted and may_use_restricted())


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


def readable(kind: type[ItemKind], item_id: str) -> ItemKind:
    """An item whose content this visitor may have. Every route that hands out content comes through here."""
    item = described(kind, item_id)
    if not may_read(item):
        raise InLibraryOnly(item)
    return item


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
