"""Compares each source's readings with their standard."""

import functools
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from viewer.deliveries.books.reading import BookDelivery
from viewer.deliveries.checking import courses
from viewer.deliveries.checking.books import BookCheck
from viewer.deliveries.checking.course_files import CourseFiles
from viewer.deliveries.checking.exhibits import Place
from viewer.deliveries.checking.immersive import check_resource
from viewer.deliveries.checking.inspection import Inspection
from viewer.deliveries.checking.notes import Notes
from viewer.deliveries.courses.layout import weight_of
from viewer.deliveries.courses.reading import Course, CourseDelivery
from viewer.deliveries.findings import Finding
from viewer.deliveries.immersive.reading import ImmersiveDelivery
from viewer.deliveries.immersive.sources import known_as
from viewer.deliveries.records import title_key
from viewer.deliveries.sources.base import Source
from viewer.deliveries.sources.books import BookSource
from viewer.deliveries.sources.courses import CourseSource
from viewer.deliveries.sources.immersive import ImmersiveSource

__all__: list[str] = []


def _check_books(inspection: Inspection, deliveries: Iterable[BookDelivery]) -> None:
    for delivery in deliveries:
        BookCheck(inspection, delivery).run()


def _check_courses(inspection: Inspection, deliveries: Iterable[CourseDelivery]) -> None:
    for delivery in deliveries:
        inspection.count_records(delivery.records)
        present = {"record": delivery.records.by_id, "workbook": delivery.workbook.file}
        inspection.note_parts("courses", present | dict.fromkeys(courses.delivered_kinds(delivery), True))
        inspection.noted(None, functools.partial(courses.check_delivery, delivery))
        for identifier in delivery.ids:
            inspection.noted(identifier, functools.partial(_check_course, inspection, delivery))


def _check_course(inspection: Inspection, delivery: CourseDelivery, notes: Notes) -> None:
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


def _check_immersive(inspection: Inspection, deliveries: Iterable[ImmersiveDelivery]) -> None:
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


CHECKS: dict[type[Source], Callable[[Inspection, Iterable[Any]], None]] = {
    BookSource: _check_books,
    CourseSource: _check_courses,
    ImmersiveSource: _check_immersive,
}
