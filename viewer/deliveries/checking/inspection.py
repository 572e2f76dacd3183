"""A check under way, to which the check of each source adds."""

import itertools
import random
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from viewer.deliveries.checking.exhibits import MAX_A_FINDING, MAX_A_RULE, SAMPLE, Exhibit, Place
from viewer.deliveries.checking.notes import Notes
from viewer.deliveries.checking.result import Check
from viewer.deliveries.disk import Disk
from viewer.deliveries.findings import Finding, cause_of
from viewer.deliveries.progress import Progress
from viewer.deliveries.records import Records
from viewer.deliveries.sources.base import Reading, Source
from viewer.media.cache import Cache
from viewer.messages import Message

__all__: list[str] = []

SAMPLE_SIZE = 30
_CHECKED_FIELDS = "001|010|10[01]|135|2(?:00|1[05]|8[12])|3(?:07|1[04]|27|3[03])|690|701|801|856"


class Inspection:
    """A check under way, to which each source adds."""

    def __init__(self, disk: Disk, progress: Progress, cache: Cache | None = None) -> None:
        self.disk, self.progress, self.cache, self.result = disk, progress, cache, Check(parts=[])
        self.sampled: list[Exhibit] = []
        self._offered = 0
        self._shown: Counter[str] = Counter()

    def noted(self, item: str | None, work: Callable[[Notes], object]) -> None:
        notes = Notes(item)
        if item:
            self.progress.working_on(item)
        try:
            work(notes)
        except OSError as error:
            notes.add(
                "folder-unreadable",
                Message("This folder was not read: {cause}.", cause=cause_of(error)),
                Path(error.filename or ""),
            )
        self.result.findings += notes.findings()

    def note_parts(self, kind: str, present: Mapping[str, object]) -> None:
        found = {kind, *(f"{kind}.{name}" for name, is_there in present.items() if is_there)}
        self.result.parts = sorted(found.union(self.result.parts or ()))

    def locate(self, notes: Notes, places_of: Callable[[Finding, str], Iterable[Place]]) -> None:
        """Notes the pages or moments that an item's findings are about."""
        for found in notes.findings():
            exhibits = (
                Exhibit(found.rule, str(notes.item), case, place)
                for case in found.cases
                for place in places_of(found, case)
            )
            # Every finding gets its first, however many its rule has had.
            room = max(1, min(MAX_A_FINDING, MAX_A_RULE - self._shown[found.rule]))
            self.result._exhibits += (taken := list(itertools.islice(exhibits, room)))
            self._shown[found.rule] += len(taken)

    def offer(self, item: str, files: list[Path], text_of: Callable[[Path], Path | None] = lambda _: None) -> None:
        for file in files:
            self._offered += 1
            if (place := random.randrange(self._offered)) < SAMPLE_SIZE:
                full = len(self.result.sample) == SAMPLE_SIZE
                self.result.sample[place : place + full] = [(item, self.disk.name_of(file))]
                self.sampled[place : place + full] = [
                    Exhibit(SAMPLE, item, "", Place(file.name, file, None, text_of(file)))
                ]

    def deliveries_of(self, source: type[Source]) -> Iterator[Reading]:
        for layout in self.disk.layouts:
            if type(layout) is source.layout_type:
                self.result.deliveries.append(layout.root.name.encode(errors="replace").decode())
                yield source.read(layout)

    def count_records(self, records: Records) -> None:
        self.result.values += sum(
            len(record.tagged(_CHECKED_FIELDS)) for found in records.by_id.values() for record in found
        )
