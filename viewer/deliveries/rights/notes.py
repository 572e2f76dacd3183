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
from viewer.deliveries.rights.statements import judge_names
from viewer.deliveries.survey import RECORD_SUFFIXES, files_in, plain
from viewer.formats.file_names import readable
from viewer.formats.folding import fold
from viewer.messages import Message

__all__: list[str] = []

WRITTEN_SUFFIXES = (".txt", ".doc", ".docx", ".docm", ".wps", ".rtf", ".odt")
# Notes too, but outside what was given they are some program's.
_OTHER_TEXT_SUFFIXES = (".md", ".htm", ".html", ".pptx", "")
# A paper in one of these is a note if its name says so. A PDF of a few pages may be one whatever its name.
_PAPER_SUFFIXES = (
    ".pdf",
    ".ofd",
    ".xps",
    ".ppt",
    ".dps",
    ".eml",
    ".msg",
    ".jpg",
    ".jpeg",
    ".png",
    ".tif",
    ".tiff",
    ".bmp",
)
_PAGE_OF_A_BOOK = re.compile("版权页|(?:出版|编[辑纂写印]|内容|重印|影印)说明")
_FOLDER_OF_PAPERS = re.compile(
    "(?:授权|版权|著作权|许可|协议|合同|说明|清单|书目)(?:书|文[件档]|材料|资料|证明|扫描件)*"
)
_NAMED_AS_A_NOTE = re.compile(
    "read_?me|说明|声明|授权|版权|须知|注意|备注|必读|通知|告知|要求|协议|许可|licen[cs]e|notice|rights"
)
# A paper about rights, in whatever format.
_NAMED_FOR_RIGHTS = re.compile(
    "(?:授权|同意|许可)书|(?:授权|版权|著作权|许可|保密|捐赠|使用|肖像权?)(?:使用)?(?:书|函|协议书?|合同书?|声明|证明|说明|承诺书|须知)"
    "(?:[(_\\-].{0,12}|扫描件?|签字版?|\\d{0,8})$|^(?:合同|协议)书?(?:[(_\\-].{0,12}|扫描件?|\\d{0,8})$|授权(?:[(_\\-].{0,12}|\\d*)$"
)
_NAMED_AS_CONTENT = re.compile(
    "讲义|讲稿|课件|提纲|大纲|教案|习题|练习|作业|参考|阅读|简介|介绍|字幕|全文|正文|mooc\\d+[a-z]?[\\d_]*$"
)
# As the text of a page is.
_NUMBERED = re.compile(r"[a-z]?[\d_-]+")
# Such as a copy of one.
_NAMED_AS_A_PAGE = re.compile(r"[a-z]\d{5}_\d\d")
# Above a path that was given there may be any number of other people's files.
_MAX_OUTER_FILES = 60
# More numbered texts than this are a book's pages, and a larger README is some program's.
_MAX_NUMBERED, _MAX_README_BYTES = 3, 1500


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
    """Says whether it, or the folder that it lies in, is named as a licence or the like."""
    is_among_papers = is_folder_of_papers(file.parent) and not re.match("说明|清单|书目", fold(file.parent.name))
    return bool(_NAMED_FOR_RIGHTS.search(_stem(file)) or is_among_papers)


def is_folder_of_papers(folder: Path) -> bool:
    """Says whether it is named for licences or lists, which are about what lies around it."""
    return bool(_FOLDER_OF_PAPERS.fullmatch(fold(readable(folder.name))))


def is_content(note: Note) -> bool:
    is_so_named = _NAMED_AS_CONTENT.search(_stem(note.file)) or _NUMBERED.fullmatch(_stem(note.file))
    return note.nearness is Nearness.CONTENT or bool(is_so_named and not is_named_as_a_note(note.file))


def is_numbered(file: Path) -> bool:
    return bool(_NUMBERED.fullmatch(_stem(file)))


def is_pdf(file: Path) -> bool:
    return plain(file.suffix) == ".pdf"


def is_named_paper(file: Path) -> bool:
    """Says whether a PDF, picture or the like is named as a note, or has a limit in its name."""
    if plain(file.suffix) not in _PAPER_SUFFIXES or _PAGE_OF_A_BOOK.search(_stem(file)):
        return False
    said = judge_names([readable(file.stem)])
    return is_named_as_a_note(file) or (not is_pdf(file) and bool(said.says == "limits" or said.remarks))


def has_text(file: Path) -> bool:
    is_written = plain(file.suffix) in (*WRITTEN_SUFFIXES, *_OTHER_TEXT_SUFFIXES)
    return is_written and not plain(file.name).endswith(RECORD_SUFFIXES)


def is_note(file: Path) -> bool:
    """Says whether a file that is no part of an item may say something about one."""
    is_loose_pdf = is_pdf(file) and not (is_numbered(file) or _NAMED_AS_A_PAGE.match(_stem(file)))
    is_written = has_text(file) or sheets.is_workbook(file.name) or is_loose_pdf
    return is_written or is_named_for_rights(file) or is_named_paper(file)


def notes_near(root: Path, files: Iterable[Path]) -> list[Path]:
    """Gives those of `files` that are notes or lists in a delivery's folder, or above it."""
    above = set(root.parents)

    def is_near(file: Path) -> bool:
        folder = file.parent.parent if is_folder_of_papers(file.parent) else file.parent
        return folder in above or file.is_relative_to(root)

    return [file for file in files if is_near(file) and is_note(file)]


def files_above(path: Path) -> list[Path]:
    """Gives the files of each folder above a path, as far as the top of its disk, nearest first."""
    files: list[Path] = []
    for folder in () if os.path.ismount(path) else path.parents:
        if _is_uploads(folder):
            break
        with contextlib.suppress(OSError):
            # A folder such as /tmp is everybody's, and what lies in it is about nothing below.
            if folder.stat().st_mode & stat.S_ISVTX and (path.is_dir() or folder != path.parent):
                break
            files += files_in(folder, folder)
        if os.path.ismount(folder):
            break
    return files


def _is_uploads(folder: Path) -> bool:
    """Whether it is where a home keeps uploads. They came from another computer, so nothing around is about them."""
    return folder.name == "uploads" and any((folder.parent / "files").glob("bound-to-*"))


def outer_notes(files: Iterable[Path], beside: Collection[Path], findings: list[Finding]) -> list[Note]:
    """Chooses among the files outside what was given. `beside` are the folders that hold the paths given."""
    wanted = [file for file in files if is_note(file) and _may_be_a_note_outside(file, beside)]
    if sum(map(is_numbered, wanted)) > _MAX_NUMBERED:
        wanted = [file for file in wanted if not is_numbered(file)]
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


def _may_be_a_note_outside(file: Path, beside: Collection[Path]) -> bool:
    if is_pdf(file):
        return is_named_for_rights(file) or is_named_paper(file)  # The others are other books.
    if plain(file.suffix) in _OTHER_TEXT_SUFFIXES and file.stem.isascii():
        with contextlib.suppress(OSError):
            return file.parent in beside and is_named_as_a_note(file) and file.stat().st_size <= _MAX_README_BYTES
        return False
    return True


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
    if uploads := next(filter(_is_uploads, place.parents), None):
        return list(place.relative_to(uploads).parts)
    return list(place.parts[2:] if place.parts[:2] == ("/", "private") else place.parts[1:])
