import contextlib
import os
import subprocess
import sys
import threading
from collections.abc import Iterator

import click

from viewer.cli.console import Console
from viewer.messages import Message

_WITH_PARENT = "SHUYING_WORKER_ENDS_WITH_INPUT"


@click.command()
@click.pass_obj
def worker(console: Console) -> None:
    """Run the desk's checks and loads, apart from a server that was started with --no-worker."""
    if os.environ.get(_WITH_PARENT):
        # On Windows, a read that waits on standard input blocks starting any child that would inherit it.
        pipe = os.dup(0)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        threading.Thread(target=_end_with_input, args=(pipe,), daemon=True).start()
    else:
        console.tell(Message("Waiting for the desk's jobs (Ctrl+C stops it)"))
    from viewer.collection.staff.jobs import Jobs

    with console.library() as library, contextlib.suppress(KeyboardInterrupt):
        Jobs(library).work()


def _end_with_input(pipe: int) -> None:
    """The pipe closes however the server ends. A job that is cut short is taken up at the next start."""
    os.read(pipe, 1)
    os._exit(0)


@contextlib.contextmanager
def worker_beside(console: Console) -> Iterator[None]:
    settings = console.settings
    given = {_WITH_PARENT: "1", "SHUYING_HOME": str(settings.home), "SHUYING_DATABASE_URL": settings.database_url}
    process = subprocess.Popen(
        [sys.executable, "-m", "viewer", "worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        env=os.environ | given,
    )
    if hasattr(os, "setpriority"):
        os.setpriority(os.PRIO_PROCESS, process.pid, max(5, os.getpriority(os.PRIO_PROCESS, 0)))  # Readers come first.
    with contextlib.closing(process.stdin) if process.stdin else contextlib.nullcontext():
        yield
