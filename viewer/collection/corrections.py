"""Staff's corrections lie over what was delivered, so that they outlast a reload and can be undone.

A corrected item's columns and contents hold what readers see. `uncorrected` holds them as they were delivered,
and `corrections` the changes, by name: one of `NAMES`.
"""

from typing import Any

from sqlalchemy.orm import Session

from viewer.collection import books
from viewer.collection.courses import index_course, sections_of
from viewer.collection.immersive import index_resource
from viewer.collection.models import Book, Course, Immersive, Item, now
from viewer.collection.search.names import sort_key
from viewer.deliveries.books.sources import work_title
from viewer.deliveries.description import LABELS, tidy
from viewer.deliveries.immersive import sources as immersive
from viewer.formats.clc import main_class
from viewer.formats.dates import year_of
from viewer.formats.immersive import PROPERTIES
from viewer.messages import Message

OTHERS = {
    "author": Message("Author"),
    "teachers": Message("Teacher"),
    "rights": Message("Rights"),
    "direction": Message("Reading direction"),
    "contents": Message("Contents"),
    "cover": Message("Cover"),
    "announcement": Message("Announcements"),
    "further_reading": Message("Further reading"),
}
# An immersive resource is corrected in its properties, and its description follows from them.
PROPERTY_NAMES = {f"dc.{name}": Message("{names}", names=f"{label} {name}") for name, label in PROPERTIES.items()}
NAMES = LABELS | OTHERS | PROPERTY_NAMES
_COLUMNS = (
    "description",
    "author",
    "restriction",
    "direction",
    "cover",
    "cover_width",
    "cover_height",
    "presentation",
    "properties",
)
Values = dict[str, Any]


def delivered(session: Session, item: Item) -> Values:
    if item.uncorrected:
        return item.uncorrected
    if isinstance(item, Book):
        contents = [list(entry) for entry in books.contents_of(session, item)]
    else:
        contents = [[section.number, section.title] for section in sections_of(session, item)]
    return {name: getattr(item, name) for name in _COLUMNS if hasattr(item, name)} | {"contents": contents}


def as_delivered(item: Item) -> None:
    """Takes the corrections off the columns of an item that will not be saved."""
    for name, value in (item.uncorrected or {}).items():
        if name in _COLUMNS:
            setattr(item, name, value)


def current_values(session: Session, item: Item) -> Values:
    return _values(delivered(session, item), item.corrections or {}) | (item.corrections or {})


def _properties(base: Values, corrections: Values) -> Values:
    values = {name: corrections.get(f"dc.{name}", base["properties"].get(name)) for name in PROPERTIES}
    return {name: listed for name, listed in values.items() if listed}


def _restriction(base: Values, corrections: Values) -> Values | None:
    """Before any ruling of staff's on rights as such."""
    if "dc.accessRights" not in corrections and (base["restriction"] or "dc.rights" not in corrections):
        return base["restriction"]  # type: ignore[no-any-return]
    reason = immersive.rights_of(_properties(base, corrections)).restriction
    return reason.to_json() if reason else None


def _values(base: Values, corrections: Values) -> Values:
    """What each correction would have to be to change nothing."""
    return {
        **{name: base["description"].get(name, []) for name in LABELS},
        **{f"dc.{name}": base.get("properties", {}).get(name, []) for name in PROPERTIES},
        "author": base["author"] or "",
        "teachers": [teacher["name"] for teacher in base.get("presentation", {}).get("teachers", [])],
        "rights": "library" if _restriction(base, corrections) else "public",
        "direction": base.get("direction"),
        "contents": base["contents"],
        "cover": [base["cover"], base["cover_width"], base["cover_height"]],
        "announcement": "",
        "further_reading": "",
    }


def correct(session: Session, item: Item, changes: Values) -> list[str]:
    """None undoes a correction. Returns the names whose value changed."""
    base, before, corrections = delivered(session, item), current_values(session, item), dict(item.corrections or {})
    changed = [
        name for name, value in changes.items() if (name in corrections if value is None else value != before[name])
    ]
    # Rights last, because what they would be without a ruling follows from the properties.
    for name in sorted(changed, key="rights".__eq__):
        corrections[name] = changes[name]
        if changes[name] is None or changes[name] == _values(base, corrections)[name]:
            del corrections[name]
    if changed:
        _lay_over(session, item, base, corrections)
    return changed


def reapply(session: Session, item: Item) -> None:
    """After a load has written the item anew."""
    if item.corrections:
        item.uncorrected = None
        _lay_over(session, item, delivered(session, item), item.corrections)


def _lay_over(session: Session, item: Item, base: Values, corrections: Values) -> None:
    values = _values(base, corrections) | corrections
    item.corrections, item.uncorrected, item.changed = corrections or None, base if corrections else None, now()
    if isinstance(item, Immersive):
        item.properties = _properties(base, corrections)
        item.description, item.author = (
            immersive.description_of(item.id, item.properties),
            immersive.author_of(item.properties),
        )
    else:
        item.description, item.author = tidy({name: values[name] for name in LABELS}), values["author"] or None
    item.title, item.publisher, item.date = (
        item.description["title"][0],
        item.described("publisher"),
        item.described("date"),
    )
    item.year, item.subject, item.sort_title = (
        year_of(item.date),
        main_class(item.described("class")),
        sort_key(item.title),
    )
    item.cover, item.cover_width, item.cover_height = values["cover"]
    by_staff = Message("staff have limited it").to_json()
    item.restriction = None if values["rights"] == "public" else _restriction(base, corrections) or by_staff
    if isinstance(item, Book):
        _lay_over_book(session, item, values, "author" in corrections)
    elif isinstance(item, Course):
        _lay_over_course(session, item, base, values)
    elif isinstance(item, Immersive):
        if item.restricted and item.presentation["cover_is_content"] and "cover" not in corrections:
            item.cover = item.cover_width = item.cover_height = None
        index_resource(session, item)


def _lay_over_book(session: Session, book: Book, values: Values, has_new_author: bool) -> None:
    book.direction = values["direction"]
    book.sort_title = sort_key(work_title(book.title) if book.volume else book.title, book.volume)
    present, entries = (
        {page.name for page in books.pages_of(session, book)},
        map(books.EntryRow._make, values["contents"]),
    )
    books.write_contents(
        session, book, [entry if entry.page in present else entry._replace(page=None) for entry in entries]
    )
    others = [] if has_new_author else [name.rpartition(" ")[0] or name for name in values["contributors"]]
    books.index_book(session, book, others)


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


def _lay_over_course(session: Session, course: Course, base: Values, values: Values) -> None:
    teachers = teachers_named(base, values["teachers"])
    course.author = "，".join(teacher["name"] for teacher in teachers) or None
    written = {name: values[name] for name in ("announcement", "further_reading")}
    course.presentation = base["presentation"] | written | {"teachers": teachers}
    titles = dict(base["contents"]) | dict(values["contents"])
    for section in sections_of(session, course):
        section.title = titles.get(section.number)
    index_course(session, course)
