"""The register of CDOIs, as far as loading needs it: an item gets its own in the transaction that publishes it."""

import datetime
import itertools
import re
from dataclasses import replace
from typing import Any

from sqlalchemy import ColumnElement, ForeignKey, select
from sqlalchemy.orm import Mapped, Session, mapped_column, relationship

from viewer.collection.kinds import KINDS
from viewer.collection.models import Base, Item, now
from viewer.collection.revision import lock_for_write
from viewer.deliveries.records import title_key
from viewer.formats import cdoi as grammar
from viewer.formats.cdoi import Cdoi, Numbered
from viewer.formats.folding import fold, letters_only
from viewer.messages import Message, Problem


class Identifier(Base):
    """A row is never deleted, and never given to another resource."""

    __tablename__ = "identifiers"

    key: Mapped[int] = mapped_column(primary_key=True)
    cdoi: Mapped[str] = mapped_column(index=True)
    # `Cdoi.key` of the identifier itself, and of the whole work.
    name: Mapped[str] = mapped_column(unique=True)
    work: Mapped[str] = mapped_column(index=True)
    # Null for a resource that is held elsewhere. No foreign key: it outlives a deleted item.
    item_id: Mapped[str | None] = mapped_column(index=True)
    # What a run of volumes or pages holds, which its a number does not say.
    covers: Mapped[str] = mapped_column(default="")
    # The descriptive columns of the registration workbook.
    details: Mapped[dict[str, Any]]
    # Folded, for looking up.
    title: Mapped[str]
    author: Mapped[str]
    isbn: Mapped[str]
    system_number: Mapped[str] = mapped_column(index=True)
    registered: Mapped[datetime.datetime] = mapped_column(default=now)
    # Whatever changes only its addresses must set this.
    changed: Mapped[datetime.datetime] = mapped_column(default=now, onupdate=now)
    # The key of the institution whose node keeps the record, and whether that node has withdrawn the resource.
    harvested_from: Mapped[int | None]
    withdrawn: Mapped[bool] = mapped_column(default=False)
    addresses: Mapped[list["Address"]] = relationship(order_by="Address.key", cascade="all, delete-orphan")

    @classmethod
    def of(cls, cdoi: Cdoi) -> "Identifier":
        return cls(cdoi=str(cdoi), name=cdoi.key, work=cdoi.work.key, system_number=cdoi.system_number.lower())

    def describe(self, details: dict[str, str]) -> None:
        self.details = {name: value for name, value in details.items() if value}
        self.title, self.author = fold(details["title"]), fold(details.get("author", ""))
        self.isbn = letters_only(fold(details.get("isbn", "") + details.get("issn", "")))

    @property
    def holds(self) -> str:
        """The members of its run, such as 5,7-9."""
        return self.covers if self.covers[:1].isdecimal() else ""

    @property
    def _is_undescribed(self) -> bool:
        """A record that was withdrawn before it was first harvested comes with no title."""
        return bool(self.details["title"] == self.cdoi)

    @classmethod
    def _is_under(cls, prefix: str) -> ColumnElement[bool]:
        return cls.name.startswith(f"{prefix}/", autoescape=True)

    def has_title(self, title: str) -> bool:
        return title_key(self.details["title"]) == title_key(title)


class Address(Base):
    __tablename__ = "addresses"

    key: Mapped[int] = mapped_column(primary_key=True)
    identifier_key: Mapped[int] = mapped_column(ForeignKey("identifiers.key"), index=True)
    url: Mapped[str]


def registered(session: Session, cdoi: Cdoi) -> Identifier | None:
    return session.scalar(select(Identifier).where(Identifier.name == cdoi.key))


def in_work(session: Session, cdoi: Cdoi) -> list[Identifier]:
    return list(session.scalars(select(Identifier).where(Identifier.work == cdoi.work.key).order_by(Identifier.key)))


def register_item(session: Session, item: Item, prefix: str) -> list[Message]:
    """Registers what the item's description gives, or else mints one under `prefix`. Returns what was refused."""
    if not item.extent:
        return []
    lock_for_write(session)
    refusals, claimed = [], []
    for text in item.description.get("cdoi", []):
        try:
            claimed.append(_claim(session, item, _delivered(text)))
        except Problem as problem:
            refusals.append(problem.message)
    own = []
    for row in session.scalars(select(Identifier).where(Identifier.item_id == item.id).order_by(Identifier.key)).all():
        if item.cdoi or row.has_title(item.title):
            row.describe(_details(item))
            own.append(row)
        else:
            # It was a deleted item's, whose id another resource has now. No item has an id like this.
            row.item_id = f"{item.id} (deleted)"
    if not own and prefix:
        claimed.append(_claim(session, item, _minted(session, item, prefix)))
    chosen = claimed[0].cdoi if claimed else item.cdoi or (own[-1].cdoi if own else None)
    if chosen != item.cdoi:
        item.cdoi, item.changed = chosen, now()
    return refusals


def _delivered(text: str) -> Cdoi:
    cdoi = grammar.parse_or_explain(text)
    if cdoi != cdoi.unit:
        raise Problem(Message("The CDOI {cdoi} names a page or a moment, not a whole item.", cdoi=text))
    return cdoi


def _volume(item: Item) -> Numbered | None:
    volume = KINDS[item.kind].volume(item)
    return Numbered(volume) if volume and volume < 10**9 else None


def _claim(session: Session, item: Item, cdoi: Cdoi) -> Identifier:
    row = registered(session, cdoi) or Identifier.of(cdoi)
    if row.key and row.item_id != item.id:
        holder = session.scalar(select(Item).where(Item.id == row.item_id))
        if holder and not cdoi.volume and _volume(item) and _volume(holder) not in (None, _volume(item)):
            # The volumes of a work were all delivered with the work's own identifier.
            return _claim(session, item, replace(cdoi, volume=_volume(item)))
        # The same resource may come home from elsewhere, or come back under a new number after it was deleted.
        if holder or not (row.has_title(item.title) or row._is_undescribed):
            raise Problem(
                Message(
                    "The CDOI {cdoi} already belongs to {title}, and is never given to another resource.",
                    cdoi=row.cdoi,
                    title=row.details["title"],
                )
            )
    row.item_id = item.id
    row.describe(_details(item))
    session.add(row)
    session.flush()
    return row


def _minted(session: Session, item: Item, prefix: str) -> Cdoi:
    number = re.sub("[^0-9A-Z_-]+", "-", (item.described("record_id") or "").upper()).strip("_-")[:80]
    kind, format_name = item.cdoi_kind()
    code = next(code for code, name in grammar.FORMATS.items() if name == format_name)
    wanted = Cdoi(prefix, kind, code, number or item.id.upper().replace(".", "-"), volume=_volume(item))
    for source in itertools.count():
        cdoi = replace(wanted, source=source or None)
        others = in_work(session, cdoi)
        other_volumes = cdoi.volume and all(row.item_id and row.name != row.work for row in others)
        if not registered(session, cdoi) and (other_volumes or not others):
            break
    return cdoi


def _details(item: Item) -> dict[str, str]:
    names = ("record_id", "isbn", "language", "publisher", "date", "relations", "summary")
    return {"title": item.title, "author": item.author or ""} | {name: item.described(name) or "" for name in names}
