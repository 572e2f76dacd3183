"""Hands out pictures: from the cache, or rendered in another process so that no reader waits on the GIL."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

from viewer.media.cache import Cache
from viewer.media.page_references import split_reference
from viewer.media.sizes import TILES, NeedsTiles
from viewer.messages import Message, Problem

__all__ = ["Pictures", "cache_key"]

_MOST_SECONDS = 120
# Part of each picture's address and of its name in the cache. Raise it when any file is drawn differently.
DRAWING_VERSION = 2


def cache_key(sha256: str, size: str) -> str:
    index = split_reference(sha256)[1]
    page = "" if index is None else f"p{index}"
    return f"{sha256[:32]}{page}v{DRAWING_VERSION}-{size}.jpg"


class Pictures:
    def __init__(self, cache: Cache, processes: int) -> None:
        self.cache = cache
        self._processes = processes
        self._pool: ProcessPoolExecutor | None = None
        self._lock = threading.Lock()

    def jpeg(self, file: Path, sha256: str, size: str) -> bytes:
        """Raises `Problem` if the file cannot be drawn. Many requests for one picture render it once."""
        key = cache_key(sha256, size)
        if cached := self.cache.get(key):
            return cached
        tiles = cache_key(sha256, TILES)
        if not (size.startswith("region") and self.cache._whole_file(tiles)):
            try:
                return self._make(key, file, size, split_reference(sha256)[1])
            except NeedsTiles:
                self.jpeg(file, sha256, TILES)  # Outside the lock, which two keys may share.
        return self._make(key, self.cache.path(tiles), size, None)

    def _make(self, key: str, file: Path, size: str, index: int | None) -> bytes:
        with self.cache.making(key):
            if not (data := self.cache.get(key)):
                self.cache.put(key, data := self._render(file, size, index))
        return data

    def _render(self, file: Path, size: str, index: int | None) -> bytes:
        # A file that crashes the renderer takes its neighbours in the queue with it, so they try again.
        for _ in range(2):
            with self._lock:
                pool = self._pool = self._pool or ProcessPoolExecutor(
                    self._processes, multiprocessing.get_context("spawn"), _start_renderer
                )
            try:
                with _sigint_blocked():
                    rendering = pool.submit(_render_file, file, size, index)
                return rendering.result()
            except BrokenProcessPool:
                with self._lock:
                    if self._pool is pool:
                        self._pool = None
        raise Problem(Message("drawing it failed or took too long"))

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
            self._pool = None


@contextlib.contextmanager
def _sigint_blocked() -> Iterator[None]:
    """A renderer that starts meanwhile inherits this, so Ctrl+C cannot end it before it has learnt to ignore that."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_renderer() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(2)  # After answering readers, but not so far after that a load leaves it no time.
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _render_file(file: Path, size: str, index: int | None) -> bytes:
    import faulthandler

    from viewer.media.drawing import draw

    # The one timer that can end a process whose decoder hangs while holding the GIL.
    faulthandler.dump_traceback_later(_MOST_SECONDS, exit=True)
    try:
        return draw(file, size, index)
    except OSError:
        raise Problem(Message("its stored file is missing. Load the delivery again")) from None
    finally:
        faulthandler.cancel_dump_traceback_later()
