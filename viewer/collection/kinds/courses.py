"""Courses, as a kind."""

from typing import Any

from sqlalchemy.orm import Session

from viewer.collection import contents_text
from viewer.collection.courses import index_course, sections_of
from viewer.collection.kinds.base import Browsing, Correcting, Kind, Values, Vocabulary
from viewer.collection.models import KIND_NAMES, Course, StoredFile
from viewer.deliveries.description import LABELS, OWN_PREFIX, tidy
from viewer.messages import Message

__all__: list[str] = []


class CourseKind(Kind):
    name, model = "course", Course
    browsing = Browsing(
        label=KIND_NAMES[name],
        extent=Message("{count:section|sections}"),
        shelf_heading=Message("Courses"),
        all_of_them=Message("All {count:course|courses}"),
        search_fields=("title", "section", "teacher"),
        facets=("subject", "teacher", "audience"),
        has_upright_covers=False,
        is_always_offered=True,
    )
    vocabulary = Vocabulary(
        dublin_core="MovingImage",
        schema_org="Course",
        open_graph="website",
        marc_leader="00000nlm0",
        marc_designation="电子资源",
        author_is_statement=False,
        cdoi_numbers_sections=True,
        has_iiif_manifest=True,
    )
    correcting = Correcting(
        described=tuple(LABELS),
        others=("rights", "announcement", "further_reading", "teachers", "contents"),
        contents_label=Message("Outline: section number | title"),
    )

    def contents(self, session: Session, item: Course) -> list[list[Any]]:
        return [[section.number, section.title] for section in sections_of(session, item)]

    def parse_contents(self, session: Session, item: Course, text: str, delivered: Values) -> list[list[Any]]:
        return contents_text.section_titles(text, dict(delivered["contents"]))

    def cover_is_content(self, session: Session, item: Course, cover: str) -> bool:
        if "cover_is_content" in item.presentation:
            return bool(item.presentation["cover_is_content"])
        # An earlier release stored it, and took any picture beside the library's own videos for their cover.
        is_frame = session.get(StoredFile, (item.key, "frame", "001")) is not None
        return is_frame or item.id.startswith(OWN_PREFIX)

    def describe(self, item: Course, values: Values) -> None:
        described, corrected = {name: values[name] for name in LABELS}, item.corrections or {}
        if "teachers" in corrected and "contributors" not in corrected and described["contributors"]:
            described["contributors"] = [line.partition("|")[0].strip() for line in values["teachers"]]
        item.description = tidy(described)

    def correct_parts(self, session: Session, item: Course, delivered: Values, values: Values) -> None:
        teachers = teachers_named(delivered, values["teachers"])
        item.author = "，".join(teacher["name"] for teacher in teachers) or None
        written = {name: values[name] for name in ("announcement", "further_reading")}
        item.presentation = delivered["presentation"] | written | {"teachers": teachers}
        titles = dict(delivered["contents"]) | dict(values["contents"])
        for section in sections_of(session, item):
            section.title = titles.get(section.number)
        index_course(session, item)

    def creators(self, item: Course) -> list[str]:
        return [teacher["name"] for teacher in item.presentation["teachers"]]

    def schema_org(self, item: Course) -> Values:
        return {"timeRequired": f"PT{round(item.seconds)}S"}

    def volume(self, item: Course) -> None:
        return None


def teachers_named(base: Values, lines: list[str]) -> list[Values]:
    """Each line is a name, with ` | ` and a biography if that is corrected too."""
    known, parts = base["presentation"]["teachers"], [line.partition("|") for line in lines]
    names = [name.strip() for name, _, _ in parts]
    # A respelled name keeps the biography and portrait of its place, unless that teacher is still listed.
    left = {place: teacher for place, teacher in enumerate(known) if teacher["name"] not in names}
    teachers = []
    for place, (name, (_, has_biography, biography)) in enumerate(zip(names, parts, strict=True)):
        other = left.get(place, {"biography": None, "portrait": None})
        teacher = next((teacher for teacher in known if teacher["name"] == name), other) | {"name": name}
        teachers.append(teacher | {"biography": biography.strip() or None} if has_biography else teacher)
    return teachers
