"""What the library already has of an item, which a disk's reading is laid over."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import undefer

from viewer.collection import corrections
from viewer.collection.library import Library
from viewer.collection.models import STAFF_COVER, Item, StoredFile, stored_message
from viewer.deliveries.rights import Statement, limit_of_unknown_source
from viewer.messages import Message

__all__: list[str] = []

# The version of the reading of each role of file. Raise one when its files are stored or judged differently, and the
# next load reads them again. A role that is not here is at 1.
READING_VERSIONS = {"scan": 2, "document": 2, "video": 3, "subtitles": 2, "media": 4, "introduction": 3}
# The version of a verdict that is never trusted, such as that a file is damaged.
PROVISIONAL = 0


def reading_version(role: str) -> int:
    return READING_VERSIONS.get(role, 1)


@dataclass(frozen=True)
class Kept:
    """A row of `StoredFile`."""

    role: str
    name: str
    stored: str | None
    size: int
    source_sha256: str
    stamp: str
    facts: dict[str, Any]
    reading: int = 1

    @property
    def damage(self) -> Message | None:
        return stored_message(self.facts.get("damage"))


@dataclass(frozen=True)
class Holding:
    # As it was delivered, without staff's corrections. None if the library has no such item.
    item: Item | None = None
    # By role and name.
    files: dict[tuple[str, str], Kept] = field(default_factory=dict)


def holding_of(library: Library, item_id: str) -> Holding:
    with library.reading() as session:
        found = select(Item).where(Item.id == item_id).options(undefer(Item.sources), undefer(Item.uncorrected))
        if not (item := session.scalar(found)):
            return Holding()
        columns = select(*(getattr(StoredFile, name) for name in Kept.__annotations__))
        rows = session.execute(columns.where(StoredFile.item_key == item.key, StoredFile.role != STAFF_COVER))
        files = {(row.role, row.name): Kept(*row) for row in rows}
    corrections.as_delivered(item)
    return Holding(item, files)


def inherited_limit(item: Item, from_sources: list[Statement]) -> list[Statement]:
    """Gives a limit that the first release kept after its source fell silent, and so stored without that source.

    A limit whose words are still among the item's sources is left to today's reading of them.
    """
    reason = stored_message(item.restriction)
    if not (reason and item.rights_stated) or any(statement.says == "limits" for statement in from_sources):
        return []
    scope, texts = str(reason.values.get("scope", "")), set(_texts(item.sources))
    is_misreading = scope in texts or scope.partition("：")[2] in texts
    return [] if is_misreading or "scope" not in reason.values else [limit_of_unknown_source(reason)]


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _texts(part)
    elif isinstance(value, str) and value:
        yield value
