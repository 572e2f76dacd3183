"""The tables. A change here needs a migration in `migrations/versions/`."""

import datetime
from typing import Any, ClassVar

from sqlalchemy import JSON, BigInteger, ForeignKey, Index, Integer, MetaData, Text, false, inspect
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, validates

from viewer.formats.cdoi import BOOK, PICTURE, VIDEO
from viewer.formats.partial_access import terms_of
from viewer.messages import Message

__all__ = [
    "KIND_NAMES",
    "PUBLISHED",
    "STAFF_COVER",
    "WAITING",
    "WITHDRAWN",
    "Base",
    "Book",
    "CharacterTotal",
    "ContentsEntry",
    "Course",
    "CueRow",
    "Deletion",
    "Immersive",
    "Item",
    "NameKey",
    "Origin",
    "Page",
    "PageLayout",
    "PageText",
    "Passage",
    "Reference",
    "Revision",
    "Section",
    "StoredFile",
    "item_reference",
    "now",
    "stored_message",
]  # fmt: skip

# An item waits, unseen, while its description or text has arrived but its pages have not.
WAITING, PUBLISHED, WITHDRAWN = "waiting", "published", "withdrawn"
# The role of a stored file that came from the desk, which a load leaves alone.
STAFF_COVER = "staff cover"

# The first release's kinds. `kinds.KINDS` has every kind.
KIND_NAMES = {"book": Message("Books"), "course": Message("Courses"), "immersive": Message("360°/VR")}


def now() -> datetime.datetime:
    """UTC, without a zone, as every time is stored."""
    return datetime.datetime.now(datetime.UTC).replace(tzinfo=None)


class Base(DeclarativeBase):
    metadata = MetaData(naming_convention={"ix": "ix_%(column_0_label)s", "uq": "uq_%(table_name)s_%(column_0_name)s"})
    type_annotation_map: ClassVar = {
        str: Text,
        dict[str, Any]: JSON(none_as_null=True),
        list[Any]: JSON(none_as_null=True),
    }


def item_reference(**options: Any) -> Mapped[int]:
    return mapped_column(ForeignKey("items.key", ondelete="CASCADE"), **options)


class Item(Base):
    """What every kind of item shares. Lists, search and rights are written once against it."""

    __tablename__ = "items"
    __mapper_args__ = {"polymorphic_on": "kind", "with_polymorphic": "*"}  # noqa: RUF012
    __table_args__ = (
        Index("items_by_title", "kind", "state", "sort_title", "id"),
        Index("items_by_year", "kind", "state", "year", "sort_title", "id"),
        Index("items_by_arrival", "kind", "state", "added"),
        Index("items_by_publisher", "kind", "state", "publisher", "sort_title", "id"),
        Index("items_by_subject", "kind", "state", "subject", "sort_title", "id"),
    )

    # The first part of its pages' addresses.
    area: ClassVar[str]

    key: Mapped[int] = mapped_column(primary_key=True)
    id: Mapped[str] = mapped_column(unique=True)
    kind: Mapped[str]
    state: Mapped[str]
    title: Mapped[str]
    sort_title: Mapped[str]
    author: Mapped[str | None]
    publisher: Mapped[str | None]
    # As delivered; `year` is what sorts.
    date: Mapped[str | None]
    year: Mapped[int | None]
    # The letter of its main CLC class.
    subject: Mapped[str | None]
    # How many pages or sections.
    extent: Mapped[int] = mapped_column(default=0)
    # The stored file that the cover is drawn from, and its size in pixels.
    cover: Mapped[str | None]
    cover_width: Mapped[int | None]
    cover_height: Mapped[int | None]
    # Why it is for use in the library only, as a stored `Message`. Null if it is public.
    restriction: Mapped[dict[str, Any] | None]
    # What that still allows outside. They follow from it, and are columns so that queries can use them.
    for_readers: Mapped[bool] = mapped_column(default=False, server_default=false())
    trial_pages: Mapped[int] = mapped_column(default=0, server_default="0")
    rights_stated: Mapped[bool] = mapped_column(default=False)
    # What its sources say that was not understood. See `remarks.py`.
    remarks: Mapped[list[Any] | None]
    description: Mapped[dict[str, Any]]
    # The rows and records that it was described from, so that a later disk can replace some and keep the rest.
    sources: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    # A digest of all that was loaded. While it stays the same, loading again writes nothing.
    fingerprint: Mapped[str]
    added: Mapped[datetime.datetime] = mapped_column(default=now)
    changed: Mapped[datetime.datetime] = mapped_column(default=now)
    # When staff featured it.
    featured: Mapped[datetime.datetime | None] = mapped_column(index=True)
    # See `corrections.py`.
    corrections: Mapped[dict[str, Any] | None]
    uncorrected: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
    # Its identifier in the register, delivered or minted.
    cdoi: Mapped[str | None]

    @validates("restriction")
    def _follow_restriction(self, _: str, restriction: dict[str, Any] | None) -> dict[str, Any] | None:
        self.for_readers, pages = terms_of(restriction)
        self.trial_pages = pages if self.area == "books" else 0
        return restriction

    @property
    def access(self) -> str:
        return "public" if not self.restricted else "readers" if self.for_readers else "library"

    @staticmethod
    def of_kind(kind: str) -> "type[Item]":
        return inspect(Item).polymorphic_map[kind].class_

    @property
    def path(self) -> str:
        return f"/{self.area}/{self.id}"

    def cdoi_kind(self) -> tuple[int, str]:
        """The type and the format of an identifier that is minted for it."""
        raise NotImplementedError

    @property
    def restricted(self) -> bool:
        return self.restriction is not None

    def described(self, name: str) -> str | None:
        """The first value of a field of the description."""
        return next(iter(self.description.get(name, [])), None)


