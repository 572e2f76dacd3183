import contextlib
import os
import socket
import subprocess
import sys
from collections.abc import Callable
from typing import Any

import click

from viewer.cli.console import Console
from viewer.cli.terminal import stop_clicks_from_pausing
from viewer.cli.worker import worker_beside
from viewer.messages import Message

__all__ = ["address_options", "run_server", "serve"]


def address_options(command: Callable[..., Any]) -> Callable[..., Any]:
    host = click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets other computers connect.")
    port = click.option(
        "--port", default=8000, show_default=True, type=click.IntRange(0, 65535), help="0 takes any free port."
    )
    return host(port(command))


@click.command()
@address_options
@click.option("--no-worker", is_flag=True, help="Leave the desk's jobs to `shuying worker`.")
@click.option(
    "--open", "opens_desk", is_flag=True, help="Open the desk in a browser, also if Shuying is running already."
)
@click.pass_obj
def serve(console: Console, host: str, port: int, no_worker: bool, opens_desk: bool = False) -> None:
    """Serve the library until Ctrl+C is pressed."""
    from viewer.collection.backup import restore_percent
    from viewer.web.server import listen

    console.start_log(to_terminal=True)
    if opens_desk and _is_running(address := own_address(host, port)):
        console.tell(Message("Shuying is running already, at {address}", address=address))
        return _open_in_browser(address + _desk_path(console))
    listener = listen(host, port)
    restore_percent(console.settings)  # Takes back a restore that the desk began and a kill cut short.
    run_server(console, listener, with_worker=not no_worker, opens_desk=opens_desk)


def run_server(
    console: Console, listener: socket.socket, *, with_worker: bool = True, opens_desk: bool = False
) -> None:
    from viewer.web import server

    host, port = listener.getsockname()[:2]
    stop_clicks_from_pausing()
    with contextlib.ExitStack() as running:

        def start() -> None:
            desk = _desk_path(console)
            if with_worker:
                running.enter_context(worker_beside(console))
            _announce(console, host, port, desk)
            if opens_desk:
                _open_in_browser(own_address(host, port) + desk)

        server.serve(console.settings, listener, start)


def own_address(host: str, port: int) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def _desk_path(console: Console) -> str:
    from viewer.collection.library import Library
    from viewer.collection.staff.first_start import open_setup

    with contextlib.closing(Library(console.settings)) as library:
        token = open_setup(library)
    return f"staff/setup?token={token}" if token else "staff/"


def _announce(console: Console, host: str, port: int, desk: str) -> None:
    from viewer.collection.machine import is_loopback, site_addresses

    own, others = own_address(host, port), site_addresses(host, port)
    console.tell(Message("Shuying is open at {address} (Ctrl+C stops it)", address=own), bold=True)
    for address in others:
        console.tell(Message("Readers use {address} and kiosks {address}kiosk/", address=address), indent=1)
    if is_loopback(host) and not console.settings.trusted_proxies:
        console.tell(Message("Only this computer can reach it. --host 0.0.0.0 lets readers and kiosks in."), indent=1)
    if "token" in desk:
        console.tell(Message("There is no account yet. Open this one-time address to set the library up:"), bold=True)
        for address in dict.fromkeys([own, *others[:1]]):
            console.tell(address + desk, indent=1)


def _is_running(address: str) -> bool:
    return b'"edition"' in fetch_own(f"{address}kiosk/status")


def fetch_own(url: str) -> bytes:
    """Gives the start of this computer's own answer, past any proxy, or nothing."""
    import http.client
    import urllib.request

    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with contextlib.suppress(OSError, http.client.HTTPException), direct.open(url, timeout=5) as reply:
        return bytes(reply.read(200))
    return b""


def _open_in_browser(address: str) -> None:
    if sys.platform == "win32":
        with contextlib.suppress(OSError):
            os.startfile(address)
    else:
        # In another process: a browser that is not running yet would be waited for.
        quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.Popen([sys.executable, "-m", "webbrowser", address], start_new_session=True, **quiet)  # type: ignore[call-overload]
