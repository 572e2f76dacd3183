"""Gathers counts of use in memory and writes them from another thread, so that no reader waits for the database."""

import logging
import threading
import time
from collections import Counter

from sqlalchemy import exc

from viewer.collection.library import Library
from viewer.collection.usage.counts import MAX_QUERY, add_to_day, count_use
from viewer.collection.usage.models import Miss

__all__: list[str] = []

log = logging.getLogger(__name__)
_FLUSH_SECONDS = 1
# Distinct items and queries that wait while the database cannot be written. Further ones are not counted.
_MAX_ROWS = 20_000
# An item and its channel, or a query and "".
_Key = tuple[str, str]


class UseBuffer:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._rows: dict[_Key, Counter[str]] = {}
        self._dropped = 0
        self._flusher: threading.Thread | None = None
        self._lock, self._flushing = threading.Lock(), threading.Lock()
        library._on_close.append(self._close)

    def count_use(self, item_id: str, channel: str, amounts: dict[str, int]) -> None:
        self._add((item_id, channel), Counter(amounts))

    def count_miss(self, query: str) -> None:
        self._add((query[:MAX_QUERY], ""), Counter(times=1))

    def _add(self, key: _Key, amounts: Counter[str]) -> None:
        with self._lock:
            if key in self._rows or len(self._rows) < _MAX_ROWS:
                self._rows.setdefault(key, Counter()).update(amounts)
            else:
                self._dropped += 1
            # Started at the first count and not before, because a thread does not survive the server's fork.
            if not self._flusher:
                self._flusher = threading.Thread(target=self._flush_until_empty, name="use", daemon=True)
                self._flusher.start()

    def _flush_until_empty(self) -> None:
        while True:
            time.sleep(_FLUSH_SECONDS)
            self.flush()
            with self._lock:
                if not self._rows:
                    self._flusher = None
                    return

    def flush(self) -> None:
        """Writes what has been gathered. While the database is busy or away, it is kept for the next try."""
        with self._flushing:
            with self._lock:
                rows, self._rows, dropped, self._dropped = self._rows, {}, self._dropped, 0
            if dropped:
                log.warning("%s uses were not counted, because too many were waiting", dropped)
            try:
                self._write(rows)
            except (exc.OperationalError, exc.TimeoutError) as error:
                log.warning("use cannot be counted just now: %s", type(error).__name__)
                for key, amounts in rows.items():
                    self._add(key, amounts)
            except (exc.SQLAlchemyError, ValueError) as error:
                # Only its kind, since its words would hold readers' queries.
                log.warning("%s counts of use were refused by the database: %s", len(rows), type(error).__name__)

    def _write(self, rows: dict[_Key, Counter[str]]) -> None:
        if not rows:
            return
        with self._library.writing() as session:
            # In one order, so that two processes cannot deadlock.
            for (name, channel), sums in sorted(rows.items()):
                if channel:
                    count_use(session, name, channel, reads=sums["reads"], pages=sums["pages"], seconds=sums["seconds"])
                else:
                    add_to_day(session, Miss, {"query": name}, sums)

    def _close(self) -> None:
        self.flush()
        with self._lock:
            self._rows = {}
