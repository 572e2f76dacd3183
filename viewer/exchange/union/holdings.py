"""A library has one holding on a record, so the volumes that were delivered with one record are sent as one."""

import itertools
from collections.abc import Sequence

from viewer.collection.models import Book, Item
from viewer.exchange.marc import delivered_record

__all__: list[str] = []


def volume_of(item: Item) -> int:
    return item.volume or 0 if isinstance(item, Book) else 0


def volumes_held(items: Sequence[Item]) -> str:
    """For 910$i, as in v.1-3,5."""
    numbers = sorted(set(filter(None, map(volume_of, items))))
    runs = [[number for _, number in run] for _, run in itertools.groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    return "v." + ",".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs) if runs else ""


def call_number(item: Item) -> str | None:
    """For 910$b. Library systems keep it whole in 905, or there as a class number and a book number."""
    if not (record := delivered_record(item)):
        return None
    parts = "/".join(filter(None, (record.first("905", "d"), record.first("905", "e"))))
    return record.first("910", "b") or record.first("905", "s") or record.first("905", "f") or parts
