import _thread
import contextlib
import os
import signal
import threading
import time
from collections.abc import Iterator

import click

from viewer.cli.console import Console
from viewer.cli.supervisor import WITH_PARENT, Supervisor
from viewer.messages import Message

_SECONDS_TO_STOP = 3


@click.command()
@click.pass_obj
def worker(console: Console) -> None:
    """Run the desk's jobs, apart from a server that was started with --no-worker."""
    from viewer.collection.staff import duty

    with contextlib.suppress(KeyboardInterrupt):
        signal.signal(signal.SIGTERM, duty.interrupt)
        # A shell starts a background command with Ctrl+C ignored.
        if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
            signal.signal(signal.SIGINT, duty.interrupt)
        if os.environ.get(WITH_PARENT):
            # On Windows, a read that waits on standard input blocks starting any child that would inherit it.
            pipe = os.dup(0)
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            threading.Thread(target=_end_with_input, args=(pipe,), daemon=True).start()
        else:
            console.tell(Message("Waiting for the desk's jobs (Ctrl+C stops it)"))
        from viewer.collection.backup.schedule import SafekeepingJobs
        from viewer.collection.ocr.jobs import OcrJobs
        from viewer.collection.staff.jobs import Jobs
        from viewer.exchange.node.harvesting import keep_harvesting
        from viewer.exchange.workbook_jobs import WorkbookJobs

        with console.library() as library:
            threading.Thread(target=WorkbookJobs(library).work, name="workbooks", daemon=True).start()
            threading.Thread(target=SafekeepingJobs(library).work, name="safekeeping", daemon=True).start()
            threading.Thread(target=OcrJobs(library).work, name="ocr", daemon=True).start()
            threading.Thread(target=keep_harvesting, args=(library,), name="harvest", daemon=True).start()
            Jobs(library).work()


def _end_with_input(pipe: int) -> None:
    """The pipe closes however the server ends. A job that is cut short is taken up at the next start."""
    from viewer.collection.staff import duty

    os.read(pipe, 1)
    _thread.interrupt_main(signal.SIGTERM)
    time.sleep(_SECONDS_TO_STOP)
    duty.remove_markers()
    os._exit(0)


@contextlib.contextmanager
def worker_beside(console: Console) -> Iterator[None]:
    with contextlib.closing(Supervisor(console.settings)):
        yield
