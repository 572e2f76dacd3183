"""Judges stored items again after an upgrade, from their stored files and in idle time."""

from viewer.collection.upgrades.remeasuring import remeasure as remeasure

__all__: list[str] = []
