"""Keeps each failure with a mark of what failed, so that it is shown only while the same would be sent again."""

import hashlib

from sqlalchemy import update

from viewer.collection.models import stored_message
from viewer.exchange.union import centre
from viewer.exchange.union.ledger import Ledger, UnionRecord
from viewer.exchange.union.plan import Plan, Step
from viewer.messages import Message, Problem
from viewer.settings import Settings

__all__: list[str] = []

_OF_THE_SERVICE = "service "
# Of what could not be sent at all. The plan says why, and the mark only puts the item first in the list.
_OBSTACLE = "obstacle"


def stops_the_send(problem: Problem) -> bool:
    """Says whether the other records would meet it too."""
    return isinstance(problem, centre.Unanswered) or (isinstance(problem, centre.Refused) and problem.of_the_service)


def _mark(settings: Settings, step: Step | None = None) -> str:
    """Marks a request, or without a step the account. It is too short to tell the password by."""
    account = settings.union_url, settings.union_user, settings.union_password, settings.union_key
    short = hashlib.sha256(repr(account).encode()).hexdigest()[:4]
    if not step:
        return _OF_THE_SERVICE + short
    sent = short, step.origin, step.control, step.then, settings.union_schema
    return f"{step.name} {hashlib.sha256(repr(sent).encode()).hexdigest()[:16]}"


def note_answer(ledger: Ledger, settings: Settings, step: Step, problem: Problem | None) -> None:
    """Keeps the step's failure in place of any that the service had before, or forgets that it failed."""
    of_the_service = UnionRecord.centre == ledger.centre, UnionRecord.failed_request.startswith(_OF_THE_SERVICE)
    ledger.session.execute(update(UnionRecord).where(*of_the_service).values(failure=None, failed_request=None))
    row = ledger.row_to_change(step.item_id)
    if problem:
        row.failure = problem.message.to_json()
        row.failed_request = _mark(settings, None if stops_the_send(problem) else step)
    elif row.failed_request == _mark(settings, step):
        forget(row)


def note_obstacle(ledger: Ledger, item_id: str, obstacle: Message) -> None:
    row = ledger.row_to_change(item_id)
    row.failure, row.failed_request = obstacle.to_json(), _OBSTACLE


def forget(row: UnionRecord) -> None:
    row.failure = row.failed_request = None


def has_outlived_its_cause(ledger: Ledger, settings: Settings, item_id: str, plan: Plan) -> bool:
    if not (row := ledger.row(item_id)) or not row.failed_request or item_id in plan.obstacles:
        return False
    return not any(_failure_of(ledger, settings, step) for step in plan.steps if step.item_id == item_id)


def trouble_with(ledger: Ledger, settings: Settings, plan: Plan) -> Message | None:
    """Gives why the plan cannot be sent, or why it failed when it was last sent as it is now."""
    failed = (_failure_of(ledger, settings, step) for step in plan.steps)
    return next(iter(plan.obstacles.values()), None) or next(filter(None, failed), None)


def _failure_of(ledger: Ledger, settings: Settings, step: Step) -> Message | None:
    row = ledger.row(step.item_id)
    is_current = row and row.failed_request in (_mark(settings), _mark(settings, step))
    return stored_message(row.failure) if row and is_current else None
