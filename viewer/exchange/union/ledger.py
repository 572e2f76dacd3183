"""Keeps, for each centre, which control number an item has and what the centre has acknowledged under that number."""

import datetime
import hashlib
import re
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from sqlalchemy import select
from sqlalchemy.orm import Mapped, Session, mapped_column

from viewer.collection.listing import find_item
from viewer.collection.models import PUBLISHED, Base, Book, Item, now
from viewer.exchange.marc import delivered_record
from viewer.exchange.union.holdings import volume_of
from viewer.settings import Settings

__all__: list[str] = []

CONTROL_NUMBER = re.compile(r"UCS\d{11}")
# Digests that match nothing: of what was sent with no answer, and of what staff's word alone puts under a number.
UNKNOWN, ASSUMED = "unknown", "assumed"


class UnionRecord(Base):
    """An item at one centre."""

    __tablename__ = "union_records"

    centre: Mapped[str] = mapped_column(primary_key=True, default="")
    # No foreign key: a deleted item's holding still has to be deleted.
    item_id: Mapped[str] = mapped_column(primary_key=True)
    # Its `work_by_record`, by which the other volumes find the number after it is deleted.
    work: Mapped[str | None] = mapped_column(index=True)
    # 049$a and 049$b. The second is empty, not null, once staff have found that the centre has no record.
    origin: Mapped[str | None]
    control: Mapped[str | None] = mapped_column(index=True)
    # True if the number only repeats the delivered record's, so that a corrected disk may change it.
    is_delivered: Mapped[bool] = mapped_column(default=False)
    # Set before a creation is sent, and cleared by its answer. While it is set, nothing is sent for the item.
    unanswered: Mapped[bool] = mapped_column(default=False)
    # True if staff gave the number in place of that answer, until the centre has accepted a record under it.
    answer_was_lost: Mapped[bool] = mapped_column(default=False)
    # The last failure, and the mark of what failed. See `failures.py`.
    failure: Mapped[dict[str, Any] | None]
    failed_request: Mapped[str | None] = mapped_column(index=True)
    changed: Mapped[datetime.datetime] = mapped_column(default=now, onupdate=now)

    # Released names, which `plan.standing` copies from the number's `Acknowledgement`.
    if TYPE_CHECKING:
        record_digest: str | None
        holding_digest: str | None
    record_digest = holding_digest = None


class Acknowledgement(Base):
    """What one centre has of this library's under one control number."""

    __tablename__ = "union_acknowledgements"

    centre: Mapped[str] = mapped_column(primary_key=True)
    control: Mapped[str] = mapped_column(primary_key=True)
    origin: Mapped[str | None]
    # The item that the record was created for. Only it and its work's volumes ever overwrite the record.
    creator: Mapped[str | None]
    record_digest: Mapped[str | None]
    # The item that the holding was last sent with. The digest is null if there is no holding.
    holder: Mapped[str | None] = mapped_column(index=True)
    holding_digest: Mapped[str | None]


def centre_key(settings: Settings) -> str:
    """Names the library's account at a centre: its member code, and a digest of the address, which is a secret.

    The cataloguer is no part of it, since all of a library's cataloguers work on the same records.
    """
    address = urlsplit(settings.union_url)
    host = address.netloc.lower().removesuffix(":443" if address.scheme == "https" else ":80")
    digest = hashlib.sha256((host + (address.path or "/X")).encode()).hexdigest()
    return f"{settings.union_member}-{digest[:16]}"


