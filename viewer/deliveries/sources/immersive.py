"""Lists of immersive resources, as a source."""

import functools
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from viewer.deliveries.checking.immersive import check_resource
from viewer.deliveries.courses.layout import weight_of
from viewer.deliveries.findings import Finding
from viewer.deliveries.immersive.layout import ImmersiveFinder, ImmersiveLayout
from viewer.deliveries.immersive.reading import ImmersiveDelivery
from viewer.deliveries.immersive.sources import known_as
from viewer.deliveries.records import title_key
from viewer.deliveries.rights.notes import is_named_as_a_note, notes_near
from viewer.deliveries.sources.base import Source
from viewer.deliveries.survey import Folder

if TYPE_CHECKING:
    from viewer.deliveries.checking.run import Inspection

__all__: list[str] = []


class ImmersiveSource(Source):
    layout_type = ImmersiveLayout

    def __init__(self, top: Path) -> None:
        super().__init__(top)
        self._finder = ImmersiveFinder()
        self._files: list[Path] = []
        self._damaged: set[Path] = set()
        self._layouts: list[ImmersiveLayout] = []

    def claim(self, folder: Folder) -> Collection[str]:
        """Claims nothing yet: only a list's content shows what it is, and which files it names."""
        self._finder.see(folder)
        return ()

    def layouts(self, other_roots: Sequence[Path], findings: list[Finding]) -> Sequence[ImmersiveLayout]:
        noticed = len(findings)
        self._layouts = layouts = self._finder.layouts(other_roots, findings)
        # A damaged list has its finding. Unless it is named as a note, it says nothing of another list's resources.
        damaged = [found.file for found in findings[noticed:] if found.file and not is_named_as_a_note(found.file)]
        media = [path for layout in layouts for path in layout.media()]
        self.work = sum(map(weight_of, media))
        self._damaged = set(damaged)
        self._files = [*(layout.file for layout in layouts), *media]
        return layouts

    def own_files(self) -> Iterable[Path]:
        return self._files

    def share(self, of_others: Collection[Path], unclaimed: Sequence[Path]) -> Iterable[Path]:
        for layout in self._layouts:
            known = {*layout.beside, *self._damaged}
            layout.notes = [file for file in notes_near(layout.root, unclaimed) if file not in known]
            yield from layout.beside

    @staticmethod
    def read(layout: ImmersiveLayout) -> ImmersiveDelivery:
        return ImmersiveDelivery(layout)

    @staticmethod
    def check(inspection: "Inspection", deliveries: Iterable[ImmersiveDelivery]) -> None:
        """Comes after the other sources' checks, because a relation may name anything on the disk."""
        lists, result = list(deliveries), inspection.result
        found = [(delivery.resource(identifier), delivery) for delivery in lists for identifier in delivery.ids]
        known = {title_key(name) for pair in result.titles.items() for name in pair}
        known = known.union(*(known_as(resource.id, resource.properties) for resource, _ in found))
        inspection.noted(None, lambda notes: notes.take(finding for listed in lists for finding in listed.findings))
        for resource, delivery in found:
            files = list(filter(None, resource.files.values()))
            result.titles[resource.id] = resource.title
            result.resources += 1
            inspection.note_parts("resources", {})
            check = functools.partial(check_resource, resource, known=known, file=delivery.layout.file)
            inspection.noted(resource.id, check)
            inspection.offer(resource.id, files)
            inspection.progress.advanced(sum(map(weight_of, files)))
