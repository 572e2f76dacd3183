"""The one reading of a course delivery, which loading and checking share."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

from viewer.deliveries import records
from viewer.deliveries.courses.layout import (
    KINDS,
    PICTURE_SUFFIXES,
    SUBTITLE_SUFFIXES,
    VIDEO_SUFFIXES,
    WORKBOOK_SUFFIXES,
    CourseFile,
    CourseLayout,
    course_id,
    extra_words,
)
from viewer.deliveries.courses.sources import CourseSources
from viewer.deliveries.courses.workbook import Workbook, WorkbookReading
from viewer.deliveries.findings import Finding, some_of
from viewer.deliveries.rights import SideFiles, carry_over, judge_names
from viewer.deliveries.rights.notes import Nearness, Note, is_note
from viewer.deliveries.survey import plain, read_limited
from viewer.formats.encodings import decode
from viewer.formats.file_names import readable
from viewer.formats.subtitle_formats import is_chinese, parse_subtitles
from viewer.formats.subtitles import Subtitles
from viewer.message_codes import Code
from viewer.messages import Message, Problem

__all__ = [
    "MOST_SUBTITLE_BYTES",
    "Course",
    "CourseDelivery",
    "read_subtitles",
    "section_findings",
    "subtitle_findings",
    "unreadable_finding",
]

MOST_SUBTITLE_BYTES = 16 * 1024**2
_SUFFIXES = {
    "video": VIDEO_SUFFIXES,
    "master": VIDEO_SUFFIXES,
    "subtitles": (*SUBTITLE_SUFFIXES, ".txt"),
    "portrait": PICTURE_SUFFIXES,
    "cover": PICTURE_SUFFIXES,
    "banner": PICTURE_SUFFIXES,
}
# A wrong guess at these would put the wrong words under a video.
_BY_SECTION = ("video", "master", "subtitles")


@dataclass
class Course:
    """What one disk holds of one course. Any part may be absent."""

    id: str
    delivery: "CourseDelivery"
    # By kind, then by number.
    files: dict[str, dict[int, CourseFile]] = field(default_factory=lambda: {kind: {} for kind in KINDS})
    findings: list[Finding] = field(default_factory=list)
    # True for the library's own, which comes whole, and whose files are numbered only by their order.
    is_own: bool = False
    # True if staff's ruling that it is public does not cover these files.
    _revokes_opening: bool = False
    # True if its cover is only some picture that lay beside it, such as a slide.
    _has_stand_in_cover: bool = False
    # The names of the notes about rights that lay among its handouts.
    _withheld: Collection[str] = ()
    # By section: its subtitles in other languages.
    _translations: dict[int, list[CourseFile]] = field(default_factory=dict)

    def sources(self, earlier: CourseSources | None = None) -> CourseSources:
        """Its description, with whatever this disk does not carry taken from `earlier` ones."""
        earlier, delivery = earlier or CourseSources(), self.delivery
        folder_title = delivery._folder_title(self.id) or earlier.folder_title
        row = delivery._workbooks.rows.get(self.id, {})
        record = delivery.records.find(self.id) or delivery.records.find(None, row.get("title", ""), folder_title)
        if record and course_id(record.id) not in (None, self.id):
            record = None
        paths = [file.path for file in delivery.layout.files.get(self.id, [])]
        in_names = judge_names(delivery.layout.surroundings.names_of(paths or [delivery.layout.root]))
        delivered = [
            *records.record_statements(delivery.records, record, delivery._claimed_records()),
            *delivery._workbooks.statements(self.id),
            *delivery._notes.statements(self.id),
            replace(in_names, has_entry=bool(paths)),
        ]
        statements = carry_over(earlier.all_statements(), delivered)
        doubt = next((statement.reason for statement in statements if statement.says == "unreadable"), None)
        return CourseSources(record or earlier.record, row or earlier.row, folder_title, doubt, statements)


class CourseDelivery:
    kind = "course"

    def __init__(self, layout: CourseLayout) -> None:
        self.layout = layout
        self.findings: list[Finding] = []
        self.records = records.Records.read(layout.described_in(records.SUFFIXES), self.findings)
        self.workbook = Workbook(layout.described_in(WORKBOOK_SUFFIXES), self.findings)
        self.every_id = sorted({*layout.files, *filter(None, map(course_id, self.records.by_id))})
        self.ids = self.every_id if layout.whole else sorted(layout.files)
        self.has_videos = any(file.kind in ("video", "master") for files in layout.files.values() for file in files)
        titles = {identifier: self._title(identifier) for identifier in self.every_id}
        self._workbooks = WorkbookReading(self.workbook, titles, self.findings)
        self._notes = SideFiles(_notes_of(layout), self._workbooks.names, self.findings)
        limited = self._workbooks.limited() | self._notes.limited() if layout.whole else ()
        # Courses that this disk limits and does not carry. They are on an earlier disk, or a later one.
        self._limited_elsewhere = sorted(key for key in limited if course_id(key) and key not in self.ids)

    def doubt(self, has_row: bool, had_record: bool) -> Message | None:
        """Why a course with no record on this disk may still have a limit on its rights."""
        doubt = self.records.doubt(self._claimed_records())
        if doubt or has_row or had_record:
            return doubt
        return next((found.reason for found in self._workbooks.statements("") if found.says == "unreadable"), None)

    def _claimed_records(self) -> set[str]:
        return {key for key in self.records.by_id if course_id(key)}

    def _folder_title(self, identifier: str) -> str:
        folders = (file.path.parent.name for file in self.layout.files.get(identifier, []))
        return next(filter(None, (extra_words(name) for name in folders if course_id(name))), "")

    def _title(self, identifier: str) -> str:
        record = self.records.find(identifier)
        return (record and record.first("200")) or self._folder_title(identifier)

    def course(self, identifier: str) -> Course:
        files = self.layout.files.get(identifier, [])
        withheld = {readable(file.path.name) for file in files if file.path in self._notes.withheld}
        return self._filled(Course(identifier, self, _withheld=withheld))

    def _filled(self, course: Course) -> Course:
        identifier = course.id
        files = [
            file
            for file in self.layout.files.get(identifier, [])
            if file.kind != "attachment" or file.path not in self._notes.withheld
        ]
        alike = Counter(file.number for file in files if file.kind == "subtitles")
        foreign = {file for file in files if file.kind == "subtitles" and alike[file.number] > 1 and _is_foreign(file)}
        for file in sorted(files, key=lambda file: _preference(file, is_foreign=file in foreign)):
            taken, number = course.files[file.kind], file.number
            is_recording = course.is_own and file.kind == "video"
            if not is_recording and file.kind in _SUFFIXES and plain(file.path.suffix) not in _SUFFIXES[file.kind]:
                message = Message("This file was passed over: it is not of a kind that belongs in this folder.")
            elif file in foreign and number is not None and number in taken:
                course._translations.setdefault(number, []).append(file)
                message = Message("These subtitles are not Chinese, and are kept as the section's other language.")
                course.findings.append(Finding("note", "subtitles-language", message, identifier, file.path))
                continue
            elif course.is_own and number in taken:
                message = Message(
                    "These subtitles were passed over: the section has {file}.", file=readable(taken[number].path.name)
                )
                course.findings.append(Finding("note", "subtitles-language", message, identifier, file.path))
                continue
            elif file.kind in _BY_SECTION and (number in taken or (number is None and taken)):
                message = Message(
                    "This file was passed over: its name must end with a section number of its own, such as _01."
                )
            else:
                taken[number if number is not None and number not in taken else max(taken, default=0) + 1] = file
                continue
            course.findings.append(Finding("warning", "course-file-name", message, identifier, file.path))
        # Some contractors count from 00.
        if any(0 in course.files[kind] for kind in ("video", "master")):
            course.files |= {kind: {n + 1: file for n, file in course.files[kind].items()} for kind in _BY_SECTION}
            course._translations = {number + 1: files for number, files in course._translations.items()}
        return course


def _notes_of(layout: CourseLayout) -> list[Note]:
    """Some lie among a course's own files."""
    notes = layout.surroundings.with_notes(layout.notes, layout.beside)
    for file in (file for files in layout.files.values() for file in files if is_note(file.path)):
        if file.kind == "introduction":
            notes.append(Note(file.path, Nearness.CONTENT, [file.course]))
        elif file.kind != "subtitles" or not course_id(file.path.name):
            notes.append(
                Note(file.path, Nearness.HANDOUT if file.kind == "attachment" else Nearness.WITHIN, [file.course])
            )
    return notes


