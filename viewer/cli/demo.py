import dataclasses
import datetime
import secrets
from pathlib import Path

import click
import platformdirs

from viewer import file_moves
from viewer.cli.console import COMMAND_LINE, Console
from viewer.cli.serve import address_options, run_server
from viewer.messages import Message


@click.command()
@address_options
@click.pass_obj
def demo(console: Console, host: str, port: int) -> None:
    """Write a sample delivery, load it into a home of its own, and serve it."""
    from viewer import sample
    from viewer.cli.demo_exhibition import add_exhibition
    from viewer.cli.summary import load_and_summarise
    from viewer.web.server import listen

    listener = listen(host, port)
    folder = platformdirs.user_cache_path("shuying", appauthor=False) / f"demo-{sample.edition()}"
    name = console.settings.library_name or "示例市图书馆"
    console.settings = dataclasses.replace(
        console.settings,
        home=folder / "home",
        database_url="",
        library_name=name,
        load_folders=(folder / "disk",),
        cdoi_prefix=sample.CDOI_PREFIX,
        union_url="",
    )
    disk, partial = folder / "disk", folder / "unfinished"
    if not disk.exists():
        console.tell(Message("Writing a sample delivery in {folder}. This happens only once…", folder=str(disk)))
        file_moves.discard_tree(partial)
        sample.write_demo(partial)
        file_moves.rename(partial, disk)
    load_and_summarise(console, [disk], replace=True)
    _add_own_books(console, folder / "own")
    _shelve_open_items_first(console)
    with console.library() as library:
        add_exhibition(library)
    console.tell(_one_time_account(console), bold=True)
    console.start_log(to_terminal=True)
    run_server(console, listener)


def _add_own_books(console: Console, folder: Path) -> None:
    from viewer import sample
    from viewer.collection.loading import adding

    if not any(folder.glob("*.pdf")):
        sample.write_own_books(folder)
    with console.library() as library:
        adding.add(library, adding.Adding([folder], "public", True))


def _shelve_open_items_first(console: Console) -> None:
    """Shelves begin with the newest item, and a newcomer should not be met by the one that is locked."""
    from sqlalchemy import select

    from viewer.collection.models import Item, now

    with console.library() as library, library.writing() as session:
        latest = now()
        for place, item in enumerate(session.scalars(select(Item).order_by(Item.restriction.is_not(None), Item.id))):
            item.added = latest - datetime.timedelta(seconds=place)


def _one_time_account(console: Console) -> Message:
    from viewer.collection import accounts

    password = secrets.token_urlsafe(9)
    with console.library() as library, library.writing() as session:
        if user := session.get(accounts.User, "demo"):
            accounts.set_password(user, password)
        else:
            accounts.add_user(session, COMMAND_LINE, "demo", password, administrator=True)
    return Message(
        "The staff desk is at /staff/. Until the demo starts again, sign in as demo with {password}", password=password
    )
