"""Finds which item each of the library's own files is. They have no number, so content and place must prove it."""

import functools
import hashlib
import itertools
import os
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import or_, select, update

from viewer.collection.library import Library
from viewer.collection.listing import find_item
from viewer.collection.loading.holding import Holding, holding_of
from viewer.collection.loading.likeness import Likeness, likeness
from viewer.collection.models import Item, Origin
from viewer.collection.store import sha256_of
from viewer.deliveries.description import OWN_PREFIX
from viewer.deliveries.findings import Finding
from viewer.deliveries.own.entries import Entry, LookAlike
from viewer.deliveries.progress import Progress
from viewer.deliveries.survey import file_stamp
from viewer.formats.file_names import is_machine_name, readable
from viewer.message_codes import Code
from viewer.messages import Message

__all__: list[str] = []

_MOST = 0.5
# The roles of the stored files that make an item what it is.
_MAIN_ROLES = ("document", "scan", "video")
# A name that a scanner gives to every book may belong to any number of items.
_MAX_COMPARED = 5
_VERSION_WORDS = re.compile(
    r"(?i)(?:[\s_(（【\[-]*(?:新版?|修[订改正][版稿]?|[更订]正版?|最[终新]版?|定稿|重扫版?|副本|v\d+|new|final)[)）】\]]?|\s*\(\d\))+$"
)


@dataclass
class _Claim:
    entry: Entry
    sample: str
    # The earlier places of each item that it may be, and how like that item it is.
    known: dict[str, list[Origin]]
    likenesses: dict[str, Likeness] = field(default_factory=dict)


