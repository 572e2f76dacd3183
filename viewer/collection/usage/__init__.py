"""Counts how much the collection is used. No address or identity of a reader is stored."""

from viewer.collection.usage.buffer import UseBuffer as UseBuffer
from viewer.collection.usage.counts import days_by_channel as days_by_channel
from viewer.collection.usage.counts import featured as featured
from viewer.collection.usage.report import use_tables as use_tables

__all__: list[str] = []