class Book(Item):
    __mapper_args__ = {"polymorphic_identity": "book"}  # noqa: RUF012
    area = "books"

    direction: Mapped[str] = mapped_column(nullable=True)
    volume: Mapped[int | None]
    # Volumes of one work share a record or, where each was catalogued apart, a title.
    work_by_record: Mapped[str | None] = mapped_column(index=True)
    work_by_title: Mapped[str | None] = mapped_column(index=True)
    # Runs of pages that it lacks, as `Gap` tuples.
    gaps: Mapped[list[Any]] = mapped_column(nullable=True)
    # The cover that was last looked at, and whether that is only a leaf of the book. See `cover_judging.py`.
    judged_cover: Mapped[str | None]
    cover_is_leaf: Mapped[bool | None]

    def cdoi_kind(self) -> tuple[int, str]:
        return BOOK, "PDF"


class Course(Item):
    __mapper_args__ = {"polymorphic_identity": "course"}  # noqa: RUF012
    area = "courses"

    seconds: Mapped[float] = mapped_column(nullable=True)
    # What its page shows: teachers, banner, introductions and attachments.
    presentation: Mapped[dict[str, Any]] = mapped_column(nullable=True, use_existing_column=True)

    def cdoi_kind(self) -> tuple[int, str]:
        return VIDEO, "MPEG4"


class Immersive(Item):
    """Its extent is always 1: its record is published with or without files."""

    __mapper_args__ = {"polymorphic_identity": "immersive"}  # noqa: RUF012
    area = "immersive"

    # The standard's properties, each with its values.
    properties: Mapped[dict[str, Any]] = mapped_column(nullable=True)
    # What its page shows: media and extensions.
    presentation: Mapped[dict[str, Any]] = mapped_column(nullable=True, use_existing_column=True)

    def cdoi_kind(self) -> tuple[int, str]:
        """The standard has no type for VR, so anything but a picture counts as video."""
        kinds = {media["kind"] for media in self.presentation["media"]}
        return (VIDEO, "MPEG4") if "video" in kinds else (PICTURE, "JPG") if "picture" in kinds else (VIDEO, "ZIP")


class Reference(Base):
    """A folded title or identifier: one that an immersive resource's property names, or one of its own."""

    __tablename__ = "item_references"

    item_key: Mapped[int] = item_reference(primary_key=True)
    property: Mapped[str] = mapped_column(primary_key=True)
    target: Mapped[str] = mapped_column(primary_key=True, index=True)


