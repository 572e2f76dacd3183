"""A rate limit on what is expensive: searches, and pictures that are not in the cache yet."""

import threading
import time

from flask import Flask, current_app
from werkzeug.exceptions import TooManyRequests

from viewer.web.context import sender_address

__all__ = ["Allowances", "count_expensive", "install"]

_MOST_VISITORS = 50_000
_SUGGESTIONS_A_MINUTE, _DOWNLOADS_A_MINUTE = 10, 6


class Allowances:
    """Each address may spend a minute's worth at once, and earns it back evenly. Kept in memory only."""

    def __init__(self, per_minute: int) -> None:
        self.per_minute = per_minute
        self._left: dict[str | None, tuple[float, float]] = {}
        self._lock = threading.Lock()

    def spend(self, address: str | None) -> bool:
        now = time.monotonic()
        with self._lock:
            left, then = self._left.pop(address, (self.per_minute, now))
            left = min(self.per_minute, left + (now - then) * self.per_minute / 60)
            self._left[address] = (left - (left >= 1), now)
            if len(self._left) > _MOST_VISITORS:
                del self._left[next(iter(self._left))]
        return left >= 1


def install(app: Flask) -> None:
    app.extensions["allowances"] = Allowances(app.extensions["library"].settings.rate_limit)
    app.extensions["suggestion_allowances"] = Allowances(_SUGGESTIONS_A_MINUTE)
    app.extensions["download_allowances"] = Allowances(_DOWNLOADS_A_MINUTE)


def count_expensive() -> None:
    _spend(current_app.extensions["allowances"])


def count_suggestion() -> None:
    _spend(current_app.extensions["suggestion_allowances"])


def count_download() -> None:
    """For a file that is made on request."""
    _spend(current_app.extensions["download_allowances"])


def _spend(allowances: Allowances) -> None:
    if allowances.per_minute and not allowances.spend(sender_address()):
        raise TooManyRequests(retry_after=5)
