"""Course deliveries, as a source."""

import functools
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from viewer.deliveries.checking import courses
from viewer.deliveries.checking.course_files import CourseFiles
from viewer.deliveries.checking.exhibits import Place
from viewer.deliveries.checking.notes import Notes
from viewer.deliveries.courses.layout import CourseFinder, CourseLayout, course_files, course_id, weight_of
from viewer.deliveries.courses.reading import Course, CourseDelivery
from viewer.deliveries.findings import Finding
from viewer.deliveries.rights import sheets
from viewer.deliveries.rights.notes import notes_near
from viewer.deliveries.sources.base import Source
from viewer.deliveries.survey import Folder

if TYPE_CHECKING:
    from viewer.deliveries.checking.run import Inspection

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

    @staticmethod
    def check(inspection: "Inspection", deliveries: Iterable[CourseDelivery]) -> None:
        for delivery in deliveries:
            inspection.count_records(delivery.records)
            present = {"record": delivery.records.by_id, "workbook": delivery.workbook.file}
            inspection.note_parts("courses", present | dict.fromkeys(courses.delivered_kinds(delivery), True))
            inspection.noted(None, functools.partial(courses.check_delivery, delivery))
            for identifier in delivery.ids:
                inspection.noted(identifier, functools.partial(_check_course, inspection, delivery))


def _check_course(inspection: "Inspection", delivery: CourseDelivery, notes: Notes) -> None:
    course, result = delivery.course(str(notes.item)), inspection.result
    result.titles[course.id] = course.sources().description(course.id)["title"][0]
    videos = course.files["master"] | course.files["video"]
    result.courses += 1
    result.sections += len(videos)
    courses.check_course(course, notes, CourseFiles(course, notes, inspection.progress.advanced))
    subtitles = {
        videos[number].path: file.path for number, file in course.files["subtitles"].items() if number in videos
    }
    inspection.offer(course.id, [file.path for file in videos.values()], subtitles.get)
    inspection.locate(notes, functools.partial(_places, course))


def _places(course: Course, finding: Finding, case: str) -> Iterator[Place]:
    """A case names its file, or is a time in the subtitles that the finding is about."""
    videos = course.files["master"] | course.files["video"]
    time = re.match(r"([\d.]+) s", case)
    for kind in ("video", "master", "subtitles", "cover", "banner", "portrait"):
        for number, file in course.files[kind].items():
            is_named = case == file.path.stem or case.startswith(file.path.name) or finding.file == file.path
            shown = videos.get(number) if kind == "subtitles" else file
            if is_named and shown:
                subtitles = course.files["subtitles"].get(number) if shown.kind in ("video", "master") else None
                label = f"{shown.path.name} {time[0]}" if time else shown.path.name
                yield Place(label, shown.path, float(time[1]) if time else None, subtitles.path if subtitles else None)
