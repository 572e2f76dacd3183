"""Presents an entry as the reading of a delivery, so that the same plan stores it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from viewer.deliveries.books.layout import BookLayout
from viewer.deliveries.books.reading import Book, BookDelivery
from viewer.deliveries.books.sources import Sources
from viewer.deliveries.courses.layout import CourseFile, CourseLayout
from viewer.deliveries.courses.reading import Course, CourseDelivery
from viewer.deliveries.courses.sources import CourseSources
from viewer.deliveries.description import Description, tidy
from viewer.deliveries.own.entries import Entry
from viewer.deliveries.own.lists import SOURCE as LIST
from viewer.deliveries.own.video_folders import is_named_as_a_cover
from viewer.deliveries.rights import Statement, carry_over
from viewer.formats.file_names import readable, volume_of
from viewer.formats.partial_access import Terms
from viewer.formats.tables import Row
from viewer.message_codes import Code
from viewer.messages import Message

__all__: list[str] = []

_DIVIDER = "\x1f"
# Sources of statements: a person's choice for what no list speaks of, and their holding back whatever its list says.
_CHOICE, _HOLD = "choice", "hold"
UNSAID = Message.coded(Code.RIGHTS_UNSAID, "nobody has said that it may be shown on the internet")
HELD_BACK = Message.coded(Code.ADDED_FOR_THE_LIBRARY, "it was added for use in the library only")
FOR_READERS = Terms(for_readers=True).added_to(Message("it was added for the library's card holders"))
_CHOICES = {
    "readers": Statement(_CHOICE, "limits", FOR_READERS),
    "public": Statement(_CHOICE, "allows"),
    "library": Statement(_CHOICE, "limits", HELD_BACK),
    None: Statement(_CHOICE, "unreadable", UNSAID),
}


def reading_of(entry: Entry) -> BookDelivery | CourseDelivery:
    return _CourseReading(entry) if entry.sections else _BookReading(entry)


def _permits(said: Statement) -> bool:
    """A list or a person may open an item in part. A note that says the same only limits it."""
    return said.says == "allows" or (said.is_partial and said.source in (LIST, _CHOICE, _HOLD))


def _statements(entry: Entry, earlier: list[Statement]) -> list[Statement]:
    """A person's choice counts where the lists say nothing, and holds until they make another.

    Choosing the library restricts an open item whatever its list says.
    """
    earlier = [said for said in earlier if entry.inherits_permission or not _permits(said)]
    rulings = {said.source: said for said in earlier if said.source in (_CHOICE, _HOLD)}
    standing = carry_over([said for said in earlier if said.source not in rulings], entry.statements)
    is_listed_open = any(map(_permits, entry.statements))
    if entry.rights == "public":
        rulings = {_CHOICE: _CHOICES["public"]}
    elif entry.rights == "readers":
        rulings = {_CHOICE: _CHOICES["readers"]} | (
            {_HOLD: Statement(_HOLD, "limits", FOR_READERS)} if entry.is_held_back or entry.is_open_now else {}
        )
    elif entry.rights == "library":
        rulings[_CHOICE] = _CHOICES["library"]
        if entry.is_held_back or entry.is_open_now or any(said.is_partial for said in earlier):
            rulings[_HOLD] = Statement(_HOLD, "limits", HELD_BACK)
    if is_listed_open:
        rulings.pop(_CHOICE, None)
    elif _CHOICE not in rulings and not any(map(_permits, standing)):
        rulings[_CHOICE] = _CHOICES[None]
    return [*standing, *(rulings[source] for source in sorted(rulings))]


def _described(entry: Entry, earlier: Description, before: Description) -> tuple[Description, Description]:
    """Also gives what the list says, to be kept: what staff typed holds until the list changes that field."""
    listed = entry.description or before
    changed = {name: listed.get(name, []) for name in listed | before if listed.get(name) != before.get(name)}
    return tidy(earlier | changed | entry.edited), listed


def _packed(description: Description, prefix: str = "") -> Row:
    return {prefix + name: _DIVIDER.join(values) for name, values in description.items()}


def _unpacked(row: Row, prefix: str = "") -> Description:
    return {name.removeprefix(prefix): text.split(_DIVIDER) for name, text in row.items() if name.startswith(prefix)}


@dataclass
class _OwnBook(Book):
    entry: Entry = field(kw_only=True)

    def sources(self, earlier: Sources | None = None) -> Sources:
        earlier, entry = earlier or Sources(statements=[]), self.entry
        sheet, listed = _described(entry, earlier.sheet, _unpacked(earlier.first("listed")))
        name = earlier.bookinfo.get("name", entry.name) if entry.keeps_title else entry.name
        title = sheet.get("title", [name])[0]
        volume = volume_of(title)
        values = {
            "name": name,
            "book_name": title,
            "weizhi": str(volume[1]) if volume else "",
            "first_page": entry.first_page or earlier.bookinfo.get("first_page", ""),
        }
        bookinfo = {key: value for key, value in values.items() if value}
        statements = _statements(entry, earlier.all_statements())
        return Sources({"listed": [_packed(listed)]}, bookinfo, sheet=sheet, statements=statements)


class _BookReading(BookDelivery):
    def __init__(self, entry: Entry) -> None:
        super().__init__(BookLayout(entry.path, entry.path))
        self.ids, self._entry = [entry.id], entry

    def book(self, identifier: str) -> Book:
        entry = self._entry
        book = _OwnBook(identifier, self, [], {}, {}, is_own=True, _revokes_opening=entry.revokes_opening, entry=entry)
        book.document = None if entry.pages else entry.path
        book.pictures = {name: page.file for name, page in entry.pages.items()}
        book.frames = {name: page.frame for name, page in entry.pages.items() if page.frame is not None}
        book.files["text"] = {name: page.text for name, page in entry.pages.items() if page.text}
        return book


@dataclass
class _OwnCourseSources(CourseSources):
    """Its `row` holds its description."""

    titles: dict[int, str] = field(default_factory=dict)

    def section_titles(self) -> dict[int, str]:
        return self.titles

    def description(self, identifier: str) -> Description:
        return tidy({"title": [self.folder_title]} | _unpacked(self.row, "now:") | {"contributors": []})

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"titles": list(self.titles.values())}


@dataclass
class _OwnCourse(Course):
    entry: Entry = field(kw_only=True)

    def sources(self, earlier: CourseSources | None = None) -> CourseSources:
        earlier, entry = earlier or CourseSources(statements=[]), self.entry
        described, listed = _described(entry, _unpacked(earlier.row, "now:"), _unpacked(earlier.row, "listed:"))
        row = _packed(described, "now:") | _packed(listed, "listed:")
        row["teachers"] = "；".join(described.get("contributors", []))
        name = (entry.keeps_title and earlier.folder_title) or entry.name
        titles = {number: section.title for number, section in enumerate(entry.sections, 1)}
        return _OwnCourseSources(None, row, name, None, _statements(entry, earlier.all_statements()), titles)


class _CourseReading(CourseDelivery):
    def __init__(self, entry: Entry) -> None:
        super().__init__(layout := CourseLayout(entry.path))
        self.ids, self._entry = [entry.id], entry
        files: list[tuple[str, int, Path]] = [("cover", 1, entry.cover)] if entry.cover else []
        files += [("attachment", number, file) for number, file in enumerate(entry.attachments, 1)]
        for number, section in enumerate(entry.sections, 1):
            files += [("video", number, section.video), *(("subtitles", number, file) for file in section.subtitles)]
        # Only subtitles have words that matter: those that name their language.
        layout.files[entry.id] = [
            CourseFile(entry.id, kind, number, file, file.stem if kind == "subtitles" else "")
            for kind, number, file in files
        ]

    def course(self, identifier: str) -> Course:
        entry = self._entry
        course = _OwnCourse(identifier, self, is_own=True, _revokes_opening=entry.revokes_opening, entry=entry)
        course._has_stand_in_cover = bool(entry.cover and not is_named_as_a_cover(entry.cover))
        course._withheld = {readable(file.name) for file in entry.withheld}
        return self._filled(course)