class Ledger:
    """One centre's rows. It looks each item up once, so make a new one after changing a number."""

    def __init__(self, session: Session, centre: str) -> None:
        self.session, self.centre = session, centre
        self._items: dict[str, Item | None] = {}
        self._rows: dict[str, UnionRecord | None] = {}
        self._own_numbers: dict[str, tuple[str | None, str | None]] = {}
        self._works: dict[str, list[str]] = {}

    def item(self, item_id: str) -> Item | None:
        if item_id not in self._items:
            self._items[item_id] = find_item(self.session, item_id)
        return self._items[item_id]

    def row(self, item_id: str) -> UnionRecord | None:
        if item_id not in self._rows:
            self._rows[item_id] = self.session.get(UnionRecord, (self.centre, item_id))
        return self._rows[item_id]

    def row_to_change(self, item_id: str) -> UnionRecord:
        row = self._rows[item_id] = self.row(item_id) or UnionRecord(centre=self.centre, item_id=item_id)
        row.work = self.work_of(item_id)
        self.session.add(row)
        return row

    def acknowledged(self, control: str | None) -> Acknowledgement | None:
        return self.session.get(Acknowledgement, (self.centre, control)) if control else None

    def acknowledgement_to_change(self, control: str) -> Acknowledgement:
        found = self.acknowledged(control) or Acknowledgement(centre=self.centre, control=control)
        self.session.add(found)
        return found

    def work_of(self, item_id: str) -> str | None:
        if item := self.item(item_id):
            return item.work_by_record if isinstance(item, Book) else None
        return row.work if (row := self.row(item_id)) else None

    def volumes(self, item_id: str) -> list[str]:
        """Gives it and the volumes that were delivered with the same record: in any state, and deleted ones last."""
        if not (work := self.work_of(item_id)):
            return [item_id]
        if work not in self._works:
            books = self.session.scalars(select(Book).where(Book.work_by_record == work).order_by(Book.volume, Book.id))
            held = {book.id: book for book in books}
            self._items |= held
            noted = self._ids(UnionRecord.work == work)
            self._works[work] = [*held, *(other for other in noted if not self.item(other))]
        return self._works[work]

    def is_unanswered(self, item_id: str) -> bool:
        return bool((row := self.row(item_id)) and row.unanswered)

    def number(self, item_id: str) -> tuple[str | None, str | None]:
        """Gives 049$a and $b. A volume with none of its own has those of the others that share its record."""
        own = self.own_number(item_id)
        if own[1] or self.is_unanswered(item_id):
            return own
        return next((other for other in map(self.own_number, self.volumes(item_id)) if other[1]), own)

    def own_number(self, item_id: str) -> tuple[str | None, str | None]:
        if item_id not in self._own_numbers:
            row, item = self.row(item_id), self.item(item_id)
            if row and (not item or row.unanswered or (row.control is not None and not row.is_delivered)):
                self._own_numbers[item_id] = row.origin, row.control
            else:
                self._own_numbers[item_id] = _delivered_number(item)
        return self._own_numbers[item_id]

    def volumes_on_its_record(self, item_id: str) -> list[str]:
        """Leaves out those with a number of their own, since an earlier release made a record for each volume."""
        control = self.number(item_id)[1] or None
        return [other for other in self.volumes(item_id) if (self.number(other)[1] or None) == control]

    def published_on(self, control: str | None, item_id: str) -> list[Item]:
        """Gives the published items with that number, first the one that sends for all. `item_id` may be among them."""
        noted = self._ids(UnionRecord.control == control) if control else []
        ids = {volume for other in (item_id, *noted) for volume in self.volumes(other)}
        items = (self.item(other) for other in ids if (self.number(other)[1] or None) == (control or None))
        published = [item for item in items if item and item.state == PUBLISHED]
        return sorted(published, key=lambda item: (volume_of(item), item.id))

    def holdings_sent_with(self, item_id: str) -> list[Acknowledgement]:
        """Gives those that it or another of its work's volumes last sent, under whatever number."""
        found = select(Acknowledgement).where(
            Acknowledgement.centre == self.centre,
            Acknowledgement.holder.in_(self.volumes(item_id)),
            Acknowledgement.holding_digest.is_not(None),
        )
        return list(self.session.scalars(found.order_by(Acknowledgement.control)))

    def _ids(self, condition: Any) -> list[str]:
        found = select(UnionRecord.item_id).where(UnionRecord.centre == self.centre, condition)
        return sorted(self.session.scalars(found))


def _delivered_number(item: Item | None) -> tuple[str | None, str | None]:
    """A delivered record that came from the centre already has its control number."""
    if item and (record := delivered_record(item)):
        origin, control = record.first("049", "a"), record.first("049", "b")
        if origin and CONTROL_NUMBER.fullmatch(control or ""):
            return origin, control
    return None, None
