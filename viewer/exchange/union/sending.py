"""Sends what has changed, one request at a time, and keeps each answer before it goes on."""

import contextlib
import logging
from collections.abc import Generator, Iterator, Sequence
from typing import Literal, NamedTuple

from filelock import FileLock, Timeout
from sqlalchemy import select

from viewer.collection.change_log import record
from viewer.collection.library import Library
from viewer.collection.revision import lock_for_write
from viewer.deliveries.progress import Progress
from viewer.exchange.union import centre, failures, numbers, other_centres
from viewer.exchange.union.ledger import UNKNOWN, Ledger, centre_key
from viewer.exchange.union.plan import STEPS, UNANSWERED, Plan, Step, concerned_ids, plan_for
from viewer.formats.cnmarc import Record
from viewer.messages import Message, Problem
from viewer.settings import Settings

__all__ = [
    "UNANSWERED", "Sent", "dry_run", "is_sending", "log", "require_settings", "send_changes", "send_unattended",
    "settle", "sole_sender",
]  # fmt: skip

log = logging.getLogger(__name__)
_BUSY = Message("Records are being sent now. Please wait until that has finished.")
_ITEMS_AT_ONCE = 200


class Sent(NamedTuple):
    item_id: str
    status: Literal["sent", "planned", "failed"]
    message: Message
    # On a dry run, the request without its secrets.
    request: dict[str, str] | None = None
    record: Record | None = None
    # Its name in `STEPS`, unless no request could be made.
    step: str = ""
    stops_the_send: bool = False


@contextlib.contextmanager
def sole_sender(library: Library) -> Iterator[None]:
    try:
        with FileLock(library.home / "union.lock", timeout=0.2):
            yield
    except Timeout:
        raise Problem(_BUSY) from None


def is_sending(library: Library) -> bool:
    try:
        with sole_sender(library):
            return False
    except Problem:
        return True


def require_settings(library: Library) -> None:
    if missing := centre.missing_settings(library.settings):
        raise Problem(Message("These settings are needed first: {names}.", names=", ".join(missing)))


def ids_to_send(library: Library, settings: Settings, wanted: Sequence[str]) -> list[str]:
    """Gives those that are wanted, or all. Raises `Problem` if they cannot be sent."""
    with library.reading() as session:
        other_centres.require_placed(session)
        concerned = session.scalars(select(concerned_ids(centre_key(settings)))).all()
        ledger = Ledger(session, centre_key(settings))
        for item_id in sorted(set(wanted) - set(concerned)):
            # A withdrawn volume may never have sent anything itself, and still be in its work's holding.
            if not set(ledger.volumes(item_id)).intersection(concerned):
                raise Problem(Message("No published item has the number {id}.", id=item_id))
    return list(dict.fromkeys(wanted)) or sorted(concerned)


def dry_run(library: Library, wanted: Sequence[str] = ()) -> Iterator[Sent]:
    send = _Send(library, library.settings, "")
    for item_id in ids_to_send(library, send.settings, wanted):
        plan = send.untried(item_id)
        yield from (Sent(sender, "failed", obstacle) for sender, obstacle in plan.obstacles.items())
        for step in plan.steps:
            request = centre.shown(send.settings, step.request)
            yield Sent(step.item_id, "planned", STEPS[step.name], request, step.record, step.name)


def send_changes(
    library: Library, who: str, wanted: Sequence[str] = (), progress: Progress | None = None
) -> Generator[Sent, None, None]:
    """Yields each outcome once it is stored. It stops at a failure that the other records would meet too."""
    require_settings(library)
    send, progress = _Send(library, library.settings, who), progress or Progress()
    with sole_sender(library):
        ids = ids_to_send(library, send.settings, wanted)
        progress.started(len(ids))
        for start in range(0, len(ids), _ITEMS_AT_ONCE):
            progress.advanced(0)
            send.note_delivered_numbers(ids[start : start + _ITEMS_AT_ONCE])
        for item_id in ids:
            progress.working_on(item_id)
            for done in send.item(item_id):
                yield done
                if done.stops_the_send:
                    return
            progress.advanced()


