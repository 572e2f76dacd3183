import contextlib
import socket
from collections.abc import Callable
from typing import Any

import click

from viewer.cli.console import Console
from viewer.cli.worker import worker_beside
from viewer.messages import Message


def address_options(command: Callable[..., Any]) -> Callable[..., Any]:
    host = click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets other computers connect.")
    port = click.option(
        "--port", default=8000, show_default=True, type=click.IntRange(0, 65535), help="0 takes any free port."
    )
    return host(port(command))


@click.command()
@address_options
@click.option("--no-worker", is_flag=True, help="Leave the desk's jobs to `shuying worker`.")
@click.pass_obj
def serve(console: Console, host: str, port: int, no_worker: bool) -> None:
    """Serve the library until Ctrl+C is pressed."""
    from viewer.web.server import listen

    console.start_log(to_terminal=True)
    run_server(console, listen(host, port), with_worker=not no_worker)


def run_server(console: Console, listener: socket.socket, *, with_worker: bool = True) -> None:
    from viewer.web import server

    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    address = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
    ready = Message("Shuying is open at {address} (Ctrl+C stops it)", address=address)
    with contextlib.ExitStack() as running:

        def start() -> None:
            if with_worker:
                running.enter_context(worker_beside(console))
            console.tell(ready, bold=True)

        server.serve(console.settings, listener, start)