class Origins:
    def __init__(self, library: Library, progress: Progress) -> None:
        self._library, self._progress = library, progress
        self._samples: dict[str, str] = {}
        self._digest = functools.cache(self._read_digest)

    def identify(self, entries: Sequence[Entry], findings: list[Finding]) -> list[Entry]:
        """Gives each entry its id, and returns them without those that only repeat another."""
        claims = self._distinct(entries, findings)
        for claim in claims:
            if copied := next((known for known in claim.known if self._is_copy(claim, known)), None):
                self._assign(claim, copied, findings)
        for test, claim in itertools.product((_was_here, _is_gone), claims):
            for known in self._unclaimed(claim):
                if not claim.entry.id and test(claim, known) and self._likeness(claim, known).kept > _MOST:
                    self._assign(claim, known, findings)
        for claim in claims:
            self._settle_look_alike(claim, findings)
        return [entry for entry in entries if entry.id]

    def record(self, entry: Entry) -> None:
        """After its item is stored. If that never comes, the same files would be given the same id again."""
        values = {
            "form": entry.form,
            "name": entry.name,
            "sample": self._samples[entry.id],
            "path": os.fsencode(entry.place).hex(),
            "look_alike": entry.look_alike and entry.look_alike.id,
            "permitted_share": entry.permitted_share if _rests_on_earlier_permission(entry) else 1,
        }
        with self._library.writing() as session:
            key = session.scalar(select(Item.key).where(Item.id == entry.id))
            here = session.scalars(select(Origin).where(Origin.place == _place(entry), Origin.form == entry.form))
            origins = {origin.item_key: origin for origin in here}
            for origin in origins.values():
                origin.place = origin.place if origin.item_key == key else ""
            if key:
                session.execute(
                    update(Origin).where(Origin.item_key == key).values(permitted_share=values["permitted_share"])
                )
                session.add(origin := origins.get(key) or Origin(item_key=key, place=_place(entry)))
                for name, value in values.items():
                    setattr(origin, name, value)

    def _distinct(self, entries: Sequence[Entry], findings: list[Finding]) -> list[_Claim]:
        by_sample: dict[str, list[_Claim]] = defaultdict(list)
        # Of 村志 and 村志 - 副本, the shorter name is kept.
        for entry in sorted(entries, key=lambda entry: (is_machine_name(entry.name), len(entry.name))):
            self._progress.advanced(0)
            alike = by_sample[sample := entry.sample()]
            if first := next((claim for claim in alike if self._digests(claim.entry) == self._digests(entry)), None):
                _merge(first.entry, entry, findings)
            else:
                alike.append(_Claim(entry, sample, self._known(entry, sample)))
        return [claim for alike in by_sample.values() for claim in alike]

    def _read_digest(self, file: Path) -> str:
        self._progress.advanced(0)
        try:
            return sha256_of(file)
        except OSError:
            return f"unreadable {file}"  # Its planning says why.

    def _digests(self, entry: Entry) -> list[str]:
        return list(map(self._digest, entry.main_files()))

    def _known(self, entry: Entry, sample: str) -> dict[str, list[Origin]]:
        names = {entry.name, _VERSION_WORDS.sub("", entry.name)}
        is_same = Origin.form == entry.form, or_(Origin.sample == sample, Origin.place == _place(entry))
        with self._library.reading() as session:
            keys = session.scalars(select(Origin.item_key).where(*is_same).order_by(Origin.key)).all()
            named = select(Origin.item_key).where(Origin.name.in_(names), Origin.form == entry.form)
            keys = [*keys, *session.scalars(named.order_by(Origin.key.desc()).limit(_MAX_COMPARED))]
            found = select(Item.id, Origin).join(Item).where(Item.key.in_(keys)).order_by(Origin.key)
            known: dict[str, list[Origin]] = defaultdict(list)
            for item_id, origin in session.execute(found):
                known[item_id].append(origin)
        return dict(known)

    def _unclaimed(self, claim: _Claim) -> list[str]:
        return [known for known in claim.known if known not in self._samples]

    def _is_copy(self, claim: _Claim, item_id: str) -> bool:
        alike = [origin for origin in claim.known[item_id] if origin.sample == claim.sample]
        is_here = any(origin.place == _place(claim.entry) for origin in alike)
        return bool(alike) and item_id not in self._samples and self._has_same_files(claim.entry, item_id, is_here)

    def _has_same_files(self, entry: Entry, item_id: str, is_here: bool = False) -> bool:
        """Compares whole hashes. In their own place, files that are untouched since they were stored are not read."""
        stored = [
            kept for kept in self._held(item_id).files.values() if kept.role in _MAIN_ROLES and kept.source_sha256
        ]
        stamps = {kept.stamp.partition("/")[0] for kept in stored}
        if is_here and all(file_stamp(file) in stamps for file in entry.main_files()):
            return True
        had, digests = {kept.source_sha256 for kept in stored}, set(self._digests(entry))
        # A file that could not be read was not stored.
        return bool(had) and (had == digests or (is_here and had < digests))

    def _held(self, item_id: str) -> Holding:
        return holding_of(self._library, item_id)

    def _origins_of(self, item_id: str) -> Sequence[Origin]:
        with self._library.reading() as session:
            return session.scalars(select(Origin).join(Item).where(Item.id == item_id).order_by(Origin.key)).all()

    def _likeness(self, claim: _Claim, item_id: str) -> Likeness:
        if item_id not in claim.likenesses:
            held = self._held(item_id)
            claim.likenesses[item_id] = likeness(self._library, held, claim.entry, self._digest, self._progress)
        return claim.likenesses[item_id]

    def _assign(self, claim: _Claim, item_id: str, findings: list[Finding]) -> None:
        entry, origins = claim.entry, self._origins_of(item_id)
        first = origins[0]
        entry.id, self._samples[item_id] = item_id, claim.sample
        with self._library.reading() as session:
            entry.is_open_now = session.scalar(select(Item.restriction.is_(None)).where(Item.id == item_id)) or False
        entry.keeps_title = first.name != entry.name and first.place != _place(entry)
        familiar = claim.likenesses[item_id].familiar if item_id in claim.likenesses else 1
        entry.permitted_share = min(familiar, 1) * min(origin.permitted_share for origin in origins)
        if entry.keeps_title:
            message = Message("The library has this already, as {title}. No second item is made.", title=first.name)
            findings.append(Finding("note", "same-item", message, item_id, entry.path))

    def _settle_look_alike(self, claim: _Claim, findings: list[Finding]) -> None:
        """What is not proven to be an item is a new one, unless a person says that it replaces its look-alike."""
        entry = claim.entry
        alike = self._remembered_look_alike(claim) if entry.id else self._look_alike(claim)
        is_new = not entry.id
        entry.id = entry.own_id = entry.id or self._new_id(claim)
        self._samples[entry.id] = claim.sample
        if alike and entry.replaces:
            self._likeness(claim, alike.id)
            self._assign(claim, alike.id, [])
            entry.keeps_title = False
            self._keep_limits_of_second_item(entry)
            message = Message("It takes the place of {title} ({id}), as you said.", title=alike.title, id=alike.id)
            findings.append(Finding("note", "replacement", message, entry.id, entry.path))
            return
        entry.look_alike = alike
        if alike and is_new:
            message = Message.coded(
                Code.LOOK_ALIKE,
                "It looks like {title} ({id}), but is not proven to be its new version, so both stay. If it is one, "
                "add it again with --replace.",
                title=alike.title,
                id=alike.id,
            )
            findings.append(Finding("warning", "another-item", message, entry.id, entry.path))

    def _keep_limits_of_second_item(self, entry: Entry) -> None:
        """Files that were added beside their look-alike, and kept in the library, do not get its permission."""
        with self._library.reading() as session:
            second = find_item(session, entry.own_id)
        if second and second.restricted:
            entry.permitted_share = 0
            if (second.corrections or {}).get("rights") in ("library", "readers"):
                entry.rights, entry.is_held_back = "library", True

    def _look_alike(self, claim: _Claim) -> LookAlike | None:
        """Gives the item that was added from this place, or else the likest of its name."""

        def rank(item_id: str) -> tuple[bool, float, bool]:
            has_its_name = any(origin.name == claim.entry.name for origin in claim.known[item_id])
            is_named_alike = has_its_name and not is_machine_name(claim.entry.name)
            return _was_here(claim, item_id), self._likeness(claim, item_id).kept, is_named_alike

        best = max(reversed(self._unclaimed(claim)), key=rank, default=None)
        return self._described(best) if best and any(rank(best)) else None

    def _remembered_look_alike(self, claim: _Claim) -> LookAlike | None:
        """Files that were added as a second item can still be declared a replacement, until they change."""
        if claim.entry.id in claim.likenesses:
            return None
        noted = (origin.look_alike for origin in claim.known[claim.entry.id] if origin.place == _place(claim.entry))
        item_id = next(filter(None, noted), None)
        return self._described(item_id) if item_id and item_id not in self._samples else None

    def _described(self, item_id: str) -> LookAlike | None:
        with self._library.reading() as session:
            item = find_item(session, item_id)
        return LookAlike(item_id, item.title, item.extent, item.restricted) if item else None

    def _new_id(self, claim: _Claim) -> str:
        for salt in itertools.count():
            item_id = OWN_PREFIX + hashlib.sha256(f"{claim.sample}{salt}".encode()).hexdigest()[:10]
            is_taken = item_id in self._samples or self._origins_of(item_id)
            if not is_taken and (not self._held(item_id).item or self._has_same_files(claim.entry, item_id)):
                break
        return item_id