class Deletion(Base):
    """What harvesters are told of an item that was deleted."""

    __tablename__ = "deletions"

    id: Mapped[str] = mapped_column(primary_key=True)
    kind: Mapped[str]
    subject: Mapped[str | None]
    changed: Mapped[datetime.datetime]


class Section(Base):
    __tablename__ = "sections"
    __table_args__ = (Index("sections_by_number", "item_key", "number", unique=True),)

    key: Mapped[int] = mapped_column(primary_key=True)
    item_key: Mapped[int] = item_reference()
    number: Mapped[int]
    title: Mapped[str | None]
    # The stored file, and the version of its subtitles. A section that the disk lacks has neither.
    video: Mapped[str | None]
    subtitles: Mapped[str | None]
    seconds: Mapped[float | None]
    # Null for sound alone.
    width: Mapped[int | None]
    height: Mapped[int | None]
    # Its subtitles as they were delivered. Null where its cues are just those. See `subtitles.py`.
    tracks: Mapped[list[Any] | None] = mapped_column(deferred=True)


class SubtitleEdits(Base):
    """What staff have changed in one section's subtitles."""

    __tablename__ = "subtitle_edits"

    item_key: Mapped[int] = item_reference(primary_key=True)
    # Its number, or its file's name where the numbers may move.
    section: Mapped[str] = mapped_column(primary_key=True)
    edits: Mapped[dict[str, Any]]


class CueRow(Base):
    """A section's cues, whose keys rise in order of time."""

    __tablename__ = "cues"

    key: Mapped[int] = mapped_column(primary_key=True)
    section_key: Mapped[int] = mapped_column(ForeignKey("sections.key", ondelete="CASCADE"), index=True)
    start_ms: Mapped[int]
    end_ms: Mapped[int]
    markup: Mapped[str]


class Page(Base):
    __tablename__ = "pages"
    __table_args__ = (Index("pages_by_name", "item_key", "name", unique=True),)

    key: Mapped[int] = mapped_column(primary_key=True)
    item_key: Mapped[int] = item_reference()
    # Its place in reading order, from 0; its file's name; and the number printed on it.
    position: Mapped[int]
    name: Mapped[str]
    printed: Mapped[str | None]
    # The stored PDF or picture, or a place within one PDF (`media/page_references.py`).
    # Null, like the size, if the page is damaged.
    scan: Mapped[str | None]
    width: Mapped[int | None]
    height: Mapped[int | None]


class PageText(Base):
    """Apart from `pages`, so that listing a book's pages reads none of its text."""

    __tablename__ = "page_texts"

    page_key: Mapped[int] = mapped_column(ForeignKey("pages.key", ondelete="CASCADE"), primary_key=True)
    # The text that stands, and its `page_texts.TextSource`. It is empty only where staff have emptied it.
    text: Mapped[str]
    source: Mapped[str] = mapped_column(server_default="delivered")
    # The same, as they would be without the page's correction. Null if it has none, or would have no text.
    uncorrected: Mapped[str | None]
    uncorrected_source: Mapped[str | None]


class PageLayout(Base):
    """What recognition found on a scan. It goes by the scan and not the page, so that it outlasts a reload."""

    __tablename__ = "page_layouts"

    item_key: Mapped[int] = item_reference(primary_key=True)
    scan: Mapped[str] = mapped_column(primary_key=True)
    # Its lines, and their characters' boxes as `formats/page_lines.py` packs them. Both are empty for a blank page,
    # for one whose own text layer serves, and for one that failed.
    text: Mapped[str]
    boxes: Mapped[str]
    has_failed: Mapped[bool]
    # True until its text has been offered to the page and the search index.
    is_new: Mapped[bool] = mapped_column(index=True)
    # True if the lines are those of a one-page PDF's layer, and were not recognised.
    is_layer: Mapped[bool] = mapped_column(server_default=false())
    # True if an earlier release may have misread it. It stands until the scan is recognised again.
    is_outdated: Mapped[bool] = mapped_column(server_default=false())


