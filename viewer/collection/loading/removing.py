"""Takes an item out of the library, and into the bin."""

from sqlalchemy import delete
from sqlalchemy.orm import Session

from viewer.collection import recycle_bin
from viewer.collection.models import Deletion, Item, now
from viewer.collection.search.index import index_text

__all__: list[str] = []


def remove_item(session: Session, item: Item, cause: str) -> None:
    recycle_bin.keep_version(session, item, cause)
    if item.extent:
        session.merge(Deletion(id=item.id, kind=item.kind, subject=item.subject, changed=now()))
    session.execute(delete(Item).where(Item.key == item.key))
    index_text(session.connection(), item.key)
