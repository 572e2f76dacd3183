"""Which files are notes, and how closely each is read for what it says about rights."""

import contextlib
import enum
import os
import re
import stat
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from viewer.deliveries.findings import Finding
from viewer.deliveries.rights import sheets
from viewer.deliveries.rights.rows import identifiers_in
from viewer.deliveries.survey import RECORD_SUFFIXES, files_in, plain
from viewer.formats.file_names import readable
from viewer.formats.folding import fold
from viewer.messages import Message

__all__: list[str] = []

WRITTEN_SUFFIXES = (".txt", ".doc", ".docx", ".docm", ".wps", ".rtf", ".odt")
# Notes too, but outside what was given they are some program's.
_OTHER_TEXT_SUFFIXES = (".md", ".htm", ".html", ".pptx", "")
_NAMED_AS_A_NOTE = re.compile(
    "read_?me|说明|声明|授权|版权|须知|注意|备注|必读|通知|告知|要求|协议|许可|licen[cs]e|notice|rights"
)
# A paper about rights, in whatever format.
_NAMED_FOR_RIGHTS = re.compile(
    "(?:(?:授权|版权|著作权|许可|保密|捐赠|使用|肖像权?)(?:使用)?(?:书|函|协议书?|合同书?|声明|证明|说明|承诺书|须知)|同意书|"
    "^(?:合同|协议|授权)书?)(?:[(_\\-].{0,12}|扫描件?|\\d{0,8})$"
)
_NAMED_AS_CONTENT = re.compile(
    "讲义|讲稿|课件|提纲|大纲|教案|习题|练习|作业|参考|阅读|简介|介绍|字幕|全文|正文|^[a-z]?[\\d_-]+$|mooc\\d+[a-z]?[\\d_]*$"
)
# As the text of a page is.
_NUMBERED = re.compile(r"[a-z]?[\d_-]+")
# Above a path that was given there may be any number of other people's files.
_MAX_OUTER_FILES = 60


class Nearness(enum.Enum):
    # In or above the item's folder, within what was given.
    WITHIN = enum.auto()
    # Beside what was given, or further above it. It may be someone else's.
    BESIDE = enum.auto()
    FAR = enum.auto()
    # Among a course's files, where it may be teaching material.
    HANDOUT = enum.auto()
    # A course's introduction, or a book's whole text.
    CONTENT = enum.auto()


class Note(NamedTuple):
    file: Path
    nearness: Nearness = Nearness.WITHIN
    # The items that it is about, unless it names others. With none, it is about all.
    about: Collection[str] = ()


def _stem(file: Path) -> str:
    return fold(readable(file.stem))


def is_named_as_a_note(file: Path) -> bool:
    return bool(_NAMED_AS_A_NOTE.search(_stem(file)))


def is_named_for_rights(file: Path) -> bool:
    return bool(_NAMED_FOR_RIGHTS.search(_stem(file)))


def is_content(note: Note) -> bool:
    is_so_named = _NAMED_AS_CONTENT.search(_stem(note.file)) and not is_named_as_a_note(note.file)
    return note.nearness is Nearness.CONTENT or bool(is_so_named)


def has_text(file: Path) -> bool:
    is_written = plain(file.suffix) in (*WRITTEN_SUFFIXES, *_OTHER_TEXT_SUFFIXES)
    return is_written and not plain(file.name).endswith(RECORD_SUFFIXES)


def is_note(file: Path) -> bool:
    """Says whether a file that is no part of an item may say something about one."""
    return has_text(file) or sheets.is_workbook(file.name) or is_named_for_rights(file)


def notes_near(root: Path, files: Iterable[Path]) -> list[Path]:
    """Gives those of `files` that are notes or lists in a delivery's folder, or above it."""
    above = set(root.parents)
    return [file for file in files if is_note(file) and (file.parent in above or file.is_relative_to(root))]


def files_above(path: Path) -> list[Path]:
    """Gives the files of each folder above a path, as far as the top of its disk, nearest first."""
    files: list[Path] = []
    for folder in () if os.path.ismount(path) else path.parents:
        with contextlib.suppress(OSError):
            # A folder such as /tmp is everybody's, and what lies in it is about nothing below.
            if folder.stat().st_mode & stat.S_ISVTX and (path.is_dir() or folder != path.parent):
                break
            files += files_in(folder, folder)
        if os.path.ismount(folder):
            break
    return files


def outer_notes(files: Iterable[Path], beside: Collection[Path], findings: list[Finding]) -> list[Note]:
    """Chooses among the files outside what was given. `beside` are the folders that hold the paths given."""
    wanted = [
        file
        for file in files
        if is_note(file) and (plain(file.suffix) not in _OTHER_TEXT_SUFFIXES or not file.stem.isascii())
    ]
    wanted = [file for file in wanted if not _NUMBERED.fullmatch(_stem(file))]
    wanted.sort(key=lambda file: not (is_named_as_a_note(file) or sheets.is_named_as_a_list(file)))
    if left := wanted[_MAX_OUTER_FILES:]:
        message = Message(
            "{count:further document|further documents} outside the path that was given, such as {file}, could not "
            "all be read for limits on use. Put any that has one in the item's own folder.",
            count=len(left),
            file=readable(left[0].name),
        )
        findings.append(Finding("note", "passed-over", message))
    return [
        Note(file, Nearness.BESIDE if file.parent in beside else Nearness.FAR) for file in wanted[:_MAX_OUTER_FILES]
    ]


@dataclass(frozen=True)
class Surroundings:
    """What lies around a folder that was searched. For an archive, that is not where it was unpacked."""

    top: Path | None = None
    # The names of that folder or archive, and of all above it.
    names: Sequence[str] = ()
    notes: Sequence[Note] = ()

    def with_notes(self, within: Iterable[Path], already_read: Collection[Path]) -> list[Note]:
        """A note in a folder that has an item's number is about that item."""
        inner = (Note(file, about=identifiers_in(file.parent.name)) for file in within)
        return [*inner, *(note for note in self.notes if note.file not in already_read)]

    def names_of(self, paths: Iterable[Path]) -> list[str]:
        """Gives the names of these files or folders, and of every folder above them."""
        top = self.top
        inner = (path.relative_to(top).parts if top and path.is_relative_to(top) else [path.name] for path in paths)
        return list(map(readable, dict.fromkeys([*self.names, *(name for parts in inner for name in parts)])))


def names_above(place: Path) -> list[str]:
    """Gives its own name too. macOS keeps ordinary folders under /private."""
    return list(place.parts[2:] if place.parts[:2] == ("/", "private") else place.parts[1:])
