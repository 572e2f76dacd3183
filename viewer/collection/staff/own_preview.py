"""What adding the library's own material would do, as rows that staff can edit, and as a list to fill in."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from viewer.collection.jobs import Job
from viewer.collection.library import Library
from viewer.collection.loading.adding import Adding, entry_name, identified_shelves, preview_mark
from viewer.collection.loading.holding import holding_of
from viewer.collection.loading.origins import Origins
from viewer.collection.staff.loading_queue import exhibits_folder
from viewer.collection.staff.preview import Json, preview
from viewer.deliveries.findings import Finding
from viewer.deliveries.own.entries import Entry
from viewer.deliveries.own.lists import FOR_READERS as READERS_SCOPE
from viewer.deliveries.own.lists import LIMITED, OPEN, TAKE
from viewer.deliveries.own.reading import FOR_READERS, HELD_BACK, UNSAID
from viewer.deliveries.own.shelves import Shelves
from viewer.deliveries.own.wording import in_own_words
from viewer.deliveries.progress import Progress
from viewer.deliveries.rights import Remark
from viewer.formats.file_names import readable
from viewer.formats.office import write_workbook
from viewer.formats.partial_access import terms_of
from viewer.media.isolation import run_isolated
from viewer.media.thumbnails import thumbnail
from viewer.messages import Message, Problem

__all__: list[str] = []

# What staff may type, and its heading in a list.
FIELDS = {
    "title": "题名", "contributors": "责任者", "date": "出版时间", "publisher": "出版者", "subjects": "主题词",
    "class": "分类号", "summary": "摘要", "first_page": "正文首页",
}  # fmt: skip


def adding_of(library: Library, job: Job) -> Adding:
    """A survey shows the files as they are, without what was typed or chosen for an earlier attempt."""
    asked, path = job.arguments or {}, Path(job.path)
    given = exhibits_folder(library, job.key) / asked["list"] if asked.get("list") else None
    is_upload = path.is_relative_to(library.home / "uploads")
    if job.step == "survey":
        return Adding([path], is_upload=is_upload, given_list=given)
    edits, previewed = asked.get("edits", {}), asked.get("previewed", {})
    return Adding([path], asked.get("rights"), job.replace, is_upload, given, edits, previewed)


class _ByEntry(Progress):
    """Counts entries, and calls each by its name."""

    def __init__(self, progress: Progress, entries: Sequence[Entry]) -> None:
        self._progress, self._names = progress, {entry.id: entry.name for entry in entries}

    def working_on(self, item_id: str) -> None:
        self._progress.working_on(self._names[item_id])
        self._progress.advanced(0.8)

    def advanced(self, amount: float = 1) -> None:
        self._progress.advanced(0)


def survey(
    library: Library, adding: Adding, scratch: Path, pictures: Path, progress: Progress
) -> tuple[list[Json], list[Json]]:
    """Gives a row for each entry, and the findings that belong to none. Row N's picture is `N.jpg` in `pictures`."""
    shelves = identified_shelves(adding, Origins(library, progress), scratch)
    progress.started(len(shelves.entries))
    planned = preview(library, shelves, _ByEntry(progress, shelves.entries))
    findings = [found.to_json() for found in shelves.with_short_names(shelves.findings)]
    pictures.mkdir(parents=True, exist_ok=True)
    rows = []
    for number, (entry, row) in enumerate(zip(shelves.entries, planned, strict=True)):
        progress.advanced(0.2)
        row["findings"] = [*(found for found in findings if found["item"] == entry.id), *row["findings"]]
        rows.append(_row(library, shelves, entry, row) | {"has_picture": _draw(entry, pictures / f"{number}.jpg")})
    return rows, [found for found in findings if not found["item"]]


def _row(library: Library, shelves: Shelves, entry: Entry, row: Json) -> Json:
    held = holding_of(library, entry.id).item
    described = ({"contributors": [held.author or ""]} | held.description if held else {}) | entry.description
    described |= _corrected_fields((held.corrections if held else None) or {})
    values = {name: "；".join(described.get(name, [])) for name in FIELDS}
    reason = Message.from_json(row["restriction"]).code if row["restriction"] else None
    is_asking = row["remarks"] and row["restriction"] == Remark(*row["remarks"][0]).as_reason().to_json()
    is_for_readers = row["restriction"] == FOR_READERS.to_json()
    is_limited = (
        bool(row["restriction"]) and not (is_asking or is_for_readers) and reason not in (UNSAID.code, HELD_BACK.code)
    )
    is_listed_open = not reason and any(said.says == "allows" for said in entry.statements)
    findings = [
        replace(found, message=in_own_words(found.message))
        for found in map(Finding.from_json, row["findings"])
        if found.rule != "another-item"  # The row has a tick for that.
    ]
    return row | {
        "name": entry_name(shelves, entry),
        "values": values | {"title": row["title"] or entry.name, "first_page": entry.first_page},
        "mark": preview_mark(shelves, entry),
        "is_left_out": entry.is_left_out,
        "is_open_now": entry.is_open_now,
        "look_alike": entry.look_alike and entry.look_alike._asdict(),
        # What a list or an earlier holding back says. A limit that staff cannot lift here is in `restriction`.
        "rights": "public" if is_listed_open else "library" if reason is HELD_BACK.code else "",
        "restriction": row["restriction"] if is_limited else None,
        "sections": [section.title or readable(section.video.name) for section in entry.sections],
        "attachments": [readable(file.name) for file in entry.attachments],
        "reason": row["reason"] and in_own_words(Message.from_json(row["reason"])).to_json(),
        "findings": [found.to_json() for found in findings],
    }


def _corrected_fields(corrections: Json) -> dict[str, list[str]]:
    fields = {name: corrections[name] for name in FIELDS if isinstance(corrections.get(name), list)}
    if "teachers" in corrections:
        fields["contributors"] = [line.partition("|")[0].strip() for line in corrections["teachers"]]
    elif "author" in corrections:
        fields["contributors"] = [corrections["author"]]
    return fields


def _draw(entry: Entry, target: Path) -> bool:
    first = min(entry.pages.items())[1] if entry.pages else None
    file = first.file if first else entry.cover or entry.main_files()[0]
    with contextlib.suppress(OSError, Problem):
        is_video = bool(entry.sections and not entry.cover)
        target.write_bytes(run_isolated(thumbnail, file, first.frame if first else None, is_video))
        return True
    return False


def filled_list(rows: Sequence[Json], edits: Mapping[str, Mapping[str, str]]) -> bytes:
    """Gives a workbook that says what the preview does. It can be sent back, or kept beside the files."""
    sheet = [["文件", *FIELDS.values(), f"授权范围（填“{OPEN}”或“{LIMITED}”）", TAKE]]
    for row in rows:
        values = row["values"] | {"rights": row["rights"]} | dict(edits.get(row["name"], {}))
        is_limited = values["rights"] == "library" or (row["restriction"] and not row["in_doubt"])
        # A stated scope would outweigh a remark that nobody has looked at.
        is_open = values["rights"] and not (row["restriction"] or row.get("remarks"))
        scope = LIMITED if is_limited else OPEN if is_open else ""
        if any(terms_of(row["restriction"])):
            scope = row["restriction"]["values"].get("scope", scope)
        elif values["rights"] == "readers" and is_open:
            scope = READERS_SCOPE
        sheet.append([row["name"], *(values[name] for name in FIELDS), scope, "否" if "left_out" in values else "是"])
    return write_workbook({"书目": sheet}, as_form=True)