def _rests_on_earlier_permission(entry: Entry) -> bool:
    is_given_again = entry.rights == "public" or any(said.says == "allows" for said in entry.statements)
    return entry.is_open_now and entry.inherits_permission and not is_given_again


def _place(entry: Entry) -> str:
    """Is short enough for any database to index."""
    return hashlib.sha256(readable(entry.place.as_posix()).encode()).hexdigest()


def _was_here(claim: _Claim, item_id: str) -> bool:
    return any(origin.place == _place(claim.entry) for origin in claim.known[item_id])


def _is_gone(claim: _Claim, item_id: str) -> bool:
    """Says whether an item's files have left every place that it was added from. An unrecorded place proves nothing."""
    origins = (origin for origin in claim.known[item_id] if origin.place)
    return all(origin.path and not _is_there(Path(os.fsdecode(bytes.fromhex(origin.path)))) for origin in origins)


def _is_there(place: Path) -> bool:
    """A place may lie within an archive."""
    return os.path.lexists(place) or any(map(os.path.isfile, place.parents))


def _merge(first: Entry, copy: Entry, findings: list[Finding]) -> None:
    """What is said of either copy is said of the item."""
    first.statements += copy.statements
    first.is_left_out |= copy.is_left_out
    first.description = copy.description | first.description
    message = Message("This is a copy of {name}, and makes no second item.", name=readable(first.place.name))
    findings.append(Finding("note", "same-item", message, file=copy.path))
