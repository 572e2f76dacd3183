"""Lists of immersive resources, as a source."""

from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from viewer.deliveries.courses.layout import weight_of
from viewer.deliveries.findings import Finding
from viewer.deliveries.immersive.layout import ImmersiveFinder, ImmersiveLayout
from viewer.deliveries.immersive.reading import ImmersiveDelivery
from viewer.deliveries.rights.notes import is_named_as_a_note, notes_near
from viewer.deliveries.sources.base import Source
from viewer.deliveries.survey import Folder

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
