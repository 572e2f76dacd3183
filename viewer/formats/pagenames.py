"""The standard's page file names, such as T00028_00, and the order in which they are read."""

import re
import unicodedata
from typing import NamedTuple

# Front cover, front matter, contents, more front matter, text, back matter, back cover.
PLACES = "ABCDTYZ"
_NAME = re.compile(rf"([{PLACES}])([0-9]{{1,5}})(?:[_-]([0-9]{{2}})([0-9]{{2}})?)?")


class PageName(NamedTuple):
    """Sorts in reading order: the places happen to be in alphabetical order, and an inset follows its page."""

    place: str
    number: int
    inset: int = 0
    # One of several scans of a large page, from 1. It is 0 for a whole page.
    part: int = 0

    def __str__(self) -> str:
        return f"{self.place}{self.number:05}_{self.inset:02}" + (f"{self.part:02}" if self.part else "")

    @property
    def whole(self) -> "PageName":
        return self._replace(part=0)

    @classmethod
    def parse(cls, stem: str) -> "PageName | None":
        match = _NAME.fullmatch(unicodedata.normalize("NFKC", stem).strip().upper())
        return cls(match[1], int(match[2]), int(match[3] or 0), int(match[4] or 0)) if match else None

    @classmethod
    def of(cls, name: str) -> "PageName":
        """For a name that this program wrote."""
        return cls(name[0], int(name[1:6]), int(name[7:9]), int(name[9:] or 0))
