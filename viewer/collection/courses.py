"""A stored course: its sections, their cues, and its names."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from viewer.collection.models import Course, CueRow, Item, Section, StoredFile
from viewer.collection.search.names import index_names
from viewer.formats.subtitles import Cue


def sections_of(session: Session, course: Item) -> Sequence[Section]:
    """In order, with those that have no video."""
    return session.scalars(select(Section).where(Section.item_key == course.key).order_by(Section.number)).all()


def find_section(session: Session, course: Item, number: int) -> Section | None:
    """A section that plays."""
    return session.scalar(
        select(Section).where(Section.item_key == course.key, Section.number == number, Section.video.is_not(None))
    )


def was_delivered_as(session: Session, section: Section, digest: str) -> bool:
    """Whether its video was made from the file whose SHA-256 begins so."""
    sources = select(StoredFile.source_sha256).filter_by(item_key=section.item_key, stored=section.video)
    return any(source.startswith(digest) for source in session.scalars(sources))


def cues_of(session: Session, section: Section) -> list[Cue]:
    columns = select(CueRow.start_ms, CueRow.end_ms, CueRow.markup).where(CueRow.section_key == section.key)
    return list(map(Cue._make, session.execute(columns.order_by(CueRow.key))))


def index_course(session: Session, course: Course) -> None:
    names: dict[str, list[str | None]] = {
        "title": [course.title, *course.description.get("other_titles", [])],
        "teacher": [teacher["name"] for teacher in course.presentation["teachers"]],
        "section": [section.title for section in sections_of(session, course)],
    }
    index_names(session, course, [(field, name) for field, listed in names.items() for name in listed])
