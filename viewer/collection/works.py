"""Works of several volumes, which stand once in lists."""

from typing import Any

from sqlalchemy import ColumnElement, case, func, select
from sqlalchemy.orm import Session

from viewer.collection.models import PUBLISHED, Book, Item
from viewer.collection.revision import cached_by_revision

__all__: list[str] = []

# Book's own columns, without the condition on the kind that its attributes bring.
_COLUMNS = Item.__table__.c


def later_volumes(*conditions: ColumnElement[bool]) -> Any:
    """Selects the keys of all but the first volume of each work, among the items that meet the conditions."""
    others = Item.__table__.alias()
    shared = select(others.c.work_by_record).where(others.c.work_by_record > "", others.c.state + "" == PUBLISHED)
    shared = shared.group_by(others.c.work_by_record).having(func.count() > 1)
    # As in `books.volumes_of`, so that the one that stands leads to all the others.
    work = case(
        (_COLUMNS.work_by_record.in_(shared), "record " + _COLUMNS.work_by_record), else_=_COLUMNS.work_by_title
    )
    place = func.row_number().over(partition_by=work, order_by=(_COLUMNS.volume, Item.id)).label("place")
    ranked = select(Item.key, place).where(_COLUMNS.work_by_title > "", *conditions).correlate(None).subquery()
    return select(ranked.c.key).where(ranked.c.place > 1)


def count_volumes(session: Session, item: Item) -> int:
    """Gives how many volumes its work has on show, or 0 if it stands alone."""
    if not (isinstance(item, Book) and item.volume):
        return 0

    def count() -> int:
        for column, work in ((Book.work_by_record, item.work_by_record), (Book.work_by_title, item.work_by_title)):
            same = select(func.count()).where(column == work, Book.state + "" == PUBLISHED)
            if work and (total := session.scalar(same) or 0) > 1:
                return total
        return 0

    return cached_by_revision(session, ("volumes", item.key), count)
