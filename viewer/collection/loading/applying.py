"""Applies an item's plan: flushes the files that were staged for it, and publishes it in one transaction."""

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from viewer.collection import corrections, recycle_bin
from viewer.collection.bulk import insert_rows
from viewer.collection.identifiers import register_item
from viewer.collection.kinds import KINDS
from viewer.collection.library import Library, compact_json
from viewer.collection.load_lock import listed_files
from viewer.collection.loading.plan import ItemPlan
from viewer.collection.loading.report import Outcome
from viewer.collection.models import PUBLISHED, STAFF_COVER, WAITING, Item, StoredFile, now
from viewer.collection.revision import lock_for_write
from viewer.collection.search.index import index_text
from viewer.collection.store import Shelf
from viewer.deliveries.findings import Finding
from viewer.messages import Message

__all__: list[str] = []


def apply_plan(library: Library, plan: ItemPlan, shelf: Shelf) -> Outcome:
    """Writes nothing if the library already has what the plan says. An item with no extent waits unseen."""
    earlier, prefix = plan.earlier.item, library.settings.cdoi_prefix
    lacks_cdoi = prefix and plan.columns["extent"] and earlier and not earlier.cdoi
    if plan.changes_item or lacks_cdoi or plan.files != plan.earlier.files:
        shelf.flush()
        with library.writing() as session:
            lock_for_write(session)
            item = session.scalar(select(Item).where(Item.id == plan.id))
            item = item or KINDS[plan.kind].model(id=plan.id, state=WAITING)
            if plan.replaces_content and item.key:
                recycle_bin.keep_version(session, item, recycle_bin.REPLACED)
                message = Message(
                    "The version that it replaces is in the bin for {days} days.", days=recycle_bin.DAYS_KEPT
                )
                plan.findings.append(Finding("note", "binned", message, plan.id))
            if plan.changes_item:
                _write_item(session, item, plan)
            for refusal in register_item(session, item, prefix):
                plan.findings.append(Finding("warning", "cdoi", refusal, plan.id))
            _write_files(library, session, item, plan)
    return plan.outcome()


def _write_item(session: Session, item: Item, plan: ItemPlan) -> None:
    for name, value in (plan.columns | {"fingerprint": plan.fingerprint}).items():
        setattr(item, name, value)
    if plan.revokes_opening:
        item.corrections = corrections.without_openings(item.corrections or {}) or None
    if item.state == WAITING and item.extent:
        item.state, item.added = PUBLISHED, now()
    session.add(item)
    session.flush()
    plan.write_parts(session, item)
    index_text(session.connection(), item.key)
    corrections.reapply(session, item)
    # After the slow part: a harvester that looked meanwhile asks only for later times.
    item.changed = now()


def _write_files(library: Library, session: Session, item: Item, plan: ItemPlan) -> None:
    is_delivered = StoredFile.role != STAFF_COVER
    if leaving := listed_files(session, item.id, is_delivered) - {file.stored for file in plan.files.values()}:
        library.store.mark(item.id, leaving)
    session.execute(delete(StoredFile).where(StoredFile.item_key == item.key, is_delivered))
    rows = [
        (item.key, f.role, f.name, f.stored, f.size, f.source_sha256, f.stamp, compact_json(f.facts), f.reading)
        for f in plan.files.values()
    ]
    columns = "item_key, role, name, stored, size, source_sha256, stamp, facts, reading"
    insert_rows(session.connection(), f"{StoredFile.__tablename__} ({columns})", rows)
