"""What loading a disk would change, found without writing anything."""

from pathlib import Path
from typing import Any

from sqlalchemy import select

from viewer.collection.library import Library
from viewer.collection.listing import find_item
from viewer.collection.models import StoredFile
from viewer.collection.store import sha256_of
from viewer.deliveries.books.reading import BookDelivery
from viewer.deliveries.books.sources import Sources
from viewer.deliveries.courses.sources import CourseSources
from viewer.deliveries.disk import Delivery, Disk
from viewer.deliveries.progress import Progress
from viewer.messages import Message

CHANGES = {
    "new": Message("new"),
    "changed": Message("changed"),
    "unchanged": Message("unchanged"),
    "shrinks": Message("would shrink"),
    "pending": Message("nothing to show yet"),
}


def preview(library: Library, disk: Disk, progress: Progress) -> list[dict[str, Any]]:
    found = []
    for delivery in disk.deliveries():
        for item_id in delivery.ids:
            progress.working_on(item_id)
            found.append(_preview(library, delivery, item_id))
    return found


def _preview(library: Library, delivery: Delivery, item_id: str) -> dict[str, Any]:
    kind = "book" if isinstance(delivery, BookDelivery) else "course"
    with library.reading() as session:
        item = find_item(session, item_id)
        stored = item.sources if item and item.kind == kind else None
        kept = session.scalars(select(StoredFile).where(StoredFile.item_key == item.key)).all() if item else []
    # The pages or sections that would stay, by the kind of file that each was made from.
    held = {(row.name[:9], row.facts["from"]) for row in kept if "from" in row.facts}
    sources: Sources | CourseSources
    files: list[tuple[str, str, Path]]
    if isinstance(delivery, BookDelivery):
        book = delivery.book(item_id)
        sources, carried = (
            book.sources(Sources.from_json(stored) if stored else None),
            {k for k in book.files if book.files[k]},
        )
        served = {name for name, origin in held if origin == "pdf" and "pdf" not in carried}
        files = [("scan", str(name), path) for name, path in book.images().items() if str(name.whole) not in served]
        files += [("text", str(name), path) for name, path in book.files["text"].items()]
    else:
        course = delivery.course(item_id)
        sources, carried = (
            course.sources(CourseSources.from_json(stored) if stored else None),
            {k for k in course.files if course.files[k]},
        )
        served = {name for name, origin in held if origin == "video" and "video" not in carried}
        masters = {number: file for number, file in course.files.pop("master").items() if f"{number:03}" not in served}
        course.files["video"] = masters | course.files["video"]
        files = [
            (role, f"{number:03}", file.path)
            for role, numbered in course.files.items()
            for number, file in numbered.items()
        ]
    known = {(row.role, row.name): row.source_sha256 for row in kept}
    extent = len(
        {name[:9] for role, name, _ in files if role in ("scan", "video")}
        | {name for name, origin in held if origin not in carried}
    )
    different = sum((role, name) not in known or _digest(path) != known[role, name] for role, name, path in files)
    redescribed = stored is not None and sources.to_json() != stored
    if not extent:
        change = "pending"
    elif extent < len({name for name, _ in held}):
        change = "shrinks"
    else:
        change = "new" if not held else "changed" if different or redescribed else "unchanged"
    restriction = sources.rights().restriction
    return {
        "id": item_id,
        "kind": kind,
        "title": sources.description(item_id)["title"][0],
        "change": change,
        "extent": extent,
        "files": different,
        "redescribed": redescribed,
        "restriction": restriction and restriction.to_json(),
    }


def _digest(file: Path) -> str | None:
    try:
        return sha256_of(file)
    except OSError:
        return None
