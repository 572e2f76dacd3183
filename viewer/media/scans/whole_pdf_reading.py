"""Reads all of a whole PDF's pages in the decoders' processes, so that a crash is one page's loss."""

from collections.abc import Collection, Iterator
from pathlib import Path

from viewer.media.isolation import run_isolated
from viewer.media.scans import whole_pdfs
from viewer.media.scans.text_layers import Stamp
from viewer.messages import Problem

__all__: list[str] = []

# Each batch opens the PDF again, and holds its pages' text.
_BATCH = 500


def read_all_pages(file: Path, count: int) -> Iterator[whole_pdfs.PdfPage]:
    try:
        stamps = run_isolated(whole_pdfs.find_stamps, file)
    except Problem:
        stamps = frozenset()  # The page at fault is named below.
    for start in range(0, count, _BATCH):
        yield from _read_pages(file, range(start, min(start + _BATCH, count)), stamps)


def _read_pages(file: Path, indexes: range, stamps: Collection[Stamp]) -> list[whole_pdfs.PdfPage]:
    """A page that crashes the decoder is found by halving."""
    try:
        return run_isolated(whole_pdfs.read_pages, file, indexes, stamps)
    except Problem as problem:
        if len(indexes) == 1:
            return [whole_pdfs.PdfPage(None, None, problem.message)]
        half = len(indexes) // 2
        return _read_pages(file, indexes[:half], stamps) + _read_pages(file, indexes[half:], stamps)
