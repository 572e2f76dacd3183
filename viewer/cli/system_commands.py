"""Runs the operating system's own tools."""

import locale
import subprocess

from viewer.messages import Message, Problem

__all__: list[str] = []


def run_tool(*command: str, must_succeed: bool = True, timeout: float = 120) -> bool:
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=timeout)
        cause = (done.stderr or done.stdout).decode(locale.getencoding(), "replace").strip() or str(done.returncode)
        if not done.returncode:
            return True
    except (OSError, subprocess.TimeoutExpired) as error:
        cause = str(error)
    if must_succeed:
        raise Problem(Message("{tool} failed: {cause}", tool=command[0], cause=cause))
    return False
