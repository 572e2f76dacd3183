"""Recognises course trees among a disk's folders."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from viewer.deliveries import records
from viewer.deliveries.rights.notes import Surroundings
from viewer.deliveries.survey import Folder, files_in, plain
from viewer.formats import workbooks
from viewer.formats.numerals import first_number

__all__ = [
    "KINDS", "PICTURE_SUFFIXES", "VIDEO_SUFFIXES", "WORKBOOK_SUFFIXES", "CourseFile", "CourseFinder", "CourseLayout",
    "course_id", "extra_words", "weight_of",
]  # fmt: skip

# Each kind of file: its letter in names, and its folder.
KINDS = {
    "video": ("V", "video"),
    "master": ("P", "pre"),
    "subtitles": ("S", "srt"),
    "portrait": ("H", "head"),
    "cover": ("C", "coverpic"),
    "banner": ("B", "backpic"),
    "attachment": ("A", "attachment"),
    "introduction": ("D", "doc"),
}
VIDEO_SUFFIXES = (
    ".mp4",
    ".m4v",
    ".mov",
    ".avi",
    ".mpg",
    ".mpeg",
    ".m2p",
    ".m2t",
    ".m2ts",
    ".mts",
    ".ts",
    ".vob",
    ".mkv",
    ".webm",
    ".flv",
    ".f4v",
    ".wmv",
    ".asf",
    ".rm",
    ".rmvb",
    ".mxf",
)
SOUND_SUFFIXES = (".m4a", ".flac", ".wav", ".aac", ".mp3", ".wma", ".ogg", ".opus")
PICTURE_SUFFIXES = (".jpg", ".jpeg", ".png", ".gif", ".bmp", ".tif", ".tiff", ".webp")
SUBTITLE_SUFFIXES = (".srt", ".vtt", ".ass", ".ssa")
WORKBOOK_SUFFIXES = workbooks.SUFFIXES
_BY_LETTER = {letter: kind for kind, (letter, _) in KINDS.items()}
_BY_FOLDER = {folder: kind for kind, (_, folder) in KINDS.items()}
_NAME = re.compile(
    r"(?i)(?<![0-9])([0-9]{8}MOOC[0-9]{4})(?![0-9])(?:_?([VPSHCBAD])(?![a-z]))?(?:[_\- ]+([0-9]{1,3})(?![0-9]))?"
)
# A video's weight in a progress bar, where one page file weighs 1.
_BYTES_PER_UNIT = 500_000


class CourseFile(NamedTuple):
    course: str
    kind: str
    number: int | None
    path: Path
    # Words in its name besides the standard's, which may be a title.
    words: str


def course_id(text: str) -> str | None:
    match = _NAME.search(unicodedata.normalize("NFKC", text))
    return match[1].upper() if match else None


def weight_of(file: Path) -> float:
    try:
        return 1 + file.stat().st_size / _BYTES_PER_UNIT
    except OSError:
        return 1


def extra_words(name: str) -> str:
    return _NAME.sub("", unicodedata.normalize("NFKC", name)).strip(" _-.、()")


@dataclass
class CourseLayout:
    root: Path
    files: dict[str, list[CourseFile]] = field(default_factory=lambda: defaultdict(list))
    beside: list[Path] = field(default_factory=list)
    # False if the path given is only a part of the delivery.
    whole: bool = True
    # Its readme.txt and the like.
    notes: list[Path] = field(default_factory=list)
    surroundings: Surroundings = field(default_factory=Surroundings)

    def described_in(self, suffixes: tuple[str, ...]) -> list[Path]:
        return [file for file in self.beside if plain(file.name).endswith(suffixes)]


def _classify(path: Path) -> CourseFile | None:
    """The folder names the course, because files are copied between courses and left with their old names."""
    names = [
        _NAME.search(unicodedata.normalize("NFKC", name))
        for name in (path.parent.name, path.parent.parent.name, path.stem)
    ]
    course = next((match[1].upper() for match in names if match), None)
    if not course:
        return None
    stated = [_BY_FOLDER.get(plain(folder.name)) for folder in (path.parent, path.parent.parent)]
    stated += [_BY_LETTER[match[2].upper()] for match in names if match and match[2]]
    kind, suffix = next(filter(None, stated), None), plain(path.suffix)
    if kind != "attachment" and suffix in SUBTITLE_SUFFIXES:
        kind = "subtitles"
    elif kind not in ("attachment", "master") and suffix in VIDEO_SUFFIXES:
        kind = kind if kind == "introduction" else "video"
    own = names[2]
    number = int(own[3]) if own and own[3] else first_number(extra_words(path.stem))
    words = extra_words(path.stem) if own else re.sub(r"^\d+[\s_.、-]*", "", path.stem)
    return CourseFile(course, kind or "other", number, path, words)


def course_files(folder: Folder) -> list[CourseFile]:
    if not any("mooc" in plain(name) for name in (folder.path.name, folder.path.parent.name, *folder.files)):
        return []
    return [found for name in folder.files if (found := _classify(folder.path / name)) and found.kind != "other"]


class CourseFinder:
    """Is shown each folder of a disk in turn, and then says which deliveries it saw."""

    def __init__(self, top: Path) -> None:
        self._top = top
        self._catalogued: list[Path] = []
        self._layouts: dict[Path, CourseLayout] = {}

    def see(self, folder: Folder) -> bool:
        """True if the folder belongs to a course."""
        if any(
            records.holds_courses(folder.path / name) for name in folder.files if plain(name).endswith(records.SUFFIXES)
        ):
            self._catalogued.append(folder.path)
        files = course_files(folder)
        root = folder.path
        while root != root.parent and (
            plain(root.name) in _BY_FOLDER or course_id(root.name) or course_id(root.parent.name)
        ):
            root = root.parent
        for file in files:
            layout = self._layouts.setdefault(root, CourseLayout(root, whole=root.is_relative_to(self._top)))
            layout.files[file.course].append(file)
        return bool(files) and root != folder.path

    def layouts(self) -> list[CourseLayout]:
        for layout in self._layouts.values():
            batches = {course[:8] for course in layout.files}
            for folder in (layout.root, layout.root.parent):
                ours = folder == layout.root and layout.whole
                layout.beside += [
                    file
                    for file in _files_if_any(folder, self._top)
                    if plain(file.name).endswith(records.SUFFIXES + WORKBOOK_SUFFIXES)
                    and (ours or any(batch in plain(file.stem) for batch in batches))
                ]
        claimed = {file for layout in self._layouts.values() for file in layout.beside}
        found = (file for folder in self._catalogued for file in _files_if_any(folder, self._top))
        strays = [file for file in found if file not in claimed and records.holds_courses(file)]
        # Records carry the rights, so a tree with none beside it takes those found anywhere on the disk.
        lacking = [layout for layout in self._layouts.values() if not layout.described_in(records.SUFFIXES)]
        for layout in lacking:
            layout.beside += strays
        # A corrected catalogue may come with no videos at all.
        for file in [] if lacking else strays:
            self._layouts.setdefault(file.parent, CourseLayout(file.parent)).beside.append(file)
        return sorted(self._layouts.values(), key=lambda layout: not layout.described_in(records.SUFFIXES))


def _files_if_any(folder: Path, top: Path) -> list[Path]:
    try:
        return files_in(folder, top)
    except OSError:
        return []
