import contextlib
import sys

import click

from viewer.cli.console import Console
from viewer.messages import Message, Problem

__all__: list[str] = []


@click.command()
@click.option("--yes", is_flag=True, help="Do not ask first.")
@click.pass_obj
def bind(console: Console, yes: bool) -> None:
    """Bind the home's files to this database, after one of them was replaced on purpose. Nothing is deleted."""
    from sqlalchemy.exc import SQLAlchemyError

    from viewer.collection import binding, library
    from viewer.collection.store import Store

    store = Store(console.settings.home / "files")
    try:
        engine = library.connect(console.settings)
        binding.refuse_unfinished_restore(store)
        found = binding.compare(engine, store)
    except (OSError, SQLAlchemyError, ImportError) as error:
        cause = library.failure_cause(error)
        raise Problem(
            Message("The library in {home} cannot be opened: {cause}.", home=str(console.settings.home), cause=cause)
        ) from None
    engine.dispose()
    names = {"folder": str(store.folder), "database": binding.database_name(engine)}
    console.tell(found.in_words())
    question = Message("Bind {folder} to the database {database}? Stop the server first.", **names)
    if not yes and not click.confirm(console.text(question)):
        sys.exit(1)
    with contextlib.closing(library.ReboundLibrary(console.settings)):
        console.tell(Message("{folder} is bound to the database {database}.", **names))
