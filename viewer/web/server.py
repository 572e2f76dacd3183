"""The production server: gunicorn, or waitress on Windows."""

import contextlib
import errno
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask

from viewer.messages import Message, Problem
from viewer.settings import Settings
from viewer.web.factory import create_app
from viewer.web.waitress_server import run_waitress

# How many requests a process works on at once.
THREADS = 96
# Under gunicorn, a paused viewer also holds a thread while a piece of video waits to drain, and costs nothing else.
_CONNECTIONS = 2000
# As in waitress. A query of 1,000 Chinese characters takes up to 12 KB, in the address and again as the referrer.
_MOST_ADDRESS_BYTES = 256 * 1024


def listen(host: str, port: int) -> socket.socket:
    """Binds before anything starts, so that a taken port is one clear message."""
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=1024
        )
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Problem(
                Message("Port {port} is in use by another program. Choose another with --port.", port=port)
            ) from None
        raise Problem(
            Message("Cannot listen on {host}, port {port}: {cause}", host=host, port=port, cause=str(error))
        ) from None


def serve(settings: Settings, listener: socket.socket, ready: Callable[[], None]) -> None:
    app = create_app(settings)
    app.config["LISTENING"] = listener.getsockname()[:2]
    ready()
    if sys.platform == "win32":
        with contextlib.closing(app.extensions["library"]):
            serve_with_waitress(app, listener)
    else:
        _serve_with_gunicorn(app, listener, settings.workers)


def serve_with_waitress(app: Flask, listener: socket.socket) -> None:
    run_waitress(app, listener, THREADS)


def _allow_open_files(count: int) -> None:
    """The usual 1,024 are used up by 500 viewers, each with a socket and a video."""
    import resource

    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= allowed < count:
        with contextlib.suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (count if most < 0 else min(count, most), most))


def _serve_with_gunicorn(app: Flask, listener: socket.socket, workers: int) -> None:
    from gunicorn.app.base import BaseApplication
    from gunicorn.arbiter import Arbiter
    from gunicorn.http import message

    # Its setting offers only a limit of 8 KB, or none at all.
    message.MAX_REQUEST_LINE = _MOST_ADDRESS_BYTES
    library = app.extensions["library"]
    library.engine.dispose()  # A connection must not cross a fork.
    _allow_open_files(_CONNECTIONS * 4)
    working = threading.Semaphore(THREADS)

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with working:  # A file is sent after this.
            return app(environ, start_response)

    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": _CONNECTIONS // 2,
        "worker_connections": _CONNECTIONS,
        "graceful_timeout": 5,
        "keepalive": 5,
        "limit_request_line": _MOST_ADDRESS_BYTES,
        "limit_request_field_size": _MOST_ADDRESS_BYTES // 8,
        "loglevel": "warning",
        "control_socket_disable": True,
        "post_worker_init": lambda worker: signal.signal(signal.SIGINT, worker.handle_exit),
        "worker_exit": lambda _server, _worker: library.close(),
    }

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> WSGIApplication:
            return answer

    class GracefulArbiter(Arbiter):  # type: ignore[misc]
        """Ctrl+C lets the requests in hand finish. gunicorn's own way cuts them off, with tracebacks."""

        def handle_int(self) -> None:
            self.handle_term()

    GracefulArbiter(Server()).run()
