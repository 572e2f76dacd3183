import contextlib
import os
import sys
from collections.abc import Sequence

import click

from viewer.cli.console import Console
from viewer.messages import Message, Problem

__all__: list[str] = []

_MAX_NAMED = 20


@click.command()
@click.argument("ids", metavar="[ID]...", nargs=-1)
@click.pass_obj
def ocr(console: Console, ids: Sequence[str]) -> None:
    """Find where the characters are on scanned pages, and the text where there is none. It resumes where it stopped."""
    from viewer.cli.progress import progress_bar
    from viewer.collection.listing import find_item
    from viewer.collection.ocr.jobs import MAX_PROCESSES, pages_failed
    from viewer.collection.ocr.running import Recognition
    from viewer.deliveries.findings import cause_of

    with console.library() as library, contextlib.closing(Recognition(library)) as work:
        with library.reading() as session:
            for item_id in ids:
                if not (item := find_item(session, item_id)) or item.kind != "book":
                    raise Problem(Message("The library has no book {id}.", id=item_id))
        with progress_bar(console) as bar:
            try:
                work.run(ids, bar, min(MAX_PROCESSES, os.cpu_count() or 1))
            except OSError as error:
                raise Problem(Message("It stopped: {cause}.", cause=cause_of(error))) from None
        tally = work.tally
        console.log_outcome(library, Message("Recognition"), " ".join(ids)[:200], pages_failed(len(tally.failures)))
    for task, cause in tally.failures[:_MAX_NAMED]:
        console.tell(Message("{id} {page} was not recognised: {cause}.", id=task.item_id, page=task.page, cause=cause))
    console.tell(
        Message(
            "Pages: {recognised:,} recognised, {layered:,} with a text layer of their own, {failed:,} failed. "
            "{texts:,} became searchable.",
            recognised=tally.recognised,
            layered=tally.layered,
            failed=len(tally.failures),
            texts=tally.given_text,
        )
    )
    sys.exit(1 if tally.failures else 0)