def _preference(file: CourseFile, *, is_foreign: bool) -> tuple[object, ...]:
    """Numbered files first. Of two with one number: Chinese, simplified, and then the standard's own form."""
    is_traditional = bool(re.search("cht|hant|tw|hk|繁", plain(file.words)))
    is_other_form = plain(file.path.suffix) not in (".mp4", ".srt")
    return file.number is None, is_foreign, is_traditional, is_other_form, len(file.path.name), file.path


def _is_foreign(file: CourseFile) -> bool:
    try:
        return not is_chinese("".join(cue.text for cue in read_subtitles(file.path).cues))
    except (OSError, Problem):
        return True


def read_subtitles(file: Path) -> Subtitles:
    return parse_subtitles(decode(read_limited(file, MOST_SUBTITLE_BYTES)))


def subtitle_findings(identifier: str, file: Path, subtitles: Subtitles) -> list[Finding]:
    found = []
    if subtitles.unreadable:
        message = Message(
            "The cue at line {lines} was left out: its times cannot be read. Write them as 00:00:01,500 --> "
            "00:00:04,000.",
            lines=some_of(subtitles.unreadable),
        )
        found.append(Finding("error", "cue-unreadable", message, identifier, file))
    elif not subtitles.cues:
        found.append(Finding("error", "cue-unreadable", Message("This file holds no subtitles."), identifier, file))
    if subtitles.backwards:
        message = Message(
            "The cue at line {lines} does not end after it starts, so it is shown for two seconds.",
            lines=some_of(subtitles.backwards),
        )
        found.append(Finding("warning", "cue-backwards", message, identifier, file))
    if subtitles.garbled:
        message = Message(
            "The cue at line {lines} has characters that could not be decoded, which show as \ufffd.",
            lines=some_of(subtitles.garbled),
        )
        found.append(Finding("warning", "cue-garbled", message, identifier, file))
    return found


