"""Starts the server at boot: as a scheduled task on Windows, and with systemd on Linux."""

import os
import sys
import time
from pathlib import Path

import click

from viewer.cli import systemd, windows_task
from viewer.cli.console import Console
from viewer.cli.serve import fetch_own, own_address
from viewer.messages import Message, Problem
from viewer.settings import DECLARED, PREFIX

__all__: list[str] = []

# An upgrade may have a home to migrate first.
_START_SECONDS = 120
_system = windows_task if sys.platform == "win32" else systemd


@click.group()
def service() -> None:
    """Start the server whenever this computer starts."""


@service.command()
@click.option("--host", default="0.0.0.0", show_default=True, help="0.0.0.0 lets other computers connect.")
@click.option("--port", default=8000, show_default=True, type=click.IntRange(1, 65535), help="The port to serve on.")
@click.option("--account", hidden=True)
@click.pass_obj
def install(console: Console, host: str, port: int, account: str | None) -> None:
    """Start the server now and at each boot. After an upgrade, run it again."""
    if given := [name for name in (PREFIX + name.upper() for name in DECLARED) if os.environ.get(name)]:
        # It would start with another database, or let other networks in.
        raise Problem(
            Message(
                "A service does not see this terminal's variables. Move these into settings.toml first: {names}",
                names=", ".join(given),
            )
        )
    home = console.settings.home
    home.mkdir(parents=True, exist_ok=True)
    arguments = ["-X", "utf8", "-m", "viewer", "--home", str(home), "serve", "--host", host, "--port", str(port)]
    if sys.platform == "win32" and not windows_task.is_elevated():
        again = ["--home", str(home), "service", "install", "--host", host, "--port", str(port)]
        windows_task.run_elevated([*again, "--account", windows_task.own_account()])
    else:
        _system.install(Path(sys.executable), arguments, home, port, account)
    # With an account, this is the copy that Windows ran as an administrator, and the first one waits.
    if not account and not _answers_in_time(own_address(host, port)):
        raise Problem(
            Message(
                "Shuying is set to start with this computer, but does not answer on port {port}. The cause may be in "
                "{log}. Another program may have the port.",
                port=port,
                log=str(home / "shuying.log"),
            )
        )
    console.tell(Message("Shuying now starts with this computer, and serves on port {port}.", port=port), bold=True)


def _answers_in_time(address: str) -> bool:
    deadline = time.monotonic() + _START_SECONDS
    while b'"version"' not in fetch_own(f"{address}health"):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.5)
    return True


@service.command()
@click.pass_obj
def remove(console: Console) -> None:
    """Stop the server, and no longer start it at boot. The library is kept."""
    if sys.platform == "win32" and not windows_task.is_elevated():
        windows_task.run_elevated(["service", "remove"])
    else:
        _system.remove()
    console.tell(Message("Shuying no longer starts with this computer. The library is kept."), bold=True)
