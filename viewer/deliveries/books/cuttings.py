"""Finds the cuttings that show what a 〓 stands for. Each is named as the page that it was cut from (4.3(5))."""

import contextlib
import os
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from viewer.deliveries.books.database import standard_id
from viewer.deliveries.books.layout import BookLayout, book_folder
from viewer.deliveries.findings import Finding, some_of
from viewer.deliveries.survey import CUTTINGS, plain, walk
from viewer.messages import Message

__all__: list[str] = []

MOST_IN_A_BOOK = 2000
_SUFFIXES = (".tif", ".tiff", ".jpg", ".jpeg", ".png", ".bmp")


def find_cuttings(
    layout: BookLayout, folders: Mapping[str, list[Path]], findings: list[Finding]
) -> dict[str, list[Path]]:
    """By book. The standard does not say where the 〓 folder stands: it is found in a book's folder, or above them."""
    owners = {place: key for key, paths in folders.items() for path in paths for place in (path, book_folder(path))}
    places = {*owners, *(place.parent for place in owners), layout.root}
    found: dict[str, list[Path]] = defaultdict(list)
    unplaced = []
    for place in sorted(place for place in places if place.is_relative_to(layout.boundary)):
        for file in _files_in_cutting_folders(place, findings):
            inner = file.relative_to(place)
            named = (standard_id(part.replace(CUTTINGS, "").strip("_- ")) for part in (*inner.parts[:-1], file.stem))
            key = owners.get(place) or next((key for key in named if key in folders), None)
            key = key or (next(iter(folders)) if len(folders) == 1 and len(inner.parts) == 2 else None)
            if key and plain(file.suffix) in _SUFFIXES and len(found[key]) < MOST_IN_A_BOOK:
                found[key].append(file)
            else:
                unplaced.append(inner.as_posix())
    if unplaced:
        message = Message(
            "These files of a 〓 folder were passed over: {names}. A cutting is a picture, in its book's folder or "
            "in one named by the book's identifier, and a book may have {most:,}.",
            names=some_of(unplaced),
            most=MOST_IN_A_BOOK,
        )
        findings.append(Finding("note", "passed-over", message))
    return found


def _files_in_cutting_folders(place: Path, findings: list[Finding]) -> Iterator[Path]:
    tops = []
    # A folder that cannot be listed has been reported by the walk of the disk.
    with contextlib.suppress(OSError), os.scandir(place) as entries:
        tops = sorted(entry.name for entry in entries if CUTTINGS in entry.name and entry.is_dir(follow_symlinks=False))
    for top in tops:
        for folder in walk(place / top, findings, with_cuttings=True):
            yield from (folder.path / name for name in folder.files)