def send_unattended(library: Library, who: str, wanted: Sequence[str]) -> None:
    """Sends, and only logs the outcomes. Each failure is kept with its item, where the desk shows it."""
    with contextlib.suppress(Problem):
        for done in send_changes(library, who, wanted):
            log.info("union catalogue: %r %s %r", done.item_id, done.status, str(done.message))


@contextlib.contextmanager
def _changing(library: Library, settings: Settings) -> Iterator[Ledger]:
    with library.writing() as session:
        lock_for_write(session)
        yield Ledger(session, centre_key(settings))


class _Send:
    """One send. It keeps the settings that it began with, so no answer is noted for a centre that did not give it."""

    def __init__(self, library: Library, settings: Settings, who: str) -> None:
        self.library, self.settings, self.who = library, settings, who
        self._tried: set[tuple[str, str]] = set()
        self._has_old_failure = False

    def note_delivered_numbers(self, ids: Sequence[str]) -> None:
        with self.library.reading() as session:
            ledger = Ledger(session, centre_key(self.settings))
            new = [item_id for item_id in ids if numbers.delivered_is_not_noted(ledger, item_id)]
        if new:
            with _changing(self.library, self.settings) as ledger:
                for item_id in new:
                    numbers.note_delivered(ledger, item_id)

    def untried(self, item_id: str) -> Plan:
        """Gives the item's plan, less what this send has met already with another volume."""
        with self.library.reading() as session:
            ledger = Ledger(session, centre_key(self.settings))
            plan = plan_for(ledger, self.settings, item_id)
            self._has_old_failure = failures.has_outlived_its_cause(ledger, self.settings, item_id, plan)
        steps = [step for step in plan.steps if step.subject not in self._tried]
        obstacles = {sender: why for sender, why in plan.obstacles.items() if ("obstacle", sender) not in self._tried}
        self._tried.update((step.subject for step in steps), (("obstacle", sender) for sender in obstacles))
        return Plan(steps, obstacles)

    def item(self, item_id: str) -> Iterator[Sent]:
        plan = self.untried(item_id)
        if self._has_old_failure or plan.obstacles:
            with _changing(self.library, self.settings) as ledger:
                if self._has_old_failure:
                    failures.forget(ledger.row_to_change(item_id))
                for sender, obstacle in plan.obstacles.items():
                    failures.note_obstacle(ledger, sender, obstacle)
        yield from (Sent(sender, "failed", obstacle) for sender, obstacle in plan.obstacles.items())
        gone = None
        for step in plan.steps:
            if gone and step.control == gone:
                continue
            try:
                control = self._change(step, step.control) if step.control else self._create(step)
                message = Message("{step}, {control}", step=STEPS[step.name], control=control)
                yield Sent(step.item_id, "sent", message, step=step.name)
            except Problem as problem:
                if isinstance(problem, centre.Refused) and problem.record_is_gone:
                    gone = step.control
                    self._tried.add(("hold", gone or ""))
                stops = failures.stops_the_send(problem)
                yield Sent(step.item_id, "failed", problem.message, step=step.name, stops_the_send=stops)

    def _create(self, step: Step) -> str:
        # Committed before the request leaves, so that a crash counts as a lost answer too.
        with _changing(self.library, self.settings) as ledger:
            # The lock file does not reach a server with a home of its own on the same database.
            if any(map(ledger.is_unanswered, ledger.volumes(step.item_id))) or ledger.number(step.item_id)[1]:
                raise Problem(_BUSY)
            ledger.row_to_change(step.item_id).unanswered = True
        try:
            if not (number := numbers.number_in(centre.send(self.settings, step.request))):
                raise centre.Unanswered(Message("The centre's answer could not be read."))
        except Problem as problem:
            is_lost = isinstance(problem, centre.Unanswered)
            with _changing(self.library, self.settings) as ledger:
                failures.note_answer(ledger, self.settings, step, problem)
                ledger.row_to_change(step.item_id).unanswered = is_lost
            raise centre.Unanswered(UNANSWERED) if is_lost else problem from None
        origin, control = number[0] or self.settings.union_member, number[1]
        with _changing(self.library, self.settings) as ledger:
            self._note_accepted(ledger, step, control)
            row, known = ledger.row_to_change(step.item_id), ledger.acknowledgement_to_change(control)
            row.origin, row.control, row.is_delivered, row.unanswered = origin, control, False, False
            known.origin, known.creator, known.holder = origin, step.item_id, step.item_id
        return control

    def _change(self, step: Step, control: str) -> str:
        # What the centre has is unknown from when the request leaves until its answer is stored.
        meanwhile: dict[str, str | None] = dict.fromkeys(step.then, UNKNOWN) | {"origin": step.origin}
        if "holding_digest" in step.then:
            meanwhile["holder"] = step.item_id
        with _changing(self.library, self.settings) as ledger:
            numbers.note_delivered(ledger, step.item_id)
            ledger.row_to_change(step.item_id)
            before = _replace(ledger, control, meanwhile)
        try:
            centre.send(self.settings, step.request)
        except Problem as problem:
            with _changing(self.library, self.settings) as ledger:
                failures.note_answer(ledger, self.settings, step, problem)
                if isinstance(problem, centre.Refused):
                    gone = {"record_digest": UNKNOWN, "holding_digest": None}
                    _replace(ledger, control, gone if problem.record_is_gone else before)
            raise
        with _changing(self.library, self.settings) as ledger:
            self._note_accepted(ledger, step, control)
        return control

    def _note_accepted(self, ledger: Ledger, step: Step, control: str) -> None:
        failures.note_answer(ledger, self.settings, step, None)
        _replace(ledger, control, step.then)
        if step.name == "update":
            for row in filter(None, map(ledger.row, ledger.volumes_on_its_record(step.item_id))):
                row.answer_was_lost = False
        what = Message("Sent to the union catalogue: {step}", step=STEPS[step.name])
        record(ledger.session, self.who, what, step.item_id)


