"""What loading any kind of item has in common: keeping files, settling rights and publishing."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session, undefer

from viewer.collection import corrections
from viewer.collection.identifiers import register_item
from viewer.collection.library import Library
from viewer.collection.loading.report import Outcome, Status
from viewer.collection.models import PUBLISHED, STAFF_COVER, WAITING, Item, StoredFile, now, stored_message
from viewer.collection.remembered import note_change
from viewer.collection.search.index import index_text
from viewer.collection.store import Shelf, sha256_of
from viewer.deliveries.description import Description
from viewer.deliveries.findings import Finding, Severity
from viewer.deliveries.progress import Progress
from viewer.deliveries.rights import Rights
from viewer.formats.clc import main_class
from viewer.formats.dates import year_of
from viewer.messages import Message, Problem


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

    @property
    def damage(self) -> Message | None:
        return stored_message(self.facts.get("damage"))


class ItemLoad:
    kind: ClassVar[str]
    model: ClassVar[type[Item]]

    def __init__(self, library: Library, item_id: str, replace: bool, progress: Progress) -> None:
        self.library, self.id, self.replace, self.progress = library, item_id, replace, progress
        self.shelf = Shelf(library.store, item_id)
        self.title = ""
        self.findings: list[Finding] = []
        self.earlier: Item | None = None
        self.earlier_files: dict[tuple[str, str], Kept] = {}
        self._mended = False

    def recall(self) -> None:
        """Reads what the library already has of this item."""
        with self.library.reading() as session:
            self.earlier = session.scalar(
                select(Item).where(Item.id == self.id).options(undefer(Item.sources), undefer(Item.uncorrected))
            )
            if self.earlier:
                columns = select(*(getattr(StoredFile, name) for name in Kept.__annotations__))
                rows = session.execute(
                    columns.where(StoredFile.item_key == self.earlier.key, StoredFile.role != STAFF_COVER)
                )
                self.earlier_files = {(row.role, row.name): Kept(*row) for row in rows}
        if self.earlier:
            corrections.as_delivered(self.earlier)
        if self.earlier and self.earlier.kind != self.kind:
            raise Problem(Message("The library already has another kind of item with this identifier."))

    def find(self, severity: Severity, rule: str, message: Message, file: Path | None = None) -> None:
        self.findings.append(Finding(severity, rule, message, self.id, file))

    def unchanged(self, role: str, name: str, source: Path, digest: Callable[[], str]) -> Kept | None:
        """The file as it is kept already, if the delivered one is the same and the copy is still sound."""
        earlier = self.earlier_files.get((role, name))
        if not earlier or not earlier.source_sha256:
            return None
        if _file_stamp(source) != earlier.stamp.partition("/")[0] and digest() != earlier.source_sha256:
            return None
        return replace(earlier, stamp=self._stamp(source, earlier.stored)) if self.is_sound(earlier) else None

    def is_sound(self, kept: Kept | None) -> bool:
        """Whether the library's copy is still what it was. It is read only if its size or times have changed."""
        if kept and kept.stored:
            copy = self.shelf.folder / kept.stored
            if _file_stamp(copy) != kept.stamp.partition("/")[2] and (
                not copy.exists() or sha256_of(copy) != kept.stored[:64]
            ):
                self._mended = True
                return False
        return kept is not None

    def kept(
        self, role: str, name: str, stored: str | None, digest: str, source: Path | None, facts: dict[str, Any]
    ) -> Kept:
        size = os.stat(self.shelf.folder / stored).st_size if stored else 0
        return Kept(role, name, stored, size, digest, self._stamp(source, stored), facts)

    def _stamp(self, source: Path | None, stored: str | None) -> str:
        return f"{_file_stamp(source) if source else ''}/{_file_stamp(self.shelf.folder / stored) if stored else ''}"

    def described_columns(self, description: Description, rights: Rights, cover: Kept | None) -> dict[str, Any]:
        """The columns that follow from any item's description, rights and cover."""
        first = {name: values[0] for name, values in description.items()}
        rights = self._never_silently_wider(rights)
        return {
            "title": first["title"],
            "publisher": first.get("publisher"),
            "date": first.get("date"),
            "year": year_of(first.get("date")),
            "subject": main_class(first.get("class")),
            "description": description,
            "cover": cover and cover.stored,
            "cover_width": cover and cover.facts["width"],
            "cover_height": cover and cover.facts["height"],
            "restriction": rights.restriction.to_json() if rights.restriction else None,
            "rights_stated": rights.stated,
        }

    def _never_silently_wider(self, rights: Rights) -> Rights:
        before = stored_message(self.earlier.restriction) if self.earlier else None
        if not self.earlier or not before or rights.restriction:
            return rights
        if self.earlier.rights_stated and not rights.stated:
            self.find(
                "note",
                "rights-kept",
                Message(
                    "This disk states no licensed scope, so the item stays in the library only: {reason}.",
                    reason=before,
                ),
            )
            return Rights(before, stated=True)
        self.find(
            "warning",
            "rights-widened",
            Message(
                "Rights widened: the item is now open to the internet. It was in the library only because {reason}.",
                reason=before,
            ),
        )
        return rights

    def refuse_shrinking(self, reason: Message) -> None:
        if not self.replace:
            raise Problem(
                Message(
                    "{reason} The item was left as it is. If the disk is right, load it again with --replace.",
                    reason=reason,
                )
            )

    def publish(
        self, columns: dict[str, Any], files: Iterable[Kept], write_parts: Callable[[Session, Any], None]
    ) -> Outcome:
        """One transaction, once every file is safely on disk. An item with no extent waits unseen."""
        kept = {(file.role, file.name): file for file in files}
        contents = [columns, sorted((key, file.stored, file.facts) for key, file in kept.items())]
        fingerprint = hashlib.sha256(json.dumps(contents, sort_keys=True).encode()).hexdigest()
        changed = not self.earlier or self.earlier.fingerprint != fingerprint
        # Files that are replaced, or that do not belong there, go in the sweep.
        if {path.name for path in self.shelf.folder.glob("*")} - {file.stored for file in kept.values()}:
            self.shelf.touch()
        prefix = self.library.settings.cdoi_prefix
        unregistered = prefix and columns["extent"] and self.earlier and not self.earlier.cdoi
        if changed or unregistered or kept != self.earlier_files:
            self.shelf.flush()
            with self.library.writing() as session:
                if changed:
                    note_change(session)
                item = session.scalar(select(Item).where(Item.id == self.id)) or self.model(id=self.id, state=WAITING)
                if changed:
                    self._fill(item, columns | {"fingerprint": fingerprint})
                    session.add(item)
                    session.flush()
                    write_parts(session, item)
                    index_text(session.connection(), item.key)
                    corrections.reapply(session, item)
                    # Again, after the slow part: a harvester that looked meanwhile asks only for later times.
                    item.changed = now()
                for refusal in register_item(session, item, prefix):
                    self.find("warning", "cdoi", refusal)
                session.execute(
                    delete(StoredFile).where(StoredFile.item_key == item.key, StoredFile.role != STAFF_COVER)
                )
                if kept:
                    rows = [{"item_key": item.key, **vars(file)} for file in kept.values()]
                    session.connection().execute(insert(StoredFile), rows)
        status: Status = "updated" if changed or self._mended else "unchanged"
        if not self.earlier or self.earlier.state == WAITING:
            status = "added" if columns["extent"] else "waiting"
        restriction = self._restriction_now(stored_message(columns["restriction"]))
        return Outcome(self.id, self.kind, status, columns["title"], columns["extent"], restriction=restriction)

    def _restriction_now(self, delivered: Message | None) -> Message | None:
        """Staff's corrections have the last word."""
        if not (self.earlier and self.earlier.corrections):
            return delivered
        with self.library.reading() as session:
            standing = stored_message(session.scalar(select(Item.restriction).where(Item.id == self.id)))
        if delivered and not standing:
            message = Message("Staff opened this item to the internet, though {reason}.", reason=delivered)
            self.find("warning", "rights-overruled", message)
        return standing

    def _fill(self, item: Item, columns: dict[str, Any]) -> None:
        for name, value in columns.items():
            setattr(item, name, value)
        item.changed = now()
        if item.state == WAITING and item.extent:
            item.state, item.added = PUBLISHED, now()


def _file_stamp(file: Path) -> str:
    try:
        status = os.stat(file)
    except OSError:
        return "absent"
    # The change time shows a corrected file that was given its old size and date.
    return f"{status.st_size:x}.{status.st_mtime_ns:x}.{status.st_ctime_ns:x}"
