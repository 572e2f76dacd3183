"""The files of a copied DVD or VCD. A DVD cuts each film into pieces of a gigabyte, beside its menus."""

import io
import re
from pathlib import Path
from typing import Any

__all__: list[str] = []

_FOLDERS = ("VIDEO_TS", "MPEGAV", "MPEG2")
_PIECE = re.compile(r"(?i)(VTS_\d\d_)[1-9]\.VOB")
_MENU = re.compile(r"(?i)(?:VIDEO_TS|VTS_\d\d_0)\.VOB")
_TRACK = re.compile(r"(?i)(?:AVSEQ|MUSIC)\d+\.(?:DAT|MPG)")


def is_disc_folder(folder: Path) -> bool:
    return folder.name.upper() in _FOLDERS


def is_disc_film(file: Path) -> bool:
    """A film is known by its first piece."""
    return bool(_TRACK.fullmatch(file.name) or (_PIECE.fullmatch(file.name) and pieces_of(file)[0] == file))


def is_no_film(file: Path) -> bool:
    """Whether it is a menu, or a later piece."""
    return bool(_MENU.fullmatch(file.name) or (_PIECE.fullmatch(file.name) and not is_disc_film(file)))


def disc_folder_of(film: Path) -> Path:
    return film.parent.parent if is_disc_folder(film.parent) else film.parent


def pieces_of(file: Path) -> list[Path]:
    """Any other file is its own only piece."""
    if not (found := _PIECE.fullmatch(file.name)):
        return [file]
    same = (
        other
        for other in file.parent.glob("*")
        if (piece := _PIECE.fullmatch(other.name)) and piece[1].upper() == found[1].upper() and not other.is_symlink()
    )
    return sorted({file, *same}, key=lambda piece: piece.name.upper())


def lacks_a_piece(file: Path) -> bool:
    pieces = pieces_of(file)
    return bool(_PIECE.fullmatch(file.name)) and int(pieces[-1].stem[-1]) > len(pieces)


class JoinedPieces(io.RawIOBase):
    """Reads several files as one."""

    def __init__(self, pieces: list[Path]) -> None:
        self.name, self._position = str(pieces[0]), 0
        self._sizes = {piece: piece.stat().st_size for piece in pieces}

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        self._position = max(0, (0, self._position, sum(self._sizes.values()))[whence] + offset)
        return self._position

    def readinto(self, buffer: Any) -> int:
        offset = self._position
        for piece, size in self._sizes.items():
            if offset < size:
                with open(piece, "rb") as stream:
                    stream.seek(offset)
                    self._position += (count := stream.readinto(buffer))
                return count
            offset -= size
        return 0
