"""Course deliveries, as a source."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from viewer.deliveries.courses.layout import CourseFinder, CourseLayout, course_files, course_id, weight_of
from viewer.deliveries.courses.reading import CourseDelivery
from viewer.deliveries.findings import Finding
from viewer.deliveries.rights import sheets
from viewer.deliveries.rights.notes import notes_near
from viewer.deliveries.sources.base import Source
from viewer.deliveries.survey import Folder

__all__: list[str] = []


class CourseSource(Source):
    layout_type = CourseLayout

    def __init__(self, top: Path) -> None:
        super().__init__(top)
        self._finder = CourseFinder(top)
        self._layouts: list[CourseLayout] = []

    def claim(self, folder: Folder) -> Collection[str]:
        self._finder.see(folder)
        files = [file.path for file in course_files(folder)]
        self.work += sum(map(weight_of, files))
        return {file.name for file in files}

    def layouts(self, other_roots: Sequence[Path], findings: list[Finding]) -> Sequence[CourseLayout]:
        self._layouts = self._finder.layouts()
        return self._layouts

    def own_files(self) -> Iterable[Path]:
        return (file for layout in self._layouts for file in layout.beside if "提交说明" in file.name)

    def share(self, of_others: Collection[Path], unclaimed: Sequence[Path]) -> Iterator[Path]:
        beside = {file for layout in self._layouts for file in layout.beside}
        strays = sheets.Strays(file for file in unclaimed if file not in beside)
        for layout in self._layouts:
            layout.beside = [file for file in layout.beside if file not in of_others]
            layout.beside += strays.about(layout.root, layout.files)
            layout.notes = [file for file in notes_near(layout.root, unclaimed) if file not in layout.beside]
            yield from layout.beside

    @staticmethod
    def recognises(name: str) -> bool:
        return course_id(name) is not None

    @staticmethod
    def read(layout: CourseLayout) -> CourseDelivery:
        return CourseDelivery(layout)
