"""The worker and the server as processes: dying, starting again, and Ctrl+C."""

import contextlib
import http.client
import json
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.services import SERVER_VARIABLE
from tests.support import GAZETTEER, command, serving, wait_until
from tests.web.test_scale import fetch
from viewer.cli.supervisor import WITH_PARENT
from viewer.collection.jobs import Job
from viewer.collection.loading import load
from viewer.collection.staff.jobs import Jobs

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name == "nt", reason="needs signals and pgrep")]
# As a terminal starts a command: in a group of its own, which all hears Ctrl+C.
IN_A_TERMINAL = {
    "start_new_session": True,
    "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    "stderr": subprocess.PIPE,
}
# The real worker, with a mishap before one of its methods.
UNLUCKY_WORKER = """
import contextlib, signal, threading, time
from viewer.cli import main
from viewer.collection.jobs import Worker
from viewer.collection.staff import acceptance

def interrupt_is_dropped():
    with contextlib.suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGTERM)

def interrupt_becomes_an_error():
    interrupt_is_dropped()
    raise RuntimeError("connection in transaction status ACTIVE")

def hangs():
    print("hanging", flush=True)
    time.sleep(600)

def unlucky(*arguments, method={method}):
    is_main = threading.current_thread() is threading.main_thread()
    return (is_main and {mishap}()) or method(*arguments)

{method} = unlucky
main()
"""


def start_job(library, disk):
    with contextlib.closing(Jobs(library)) as jobs:
        return jobs.start("test", disk, "disk")


def job(library, key):
    with library.reading() as session:
        return session.get_one(Job, key)


def unlucky_worker(library, method, mishap):
    script = UNLUCKY_WORKER.format(method=method, mishap=mishap)
    return command(library.home) | {"args": [sys.executable, "-c", script, "worker"]}


def test_a_worker_that_dies_is_reported_and_started_again(library, disk):
    with serving(library.home, "serve", "--port", 0) as server:
        wait_until((library.home / "worker.running").exists)
        worker = int(subprocess.check_output(["pgrep", "-P", str(server.pid), "-f", "viewer worker"]))
        assert os.getpriority(os.PRIO_PROCESS, worker) == max(5, os.getpriority(os.PRIO_PROCESS, server.pid))
        os.kill(worker, signal.SIGKILL)
        wait_until(lambda: json.loads(fetch(server.address + "/health")[2])["status"] == "worker stopped")
        key = start_job(library, disk)
        wait_until(lambda: job(library, key).state == "done")
        assert json.loads(fetch(server.address + "/health")[2])["status"] == "ok"
    assert not (library.home / "worker.running").exists()
    assert (library.home / "queue.sqlite3").exists() == (SERVER_VARIABLE not in os.environ)


def test_ctrl_c_stops_a_busy_worker_and_its_job_waits_for_the_next(library, disk):
    key = start_job(library, disk)
    with subprocess.Popen(**command(library.home, "worker"), **IN_A_TERMINAL) as worker:
        try:
            wait_until(lambda: job(library, key).working_on)
            os.killpg(worker.pid, signal.SIGINT)
            assert (worker.communicate(timeout=30)[1], worker.returncode) == ("", 0)
        finally:
            worker.kill()
    assert (job(library, key).state, job(library, key).attempts) == ("queued", 0)


@pytest.mark.parametrize("mishap", ["interrupt_is_dropped", "interrupt_becomes_an_error"])
@pytest.mark.parametrize("method", ["Worker._recover", "acceptance.check_with_plan"])
def test_a_worker_stops_though_its_interrupt_is_lost(method, mishap, library, disk):
    key = start_job(library, disk)
    ended = subprocess.run(**unlucky_worker(library, method, mishap), capture_output=True, timeout=60)
    assert (ended.stderr, ended.returncode) == ("", 0)
    assert (job(library, key).state, job(library, key).attempts) == ("queued", 0)
    assert not (library.home / "worker.running").exists()


def test_a_worker_that_hangs_as_its_server_ends_is_not_taken_for_dead(library):
    started = unlucky_worker(library, "Worker._recover", "hangs")
    started["env"][WITH_PARENT] = "1"
    with subprocess.Popen(**started, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:
        try:
            assert worker.stdout.readline() == "hanging\n"
            assert (library.home / "worker.running").exists()
            worker.stdin.close()
            assert worker.wait(60) == 0
        finally:
            worker.kill()
    assert not (library.home / "worker.running").exists()


@pytest.mark.parametrize("requests_before", [1, 60])
def test_ctrl_c_stops_a_busy_server_cleanly(requests_before, library, site, disk):
    load(library, [disk])
    pages = site.get(f"/api/books/{GAZETTEER}").json["pages"]
    paths = [page[size] for page in pages for size in ("image", "thumbnail")] + ["/search?q=zzz", "/books"] * 8
    statuses, stopped = [], threading.Event()

    def read(path):
        while not stopped.is_set():
            with contextlib.suppress(OSError, http.client.HTTPException):
                statuses.append(fetch(server.address + path)[0])

    with (
        serving(library.home, "serve", "--port", 0, popen=IN_A_TERMINAL, rate_limit=0) as server,
        ThreadPoolExecutor(len(paths)) as readers,
    ):
        try:
            readers.map(read, paths)
            wait_until(lambda: len(statuses) >= requests_before)
            os.killpg(server.pid, signal.SIGINT)
            said = server.communicate(timeout=60)[1]
        finally:
            stopped.set()
    assert (server.returncode, set(statuses)) == (0, {200})
    # A busy machine logs slow requests.
    assert [line for line in said.splitlines() if " slow " not in line and "INFO viewer.requests" not in line] == []
