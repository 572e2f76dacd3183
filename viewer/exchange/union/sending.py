"""Sends what has changed, one item at a time, and keeps each answer before it goes on."""

import contextlib
import logging
import re
from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

from filelock import FileLock, Timeout
from sqlalchemy import select, update

from viewer.collection.change_log import record
from viewer.collection.library import Library
from viewer.collection.listing import find_item
from viewer.collection.revision import lock_for_write
from viewer.exchange.union import centre
from viewer.exchange.union.plan import (
    CONTROL_NUMBER,
    STEPS,
    Step,
    UnionRecord,
    concerned_ids,
    sender_for,
    standing,
    steps_for,
)
from viewer.formats.cnmarc import Record
from viewer.messages import Message, Problem

log = logging.getLogger(__name__)
# A digest that matches nothing, so that the record or holding is sent again.
_UNKNOWN = "unknown"
UNANSWERED = Message(
    "Its new record was sent, but no answer came. Look it up in the union catalogue, then enter its control number, "
    "or mark it as not there. Until then it is not sent again."
)


class Sent(NamedTuple):
    item_id: str
    status: Literal["sent", "planned", "failed"]
    message: Message
    # On a dry run, the request without its secrets.
    request: dict[str, str] | None = None
    record: Record | None = None


@contextlib.contextmanager
def sole_sender(library: Library) -> Iterator[None]:
    try:
        with FileLock(library.home / "union.lock", timeout=0.2):
            yield
    except Timeout:
        raise Problem(Message("Records are being sent now. Please wait until that has finished.")) from None


def is_sending(library: Library) -> bool:
    try:
        with sole_sender(library):
            return False
    except Problem:
        return True


def require_settings(library: Library) -> None:
    if missing := centre.missing_settings(library.settings):
        raise Problem(Message("These settings are needed first: {names}.", names=", ".join(missing)))


def _ids(library: Library, wanted: Sequence[str]) -> Sequence[str]:
    with library.reading() as session:
        concerned = session.scalars(select(concerned_ids())).all()
    if unknown := sorted(set(wanted) - set(concerned)):
        raise Problem(Message("No published item has the number {id}.", id=unknown[0]))
    with library.reading() as session:
        senders = [sender_for(session, standing(session, item_id)) for item_id in wanted]
    return list(dict.fromkeys([*senders, *wanted])) or sorted(concerned)


def _planned(library: Library, item_id: str) -> tuple[UnionRecord, list[Step]]:
    with library.reading() as session:
        sent = standing(session, item_id)
        if sent.unanswered:
            raise Problem(UNANSWERED)
        return sent, steps_for(session, library.settings, sent)


def dry_run(library: Library, wanted: Sequence[str] = ()) -> Iterator[Sent]:
    for item_id in _ids(library, wanted):
        try:
            for step in _planned(library, item_id)[1]:
                yield Sent(
                    item_id, "planned", STEPS[step.name], centre.shown(library.settings, step.request), step.record
                )
        except Problem as problem:
            yield Sent(item_id, "failed", problem.message)


def send_changes(library: Library, who: str, wanted: Sequence[str] = ()) -> Iterator[Sent]:
    """It stops at a failure that the other records would meet too."""
    require_settings(library)
    with sole_sender(library):
        for item_id in _ids(library, wanted):
            try:
                sent, steps = _planned(library, item_id)
                for step in steps:
                    yield _send(library, who, sent, step)
            except Problem as problem:
                yield Sent(item_id, "failed", problem.message)
                if isinstance(problem, centre.Unanswered) or getattr(problem, "of_the_service", False):
                    return


def send_unattended(library: Library, who: str, wanted: Sequence[str]) -> None:
    """Each failure is kept with its item, where the desk shows it."""
    with contextlib.suppress(Problem):
        for done in send_changes(library, who, wanted):
            log.info("union catalogue: %r %s %r", done.item_id, done.status, str(done.message))


def _send(library: Library, who: str, sent: UnionRecord, step: Step) -> Sent:
    def keep(**columns: Any) -> None:
        for name, value in columns.items():
            setattr(sent, name, value)
        with library.writing() as session:
            session.merge(sent)
            if "holding_digest" in columns:
                # Another volume may have sent the holding that this has replaced or deleted.
                others = (UnionRecord.control == sent.control, UnionRecord.item_id != sent.item_id)
                session.execute(update(UnionRecord).where(*others).values(holding_digest=None))
            if columns.keys() >= step.then.keys():
                record(
                    session, who, Message("Sent to the union catalogue: {step}", step=STEPS[step.name]), sent.item_id
                )

    creating = step.name == "create"
    if creating:
        _mark_unanswered(library, sent.item_id)
    try:
        answer = centre.send(library.settings, step.request)
        number = _number_in(answer, library.settings.union_member) if creating else {}
        if number is None:
            raise centre.Unanswered(Message("The centre's answer could not be read."))
    except Problem as problem:
        unsure = creating and isinstance(problem, centre.Unanswered)
        if isinstance(problem, centre.Unanswered) and not creating:
            for name in step.then:
                setattr(sent, name, _UNKNOWN)
        keep(unanswered=unsure, failure=problem.message.to_json())
        if unsure:
            raise centre.Unanswered(UNANSWERED) from None
        raise
    keep(unanswered=False, failure=None, **number, **step.then)
    return Sent(sent.item_id, "sent", Message("{step}, {control}", step=STEPS[step.name], control=sent.control or ""))


def _mark_unanswered(library: Library, item_id: str) -> None:
    """Committed before the request leaves, so that a crash counts as a lost answer too."""
    with library.writing() as session:
        lock_for_write(session)
        sent = standing(session, item_id)
        # The lock file does not reach a server with a home of its own on the same database.
        if sent.unanswered or sent.control:
            raise Problem(Message("Records are being sent now. Please wait until that has finished."))
        sent.unanswered = True
        session.add(sent)


def _number_in(text: str, member: str) -> dict[str, str] | None:
    """From $$aA420000HBT$$bUCS01000486789, or the control number alone."""
    control, origin = CONTROL_NUMBER.search(text.upper()), re.search(r"[A-Z]\d{6}[A-Z]{3}", text.upper())
    return control and {"control": control[0], "origin": origin[0] if origin else member}


def settle(library: Library, who: str, item_id: str, control: str | None) -> None:
    """Records what staff found at the centre: the item's control number, or with None that it is not there."""
    member = library.settings.union_member
    number = _number_in(control, "") if control is not None else {}
    if number is None:
        raise Problem(
            Message("A control number is like UCS01000486789. The source library's code may stand before it.")
        )
    with sole_sender(library), library.writing() as session:
        if not find_item(session, item_id) and not session.get(UnionRecord, item_id):
            raise Problem(Message("No published item has the number {id}.", id=item_id))
        sent = standing(session, item_id)
        # A creation that did arrive left a record and a holding, in a state that is not known. But the lost answer
        # may have been that another library had the record, so only this library's code in its 049 makes it ours.
        arrived = sent.unanswered and bool(number)
        ours = arrived and bool(member) and member in (control or "").upper()
        if not number or number["control"] != sent.control:
            sent.record_digest, sent.holding_digest = _UNKNOWN if ours else None, _UNKNOWN if arrived else None
        # The record may be any library's, so a code that was not given is never taken to be this one's.
        known = sent.origin if number.get("control") == sent.control else None
        sent.control, sent.origin = number.get("control", ""), number.get("origin") or known
        sent.unanswered, sent.failure = False, None
        session.merge(sent)
        record(
            session,
            who,
            Message("Set the union catalogue's control number to {control}", control=sent.control or "—"),
            item_id,
        )
