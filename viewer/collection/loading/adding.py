"""Adds the library's own PDFs, scans and videos, through the plan that loads a delivery."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path

from sqlalchemy import select

from viewer.collection import corrections, recycle_bin
from viewer.collection.library import Library
from viewer.collection.listing import find_item
from viewer.collection.load_lock import sole_loader
from viewer.collection.loading.loaders import loader_of
from viewer.collection.loading.origins import Origins
from viewer.collection.loading.removing import remove_item
from viewer.collection.loading.report import Outcome, Report
from viewer.collection.loading.run import finish_report, load_item
from viewer.collection.models import Item
from viewer.collection.search.names import sort_key
from viewer.deliveries.findings import Finding, some_of
from viewer.deliveries.own.entries import Entry
from viewer.deliveries.own.reading import reading_of
from viewer.deliveries.own.shelves import Shelves, find_shelves
from viewer.deliveries.own.wording import in_own_words
from viewer.deliveries.progress import Progress
from viewer.formats.file_names import readable
from viewer.messages import Message

__all__: list[str] = []

# A cover is a file of the second item, and its opening was not given for the first.
_NOT_CARRIED = ("cover", "rights", "trial_pages")
# What staff changed of one entry: fields of its description, `first_page`, `rights`, `replaces` or `left_out`.
Edit = Mapping[str, str]


@dataclass(frozen=True)
class Adding:
    paths: Sequence[Path]
    # public, readers or library, for where no list says.
    rights: str | None = None
    # Lets an item lose pages or sections. With no preview, it also says that each entry replaces its look-alike.
    replace: bool = False
    # From the desk: whether the one path only gathers an upload, a list that was sent, and edits by `entry_name`.
    is_upload: bool = False
    given_list: Path | None = None
    edits: Mapping[str, Edit] = field(default_factory=dict)
    # After a preview, the `preview_mark` of each entry that it showed. No other is added.
    previewed: Mapping[str, str] | None = None


def add(library: Library, adding: Adding, progress: Progress | None = None) -> Report:
    """Raises `Problem` if there is nothing to add."""
    progress, report = progress or Progress(), Report()
    with sole_loader(library, progress) as scratch, ThreadPoolExecutor(1) as meanwhile:
        meanwhile.submit(sort_key, "书")  # Pinyin's dictionaries load while the decoder has the files.
        origins = Origins(library, progress)
        shelves = identified_shelves(adding, origins, scratch)
        entries = _taken(shelves, adding, report)
        report.findings[:0] = shelves.findings
        progress.started(shelves.work)
        for entry in entries:
            progress.working_on(entry.name)
            loader = loader_of(entry.kind)(library, entry.id, adding.replace or entry.replaces, progress)
            outcome = load_item(library, loader, reading_of(entry), report)
            outcome.reason = outcome.reason and in_own_words(outcome.reason)
            report.record(outcome)
            if outcome.status != "failed":
                _remove_second_item(library, entry)
                outcome.title = _settle_edits(library, entry)
                origins.record(entry)
        findings = shelves.with_short_names(report.findings)
    report.findings = [replace(finding, message=in_own_words(finding.message)) for finding in findings]
    return finish_report(report)


def identified_shelves(adding: Adding, origins: Origins, scratch: Path) -> Shelves:
    shelves = find_shelves(adding.paths, scratch, is_upload=adding.is_upload, given=adding.given_list)
    for entry in shelves.entries:
        _edit(entry, adding.edits.get(entry_name(shelves, entry), {}), adding)
    shelves.entries = origins.identify(shelves.entries, shelves.findings)
    return shelves


def _taken(shelves: Shelves, adding: Adding, report: Report) -> list[Entry]:
    """Gives the entries that are to be added, and reports the others."""
    named = {entry_name(shelves, entry): entry for entry in shelves.entries}
    taken, unlisted = [], []
    for entry in shelves.entries:
        name = entry_name(shelves, entry)
        if "left_out" in adding.edits.get(name, {}):
            continue
        if adding.previewed is not None and adding.previewed.get(name) != preview_mark(shelves, entry):
            reason = Message("It came or changed after the preview, so it was not added. Preview the folder again.")
            report.record(Outcome(entry.id, entry.kind, "failed", entry.name, reason=reason))
        elif entry.is_left_out and adding.previewed is None:
            unlisted.append(name)
        else:
            taken.append(entry)
    if unlisted:
        message = Message("These were not added, as the list says: {names}.", names=some_of(unlisted))
        report.findings.append(Finding("note", "passed-over", message))
    if gone := [name for name in adding.previewed or {} if name not in named]:
        message = Message("These were in the preview, and are no longer there: {names}.", names=some_of(gone))
        report.findings.append(Finding("warning", "passed-over", message))
    return taken


def preview_mark(shelves: Shelves, entry: Entry) -> str:
    """Changes with its files, with what lists and notes say of it, and with the item that it would update."""
    said = [statement.to_json() for statement in entry.statements]
    seen = [shelves.stamps_of(entry), said, entry.description, entry.own_id]
    return hashlib.sha256(json.dumps(seen, sort_keys=True).encode()).hexdigest()


def _remove_second_item(library: Library, entry: Entry) -> None:
    """Files that had been added beside their look-alike now replace it, and bring their corrections."""
    if entry.own_id != entry.id:
        with library.writing() as session:
            if second := find_item(session, entry.own_id):
                typed = {name: value for name, value in (second.corrections or {}).items() if name not in _NOT_CARRIED}
                remove_item(session, second, recycle_bin.REPLACED)
                corrections.correct(session, session.scalars(select(Item).where(Item.id == entry.id)).one(), typed)


def _settle_edits(library: Library, entry: Entry) -> str:
    """Takes off the earlier corrections that would hide what was typed in the preview. Returns the stored title."""
    names = [*entry.edited, *(("author", "teachers") if "contributors" in entry.edited else ())]
    with library.writing() if names else library.reading() as session:
        item = session.scalars(select(Item).where(Item.id == entry.id)).one()
        if names:
            corrections.correct(session, item, dict.fromkeys(names))
        return item.title


def entry_name(shelves: Shelves, entry: Entry) -> str:
    """Gives its path from the folder that was given, as a list would name it."""
    return readable(shelves.name_of(entry.path))


def _edit(entry: Entry, edit: Edit, adding: Adding) -> None:
    entry.rights, entry.is_held_back = edit.get("rights") or adding.rights, edit.get("rights") in ("library", "readers")
    entry.replaces = "replaces" in edit or (adding.replace and adding.previewed is None)
    entry.first_page = edit.get("first_page", entry.first_page)
    entry.edited = {
        name: [text] if name in ("title", "summary") else text.replace(";", "；").split("；")
        for name, text in edit.items()
        if name not in ("rights", "first_page", "replaces", "left_out")
    }
