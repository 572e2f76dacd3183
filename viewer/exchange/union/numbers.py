"""Reads control numbers, and notes those that staff or a delivery give."""

import re

from viewer.exchange.union import failures
from viewer.exchange.union.ledger import ASSUMED, CONTROL_NUMBER, UNKNOWN, Ledger

__all__: list[str] = []


def number_in(text: str) -> tuple[str | None, str] | None:
    """Gives 049$a and $b from $$aA420000HBT$$bUCS01000486789, or from the control number alone."""
    control, origin = CONTROL_NUMBER.search(text.upper()), re.search(r"[A-Z]\d{6}[A-Z]{3}", text.upper())
    return (origin[0] if origin else None, control[0]) if control else None


def delivered_is_not_noted(ledger: Ledger, item_id: str) -> bool:
    row = ledger.row(item_id)
    return ledger.own_number(item_id) != ((row.origin, row.control) if row else (None, None))


def note_delivered(ledger: Ledger, item_id: str) -> None:
    """Copies the delivered number into the item's row, where other items with the same number find it."""
    if delivered_is_not_noted(ledger, item_id):
        number, row = ledger.own_number(item_id), ledger.row_to_change(item_id)
        (row.origin, row.control), row.is_delivered = number, True


def set_number(ledger: Ledger, member: str, item_id: str, origin: str | None, control: str) -> None:
    """Gives the number to the item and the volumes on its record. An empty one says that they have no record."""
    volumes, (old_origin, old_control) = ledger.volumes_on_its_record(item_id), ledger.number(item_id)
    # The record may be any library's, so a code that was not given is never taken to be this one's.
    origin = origin or (old_origin if control == old_control else None)
    rows = list(map(ledger.row_to_change, volumes))
    was_lost = any(row.unanswered or row.answer_was_lost for row in rows)
    # The lost answer may have been that another library had the record.
    is_ours = was_lost and bool(member) and origin == member
    if (old := ledger.acknowledged(old_control)) and (control, origin) != (old_control, old_origin):
        if old.holding_digest == ASSUMED and (is_ours or not old.creator):
            old.holding_digest = None
        if old.creator in volumes and (was_lost or not control):
            old.creator = old.record_digest = None
    for row in rows:
        row.origin, row.control, row.is_delivered = origin, control, False
        row.unanswered, row.answer_was_lost = False, was_lost and bool(control)
        failures.forget(row)
    if not control:
        return
    known = ledger.acknowledgement_to_change(control)
    known.origin = origin or known.origin
    # A creation that did arrive left a record and a holding, in a state that is not known.
    if was_lost and control != old_control and known.holding_digest:
        known.holding_digest = UNKNOWN
    elif was_lost and not known.holding_digest and (control, origin) != (old_control, old_origin):
        known.holder, known.holding_digest = item_id, ASSUMED
    if is_ours and not known.creator:
        known.creator, known.record_digest = item_id, ASSUMED
