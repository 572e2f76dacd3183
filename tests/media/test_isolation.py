import contextlib
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import wait_until
from viewer.media import isolation
from viewer.media.isolation import run_isolated
from viewer.media.scans import probe
from viewer.messages import Problem


def test_a_crash_is_a_problem_with_the_file_and_the_next_call_works():
    with pytest.raises(Problem, match="crashed"):
        run_isolated(os.abort)
    assert run_isolated(len, b"abc") == 3


def test_a_hang_is_ended(monkeypatch):
    monkeypatch.setattr(isolation, "MAX_SECONDS", 0.2)
    with pytest.raises(Problem, match="too long"):
        run_isolated(time.sleep, 60)


def test_processes_with_a_limit_of_their_own_outlast_the_decoders(monkeypatch):
    monkeypatch.setattr(isolation, "MAX_SECONDS", 0.05)
    with contextlib.closing(isolation.Processes(60)) as processes:
        assert processes.run(time.sleep, 0.3) is None


def test_an_interrupted_call_is_not_damage_and_the_next_works():
    with contextlib.closing(isolation.Processes()) as processes, ThreadPoolExecutor() as threads:
        call = threads.submit(processes.run, time.sleep, 60)
        wait_until(lambda: processes.interrupt() or call.done())
        assert isinstance(call.exception(), InterruptedError)
        assert processes.run(len, b"abc") == 3


def test_errors_keep_their_kind_and_printing_does_no_harm():
    assert run_isolated(print, "noise") is None
    with pytest.raises(Problem, match="not a PDF"):
        run_isolated(probe, b"damaged")
    with pytest.raises(FileNotFoundError):
        run_isolated(open, "absent")


def test_running_out_of_memory_is_not_damage():
    with pytest.raises(OSError, match="out of memory"):
        run_isolated(bytearray, 2**60)


@pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL")
def test_being_killed_by_the_system_is_not_damage():
    with pytest.raises(OSError, match="out of memory"):
        run_isolated(signal.raise_signal, signal.SIGKILL)
