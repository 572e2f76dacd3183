"""Judges stored items again after an upgrade, from their stored files and in idle time."""

from viewer.collection.upgrades.book_by_book import upgrade_books as upgrade_books
from viewer.collection.upgrades.remeasuring import remeasure as remeasure

__all__: list[str] = []
