"""Keeps the PDFs that are being read open in a rendering process, so that the next page finds its fonts loaded."""

import contextlib
import threading
from collections.abc import Iterator
from pathlib import Path

import pymupdf
from PIL import Image

from viewer.media.scans import pdf_pages

__all__: list[str] = []

_MAX_OPEN = 4
# Windows cannot delete an open file, so none stays open for long.
_IDLE_SECONDS = 20


class OpenBooks:
    def __init__(self) -> None:
        # By path and time of change, the latest last.
        self._open: dict[tuple[Path, int], pymupdf.Document] = {}
        self._lock, self._timer = threading.Lock(), threading.Timer(0, self.close)

    def render(self, file: Path, size: str | int, index: int) -> Image.Image:
        with self.page(file, index) as page:
            return pdf_pages.render_page(page, size)

    @contextlib.contextmanager
    def page(self, file: Path, index: int) -> Iterator[pymupdf.Page]:
        key = file, file.stat().st_mtime_ns
        with self._lock, pdf_pages.as_problems():
            self._close_later()
            self._open[key] = self._open.pop(key) if key in self._open else pymupdf.open(file, filetype="pdf")
            if len(self._open) > _MAX_OPEN:
                self._open.pop(next(iter(self._open))).close()
            yield self._open[key][index]

    def close(self) -> None:
        with self._lock:
            while self._open:
                self._open.popitem()[1].close()

    def _close_later(self) -> None:
        self._timer.cancel()
        self._timer = threading.Timer(_IDLE_SECONDS, self.close)
        self._timer.daemon = True
        self._timer.start()


OPEN_BOOKS = OpenBooks()
