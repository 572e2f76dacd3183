"""Serves with waitress, as on Windows, and keeps room for new visitors among its few connections."""

import socket
import time
from typing import Any

from flask import Flask

__all__: list[str] = []

# Windows' `select` watches 512 sockets at most.
_MAX_CONNECTIONS, _KEPT_FREE = 500, 50
# One that was used more lately may be about to send its request.
_IDLE_SECONDS = 1
_LOOK_SECONDS = 0.25
_MAX_BODY_BYTES = 33 * 1024**2


def run_waitress(app: Flask, listener: socket.socket, threads: int) -> None:
    from waitress import create_server, wasyncore

    sockets: dict[int, Any] = {}
    server = create_server(
        app,
        map=sockets,
        sockets=[listener],
        threads=threads,
        connection_limit=_MAX_CONNECTIONS,
        # The rights check must see a forwarded-for header, to know that an unknown proxy stands in front.
        clear_untrusted_proxy_headers=False,
        # It takes in anyone's whole body before the app sees who sent it. The desk's uploads come in pieces.
        max_request_body_size=_MAX_BODY_BYTES,
    )
    try:
        while True:
            wasyncore.loop(timeout=_LOOK_SECONDS, map=sockets, count=1)
            if len(sockets) > _MAX_CONNECTIONS - _KEPT_FREE // 2:
                _close_longest_idle(list(server.active_channels.values()), len(sockets) - _MAX_CONNECTIONS + _KEPT_FREE)
    except (KeyboardInterrupt, SystemExit):
        server.task_dispatcher.shutdown()


def _close_longest_idle(channels: list[Any], count: int) -> None:
    """A browser opens six connections and leaves them open. Paused videos go last, and ask for the rest on playing."""
    idle = [each for each in channels if not each.requests and time.time() - each.last_activity > _IDLE_SECONDS]
    for channel in sorted(idle, key=lambda each: (bool(each.total_outbufs_len or each.request), each.last_activity))[
        :count
    ]:
        channel.handle_close()
