"""Judges stored items again after an upgrade, from their stored files and in idle time."""

from viewer.collection.upgrades.item_by_item import upgrade_items as upgrade_items
from viewer.collection.upgrades.remeasuring import remeasure as remeasure

__all__: list[str] = []
