"""One book or course among the library's own files."""

import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from viewer.deliveries.description import Description
from viewer.deliveries.rights import Statement
from viewer.formats.discs import pieces_of
from viewer.formats.pagenames import PageName

__all__: list[str] = []

Form = Literal["pdf", "scans", "videos"]
_SLICES, _SLICE_BYTES = 8, 8192


class Picture(NamedTuple):
    file: Path
    # For a page of a many-page TIFF.
    frame: int | None = None
    text: Path | None = None


class Section(NamedTuple):
    video: Path
    title: str
    # In each of its languages.
    subtitles: list[Path]


class LookAlike(NamedTuple):
    """An item that an entry may be the new version of, though nothing proves it."""

    id: str
    title: str
    extent: int
    is_restricted: bool


@dataclass
class Entry:
    form: Form
    # The file or folder that it is, and the title that follows from that.
    path: Path
    name: str
    pages: dict[PageName, Picture] = field(default_factory=dict)
    sections: list[Section] = field(default_factory=list)
    cover: Path | None = None
    attachments: list[Path] = field(default_factory=list)
    # Notes about rights that lay among its handouts.
    withheld: list[Path] = field(default_factory=list)
    # Where it is for good. For what lies in an archive, `path` lasts only until the scratch folder goes.
    place: Path = field(default_factory=Path)
    # What lists and notes say of it.
    description: Description = field(default_factory=dict)
    first_page: str = ""
    statements: list[Statement] = field(default_factory=list)
    # What a person chose for it, for when they say nothing: public, readers or library.
    rights: str | None = None
    # What staff changed in the preview. They may hold back what a list allows, but never open what it limits.
    edited: Description = field(default_factory=dict)
    is_held_back: bool = False
    # True if a list says that it is not to be added.
    is_left_out: bool = False
    # Its item. That keeps its title if this is only another copy, under another name.
    id: str = ""
    keeps_title: bool = False
    look_alike: LookAlike | None = None
    # True if a person says that it is its look-alike's new version. A second item that it had become then goes.
    replaces: bool = False
    # Whatever a person says: the item that it is proven to be, or else the new one that it would become.
    own_id: str = ""
    # How much of it was in the version that its item was last opened for.
    permitted_share: float = 1
    # True if its item is open to the internet now.
    is_open_now: bool = False

    @property
    def root(self) -> Path:
        return self.path

    @property
    def kind(self) -> str:
        return "course" if self.form == "videos" else "book"

    @property
    def inherits_permission(self) -> bool:
        return self.permitted_share > 0.5

    @property
    def revokes_opening(self) -> bool:
        """Says whether staff's earlier ruling that its item is public no longer stands."""
        return self.rights in ("library", "readers") or not self.inherits_permission

    def main_files(self) -> list[Path]:
        """Gives those that make it what it is: its PDF, pictures or videos."""
        files = [*(page.file for page in self.pages.values()), *(section.video for section in self.sections)]
        return list(dict.fromkeys(files)) or [self.path]

    def files(self) -> list[Path]:
        texts = (page.text for page in self.pages.values())
        subtitles = (file for section in self.sections for file in section.subtitles)
        later_pieces = (piece for section in self.sections for piece in pieces_of(section.video)[1:])
        return [*self.main_files(), *filter(None, (*later_pieces, *texts, *subtitles, self.cover, *self.attachments))]

    def sample(self) -> str:
        """Gives a digest of slices of its main files, which finds likely copies without reading gigabytes."""
        digest = hashlib.sha256(self.form.encode())
        for file in self.main_files():
            try:
                digest.update(_slices(file))
            except OSError:
                digest.update(os.fsencode(file))  # Its planning says why.
        return digest.hexdigest()


def _slices(file: Path) -> bytes:
    with open(file, "rb", buffering=0) as stream:
        size = os.fstat(stream.fileno()).st_size
        if size <= 32 * _SLICE_BYTES:
            return stream.read()
        pieces = [str(size).encode()]
        for step in range(_SLICES):
            stream.seek((size - _SLICE_BYTES) * step // (_SLICES - 1))
            pieces.append(stream.read(_SLICE_BYTES))
        return b"".join(pieces)