def _replace(ledger: Ledger, control: str, columns: dict[str, str | None]) -> dict[str, str | None]:
    """Sets columns of the number's acknowledgement, and returns what they had."""
    known = ledger.acknowledgement_to_change(control)
    before = {name: getattr(known, name) for name in columns}
    for name, value in columns.items():
        setattr(known, name, value)
    return before


@contextlib.contextmanager
def _settling(library: Library, settings: Settings, item_id: str) -> Iterator[Ledger]:
    # A number means something only at one centre.
    require_settings(library)
    with sole_sender(library), _changing(library, settings) as ledger:
        other_centres.require_placed(ledger.session)
        if not ledger.item(item_id) and not ledger.row(item_id):
            raise Problem(Message("No published item has the number {id}.", id=item_id))
        yield ledger


def settle(library: Library, who: str, item_id: str, control: str | None) -> None:
    """Records what staff found at the centre: the item's control number, or with None that it is not there."""
    settings = library.settings
    if not (number := (None, "") if control is None else numbers.number_in(control)):
        raise Problem(
            Message("A control number is like UCS01000486789. The source library's code may stand before it.")
        )
    with _settling(library, settings, item_id) as ledger:
        numbers.set_number(ledger, settings.union_member, item_id, *number)
        what = Message("Set the union catalogue's control number to {control}", control=number[1] or "—")
        record(ledger.session, who, what, item_id)


def settle_holding(library: Library, who: str, item_id: str) -> None:
    """Records that staff found a holding gone, which waits to be deleted and which the centre may refuse to delete."""
    settings = library.settings
    with _settling(library, settings, item_id) as ledger:
        unheld = [
            known for known in ledger.holdings_sent_with(item_id) if not ledger.published_on(known.control, item_id)
        ]
        if not unheld:
            raise Problem(Message("No holding of this item waits to be deleted."))
        for known in unheld:
            known.holding_digest = None
            what = Message("Found no holding on {control} in the union catalogue", control=known.control)
            record(ledger.session, who, what, item_id)


def settle_centre(library: Library, who: str, key: str | None, *, is_this_centre: bool) -> None:
    """Records whether what was sent earlier, to the centre with that key or the last used, went to this one."""
    require_settings(library)
    settings = library.settings
    with sole_sender(library), _changing(library, settings) as ledger:
        other_centres.place(ledger.session, settings, who, key, is_this_centre=is_this_centre)
