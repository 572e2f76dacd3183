"""Brings all stored folded text up to date when the folding has changed, while searches go on.

Each item's new index is built in a transaction of its own, so its old one answers until the new one is whole.
"""

import functools

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from viewer.collection import preferences
from viewer.collection.identifiers import Identifier
from viewer.collection.library import Library
from viewer.collection.models import Book, Item, Reference, now
from viewer.collection.revision import cached_by_revision
from viewer.collection.search.index import index_text
from viewer.collection.search.names import refold_names
from viewer.collection.upgrades import upgrade_items
from viewer.formats.dates import year_of
from viewer.formats.folding import fold_variants, folding_version

__all__: list[str] = []

_BUILT_BY, _CURSOR = "folding", "refold"


def index_is_outdated(session: Session) -> bool:
    def read() -> bool:
        return _has_other_folding(session) or bool(preferences.get(session, _CURSOR))

    return cached_by_revision(session, "index is outdated", read)


def refold(library: Library, seconds: float = float("inf")) -> bool:
    """Works for about that long. Returns whether any is left, as it is while a load has the library."""
    with library.reading() as session:
        must_begin = _has_other_folding(session)
    if must_begin:
        with library.writing() as session:
            _refold_register(session)
            preferences.put(session, _BUILT_BY, {"version": folding_version()})
            preferences.put(session, _CURSOR, {"after": 0})
    return upgrade_items(library, Item, _CURSOR, functools.partial(_refold_item, library), seconds)


def _has_other_folding(session: Session) -> bool:
    return preferences.get(session, _BUILT_BY).get("version") != folding_version()


def _refold_item(library: Library, stale: Item) -> None:
    with library.writing() as session:
        if not (item := session.get(Item, stale.key)):
            return
        index_text(session.connection(), item.key)
        refold_names(session, item)
        if item.year is None and (year := year_of(item.date)) is not None:
            item.year, item.changed = year, now()
        if isinstance(item, Book) and item.work_by_title:
            item.work_by_title = fold_variants(item.work_by_title)
        for reference in session.scalars(select(Reference).where(Reference.item_key == item.key)).all():
            if (target := fold_variants(reference.target)) != reference.target:
                session.merge(Reference(item_key=item.key, property=reference.property, target=target))
                session.delete(reference)


def _refold_register(session: Session) -> None:
    for key, title, author in session.execute(select(Identifier.key, Identifier.title, Identifier.author)).all():
        if fold_variants(title + author) != title + author:
            # Harvesters are not told, since nothing that they see has changed.
            folded = {"title": fold_variants(title), "author": fold_variants(author), "changed": Identifier.changed}
            session.execute(update(Identifier).where(Identifier.key == key).values(folded))
