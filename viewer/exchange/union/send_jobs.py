"""Sends to the union catalogue as a job, which keeps count of what the centre has accepted."""

import contextlib
import time
from collections import Counter
from collections.abc import Sequence

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from viewer.collection.jobs import UNDER_WAY, Columns, Job, JobQueue, start_job
from viewer.collection.library import Library
from viewer.deliveries.progress import Progress
from viewer.exchange.union import sending
from viewer.exchange.union.ledger import centre_key
from viewer.messages import Message, Problem

__all__: list[str] = []

UNION_QUEUE = JobQueue("union", "union-jobs.lock")


@UNION_QUEUE.job("union-send", Message("Send to the centre"))
def send_job(library: Library, job: Job, progress: Progress) -> Columns:
    # For a send from the command line.
    while sending.is_sending(library):
        progress.advanced(0)
        time.sleep(0.5)
    if job.path != centre_key(library.settings):
        raise Problem(Message("The centre's address or the member code was changed while this waited."))
    with library.reading() as session:
        # After a restart. What failed is tried, and counted, again.
        counts = Counter(session.get_one(Job, job.key).result or {})
        del counts["failed"]
    outcomes = sending.send_changes(library, job.who, (job.arguments or {})["ids"], progress)
    with contextlib.closing(outcomes):
        for done in outcomes:
            counts[done.step if done.status == "sent" else "failed"] += 1
            # At once, since a job that is cancelled or fails returns nothing.
            with library.writing() as session:
                session.execute(update(Job).where(Job.key == job.key).values(result=dict(counts)))
            if done.stops_the_send:
                raise Problem(Message("It stopped at {id}, and nothing after that was sent.", id=done.item_id))
    return {"result": dict(counts)}


def start_send(library: Library, who: str, ids: Sequence[str]) -> int:
    """Raises `Problem` if they cannot be sent, or a send is under way."""
    sending.require_settings(library)
    settings = library.settings
    sending.ids_to_send(library, settings, ids)
    with library.reading() as session:
        if (job := job_to_show(session, centre_key(settings))) and job.is_under_way:
            raise Problem(Message("Records are being sent now. Please wait until that has finished."))
    label, arguments = " ".join(ids), {"ids": list(ids)}
    return start_job(
        library, send_job, who, label=label, path=centre_key(settings), arguments=arguments, unless_under_way=True
    )


def job_to_show(session: Session, centre: str) -> Job | None:
    """Gives the send that is under way, or else the last one to that centre."""
    sends = select(Job).where(Job.step == send_job.step).order_by(Job.key.desc()).limit(1)
    return session.scalar(sends.where(Job.state.in_(UNDER_WAY))) or session.scalar(sends.where(Job.path == centre))


def summary(job: Job) -> Message:
    counts = Counter(job.result or {})
    if not counts:
        return Message("Nothing was sent.")
    return Message(
        "The centre accepted {create:,} new records, {update:,} changed records, {hold:,} holdings and {drop:,} "
        "deletions of holdings. {failed:,} failed.",
        **{name: counts[name] for name in ("create", "update", "hold", "drop", "failed")},
    )
