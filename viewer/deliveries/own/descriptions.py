"""Reads the lists and notes among the library's own files, and gives each entry what they say of it."""

import functools
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from viewer.deliveries.findings import Finding
from viewer.deliveries.own import lists
from viewer.deliveries.own.entries import Entry
from viewer.deliveries.rights import SideFiles, judge_names, notes, sheets
from viewer.deliveries.rights.notes import Nearness, Note
from viewer.deliveries.survey import plain
from viewer.formats.file_names import readable
from viewer.messages import Message, Problem

__all__: list[str] = []

Thing = TypeVar("Thing")


def _by_folder(placed: Iterable[tuple[Path, Thing]]) -> dict[Path, list[Thing]]:
    """Gives what lies at or under each folder, so that a list or a note looks only there."""
    under: dict[Path, list[Thing]] = defaultdict(list)
    for place, thing in placed:
        for folder in (place, *place.parents):
            under[folder].append(thing)
    return under


class Descriptions:
    def __init__(self, place_of: Callable[[Path], Path], findings: list[Finding]) -> None:
        self._place_of, self._findings = place_of, findings
        self._lists: list[lists.OwnList] = []
        # Files that are read only for what they say about rights.
        self._notes: list[Note] = []

    def read(self, asked: Iterable[Path], outer: Iterable[Note]) -> None:
        """`outer` notes lie outside what was asked for."""
        for note in (*outer, *(Note(file) for file in asked if notes.is_note(file))):
            if found := self._list_in(note):
                self._lists.append(found)
            else:
                self._notes.append(note)

    def _list_in(self, note: Note) -> lists.OwnList | None:
        if not sheets.is_workbook(note.file.name):
            return None
        try:
            folder = self._place_of(note.file).parent
            return lists.read_list(note.file, folder, is_distant=note.nearness is Nearness.FAR)
        except (OSError, Problem):
            return None  # Reading it as a note says why.

    def read_given(self, file: Path, folder: Path) -> None:
        """Reads a list as if it lay in `folder`. It has the last word on descriptions."""
        self._lists.append(read_given_list(file, folder))

    def listed(self, paths: Sequence[Path]) -> set[Path]:
        """Gives those of the files and folders that have a row."""
        places = {self._place_of(path): path for path in paths} if self._lists else {}
        within = _by_folder((place, place) for place in places)
        located = (place for found in self._lists for place in found.locate(within[found.folder]))
        return {places[place] for place in located if place in places}

    def describe(self, entries: Sequence[Entry]) -> tuple[set[Path], list[Path]]:
        """Returns the lists that it used, and the notes that it read."""
        under = self._entries_by_folder(entries)
        # One in a folder with no items, such as 清单, names those around it as any workbook does.
        self._notes += [Note(found.file) for found in self._lists if found.folder not in under]
        self._lists = [found for found in self._lists if found.folder in under]
        used = {found.file for found in self._lists}
        for entry in entries:
            entry.attachments = [file for file in entry.attachments if file not in used]
        within = _by_folder((entry.place, entry) for entry in entries) if self._lists else {}
        for found in self._lists:
            self._findings += found.describe(within[found.folder], self._place_of)
        owners = {file: entry for entry in entries for file in entry.files()}
        namesakes = {(entry.path.parent, plain(entry.path.stem)): entry for entry in entries}
        for note in self._notes:
            file, owner = note.file, owners.get(note.file)
            # One in a folder of its own, such as 授权文件, is about what lies around that.
            concerned = next((under[folder] for folder in self._place_of(file).parents if folder in under), entries)
            if owner and file in owner.attachments:
                self._heed_handout(file, owner, concerned)
            elif owner and not (notes.is_named_for_rights(file) or file == owner.path):
                continue  # It is a page, or a page's text.
            elif owner:
                self._heed(note, [owner, *concerned] if notes.is_named_for_rights(owner.main_files()[0]) else concerned)
            elif not notes.is_named_as_a_note(file) and (namesake := namesakes.get((file.parent, plain(file.stem)))):
                self._heed(Note(file, Nearness.BESIDE), [namesake])  # It may be the book's whole text.
            else:
                self._heed(note, concerned)
        return used, [note.file for note in self._notes]

    @staticmethod
    def _entries_by_folder(entries: Sequence[Entry]) -> dict[Path, list[Entry]]:
        """Leaves out a licence that was taken for a book, so that the notes beside it reach the items around it."""
        items = (entry for entry in entries if not notes.is_named_for_rights(entry.main_files()[0]))
        return _by_folder((entry.place, entry) for entry in items)

    def _heed_handout(self, file: Path, owner: Entry, concerned: Sequence[Entry]) -> None:
        if self._heed(Note(file, Nearness.HANDOUT), concerned).withheld:
            owner.attachments.remove(file)
            owner.withheld.append(file)

    def _heed(self, note: Note, entries: Sequence[Entry]) -> SideFiles:
        side = SideFiles([note], functools.partial(lists.names_of, entries), self._findings)
        if side.says_nothing:
            return side
        # What looks like a contractor's number names nothing here, so a limit on it may be meant for any.
        is_distant = note.nearness is Nearness.FAR
        strangers = set() if is_distant else side.limited() - {str(entry.place) for entry in entries}
        for entry in entries:
            entry.statements += [said for key in (str(entry.place), *strangers) for said in side.statements(key)]
        return side


def read_given_list(file: Path, folder: Path) -> lists.OwnList:
    if not (found := lists.read_list(file, folder)):
        raise Problem(Message("it has no header with 文件 and another heading, such as 题名"))
    return found


def heed_names(entry: Entry, place_of: Callable[[Path], Path], top: Path | None) -> None:
    """A folder called 仅限馆内, or a file called 村志（不公开）, says so as plainly as a list does.

    Folders count all the way up, or else those within `top`.
    """
    above = entry.place.relative_to(top).parts if top else notes.names_above(entry.place)
    within = (
        place.relative_to(entry.place).parts for place in map(place_of, entry.files()) if entry.place in place.parents
    )
    names = dict.fromkeys([*above, *(name for parts in within for name in parts)])
    entry.statements.append(judge_names(map(readable, names)))
