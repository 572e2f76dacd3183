"""What staff do to one item. Each change is one transaction, with its line in the log."""

import contextlib
from collections.abc import Iterator
from typing import Any

from sqlalchemy import delete
from sqlalchemy.orm import Session

from viewer.collection import corrections, recycle_bin
from viewer.collection.change_log import record
from viewer.collection.identifiers import register_item
from viewer.collection.library import Library
from viewer.collection.listing import find_item
from viewer.collection.load_lock import holding_load_lock, listed_files
from viewer.collection.loading.removing import remove_item
from viewer.collection.models import PUBLISHED, STAFF_COVER, WAITING, WITHDRAWN, Item, StoredFile, now
from viewer.collection.revision import lock_for_write
from viewer.collection.store import Shelf
from viewer.media.images import open_picture
from viewer.messages import Message, Problem

_CHOICES = {
    "public": Message("Open to the internet"),
    "readers": Message("For card holders"),
    "library": Message("For use in the library only"),
    "ltr": Message("Left to right (horizontal text)"),
    "rtl": Message("Right to left (vertical text)"),
    "auto": Message("As each page looks"),
    "always": Message("Always"),
    "never": Message("Never"),
}


@contextlib.contextmanager
def _changing(library: Library, item_id: str) -> Iterator[tuple[Session, Item]]:
    with library.writing() as session:
        lock_for_write(session)
        if not (item := find_item(session, item_id)):
            raise Problem(Message("This item is no longer in the library."))
        yield session, item


def set_withdrawn(library: Library, who: str, item_id: str, withdrawn: bool) -> None:
    with _changing(library, item_id) as (session, item):
        item.state, item.changed = WITHDRAWN if withdrawn else PUBLISHED if item.extent else WAITING, now()
        record(
            session,
            who,
            Message("Withdrew {title}", title=item.title)
            if withdrawn
            else Message("Restored {title}", title=item.title),
            item_id,
        )


def set_featured(library: Library, who: str, item_id: str, featured: bool) -> None:
    with _changing(library, item_id) as (session, item):
        item.featured = now() if featured else None
        record(
            session,
            who,
            Message("Featured {title}", title=item.title)
            if featured
            else Message("Stopped featuring {title}", title=item.title),
            item_id,
        )


def delete_item(library: Library, who: str, item_id: str) -> None:
    """Moves it to the bin."""
    with holding_load_lock(library), _changing(library, item_id) as (session, item):
        remove_item(session, item, recycle_bin.DELETED)
        record(session, who, Message("Deleted {title}", title=item.title), item_id)


def correct(library: Library, who: str, item_id: str, changes: dict[str, Any]) -> list[str]:
    with _changing(library, item_id) as (session, item):
        changed = _correct(session, who, item, changes)
        if (refusals := register_item(session, item, library.settings.cdoi_prefix)) and (
            changes.get("cdoi") or changes.get("dc.identifier")
        ):
            raise Problem(refusals[0])
        return changed


def _correct(session: Session, who: str, item: Item, changes: dict[str, Any]) -> list[str]:
    before = corrections.current_values(session, item)
    changed = corrections.correct(session, item, changes)
    for name in changed:
        field = corrections.NAMES[name]
        if changes[name] is None:
            what = Message("Undid the correction of {field}", field=field)
        elif name in ("contents", "cover"):
            what = Message("Changed {field}", field=field)
        else:
            old, new = _in_words(name, before[name]), _in_words(name, changes[name])
            what = Message("Changed {field} from “{old}” to “{new}”", field=field, old=old, new=new)
        record(session, who, what, item.id)
    return changed


def _in_words(name: str, value: str | list[str]) -> Message | str:
    if isinstance(value, list):
        return "；".join(value)[:300]
    return _CHOICES[value] if name in ("rights", "direction", "splitting", "trimming") else value[:300]


def set_cover(library: Library, who: str, item_id: str, picture: bytes | None) -> None:
    """None goes back to the delivered cover."""
    with holding_load_lock(library):
        shelf, cover = Shelf(library.store, item_id), None
        shelf.touch()
        if picture is not None:
            try:
                image = open_picture(picture)
            except Problem as problem:
                raise Problem(Message("The picture cannot be used: {cause}.", cause=problem.message)) from None
            cover = [shelf.add_bytes(picture, image.info["suffix"]), image.width, image.height]
            shelf.flush()
        with _changing(library, item_id) as (session, item):
            is_earlier_cover = (StoredFile.item_key == item.key) & (StoredFile.role == STAFF_COVER)
            library.store.mark(item_id, listed_files(session, item_id, is_earlier_cover))
            session.execute(delete(StoredFile).where(is_earlier_cover))
            if cover and picture:
                session.add(
                    StoredFile(
                        item_key=item.key,
                        role=STAFF_COVER,
                        name="001",
                        stored=cover[0],
                        size=len(picture),
                        source_sha256="",
                        stamp="",
                        facts={},
                    )
                )
            _correct(session, who, item, {"cover": cover})
