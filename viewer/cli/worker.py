import _thread
import contextlib
import functools
import os
import signal
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import click

from viewer.cli.console import Console
from viewer.cli.supervisor import RESTARTED, WITH_PARENT, Supervisor
from viewer.messages import Message

_SECONDS_TO_STOP = 3


@click.command()
@click.pass_obj
def worker(console: Console) -> None:
    """Run the desk's jobs, apart from a server that was started with --no-worker."""
    from viewer.collection.jobs import worker_lock

    with contextlib.suppress(KeyboardInterrupt):
        signal.signal(signal.SIGTERM, worker_lock.interrupt)
        # A shell starts a background command with Ctrl+C ignored.
        if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
            signal.signal(signal.SIGINT, worker_lock.interrupt)
        if os.environ.get(WITH_PARENT):
            # On Windows, a read that waits on standard input blocks starting any child that would inherit it.
            pipe = os.dup(0)
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            threading.Thread(target=_end_with_input, args=(pipe,), daemon=True).start()
        else:
            console.tell(Message("Waiting for the desk's jobs (Ctrl+C stops it)"))
        _run_queues(console)


def _run_queues(console: Console) -> None:
    from viewer.collection.backup import BACKUP_QUEUE
    from viewer.collection.jobs import Worker
    from viewer.collection.ocr.jobs import OCR_QUEUE
    from viewer.collection.staff import jobs  # noqa: F401  It declares the jobs of QUEUE.
    from viewer.collection.staff.loading_queue import QUEUE
    from viewer.exchange.node.harvest_jobs import HARVEST_QUEUE
    from viewer.exchange.union.send_jobs import UNION_QUEUE
    from viewer.exchange.workbook_jobs import WORKBOOK_QUEUE

    with console.library() as library:
        worker_of = functools.partial(Worker, library, follows_a_crash=_follows_a_crash(library.home))
        for queue in (WORKBOOK_QUEUE, BACKUP_QUEUE, OCR_QUEUE, HARVEST_QUEUE, UNION_QUEUE):
            threading.Thread(target=worker_of(queue).work, name=queue.name, daemon=True).start()
        worker_of(QUEUE).work()


def _follows_a_crash(home: Path) -> bool:
    """Says whether the last worker died by itself, and not with its server, its console or the computer."""
    import psutil

    if os.environ.get(WITH_PARENT):
        return os.environ[WITH_PARENT] == RESTARTED
    with contextlib.suppress(OSError):
        return bool((home / "worker.running").stat().st_mtime > psutil.boot_time())
    return False


def _end_with_input(pipe: int) -> None:
    """The pipe closes however the server ends. A job that is cut short is taken up at the next start."""
    from viewer.collection.jobs import worker_lock

    os.read(pipe, 1)
    _thread.interrupt_main(signal.SIGTERM)
    time.sleep(_SECONDS_TO_STOP)
    worker_lock.remove_markers()
    os._exit(0)


@contextlib.contextmanager
def worker_beside(console: Console) -> Iterator[None]:
    with contextlib.closing(Supervisor(console.settings)):
        yield
