"""Keeps a worker running beside the server."""

import contextlib
import logging
import os
import subprocess
import sys
import threading
import time

from viewer.settings import Settings

__all__: list[str] = []

log = logging.getLogger(__name__)
# Tells a worker to end when its standard input closes, which happens however the server ends.
WITH_PARENT = "SHUYING_WORKER_ENDS_WITH_INPUT"
# Its values: this worker starts with the server, or in place of one that died.
FIRST, RESTARTED = "1", "restarted"
_SHORTEST_PAUSE, _LONGEST_PAUSE = 1, 60
# A fork during a start would inherit the pipe on which the start waits, and hold it open.
_starting = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_starting.acquire, after_in_parent=_starting.release, after_in_child=_starting.release)


class Supervisor:
    def __init__(self, settings: Settings) -> None:
        from viewer.collection.desk_settings import fixed_by

        given = {
            WITH_PARENT: FIRST,
            "SHUYING_HOME": str(settings.home),
            "SHUYING_DATABASE_URL": settings.database_url,
            "SHUYING_CDOI_PREFIX": settings.cdoi_prefix if fixed_by(settings, "cdoi_prefix") else "",
        }
        self._environment, self._owner = os.environ | given, os.getpid()
        self._stopping = threading.Event()
        self._process = self._start()
        threading.Thread(target=self._restart_until_stopped, name="supervisor", daemon=True).start()

    def _start(self) -> "subprocess.Popen[bytes]":
        with _starting:
            return subprocess.Popen(
                [sys.executable, "-m", "viewer", "worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                env=self._environment,
                # Ctrl+C is for the server, which then ends the worker.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )

    def _restart_until_stopped(self) -> None:
        pause = _SHORTEST_PAUSE
        while True:
            started = time.monotonic()
            self._process.wait()
            if self._stopping.is_set():
                return
            self._close_input()
            if time.monotonic() - started > _LONGEST_PAUSE:
                pause = _SHORTEST_PAUSE
            log.error("the worker has died, and is started again in %s s", pause)
            if self._stopping.wait(pause):
                return
            self._environment[WITH_PARENT] = RESTARTED
            pause = min(pause * 2, _LONGEST_PAUSE)
            try:
                self._process = self._start()
            except OSError as error:
                log.error("the worker cannot be started: %s", error)

    def _close_input(self) -> None:
        if self._process.stdin:
            self._process.stdin.close()

    def close(self) -> None:
        # gunicorn's processes are forks of the server, and come through here too when they end.
        if os.getpid() == self._owner:
            self._stopping.set()
            self._close_input()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(5)
