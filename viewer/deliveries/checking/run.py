"""One run of the check over a disk, and what a quality report needs to know of it."""

import datetime
import functools
import random
import re
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from viewer.deliveries.books.reading import BookDelivery
from viewer.deliveries.checking import book_delivery, courses
from viewer.deliveries.checking.book_files import BookFiles
from viewer.deliveries.checking.book_tables import BookTables
from viewer.deliveries.checking.course_files import CourseFiles
from viewer.deliveries.checking.immersive import check_resource
from viewer.deliveries.checking.notes import Notes
from viewer.deliveries.checking.rules import RULES
from viewer.deliveries.courses.layout import weight_of
from viewer.deliveries.courses.reading import CourseDelivery
from viewer.deliveries.disk import Disk
from viewer.deliveries.findings import SEVERITIES, Finding, cause_of
from viewer.deliveries.immersive.reading import ImmersiveDelivery
from viewer.deliveries.immersive.sources import known_as
from viewer.deliveries.progress import Progress
from viewer.deliveries.records import title_key
from viewer.messages import Message

SAMPLE_SIZE = 30


@dataclass
class Check:
    date: str = field(default_factory=lambda: datetime.date.today().isoformat())
    deliveries: list[str] = field(default_factory=list)
    titles: dict[str, str] = field(default_factory=dict)
    books: int = 0
    courses: int = 0
    resources: int = 0
    pages: int = 0
    sections: int = 0
    # The filled cells of the databases and fields of the records.
    values: int = 0
    # Files for a person to look at, as pairs of item and file, each page or section with the same chance.
    sample: list[tuple[str, str]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def count(self, severity: str) -> int:
        return sum(found.severity == severity for found in self.findings)

    def faults(self, rate: str) -> int:
        """How many pages, or how many values, have a finding. A page counts once, whatever its kinds and faults."""
        counted = [found for found in self.findings if RULES[found.rule].rate == rate]
        if rate == "data":
            return sum(len(found.cases) or 1 for found in counted)
        names = ((found.item, re.match(r"(?i)[A-Z]\d{5}_\d\d", case)) for found in counted for case in found.cases)
        return len({(item, name[0].upper()) for item, name in names if name})

    def to_json(self) -> dict[str, Any]:
        return asdict(replace(self, findings=[])) | {"findings": [found.to_json() for found in self.findings]}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Check":
        return replace(cls(**stored), findings=[Finding.from_json(found) for found in stored["findings"]])


def finding_in_words(finding: Finding, language: str) -> dict[str, str | None]:
    rule = RULES[finding.rule]
    return {
        "severity": finding.severity,
        "rule": finding.rule,
        "item": finding.item,
        "file": finding.file.as_posix() if finding.file else None,
        "message": finding.message.say(language),
        "clause": rule.clause,
        "advice": rule.advice.say(language),
    }


def check(disk: Disk, progress: Progress | None = None) -> Check:
    run = _Run(disk, progress or Progress())
    run.progress.started(disk.work)
    run.noted(None, lambda notes: notes.take(disk.findings))
    lists = []
    for delivery in disk.deliveries():
        run.result.deliveries.append(delivery.layout.root.name.encode(errors="replace").decode())
        if isinstance(delivery, ImmersiveDelivery):
            lists.append(delivery)
            continue
        run.result.values += sum(
            len(record.fields) for records in delivery.records.by_id.values() for record in records
        )
        if isinstance(delivery, BookDelivery):
            run.books(delivery)
        else:
            run.courses(delivery)
    run.resources(lists)
    found = sorted(run.result.findings, key=lambda found: (list(SEVERITIES).index(found.severity), found.item or ""))
    return replace(run.result, findings=disk.with_short_names(found), sample=sorted(run.result.sample))


class _Run:
    def __init__(self, disk: Disk, progress: Progress) -> None:
        self.disk, self.progress, self.result = disk, progress, Check()
        self._offered = 0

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

    def offer(self, item: str, files: list[Path]) -> None:
        for file in files:
            self._offered += 1
            if (place := random.randrange(self._offered)) < SAMPLE_SIZE:
                full = len(self.result.sample) == SAMPLE_SIZE
                self.result.sample[place : place + full] = [(item, self.disk.name_of(file))]

    def books(self, delivery: BookDelivery) -> None:
        self.result.values += sum(len(row) for rows in delivery.database.tables.values() for row in rows)
        whole = Notes()
        book_delivery.check_delivery(delivery, whole)
        statistics = book_delivery.Statistics(delivery, whole)
        self.result.findings += whole.findings()

        def check_book(notes: Notes) -> None:
            book = delivery.book(str(notes.item))
            self.result.titles[book.id] = book.sources().row.get("book_name", "")
            self.result.books += 1
            notes.take(book.findings)
            if not book.images() and (delivery.has_images or not book.files["text"]):
                message = Message("It has no page images (PDF or TIFF) on this disk. Load the disk that has them.")
                return notes.add("no-content", message, delivery.layout.root)
            tables = BookTables(book, notes)
            tables.check(statistics)
            BookFiles(book, notes, self.progress.advanced).check(tables.missing)
            self.result.pages += len(tables.expected) if book.images() else 0
            self.offer(book.id, list(book.images().values()))

        for identifier in delivery.ids:
            self.noted(identifier, check_book)

    def courses(self, delivery: CourseDelivery) -> None:
        def check_course(notes: Notes) -> None:
            course = delivery.course(str(notes.item))
            self.result.titles[course.id] = course.sources().description(course.id)["title"][0]
            videos = course.files["master"] | course.files["video"]
            self.result.courses += 1
            self.result.sections += len(videos)
            courses.check_course(course, notes, CourseFiles(course, notes, self.progress.advanced))
            self.offer(course.id, [file.path for file in videos.values()])

        self.noted(None, lambda notes: courses.check_delivery(delivery, notes))
        for identifier in delivery.ids:
            self.noted(identifier, check_course)

    def resources(self, lists: list[ImmersiveDelivery]) -> None:
        """Last, because a relation may name anything on the disk."""
        found = [(delivery.resource(identifier), delivery) for delivery in lists for identifier in delivery.ids]
        known = {title_key(name) for pair in self.result.titles.items() for name in pair}
        known = known.union(*(known_as(resource.id, resource.properties) for resource, _ in found))
        self.noted(None, lambda notes: notes.take(finding for delivery in lists for finding in delivery.findings))
        for resource, delivery in found:
            files = list(filter(None, resource.files.values()))
            self.result.titles[resource.id] = resource.title
            self.result.resources += 1
            self.noted(resource.id, functools.partial(check_resource, resource, known=known, file=delivery.layout.file))
            self.offer(resource.id, files)
            self.progress.advanced(sum(map(weight_of, files)))
