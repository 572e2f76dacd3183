"""Finds the library's own books and courses under the paths that a person gave, and what is said of them."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from viewer.deliveries import archives
from viewer.deliveries.courses.layout import SUBTITLE_SUFFIXES, weight_of
from viewer.deliveries.disk import Disk
from viewer.deliveries.findings import Finding, with_findings
from viewer.deliveries.own.descriptions import Descriptions, heed_names
from viewer.deliveries.own.entries import Entry
from viewer.deliveries.own.folders import FolderReader, delivered_files
from viewer.deliveries.own.reading import reading_of
from viewer.deliveries.own.scan_folders import PICTURE_SUFFIXES
from viewer.deliveries.passed_over import UNREAD_FORMATS, heeded_findings, passed_over_findings
from viewer.deliveries.rights import judge_names
from viewer.deliveries.rights.notes import files_above, is_named_as_a_note, names_above, outer_notes
from viewer.deliveries.rights.sheets import is_workbook
from viewer.deliveries.sources.base import Reading
from viewer.deliveries.survey import Folder, file_stamp, files_in, walk
from viewer.formats.file_names import readable
from viewer.message_codes import Code
from viewer.messages import Message, Problem

__all__: list[str] = []

_ADVICE = UNREAD_FORMATS | {
    (".zip", ".7z"): Message("An archive within an archive is not opened. Unpack it, and add its folder."),
    (".doc", ".docx", ".wps", ".rtf", ".odt", ".ppt", ".pptx", ".dps"): Message(
        "To make a book of a document, save it as PDF and add that."
    ),
    (".gif", ".cr2", ".cr3", ".nef", ".arw", ".dng", ".psd"): Message(
        "Pages in this format are not read. Export them as JPEG or TIFF."
    ),
    (".vob", ".ifo", ".bup", ".vcd", ".svd"): Message(
        "These are a disc's menus and indexes, and no part of its films."
    ),
    SUBTITLE_SUFFIXES: Message("These subtitles match no video. Give each the name of its video."),
    (".txt",): Message("These were read as notes. A page's text must have its picture's name."),
    PICTURE_SUFFIXES: Message(
        "These are other copies of pages that were taken, or lie among other books. Give each book of pictures a "
        "folder of its own."
    ),
}
_OTHER_ADVICE = Message("These are no PDF, picture, video or sound, or are another copy of one that was taken.")
_DELIVERED = Message.coded(
    Code.NOT_OWN_MATERIAL, "These are a contractor's delivery. Take it in with `shuying load`, which reads its rights."
)


@dataclass
class Shelves(Disk):
    entries: list[Entry] = field(default_factory=list)
    delivered: list[Path] = field(default_factory=list)
    # The archive that each scratch folder was unpacked from.
    archives: dict[Path, Path] = field(default_factory=dict)

    def stamps_of(self, entry: Entry) -> list[tuple[str, str]]:
        """Gives each of its files' name and stamp. What was unpacked has its archive's."""
        archive = next((self.archives[top] for top in (entry.path, *entry.path.parents) if top in self.archives), None)
        return [(self.name_of(file), file_stamp(archive or file)) for file in entry.files()]

    def deliveries(self) -> Iterator[Reading]:
        return map(reading_of, self.entries)


@dataclass
class _Search:
    """A folder that is searched, or of which only some files were chosen."""

    top: Path
    tree: dict[Path, list[Path]]
    chosen: list[Path] | None = None
    is_named: bool = True

    def asked(self) -> list[Path]:
        return [file for files in self.tree.values() for file in files] if self.chosen is None else self.chosen


def find_shelves(
    paths: Sequence[Path], scratch: Path, *, is_upload: bool = False, given: Path | None = None
) -> Shelves:
    """Archives are unpacked under `scratch`. Raises `Problem` if there is nothing to add.

    An upload is one folder, whose name means nothing. `given` is a list that is read as if it lay in the first path.
    """
    for path in paths:
        if not path.exists():
            raise Problem(Message("{path} does not exist. Give a PDF, a video, or a folder of them.", path=str(path)))
    resolved = list(dict.fromkeys(path.resolve() for path in paths))
    finder = _Finder(scratch, upload=resolved[0] if is_upload else None)
    finder.gather([path for path in resolved if not set(path.parents) & set(resolved)])
    shelves = finder.find(given, resolved[0] if resolved[0].is_dir() else resolved[0].parent)
    for path in () if is_upload else paths:
        _heed_links(path, shelves.entries)
    shelves.findings += passed_over_findings(list(map(shelves.name_of, shelves.delivered)), {}, _DELIVERED)
    shelves.findings += passed_over_findings(list(map(shelves.name_of, shelves.passed_over)), _ADVICE, _OTHER_ADVICE)
    if not shelves.entries:
        raise Problem(with_findings(Message("No PDF, pictures or video were found to add."), shelves.findings))
    return shelves


def _heed_links(path: Path, entries: Sequence[Entry]) -> None:
    """A link that is called 仅限馆内 limits what it leads to."""
    if (given := Path(os.path.abspath(path))) != (real := path.resolve()):
        said = judge_names(map(readable, names_above(given)))
        for entry in entries:
            entry.statements += [said] if entry.place.is_relative_to(real) else []


class _Finder:
    def __init__(self, scratch: Path, upload: Path | None) -> None:
        self._shelves, self._scratch, self._upload = Shelves(), scratch, upload
        self._searches: list[_Search] = []
        self._archives = self._shelves.archives
        # The files beside and above what was asked for, and the folders that hold that.
        self._outer: dict[Path, None] = {}
        self._holders: set[Path] = set()

    def gather(self, paths: Sequence[Path]) -> None:
        for path in () if self._upload else {path.parent: path for path in paths}.values():
            self._holders.add(path.parent)
            self._outer |= dict.fromkeys(files_above(path))
        for folder in dict.fromkeys(path.parent for path in paths if not path.is_dir()):
            self._shelves.names[folder] = ""
            chosen = [path for path in paths if path.parent == folder and not path.is_dir()]
            files = sorted({*_files_if_any(folder), *chosen})
            delivered = set(delivered_files(Folder(folder, [file.name for file in files])))
            self._shelves.delivered += [file for file in chosen if file in delivered]
            self._searches.append(_Search(folder, {folder: files}, [file for file in chosen if file not in delivered]))
        for folder in filter(Path.is_dir, paths):
            self._walk(folder, "" if len(paths) == 1 else folder.name, is_named=not self._upload)
        for file in [file for search in self._searches for file in search.asked() if archives.is_archive(file)]:
            target = self._scratch / str(len(self._archives)) / (file.stem.strip(". ") or "zip")
            self._archives[target] = file
            try:
                archives.unpack(file, target)
            except Problem as problem:
                self._shelves.findings.append(Finding("error", "zip-unreadable", problem.message, file=file))
            else:
                self._walk(target, self._shelves.name_of(file))

    def _walk(self, top: Path, name: str, *, is_named: bool = True) -> None:
        self._shelves.names[top] = name
        tree = {}
        for folder in walk(top, self._shelves.findings, with_cuttings=True):
            delivered = set(delivered_files(folder))
            self._shelves.delivered += sorted(delivered)
            tree[folder.path] = [file for name in folder.files if (file := folder.path / name) not in delivered]
        self._searches.append(_Search(top, tree, is_named=is_named))

    def _place_of(self, path: Path) -> Path:
        if not (self._archives and path.is_relative_to(self._scratch)):
            return path
        top = next(top for top in (path, *path.parents) if top in self._archives)
        return self._archives[top] / path.relative_to(top)

    def find(self, given: Path | None, given_folder: Path) -> Shelves:
        shelves, asked = self._shelves, [file for search in self._searches for file in search.asked()]
        descriptions = Descriptions(self._place_of, shelves.findings)
        known = {*asked, *shelves.delivered}
        outer = [file for file in self._outer if file not in known]
        descriptions.read(asked, outer_notes(outer, self._holders, shelves.findings))
        if given:
            descriptions.read_given(given, given_folder)
        folders = [folder for search in self._searches for folder in search.tree]
        listed = descriptions.listed([*outer, *asked, *folders])
        for search in self._searches:
            reader = FolderReader(search.tree, listed)
            if search.chosen is None:
                entries = list(reader.entries(search.top, is_named=search.is_named))
            else:
                entries = reader.chosen(search.top, search.chosen)
            for entry in entries:
                entry.place = self._place_of(entry.path)
            shelves.entries += entries
        used, notes = descriptions.describe(shelves.entries)
        used.update(self._archives.values())
        for entry in shelves.entries:
            heed_names(entry, self._place_of, self._upload)
            used.update(files := entry.files(), entry.withheld)
            shelves.work += (
                len(entry.pages) + len(files) - len(entry.main_files()) if entry.pages else sum(map(weight_of, files))
            )
        heeded = {file for file in notes if is_named_as_a_note(file) or is_workbook(file.name)} - used
        shelves.findings += heeded_findings([shelves.name_of(file) for file in asked if file in heeded])
        shelves.passed_over = [file for file in asked if file not in used and file not in heeded]
        return shelves


def _files_if_any(folder: Path) -> list[Path]:
    try:
        return files_in(folder, folder)
    except OSError:
        return []
