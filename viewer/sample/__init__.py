"""Writes sample deliveries in the standards' real layouts, for the demo, the tests and the benchmarks."""

import hashlib
from pathlib import Path

from viewer.sample.books import write_books
from viewer.sample.courses import write_courses
from viewer.sample.immersive import write_immersive
from viewer.sample.shelf import chapters, demo_books, demo_courses
from viewer.sample.uncut_leaves import write_leaves

__all__ = ["CDOI_PREFIX", "edition", "write_books", "write_courses", "write_demo", "write_immersive", "write_own_books"]
CDOI_PREFIX = "108.ndlc.2.4311009031019000"


def edition() -> str:
    """Changes whenever the sample would, so that a demo never reuses an old one."""
    digest = hashlib.sha256()
    for file in sorted(Path(__file__).parent.glob("**/*.*")):
        if file.suffix in (".py", ".txt"):
            digest.update(file.read_bytes())
    return digest.hexdigest()[:8]


def write_demo(disk: Path, database: str = ".accdb") -> None:
    write_books(disk, demo_books(), database=database)
    write_courses(disk, demo_courses())
    write_immersive(disk)


def write_own_books(folder: Path) -> None:
    write_leaves(folder / "永州八记 卷一.pdf", chapters("yongzhou"))
