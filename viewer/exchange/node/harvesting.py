"""Takes each approved node's register into this one, and from each only the prefixes that it answers for."""

import datetime
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from filelock import FileLock
from sqlalchemy import select
from sqlalchemy.orm import Session, selectinload

from viewer.collection.identifiers import Address, Identifier
from viewer.collection.institutions import APPROVED, Institution
from viewer.collection.library import Library
from viewer.collection.models import now
from viewer.collection.revision import lock_for_write
from viewer.deliveries.progress import Progress
from viewer.exchange.cdoi import prefixes
from viewer.exchange.node.oai_client import Reply, list_records
from viewer.exchange.node.records import Record, from_dublin_core
from viewer.messages import Message, Problem

__all__: list[str] = []

# A record is dated when its transaction makes it, and seen only when that ends.
_OVERLAP = datetime.timedelta(minutes=15)
# No date tells that a node has been restored from a backup, or has a new public address.
_WHOLE_EVERY = datetime.timedelta(days=7)
_MOST_NAMED, _RECORDS_AT_ONCE = 20, 500


@dataclass
class _Tally:
    counts: Counter[str] = field(default_factory=Counter)
    foreign: Counter[str] = field(default_factory=Counter)
    refusals: list[Message] = field(default_factory=list)

    def refuse(self, name: str, problem: Problem) -> None:
        self.counts["refused"] += 1
        if len(self.refusals) < _MOST_NAMED:
            self.refusals.append(Message("{name}: {cause}", name=name[:200], cause=problem.message))

    def leave_out(self, prefix: str) -> None:
        self.counts["foreign"] += 1
        if prefix in self.foreign or len(self.foreign) < _MOST_NAMED:
            self.foreign[prefix] += 1

    def to_json(self) -> dict[str, Any]:
        counts = {name: self.counts[name] for name in ("added", "changed", "unchanged", "foreign", "refused")}
        return counts | {"prefixes": dict(self.foreign), "refusals": [said.to_json() for said in self.refusals]}


def nodes_below(session: Session) -> list[Institution]:
    approved = select(Institution).where(Institution.state == APPROVED, Institution.node_url != "")
    return list(session.scalars(approved.order_by(Institution.key)))


def is_due(library: Library, node: Institution) -> bool:
    """Says whether its time has come, or it was asked for."""
    interval = datetime.timedelta(minutes=library.settings.cdoi_harvest_minutes)
    return not node.harvest_tried or bool(interval and abs(now() - node.harvest_tried) >= interval)


def harvest_due(
    library: Library, *, everything: bool = False, only: int | None = None, progress: Progress | None = None
) -> list[Institution]:
    """Harvests the nodes that are due, or `only` the one with that key, and returns them with their results."""
    if not library.settings.cdoi_node:
        return []
    with FileLock(library.home / "harvest.lock"):
        with library.reading() as session:
            nodes = [node for node in nodes_below(session) if only in (None, node.key)]
        due = [node for node in nodes if everything or is_due(library, node)]
        progress = progress or Progress()
        return [_harvest(library, node, progress, is_asked=everything or not node.harvest_tried) for node in due]


def _harvest(library: Library, node: Institution, progress: Progress, *, is_asked: bool) -> Institution:
    """A harvest that fails keeps what it took, and the next one starts where this one did."""
    state, tally, began = dict(node.harvest), _Tally(), None
    is_whole = is_asked or state.get("whole_at", "") < (now() - _WHOLE_EVERY).isoformat()
    try:
        for reply in list_records(node.node_url, None if is_whole else datetime.datetime.fromisoformat(state["from"])):
            progress.working_on(f"{tally.counts.total():,}")
            began = began or reply.date
            for start in range(0, len(reply.records), _RECORDS_AT_ONCE):
                _take(library, node, reply._replace(records=reply.records[start : start + _RECORDS_AT_ONCE]), tally)
        state |= {"from": ((began or now()) - _OVERLAP).isoformat(), "succeeded_at": now().isoformat(), "failure": None}
        if is_whole:
            state |= {"whole_at": now().isoformat(), "whole": tally.to_json()}
    except Problem as problem:
        state["failure"] = problem.message.to_json()
        if is_whole:
            state.pop("whole_at", None)
    with library.writing() as session:
        stored = session.get_one(Institution, node.key)
        if _is_as_it_was(stored, node):
            stored.harvest, stored.harvest_tried = state | {"last": tally.to_json()}, now()
    return stored


def _is_as_it_was(stored: Institution, node: Institution) -> bool:
    return (stored.state, stored.node_url, stored.region) == (node.state, node.node_url, node.region)


def _take(library: Library, node: Institution, reply: Reply, tally: _Tally) -> None:
    records, own_prefix = [], library.settings.cdoi_prefix
    for name, values in reply.records:
        try:
            records.append(from_dublin_core(name, values))
        except Problem as problem:
            tally.refuse(name, problem)
    with library.writing() as session:
        lock_for_write(session)
        if not _is_as_it_was(session.get_one(Institution, node.key), node):
            raise Problem(Message("The institution was changed during the harvest."))
        institutions = prefixes.holders(session)
        owners = {p: prefixes.owner_of(p, own_prefix, institutions) for p in {found.cdoi.prefix for found in records}}
        known = select(Identifier).where(Identifier.name.in_([record.cdoi.key for record in records]))
        rows = {row.name: row for row in session.scalars(known.options(selectinload(Identifier.addresses)))}
        for record in records:
            owner = owners[record.cdoi.prefix]
            if not owner or owner.key != node.key:
                tally.leave_out(record.cdoi.prefix)
            elif row := rows.get(record.cdoi.key):
                try:
                    tally.counts["changed" if _update(row, record, node) else "unchanged"] += 1
                except Problem as problem:
                    tally.refuse(row.cdoi, problem)
            else:
                row = rows[record.cdoi.key] = _new_row(record, node)
                session.add(row)
                tally.counts["added"] += 1


def _new_row(record: Record, node: Institution) -> Identifier:
    row = Identifier.of(record.cdoi)
    row.describe(record.details or {"title": row.cdoi})
    row.covers, row.addresses = record.covers, [Address(url=url) for url in record.addresses]
    row.harvested_from, row.withdrawn = node.key, record.details is None
    return row


def _update(row: Identifier, record: Record, node: Institution) -> bool:
    """Whether anything changed. An item that this library holds too keeps the description that it has here."""

    def facts() -> tuple[Any, ...]:
        return row.details, row.covers, row.withdrawn, [address.url for address in row.addresses]

    is_same = not record.details or row._is_undescribed or row.has_title(record.details["title"])
    if row.harvested_from is None and not is_same:
        raise Problem(Message("It is registered here as another resource, {title}.", title=row.details["title"][:200]))
    before = facts()
    row.harvested_from, row.withdrawn = node.key, record.details is None
    if record.details and not row.item_id:
        row.describe(record.details)
        row.covers = record.covers
    if list(record.addresses) != before[-1]:
        row.addresses = [Address(url=url) for url in record.addresses]
    if facts() == before:
        return False
    row.changed = now()
    return True


def summary(tally: dict[str, Any]) -> list[Message]:
    counts = {name: tally[name] for name in ("added", "changed", "unchanged", "refused")}
    said = [Message("{added:,} new, {changed:,} changed, {unchanged:,} as before, {refused:,} refused.", **counts)]
    if tally["foreign"]:
        said.append(
            Message(
                "Left out {count:record|records} under prefixes that are not its own: {prefixes}",
                count=tally["foreign"],
                prefixes=", ".join(tally["prefixes"]),
            )
        )
    return [*said, *map(Message.from_json, tally["refusals"])]
