"""What loading a disk would change, found without writing anything."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import select

from viewer.collection.library import Library
from viewer.collection.listing import find_item
from viewer.collection.loading.immersive import MEDIA
from viewer.collection.models import StoredFile
from viewer.collection.store import sha256_of
from viewer.deliveries.books import pages
from viewer.deliveries.books.reading import Book, BookDelivery
from viewer.deliveries.books.sources import Sources
from viewer.deliveries.courses.reading import Course, CourseDelivery
from viewer.deliveries.courses.sources import CourseSources
from viewer.deliveries.disk import Delivery, Disk
from viewer.deliveries.immersive.reading import Resource, file_key
from viewer.deliveries.immersive.sources import rights_of
from viewer.deliveries.progress import Progress
from viewer.deliveries.rights import Rights
from viewer.media.videos import probe_video
from viewer.messages import Message, Problem

CHANGES = {
    "new": Message("new"),
    "changed": Message("changed"),
    "unchanged": Message("unchanged"),
    "shrinks": Message("would shrink"),
    "pending": Message("nothing to show yet"),
    "failed": Message("cannot be loaded"),
}
Json = dict[str, Any]
Files = list[tuple[str, str, Path]]


class _Arrival(NamedTuple):
    title: str
    sources: Json
    rights: Rights
    # Each delivered file's role, name and path.
    files: Files
    # How many pages or sections the item would have, and whether that is fewer than it has.
    extent: int
    shrinks: bool


def preview(library: Library, disk: Disk, progress: Progress) -> list[Json]:
    found = []
    for delivery in disk.deliveries():
        for item_id in delivery.ids:
            progress.working_on(item_id)
            found.append(_preview(library, delivery, item_id))
    return found


def _preview(library: Library, delivery: Delivery, item_id: str) -> Json:
    kind = {BookDelivery: "book", CourseDelivery: "course"}.get(type(delivery), "immersive")
    with library.reading() as session:
        item = find_item(session, item_id)
        stored = item.sources if item and item.kind == kind else None
        kept = session.scalars(select(StoredFile).where(StoredFile.item_key == item.key)).all() if item else []
    if isinstance(delivery, BookDelivery):
        arrival = _book(delivery.book(item_id), stored, kept)
    elif isinstance(delivery, CourseDelivery):
        arrival = _course(delivery.course(item_id), stored, kept)
    else:
        arrival = _resource(delivery.resource(item_id, stored), kept)
    known = {(row.role, row.name): row for row in kept}
    different = sum(_differs(path, known.get((role, name))) for role, name, path in arrival.files)
    redescribed = stored is not None and arrival.sources != stored
    ruling = (item.corrections or {}).keys() & {"rights", "dc.accessRights", "dc.rights"} if item else None
    restriction = arrival.rights.restriction and arrival.rights.restriction.to_json()
    if item and (ruling or (item.rights_stated and not arrival.rights.stated and not restriction)):
        restriction = item.restriction
    if (item and item.kind != kind) or (kind == "immersive" and not arrival.extent):
        change = "failed"
    elif not arrival.extent or arrival.shrinks:
        change = "shrinks" if arrival.extent else "pending"
    else:
        change = "new" if not (item and item.extent) else "changed" if different or redescribed else "unchanged"
    return {
        "id": item_id,
        "kind": kind,
        "title": arrival.title,
        "change": change,
        "extent": arrival.extent,
        "files": different,
        "redescribed": redescribed,
        "restriction": restriction,
        "was": item.title if item and (redescribed or change == "failed") and item.title != arrival.title else None,
    }


def _staying(kept: Sequence[StoredFile], carried: set[str], origin: str | None = None) -> set[str]:
    """The pages or sections that were made from a kind of file that this disk does not replace."""
    made = [(row.name[:9], row.facts["from"]) for row in kept if "from" in row.facts]
    return {name for name, kind in made if kind not in carried and origin in (None, kind)}


def _merged(
    item_id: str, sources: Sources | CourseSources, files: Files, kept: Sequence[StoredFile], carried: set[str]
) -> _Arrival:
    extent = len({name[:9] for role, name, _ in files if role in ("scan", "video")} | _staying(kept, carried))
    title = sources.description(item_id)["title"][0]
    return _Arrival(title, sources.to_json(), sources.rights(), files, extent, extent < len(_staying(kept, set())))


def _book(book: Book, stored: Json | None, kept: Sequence[StoredFile]) -> _Arrival:
    carried = {kind for kind in book.files if book.files[kind]}
    served = _staying(kept, carried, "pdf")
    files = [("scan", str(name), path) for name, path in book.images().items() if str(name.whole) not in served]
    files += [("text", str(name), path) for name, path in book.files["text"].items()]
    return _merged(book.id, book.sources(Sources.from_json(stored) if stored else None), files, kept, carried)


def _course(course: Course, stored: Json | None, kept: Sequence[StoredFile]) -> _Arrival:
    carried = {kind for kind in course.files if course.files[kind]}
    served = _staying(kept, carried, "video")
    masters = {number: file for number, file in course.files.pop("master").items() if f"{number:03}" not in served}
    course.files["video"] = masters | course.files["video"]
    files = [
        (role, f"{number:03}", file.path)
        for role, numbered in course.files.items()
        for number, file in numbered.items()
    ]
    sources = course.sources(CourseSources.from_json(stored) if stored else None)
    arrival = _merged(course.id, sources, files, kept, carried)
    # A video that does not play gives way to its master, or to the library's copy.
    had = {row.name for row in kept if row.role == "video"}
    standing_in = had | {f"{number:03}" for number, file in masters.items() if _plays(file.path)}
    dead = [file for file in files if file[0] == "video" and not _plays(file[2])]
    return arrival._replace(
        files=[file for file in files if file not in dead],
        extent=arrival.extent - sum(name not in standing_in for _, name, _ in dead),
    )


def _resource(resource: Resource, kept: Sequence[StoredFile]) -> _Arrival:
    earlier = {row.name for row in kept if row.role == MEDIA}
    files = [(MEDIA, file_key(name), path) for name, path in resource.files.items() if path]
    shrinks = bool(resource.files) and resource.files_left(earlier) < len(earlier)
    return _Arrival(
        resource.title, resource.to_json(), rights_of(resource.properties), files, int(not resource.refusal), shrinks
    )


def _plays(video: Path) -> bool:
    try:
        return bool(probe_video(video))
    except (OSError, Problem):
        return False


def _differs(file: Path, kept: StoredFile | None) -> bool:
    """A file that cannot be read, or a damaged page, never replaces a sound copy."""
    try:
        if not kept or sha256_of(file) == kept.source_sha256:
            return not kept
        if kept.role != "scan" or kept.facts.get("damage"):
            return True
        return not pages.page_image(file, pages.read_page_file(file, pages.MOST_IMAGE_BYTES))[2]
    except (OSError, Problem):
        return False
