import sys
from pathlib import Path

import click

from viewer.cli.console import Console
from viewer.messages import Message


@click.group()
def export() -> None:
    """Write the catalogue for another system."""


@export.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--encoding", type=click.Choice(["utf-8", "gb18030"], case_sensitive=False), default="utf-8", help="Of ISO 2709."
)
@click.pass_obj
def marc(console: Console, file: Path, encoding: str) -> None:
    """Write every published item as CNMARC: MARCXML if FILE ends in .xml, and otherwise ISO 2709."""
    from viewer.exchange.marc import export

    with console.library() as library, library.reading() as session, console.writing(file) as out:
        count, left_out = export(session, console.site(), "marcxml" if file.suffix.lower() == ".xml" else encoding, out)
    console.tell(Message("{count:record|records}", count=count))
    for message in left_out:
        console.complain(message)
    sys.exit(bool(left_out))
