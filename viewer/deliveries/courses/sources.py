"""Everything that describes one course, as delivered, and what follows from it."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from viewer.deliveries.description import Description, from_record, personal_name, tidy
from viewer.deliveries.records import judge_record
from viewer.deliveries.rights import RECORD, Rights, Statement, judge, merge_statements, stored_statements
from viewer.formats.cnmarc import Record
from viewer.formats.numerals import CHINESE_NUMBER, whole_number
from viewer.message_codes import Code
from viewer.messages import Message

_NUMBER = rf"(?:{CHINESE_NUMBER}|\d+)"
_SECTION = rf"第\s*({_NUMBER})\s*(?:小节|[节節讲講集课課])"
_PREFIX = re.compile(rf"\s*(?:{_SECTION}[\s:：.．、,，\-—]*|({_NUMBER})\s*[、:：.．](?!\d)\s*)")
_LEVELS = tuple("abcdefghi")
# Its depth from 0, and its title.
_Chapter = tuple[int, str]


class Teacher(NamedTuple):
    name: str
    biography: str | None


@dataclass
class CourseSources:
    record: Record | None = None
    # Its row of the submission workbook: title, teachers, summary, rights, note.
    row: dict[str, str] = field(default_factory=dict)
    # Words in its folders' names.
    folder_title: str = ""
    doubt: Message | None = None
    # What each source says of its rights. None where they have not been gathered, and follow from the above.
    statements: list[Statement] | None = None

    def rights(self) -> Rights:
        return merge_statements(self.all_statements())

    def all_statements(self) -> list[Statement]:
        if self.statements is not None:
            return self.statements
        found = [judge("submission", self.row.items()), *([judge_record(self.record)] if self.record else [])]
        if self.doubt and all(statement.says != "limits" for statement in found):
            source = RECORD if self.doubt.code in (Code.RECORD_UNREADABLE, Code.RECORD_UNMATCHED) else "submission"
            return [*(kept for kept in found if kept.source != source), Statement(source, "unreadable", self.doubt)]
        return found

    def teachers(self) -> list[Teacher]:
        record = self.record or Record("", [])
        names = [personal_name(found) for found in record.tagged("70[01]") or record.tagged("702")]
        statement = record.first("200", "f") or self.row.get("teachers", "")
        names = list(dict.fromkeys(filter(None, names or split_names(statement))))
        biographies = record.values("314")
        # Each belongs to the teacher whom it names first; one that names nobody, to the teacher in its place.
        told: dict[str, list[str]] = {name: [] for name in names}
        for position, text in enumerate(biographies if names else []):
            named = [name for name in names if _surname(name) in text]
            owner = (
                min(named, key=lambda name: (text.index(_surname(name)), -len(name)))
                if named
                else names[min(position, len(names) - 1)]
            )
            told[owner].append(text)
        return [Teacher(name, "\n".join(told[name]) or None) for name in names]

    def section_titles(self) -> dict[int, str]:
        """By the number that each gives itself, or else by its place."""
        return {number: title for number, (title, _) in self._sections().items()}

    def _sections(self) -> dict[int, tuple[str, list[_Chapter]]]:
        """Each section's title, and the sub-chapters that field 327 puts under it."""
        notes = [
            (_LEVELS.index(code.lower()), value)
            for found in (self.record.tagged("327") if self.record else ())
            for code, value in found.subfields
            if code.lower() in _LEVELS and value
        ]
        # Where 第一章 stands over 第一节, the sections are the second level.
        numbered = [level for level, value in notes if re.match(rf"\s*{_SECTION}", value)]
        top = min(numbered or [level for level, _ in notes], default=0)
        sections: dict[int, tuple[str, list[_Chapter]]] = {}
        chapters: list[_Chapter] = []
        for level, note in notes:
            if level > top:
                chapters.append((level - top - 1, note))
            for text in re.split(rf"[;；]\s*(?={_SECTION.replace('(', '(?:', 1)})", note) if level == top else ():
                prefix = _PREFIX.match(text)
                stated = whole_number(prefix[1] or prefix[2]) if prefix else None
                number = stated if stated and stated not in sections else max(sections, default=0) + 1
                sections[number] = text[prefix.end() if prefix else 0 :].strip(" ;；"), (chapters := [])
        return sections

    def description(self, identifier: str) -> Description:
        found = from_record(self.record) if self.record else {}
        found.setdefault("title", [self.row.get("title") or self.folder_title or identifier])
        found.setdefault("summary", [self.row.get("summary", "")])
        found.setdefault("notes", [self.row.get("note", "")])
        found.setdefault("submitter", [identifier[4:8]])
        return tidy(found | {"id": [identifier], "task_year": [identifier[:4]], "record_id": []})

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "record": self.record and self.record.to_json(),
            "doubt": self.doubt and self.doubt.to_json(),
            "statements": [statement.to_json() for statement in self.all_statements()],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "CourseSources":
        record, doubt = stored["record"], stored["doubt"]
        return cls(
            record and Record.from_json(record),
            stored["row"],
            stored["folder_title"],
            doubt and Message.from_json(doubt),
            stored_statements(stored),
        )


def _surname(name: str) -> str:
    """Of a foreign name, by which a biography may call its teacher. A Chinese name is given whole."""
    return re.split("[· .]", name)[-1] if re.search("[·A-Za-z]", name) else name


def split_names(statement: str) -> list[str]:
    return [re.sub(r"\s*(?:等?主[讲講]|讲授)$", "", name).strip() for name in re.split("[;；,，、/\n]", statement)]


def without_prefix(title: str) -> str:
    return title[prefix.end() :] if (prefix := _PREFIX.match(title)) else title
