"""The bin: deleted and replaced versions of items, kept for a while where nothing that serves readers looks.

A version is a copy of the item's rows in every table that hangs from `items`. Its files stay in the item's folder,
where a sweep spares them for as long as `bin_files` lists them.
"""

import datetime
import itertools
from collections.abc import Iterator
from typing import Any

from sqlalchemy import BigInteger, ColumnElement, DateTime, ForeignKey, Table, delete, func, insert, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from viewer.collection.models import Base, Item, StoredFile, now
from viewer.collection.store import Store

__all__: list[str] = []

DAYS_KEPT = 30
DELETED, REPLACED = "deleted", "replaced"
_ROWS_AT_ONCE = 200


def _version_reference() -> Mapped[int]:
    return mapped_column(ForeignKey("bin.key", ondelete="CASCADE"), primary_key=True)


class BinnedVersion(Base):
    __tablename__ = "bin"

    key: Mapped[int] = mapped_column(primary_key=True)
    item_id: Mapped[str] = mapped_column(index=True)
    kind: Mapped[str]
    title: Mapped[str]
    # `DELETED` or `REPLACED`.
    cause: Mapped[str]
    extent: Mapped[int]
    size: Mapped[int] = mapped_column(BigInteger)
    time: Mapped[datetime.datetime] = mapped_column(default=now)

    @property
    def expires(self) -> datetime.datetime:
        return self.time + datetime.timedelta(days=DAYS_KEPT)


class BinnedFile(Base):
    __tablename__ = "bin_files"

    bin_key: Mapped[int] = _version_reference()
    stored: Mapped[str] = mapped_column(primary_key=True)


class BinnedRows(Base):
    """Some rows of one table. A table's come after those of the table that it refers to."""

    __tablename__ = "bin_rows"

    bin_key: Mapped[int] = _version_reference()
    position: Mapped[int] = mapped_column(primary_key=True)
    table_name: Mapped[str]
    content: Mapped[list[Any]]


def keep_version(session: Session, item: Item, cause: str) -> None:
    """Copies an item as it stands into the bin, before it is deleted or written anew."""
    session.flush()
    is_stored = StoredFile.item_key == item.key, StoredFile.stored.is_not(None)
    sizes = session.execute(
        select(StoredFile.stored, func.max(StoredFile.size)).where(*is_stored).group_by("stored")
    ).all()
    version = BinnedVersion(
        item_id=item.id,
        kind=item.kind,
        title=item.title,
        cause=cause,
        extent=item.extent,
        size=sum(size for _, size in sizes),
    )
    session.add(version)
    session.flush()
    if sizes:
        session.execute(insert(BinnedFile), [{"bin_key": version.key, "stored": stored} for stored, _ in sizes])
    for position, (name, rows) in enumerate(_rows_of(session, item.key)):
        session.execute(
            insert(BinnedRows).values(bin_key=version.key, position=position, table_name=name, content=rows)
        )


def _rows_of(session: Session, item_key: int) -> Iterator[tuple[str, list[dict[str, Any]]]]:
    items = Base.metadata.tables[Item.__tablename__]
    belongs: dict[Table, ColumnElement[bool]] = {items: items.c.key == item_key}
    for table in Base.metadata.sorted_tables:
        for reference in table.foreign_keys:
            if (parent := reference.column.table) in belongs:
                belongs[table] = reference.parent.in_(select(reference.column).where(belongs[parent]))
    for table, condition in belongs.items():
        for start in itertools.count(0, _ROWS_AT_ONCE):
            some = select(table).where(condition).order_by(*table.primary_key).offset(start).limit(_ROWS_AT_ONCE)
            if not (rows := session.execute(some).mappings().all()):
                break
            yield table.name, [{name: _as_json(value) for name, value in row.items()} for row in rows]


def _as_json(value: Any) -> Any:
    return value.isoformat() if isinstance(value, datetime.datetime) else value


def item_as_binned(session: Session, key: int) -> dict[str, Any]:
    """Gives the columns of a version's own row."""
    first = select(BinnedRows.content).where(BinnedRows.bin_key == key, BinnedRows.position == 0)
    return dict(session.scalars(first).one()[0])


def write_back(session: Session, version: BinnedVersion) -> Item:
    """Makes a version an item again, under new keys, and takes it out of the bin. Its id must be free."""
    new_keys: dict[tuple[str, int], int] = {}
    stored = select(BinnedRows.position).where(BinnedRows.bin_key == version.key).order_by(BinnedRows.position)
    for position in session.scalars(stored).all():
        at = BinnedRows.bin_key == version.key, BinnedRows.position == position
        name, rows = session.execute(select(BinnedRows.table_name, BinnedRows.content).where(*at)).one()
        # A later release may have dropped a table or a column since.
        if (table := Base.metadata.tables.get(name)) is not None:
            _insert(session, table, rows, new_keys)
    session.execute(delete(BinnedVersion).where(BinnedVersion.key == version.key))
    return session.scalars(select(Item).where(Item.id == version.item_id)).one()


def _insert(session: Session, table: Table, rows: list[dict[str, Any]], new_keys: dict[tuple[str, int], int]) -> None:
    times = [column.name for column in table.c if isinstance(column.type, DateTime)]
    fresh = []
    for row in rows:
        values = {name: value for name, value in row.items() if name in table.c and name != "key"}
        values |= {name: datetime.datetime.fromisoformat(row[name]) for name in times if row.get(name)}
        values |= {
            reference.parent.name: new_keys[reference.column.table.name, row[reference.parent.name]]
            for reference in table.foreign_keys
        }
        fresh.append(values)
    if "key" not in table.c:
        session.execute(insert(table), fresh)
        return
    keys = session.scalars(insert(table).returning(table.c.key, sort_by_parameter_order=True), fresh)
    new_keys |= {(table.name, row["key"]): key for row, key in zip(rows, keys, strict=True)}


def binned_files(session: Session, item_id: str) -> set[str]:
    """Gives the names of the files in an item's folder that its binned versions need."""
    return set(session.scalars(select(BinnedFile.stored).join(BinnedVersion).where(BinnedVersion.item_id == item_id)))


def binned_ids(session: Session) -> list[str]:
    return list(session.scalars(select(BinnedVersion.item_id).distinct().order_by(BinnedVersion.item_id)))


def purge(session: Session, store: Store, version: BinnedVersion) -> None:
    """Its files go in the next sweep, unless the item or another version has them too."""
    store.mark(version.item_id, binned_files(session, version.item_id))
    session.execute(delete(BinnedVersion).where(BinnedVersion.key == version.key))


def expired(session: Session) -> list[BinnedVersion]:
    oldest = now() - datetime.timedelta(days=DAYS_KEPT)
    return list(session.scalars(select(BinnedVersion).where(BinnedVersion.time < oldest)))
