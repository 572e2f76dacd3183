import sys
from collections.abc import Sequence
from pathlib import Path

import click

from viewer.cli.console import Console
from viewer.cli.remarks import accept_all, accept_remarks_option

__all__: list[str] = []


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@click.option(
    "--rights",
    type=click.Choice(["public", "readers", "library"], case_sensitive=False),
    help="Who may read what no list speaks of. Without it, new items stay in the library.",
)
@click.option(
    "--replace", is_flag=True, help="Confirm that an item may lose pages or sections, or be replaced by its look-alike."
)
@accept_remarks_option
@click.pass_obj
def add(console: Console, paths: Sequence[Path], rights: str | None, replace: bool, accept_remarks: bool) -> None:
    """Add the library's own PDFs, folders of scans and videos.

    Exits with 0 if every item was added, 1 if some were not, and 2 if there was nothing to add.
    """
    from viewer.cli.progress import progress_bar
    from viewer.cli.summary import summarise_report
    from viewer.collection.loading import adding
    from viewer.deliveries.own.reading import UNSAID
    from viewer.messages import Message

    with console.library() as library, progress_bar(console) as bar:
        report = adding.add(library, adding.Adding(paths, rights, replace), bar)
        if accept_remarks:
            accept_all(library, report)
    summarise_report(console, report, is_own=True)
    if any(done.restriction and done.restriction.code is UNSAID.code for done in report.outcomes.values()):
        console.tell(Message("To open to the internet what no list limits, add it again with --rights public."))
    sys.exit(0 if report.succeeded else 1)
