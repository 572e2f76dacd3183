"""Staff's corrections lie over what was delivered, so that they outlast a reload and can be undone.

A corrected item's columns and contents hold what readers see. `uncorrected` holds them as they were delivered,
and `corrections` the changes, by name: a field of the description, or one of `OTHERS`.
"""

from typing import Any

from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session

from viewer.collection.books import EntryRow, contents_of, pages_of
from viewer.collection.courses import sections_of
from viewer.collection.models import Book, ContentsEntry, Item, NameKey, now
from viewer.collection.search.names import index_names, sort_key
from viewer.deliveries.books.sources import work_title
from viewer.deliveries.description import LABELS, tidy
from viewer.formats.clc import main_class
from viewer.formats.dates import year_of
from viewer.messages import Message

OTHERS = {
    "author": Message("Author"),
    "rights": Message("Rights"),
    "direction": Message("Reading direction"),
    "contents": Message("Contents"),
    "cover": Message("Cover"),
    "announcement": Message("Announcements"),
    "further_reading": Message("Further reading"),
}
NAMES = LABELS | OTHERS
_COLUMNS = ("description", "author", "restriction", "direction", "cover", "cover_width", "cover_height", "presentation")


def delivered(session: Session, item: Item) -> dict[str, Any]:
    if item.uncorrected:
        return item.uncorrected
    if isinstance(item, Book):
        contents = [list(entry) for entry in contents_of(session, item)]
    else:
        contents = [[section.number, section.title] for section in sections_of(session, item)]
    return {name: getattr(item, name) for name in _COLUMNS if hasattr(item, name)} | {"contents": contents}


def as_delivered(item: Item) -> None:
    """Takes the corrections off the columns of an item that will not be saved."""
    for name, value in (item.uncorrected or {}).items():
        if name in _COLUMNS:
            setattr(item, name, value)


def current_values(session: Session, item: Item) -> dict[str, Any]:
    return _values(delivered(session, item)) | (item.corrections or {})


def _values(base: dict[str, Any]) -> dict[str, Any]:
    """What each correction would have to be to change nothing."""
    return {name: base["description"].get(name, []) for name in LABELS} | {
        "author": base["author"] or "",
        "rights": "library" if base["restriction"] else "public",
        "direction": base.get("direction"),
        "contents": base["contents"],
        "cover": [base["cover"], base["cover_width"], base["cover_height"]],
        "announcement": "",
        "further_reading": "",
    }


def correct(session: Session, item: Item, changes: dict[str, Any]) -> list[str]:
    """None undoes a correction. Returns the names whose value changed."""
    base, before = delivered(session, item), current_values(session, item)
    original, corrections = _values(base), dict(item.corrections or {})
    changed = [
        name for name, value in changes.items() if (name in corrections if value is None else value != before[name])
    ]
    for name in changed:
        corrections[name] = changes[name]
        if changes[name] in (None, original[name]):
            del corrections[name]
    if changed:
        _lay_over(session, item, base, corrections)
    return changed


def reapply(session: Session, item: Item) -> None:
    """After a load has written the item anew."""
    if item.corrections:
        item.uncorrected = None
        _lay_over(session, item, delivered(session, item), item.corrections)


def _lay_over(session: Session, item: Item, base: dict[str, Any], corrections: dict[str, Any]) -> None:
    values = _values(base) | corrections
    item.corrections, item.uncorrected, item.changed = corrections or None, base if corrections else None, now()
    item.description = tidy({name: values[name] for name in LABELS})
    item.title, item.author = values["title"][0], values["author"] or None
    item.publisher, item.date = item.described("publisher"), item.described("date")
    item.year, item.subject = year_of(item.date), main_class(item.described("class"))
    item.cover, item.cover_width, item.cover_height = values["cover"]
    by_staff = Message("staff have limited it").to_json()
    item.restriction = None if values["rights"] == "public" else base["restriction"] or by_staff
    names: list[tuple[str, str | None]] = [("title", title) for title in (item.title, *values["other_titles"])]
    if isinstance(item, Book):
        item.direction = values["direction"]
        item.sort_title = sort_key(work_title(item.title) if item.volume else item.title, item.volume)
        _write_contents(session, item, values["contents"])
        names += [
            ("author", item.author),
            ("publisher", item.publisher),
            *(("subject", word) for word in values["subjects"]),
        ]
        names += [("author", name.rpartition(" ")[0]) for name in values["contributors"] if "author" not in corrections]
    else:
        item.sort_title = sort_key(item.title)
        written = {name: values[name] for name in ("announcement", "further_reading")}
        setattr(item, "presentation", base["presentation"] | written)  # noqa: B010
        titles = dict(base["contents"]) | dict(values["contents"])
        for section in sections_of(session, item):
            section.title = titles.get(section.number)
            names.append(("section", section.title))
        teachers = select(NameKey.name).where(NameKey.item_key == item.key, NameKey.field == "teacher")
        names += [("teacher", name) for name in session.scalars(teachers)]
    index_names(session, item, names)


def _write_contents(session: Session, book: Book, entries: list[list[Any]]) -> None:
    present = {page.name for page in pages_of(session, book)}
    session.execute(delete(ContentsEntry).where(ContentsEntry.item_key == book.key))
    rows = [
        entry._asdict()
        | {"item_key": book.key, "position": position, "page": entry.page if entry.page in present else None}
        for position, entry in enumerate(map(EntryRow._make, entries))
    ]
    if rows:
        session.connection().execute(insert(ContentsEntry), rows)
