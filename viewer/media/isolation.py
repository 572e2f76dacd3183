"""Runs decoders in another process, so that a file which crashes or hangs one costs nothing else.

The process is started as a module and not by `multiprocessing`, which would import the caller's main script again.
"""

import atexit
import contextlib
import errno
import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import IO, Any, TypeVar

from viewer.messages import Message, Problem

__all__: list[str] = []

# How long a decoder may work without an answer or a report of progress.
MAX_SECONDS = 300
_START = "import sys; sys.path[:] = sys.argv[1:]; from viewer.media.isolation import _serve; _serve()"
# Exit statuses that say nothing about the file. The system kills a process when memory runs out.
_OUT_OF_MEMORY, _KILLED = 12, (-9, -15)
Answer = TypeVar("Answer")


class Processes:
    """Starts a process for each call that finds none idle, and keeps it for the next."""

    def __init__(self, max_seconds: float | None = None) -> None:
        self._max_seconds = max_seconds
        self._idle: list[subprocess.Popen[bytes]] = []
        self._busy: set[subprocess.Popen[bytes]] = set()
        self._lock = threading.Lock()

    def run(
        self, function: Callable[..., Answer], *arguments: Any, progress: Callable[[float], None] | None = None
    ) -> Answer:
        """Returns or raises what a module's `function` does. With `progress`, its last argument stands in for that.

        A crash or a hang is a `Problem` with the file. Running out of memory is an `OSError`, and no verdict on it.
        """
        process = self._idle_process() or _new_process()
        assert process.stdin and process.stdout
        seconds = self._max_seconds or MAX_SECONDS
        self._busy.add(process)
        try:
            _send(process.stdin, (function, arguments, progress is not None, seconds, os.getcwd()))
            kind, value = pickle.load(process.stdout)
            while progress and kind == "progress":
                progress(value)
                kind, value = pickle.load(process.stdout)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            status = process.wait()
            _stop(process)
            if process not in self._busy:
                raise InterruptedError(errno.EINTR, "interrupted") from None
            if status in (_OUT_OF_MEMORY, *_KILLED):
                raise OSError(errno.ENOMEM, "out of memory") from None
            raise Problem(Message("reading it crashed the decoder, or took too long")) from None
        except BaseException:
            _stop(process)
            raise
        finally:
            self._busy.discard(process)
        with self._lock:
            self._idle.append(process)
        if kind == "raised":
            raise value
        return value  # type: ignore[no-any-return]

    def interrupt(self) -> None:
        """Ends the calls under way in other threads. Each raises `InterruptedError`, and no file is blamed."""
        for process in self._busy.copy():
            self._busy.discard(process)
            process.kill()

    def close(self) -> None:
        while process := self._idle_process():
            _stop(process)

    def _idle_process(self) -> "subprocess.Popen[bytes] | None":
        with self._lock:
            while self._idle:
                if (process := self._idle.pop()).poll() is None:
                    return process
                _stop(process)
        return None


_DECODERS = Processes()
run_isolated = _DECODERS.run
atexit.register(_DECODERS.close)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_DECODERS._idle.clear)


def _new_process() -> "subprocess.Popen[bytes]":
    process = subprocess.Popen(
        [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        # Ctrl+C is for the caller, which then stops this process.
        # Linux would not heed a low priority in a session of its own.
        process_group=0,
    )
    assert process.stdout
    try:
        is_ready = process.stdout.read(1)
    except BaseException:
        _stop(process)
        raise
    if not is_ready:
        _stop(process)
        raise OSError(0, "the decoder process did not start")
    return process


def _stop(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    with contextlib.suppress(OSError), process:
        pass  # Leaving the block closes its pipes and waits for it.


def _send(stream: IO[bytes], value: object) -> None:
    stream.write(pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
    stream.flush()


def _serve() -> None:
    """Answers calls until the caller ends, which closes the pipe however it happens."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    calls, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a decoder prints must not be taken for an answer.
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    answers.write(b"!")
    answers.flush()
    while calls.peek(1):
        _answer(calls, answers)


def _answer(calls: IO[bytes], answers: IO[bytes]) -> None:
    def restart_timer() -> None:
        # The one timer that can end a process whose decoder hangs while holding the GIL.
        faulthandler.dump_traceback_later(seconds, exit=True)

    def report(share: float) -> None:
        restart_timer()
        _send(answers, ("progress", share))

    try:
        function, arguments, has_progress, seconds, folder = pickle.load(calls)
        os.chdir(folder)
        restart_timer()
        _send(answers, ("returned", function(*arguments, *([report] if has_progress else []))))
    except MemoryError:
        os._exit(_OUT_OF_MEMORY)  # The call may be half read, so this process cannot go on.
    except (Problem, OSError) as error:
        _send(answers, ("raised", _portable(error)))
    except Exception as error:
        _send(answers, ("raised", RuntimeError(repr(error))))
    finally:
        faulthandler.cancel_dump_traceback_later()


def _portable(error: Problem | OSError) -> Exception:
    """Gives an error that can be pickled, which a library's own subclass of `OSError` may not be."""
    return error if isinstance(error, Problem) else OSError(error.errno, error.strerror or str(error), error.filename)
