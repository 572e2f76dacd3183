"""Finds every delivery under the paths that a person gave."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from viewer.deliveries import archives
from viewer.deliveries.books.layout import BookFinder, BookLayout, page_file
from viewer.deliveries.books.reading import BookDelivery
from viewer.deliveries.courses.layout import CourseFinder, CourseLayout, course_id, weight_of
from viewer.deliveries.courses.reading import CourseDelivery
from viewer.deliveries.findings import Finding, cause_of
from viewer.deliveries.immersive import layout as immersive
from viewer.deliveries.immersive.layout import ImmersiveLayout
from viewer.deliveries.immersive.reading import ImmersiveDelivery
from viewer.deliveries.survey import plain, walk
from viewer.messages import Message, Problem

LIST_SUFFIXES = (*immersive.SUFFIXES, ".txt")
Delivery = BookDelivery | CourseDelivery | ImmersiveDelivery


@dataclass
class Disk:
    layouts: list[BookLayout | CourseLayout | ImmersiveLayout] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    # What to call each folder that was searched, when naming a file under it.
    names: dict[Path, str] = field(default_factory=dict)
    # The work ahead, where one page file counts 1.
    work: float = 0

    def deliveries(self) -> Iterator[Delivery]:
        for layout in self.layouts:
            if isinstance(layout, ImmersiveLayout):
                yield ImmersiveDelivery(layout)
            else:
                yield BookDelivery(layout) if isinstance(layout, BookLayout) else CourseDelivery(layout)

    def name_of(self, file: Path) -> str:
        """A file's path from the folder or zip that was given, which is how a person would look for it."""
        for top, name in reversed(self.names.items()):
            if file.is_relative_to(top):
                return Path(name, file.relative_to(top)).as_posix().encode(errors="replace").decode()
        return file.name

    def with_short_names(self, findings: Iterable[Finding]) -> list[Finding]:
        return [replace(found, file=Path(self.name_of(found.file))) if found.file else found for found in findings]


def find_deliveries(paths: Iterable[Path], scratch: Path) -> Disk:
    """Zips are unpacked under `scratch`, which must outlive the result. Raises `Problem` if there is no delivery."""
    disk = Disk()
    for path in paths:
        before, noticed = len(disk.layouts), len(disk.findings)
        if not path.exists():
            raise Problem(
                Message("{path} does not exist. Give the folder or zip that holds the delivery.", path=str(path))
            )
        if path.is_dir():
            _search(disk, path.resolve(), "", scratch)
        elif path.suffix.lower() == ".zip":
            _search_zip(disk, path, path.name, scratch)
        elif plain(path.name).endswith(LIST_SUFFIXES):
            _take_list(disk, path.resolve())
        else:
            raise Problem(
                Message("{path} is a file. Give the folder that holds the delivery, or a zip of it.", path=str(path))
            )
        if len(disk.layouts) == before:
            if len(disk.findings) > noticed:
                first = disk.findings[noticed]
                raise Problem(Message("{file}: {message}", file=str(first.file), message=first.message))
            raise Problem(
                Message(
                    "No delivery was found under {path}. Books are expected as pages such as "
                    "01160000/PDF/01160000_001/T00001_00.pdf, with 01160000.mdb beside the PDF folder. Courses "
                    "are expected as videos such as 20150000OPEN/video/20150000MOOC0001V/20150000MOOC0001V_01.mp4. "
                    "Immersive resources are expected in a workbook or CSV file with a 题名 column, or in JSON-LD.",
                    path=str(path),
                )
            )
    return disk


def _take_list(disk: Disk, file: Path) -> None:
    """For a list of immersive resources that was named itself."""
    disk.names[file.parent] = ""
    try:
        if not (layout := immersive.read_layout(file)):
            raise Problem(Message("it has no rows under a header with 题名. For books or courses, give their folder"))
    except (OSError, Problem) as error:
        raise Problem(Message("{file} cannot be read: {cause}", file=file.name, cause=cause_of(error))) from None
    _add_lists(disk, [layout])


def _add_lists(disk: Disk, layouts: list[ImmersiveLayout]) -> set[Path]:
    """Returns the media that they name."""
    media = [path for layout in layouts for path in layout.media()]
    disk.layouts += layouts
    disk.work += sum(map(weight_of, media))
    return set(media)


def _search(disk: Disk, top: Path, name: str, scratch: Path | None) -> None:
    disk.names[top] = name
    books, courses, lists = BookFinder(top), CourseFinder(top), immersive.ImmersiveFinder()
    zips = []
    for folder in walk(top, disk.findings):
        lists.see(folder)
        if courses.see(folder):
            continue
        books.see(folder)
        disk.work += sum(page_file(file) is not None for file in folder.files)
        zips += [folder.path / file for file in folder.files if file.lower().endswith(".zip")]
    batches, trees = books.layouts(), courses.layouts()
    disk.layouts += [*batches, *trees]
    roots = [*(batch.root for batch in batches), *(tree.root for tree in trees)]
    media = _add_lists(disk, lists.layouts(roots, disk.findings))
    disk.work += sum(weight_of(file.path) for tree in trees for files in tree.files.values() for file in files)
    # A zip within a zip is not opened.
    for file in zips if scratch else []:
        try:
            if scratch and file not in media and _holds_delivery(file):
                _search_zip(disk, file, disk.name_of(file), scratch)
        except Problem as problem:
            disk.findings.append(Finding("error", "zip-unreadable", problem.message, file=file))


def _holds_delivery(file: Path) -> bool:
    try:
        names = archives.names_in(file)
    except Problem:
        if re.match("[0-9]{8}", file.name):
            raise
        return False
    return any(page_file(name.rpartition("/")[2]) or course_id(name) for name in names)


def _search_zip(disk: Disk, file: Path, name: str, scratch: Path) -> None:
    # Deep enough that looking above a delivery's root never leaves what was unpacked.
    target = scratch / str(len(disk.names)) / "zip" / "zip" / (file.stem.strip(". ") or "zip")
    archives.unpack(file, target)
    _search(disk, target, name, None)
