import sys
from collections.abc import Sequence
from pathlib import Path

import click

from viewer.cli.console import Console
from viewer.cli.remarks import accept_remarks_option


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@click.option("--replace", is_flag=True, help="Confirm that an item may lose pages or sections that it has now.")
@accept_remarks_option
@click.pass_obj
def load(console: Console, paths: Sequence[Path], replace: bool, accept_remarks: bool = False) -> None:
    """Load every delivery found under PATH, which is a folder or a zip.

    Exits with 0 if every item was loaded, 1 if some were not, and 2 if no delivery was found.
    """
    from viewer.cli.summary import load_and_summarise

    sys.exit(0 if load_and_summarise(console, paths, replace=replace, accept_remarks=accept_remarks) else 1)