class ContentsEntry(Base):
    __tablename__ = "contents"

    item_key: Mapped[int] = item_reference(primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    number: Mapped[str | None]
    title: Mapped[str]
    author: Mapped[str | None]
    depth: Mapped[int]
    # A page's name. Null if the entry points nowhere.
    page: Mapped[str | None]


class StoredFile(Base):
    """One delivered file, and the copy that is kept of it."""

    __tablename__ = "files"

    item_key: Mapped[int] = item_reference(primary_key=True)
    role: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    # The copy's name in the item's folder: its SHA-256 and a suffix. Null if nothing could be read.
    stored: Mapped[str | None]
    size: Mapped[int] = mapped_column(BigInteger)
    # Of the delivered file, which differs from the copy where that was converted.
    source_sha256: Mapped[str]
    # Sizes and times of both files. While they hold, neither is read again.
    stamp: Mapped[str]
    # What was learnt from it, such as its size in pixels or why it is damaged.
    facts: Mapped[dict[str, Any]]
    # The version of the reading that made the copy and its facts. See `loading/holding.py`.
    reading: Mapped[int] = mapped_column(server_default="1")


class Origin(Base):
    """A place that one of the library's own items was added from. Its first gives it its title."""

    __tablename__ = "origins"

    key: Mapped[int] = mapped_column(primary_key=True)
    item_key: Mapped[int] = item_reference(index=True)
    # A digest of its path. Empty once another item has come from there.
    place: Mapped[str] = mapped_column(index=True)
    # pdf, scans or videos; the title that its name gave; and a digest of slices of its files.
    form: Mapped[str]
    name: Mapped[str] = mapped_column(index=True)
    sample: Mapped[str] = mapped_column(index=True)
    # The path itself, in hexadecimal, since it need not be text. Earlier releases did not record it.
    path: Mapped[str | None]
    # The id of the item that these files may have been meant to replace.
    look_alike: Mapped[str | None]
    # How much of the item is what it was last opened for. Each update that brings no permission may lower it.
    permitted_share: Mapped[float] = mapped_column(server_default="1")


class NameKey(Base):
    """The searchable forms of one of an item's names."""

    __tablename__ = "name_keys"
    __table_args__ = (Index("names_by_field", "field", "name"),)

    key: Mapped[int] = mapped_column(primary_key=True)
    item_key: Mapped[int] = item_reference(index=True)
    field: Mapped[str]
    name: Mapped[str]
    folded: Mapped[str]
    syllables: Mapped[str]
    initials: Mapped[str]


class Passage(Base):
    """The folded text of a page or a cue. `search/index.py` explains the key."""

    __tablename__ = "passages"

    key: Mapped[int] = mapped_column(
        BigInteger().with_variant(Integer, "sqlite"), primary_key=True, autoincrement=False
    )
    # The key of the page or cue, by the kind of its item.
    source_key: Mapped[int]
    folded: Mapped[str]


class PassageSeam(Base):
    """The text around the end of a passage. See `search/seams.py`."""

    __tablename__ = "passage_seams"

    key: Mapped[int] = mapped_column(
        BigInteger().with_variant(Integer, "sqlite"), primary_key=True, autoincrement=False
    )
    # Its last character and the next one's first. A phrase that runs across has them both.
    pair: Mapped[str] = mapped_column(index=True)
    ending: Mapped[str]
    sequel: Mapped[str]
    written_sequel: Mapped[str]


class CharacterTotal(Base):
    """How many passages have a character. Counting the hits of a common one would take longer than finding them."""

    __tablename__ = "character_totals"

    character: Mapped[str] = mapped_column(primary_key=True)
    passages: Mapped[int]


class ItemTotal(Base):
    """How many of an item's passages have one of its commonest characters, on SQLite. No row says nothing."""

    __tablename__ = "item_totals"

    term: Mapped[str] = mapped_column(primary_key=True)
    item_key: Mapped[int] = mapped_column(primary_key=True, autoincrement=False, index=True)
    passages: Mapped[int]


class TermCounts(Base):
    """See `search/term_counts.py`."""

    __tablename__ = "term_counts"

    bucket: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    first_key: Mapped[int] = mapped_column(BigInteger, primary_key=True, autoincrement=False, index=True)
    counts: Mapped[str]


class Revision(Base):
    """One row, which counts changes to the collection."""

    __tablename__ = "revision"

    number: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)


def stored_message(stored: dict[str, Any] | None) -> Message | None:
    return Message.from_json(stored) if stored else None
