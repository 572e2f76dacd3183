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


@export.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.pass_obj
def immersive(console: Console, file: Path) -> None:
    """Write every published immersive resource: as RDF/XML if FILE ends in .rdf or .xml, and otherwise JSON-LD."""
    from viewer.collection.immersive import as_linked_data, published_resources
    from viewer.formats.immersive_linked import to_jsonld, to_rdfxml

    with console.library() as library, library.reading() as session, console.writing(file) as out:
        resources = [as_linked_data(resource, console.site()) for resource in published_resources(session)]
        out.write((to_rdfxml if file.suffix.lower() in (".rdf", ".xml") else to_jsonld)(resources))
    console.tell(Message("{count:record|records}", count=len(resources)))