def unreadable_finding(identifier: str, file: Path, cause: Message) -> Finding:
    message = Message.coded(
        Code.FILE_DAMAGED, "This file cannot be used: {cause}. Ask the contractor for a sound copy.", cause=cause
    )
    return Finding("error", "file-unreadable", message, identifier, file)


def loss_finding(identifier: str, file: Path, cause: Message) -> Finding:
    message = Message.coded(
        Code.VIDEO_PARTLY_LOST, "Part of this video is lost: {cause}. Ask the contractor for a sound copy.", cause=cause
    )
    return Finding("error", "video-loss", message, identifier, file)


def section_findings(identifier: str, titled: set[int], playable: set[int], subtitled: set[int]) -> list[Finding]:
    """Sections that lack a video or subtitles, by the names that their files should have."""
    expected = titled | subtitled | set(range(1, max(playable, default=0) + 1))
    found = []
    if lacking := [f"{identifier}V_{number:02}.mp4" for number in sorted(expected - playable)]:
        found.append(
            Finding(
                "error",
                "video-missing",
                Message("Sections with no video that plays: {files}.", files=some_of(lacking)),
                identifier,
            )
        )
    if lacking := [f"{identifier}S_{number:02}.srt" for number in sorted(playable - subtitled)]:
        found.append(
            Finding(
                "error",
                "subtitles-missing",
                Message("Subtitles are missing: {files}.", files=some_of(lacking)),
                identifier,
            )
        )
    return found
