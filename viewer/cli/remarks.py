"""The remarks that a load did not understand: listing them, and accepting them."""

from typing import TYPE_CHECKING

import click

from viewer.cli.console import COMMAND_LINE, Console
from viewer.deliveries.findings import Finding, some_of
from viewer.messages import Message

if TYPE_CHECKING:
    from viewer.collection.library import Library
    from viewer.collection.loading.report import Report

__all__: list[str] = []

accept_remarks_option = click.option(
    "--accept-remarks", is_flag=True, help="Confirm that none of the remarks that were not understood is a limit."
)


def accept_all(library: "Library", report: "Report") -> None:
    """Rules on every wording that waits, and brings the report up to date."""
    from viewer.collection.staff import remark_queue

    waiting = {remark.key: remark for outcome in report.outcomes.values() for remark in outcome.remarks}
    if not waiting:
        return
    restrictions = remark_queue.rule(library, COMMAND_LINE, dict.fromkeys(waiting.values(), True))
    for outcome in report.outcomes.values():
        outcome.restriction, outcome.remarks = restrictions.get(outcome.id, outcome.restriction), []
    for remark in waiting.values():
        message = Message("Ruled that the remark “{wording}” is no limit", wording=remark.brief)
        report.findings.append(Finding("note", "remark-accepted", message))
    if others := [key for key, reason in restrictions.items() if not reason and key not in report.outcomes]:
        message = Message("These other items have the same remarks, and are open too: {names}.", names=some_of(others))
        report.findings.append(Finding("warning", "remark-accepted", message))


def tell_remarks(console: Console, report: "Report") -> None:
    from viewer.collection.staff.remark_queue import questions_from

    if not (questions := questions_from((done.id, done.title, done.remarks) for done in report.outcomes.values())):
        return
    console.tell()
    console.tell(Message("Remarks that were not understood:"), bold=True)
    for question in questions:
        for line in question.text.splitlines():
            console.tell(line, indent=1, colour="yellow")
        titles = [title or item_id for item_id, title in question.items.items()]
        console.tell(
            Message("In {files}, of {items}", files=some_of(question.files, 3), items=some_of(titles, 5)), indent=3
        )
    console.tell(
        Message("If none is a limit, run this again with --accept-remarks. The desk can rule on them one by one."),
        indent=1,
    )
