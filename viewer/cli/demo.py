import dataclasses
import shutil

import click
import platformdirs

from viewer.cli.console import Console
from viewer.cli.serve import address_options, run_server
from viewer.messages import Message


@click.command()
@address_options
@click.pass_obj
def demo(console: Console, host: str, port: int) -> None:
    """Write a sample delivery, load it into a home of its own, and serve it."""
    from viewer import sample
    from viewer.cli.summary import load_and_summarise
    from viewer.web.server import listen

    listener = listen(host, port)
    folder = platformdirs.user_cache_path("shuying", appauthor=False) / f"demo-{sample.edition()}"
    name = console.settings.library_name or "示例市图书馆"
    console.settings = dataclasses.replace(console.settings, home=folder / "home", database_url="", library_name=name)
    disk, partial = folder / "disk", folder / "unfinished"
    if not disk.exists():
        console.tell(Message("Writing a sample delivery in {folder}. This happens only once…", folder=str(disk)))
        shutil.rmtree(partial, ignore_errors=True)
        sample.write_demo(partial)
        partial.rename(disk)
    load_and_summarise(console, [disk], replace=True)
    console.start_log(to_terminal=True)
    run_server(console, listener)
