"""Says how an item stands at the centre, from what that centre has acknowledged."""

import enum
from typing import NamedTuple

from viewer.collection.models import PUBLISHED
from viewer.exchange.union.failures import trouble_with
from viewer.exchange.union.ledger import Ledger, UnionRecord
from viewer.exchange.union.plan import STEPS, plan_for, standing_in
from viewer.messages import Message
from viewer.settings import Settings

__all__: list[str] = []


class Settled(enum.StrEnum):
    """What the centre has of an item for which nothing waits."""

    RECORD = "record"
    # On a record that is not this library's to change.
    HOLDING = "holding"
    NOTHING = "nothing"


class Line(NamedTuple):
    sent: UnionRecord
    title: str | None
    waiting: list[Message]
    trouble: Message | None
    settled: Settled | None = None


def line_of(ledger: Ledger, settings: Settings, item_id: str) -> Line:
    item, plan = ledger.item(item_id), plan_for(ledger, settings, item_id)
    waiting = [STEPS[step.name] for step in plan.steps if step.item_id == item_id]
    senders = {*(step.item_id for step in plan.steps), *plan.obstacles}
    waiting += [Message("goes with {id}", id=sender) for sender in sorted(senders - {item_id})]
    if senders:
        settled = None
    elif item and item.state == PUBLISHED:
        settled = Settled.RECORD if plan.keeps_record else Settled.HOLDING
    else:
        settled = Settled.NOTHING
    trouble = trouble_with(ledger, settings, plan)
    return Line(standing_in(ledger, item_id), item.title if item else None, waiting, trouble, settled)
