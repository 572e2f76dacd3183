"""What a source of items must do."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any, ClassVar, Protocol

from viewer.deliveries.findings import Finding
from viewer.deliveries.survey import Folder

__all__: list[str] = []


class Layout(Protocol):
    """Where the files of one delivery are."""

    @property
    def root(self) -> Path: ...


class Reading(Protocol):
    """What one delivery holds, as plain values. The kind that it names knows how to plan its items."""

    kind: str
    ids: list[str]
    findings: list[Finding]

    @property
    def layout(self) -> Layout: ...


class Source(ABC):
    """Finds the deliveries of one sort under a folder, and claims their files. What nobody claims is passed over."""

    layout_type: ClassVar[type]

    def __init__(self, top: Path) -> None:
        self.top = top
        # The work of loading what it has found, where one page file counts 1.
        self.work: float = 0

    @abstractmethod
    def claim(self, folder: Folder) -> Collection[str]:
        """Sees each folder in turn, and returns the names that are its own by their look alone."""

    @abstractmethod
    def layouts(self, other_roots: Sequence[Path], findings: list[Finding]) -> Sequence[Layout]:
        """Says, after the last folder, which deliveries it saw. `other_roots` are those of earlier sources."""

    def own_files(self) -> Iterable[Path]:
        """Gives the further files that it uses, and that no other source may read."""
        return ()

    def share(self, of_others: Collection[Path], unclaimed: Sequence[Path]) -> Iterable[Path]:
        """Gives up what belongs to others, takes any stray that is about its items, and returns all that it reads."""
        return ()

    @staticmethod
    def recognises(name: str) -> bool:
        """Says whether a path within a zip shows that the zip is worth unpacking."""
        return False

    @staticmethod
    @abstractmethod
    def read(layout: Any) -> Reading:
        """Reads one of its layouts."""
