"""Finds every delivery under the paths that a person gave."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from viewer.deliveries import archives
from viewer.deliveries.books.layout import BookLayout
from viewer.deliveries.books.reading import BookDelivery
from viewer.deliveries.courses.layout import CourseLayout, weight_of
from viewer.deliveries.courses.reading import CourseDelivery
from viewer.deliveries.findings import Finding, cause_of, with_findings
from viewer.deliveries.immersive import layout as immersive
from viewer.deliveries.immersive.reading import ImmersiveDelivery
from viewer.deliveries.passed_over import heeded_findings, passed_over_findings
from viewer.deliveries.rights.notes import Surroundings, files_above, names_above, outer_notes
from viewer.deliveries.sources import SOURCES
from viewer.deliveries.sources.base import Layout, Reading
from viewer.deliveries.survey import plain, walk
from viewer.messages import Message, Problem

LIST_SUFFIXES = (*immersive.SUFFIXES, ".txt")
_SURROUNDED = (BookLayout, CourseLayout, immersive.ImmersiveLayout)
Delivery = BookDelivery | CourseDelivery | ImmersiveDelivery


@dataclass
class Disk:
    layouts: list[Layout] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    # What to call each folder that was searched, when naming a file under it.
    names: dict[Path, str] = field(default_factory=dict)
    # The work ahead, where one page file counts 1.
    work: float = 0
    # The files that no source claimed, and that are not litter.
    passed_over: list[Path] = field(default_factory=list)

    def deliveries(self) -> Iterator[Reading]:
        readers = {source.layout_type: source.read for source in SOURCES}
        return (readers[type(layout)](layout) for layout in self.layouts)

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
        before, noticed, unclaimed = len(disk.layouts), len(disk.findings), len(disk.passed_over)
        if not path.exists():
            raise Problem(
                Message("{path} does not exist. Give the folder or zip that holds the delivery.", path=str(path))
            )
        if path.is_dir():
            _search(disk, path.resolve(), "", scratch, path.resolve())
        elif archives.is_archive(path):
            _search_zip(disk, path, path.name, scratch)
        elif plain(path.name).endswith(LIST_SUFFIXES) or immersive.may_be_a_list(path.parent, path.name):
            _take_list(disk, path.resolve())
        else:
            message = Message(
                "{path} is a file. Give the folder that holds the delivery, or a zip of it.", path=str(path)
            )
            raise Problem(with_findings(message, passed_over_findings([path.name])))
        for layout in disk.layouts[before:]:
            if isinstance(layout, _SURROUNDED):  # A link on the way may have a name that limits.
                names = [*layout.surroundings.names, *names_above(Path(os.path.abspath(path)))]
                layout.surroundings = replace(layout.surroundings, names=names)
        if len(disk.layouts) == before:
            if len(disk.findings) > noticed:
                first = disk.findings[noticed]
                raise Problem(Message("{file}: {message}", file=str(first.file), message=first.message))
            raise Problem(_nothing_found(path, [disk.name_of(file) for file in disk.passed_over[unclaimed:]]))
    heeded = {file for layout in disk.layouts if isinstance(layout, _SURROUNDED) for file in _notes_of(layout)}
    disk.findings += heeded_findings([disk.name_of(file) for file in disk.passed_over if file in heeded])
    disk.passed_over = [file for file in disk.passed_over if file not in heeded]
    disk.findings += passed_over_findings([disk.name_of(file) for file in disk.passed_over])
    return disk


def _notes_of(layout: BookLayout | CourseLayout | immersive.ImmersiveLayout) -> list[Path]:
    return [*layout.notes, *(note.file for note in layout.surroundings.notes)]


def _surround(disk: Disk, layouts: list[Layout], top: Path, place: Path) -> None:
    """Tells each layout under `top` what lies around it. `place` is that folder, or the archive that it came from."""
    if layouts:
        notes = outer_notes(files_above(place), [place.parent], disk.findings)
        for layout in layouts:
            if isinstance(layout, _SURROUNDED):
                layout.surroundings = Surroundings(top, names_above(place), notes)


def _nothing_found(path: Path, passed_over: list[str]) -> Message:
    message = Message(
        "No delivery was found under {path}. Books are expected as pages such as "
        "01160000/PDF/01160000_001/T00001_00.pdf, with 01160000.mdb beside the PDF folder. Courses "
        "are expected as videos such as 20150000OPEN/video/20150000MOOC0001V/20150000MOOC0001V_01.mp4. "
        "Immersive resources are expected in a workbook or CSV file with a 题名 column, or in JSON-LD.",
        path=str(path),
    )
    if not (findings := passed_over_findings(passed_over)):
        return message
    # What to do with the files that are there comes before what was looked for.
    return Message("{message} {more}", message=with_findings(findings[0].message, findings[1:]), more=message)


def _take_list(disk: Disk, file: Path) -> None:
    """For a list of immersive resources that was named itself."""
    disk.names[file.parent] = ""
    try:
        if not (layout := immersive.read_layout(file)):
            raise Problem(Message("it has no rows under a header with 题名. For books or courses, give their folder"))
    except (OSError, Problem) as error:
        raise Problem(Message("{file} cannot be read: {cause}", file=file.name, cause=cause_of(error))) from None
    disk.layouts.append(layout)
    _surround(disk, [layout], file.parent, file)
    disk.work += sum(map(weight_of, layout.media()))


def _search(disk: Disk, top: Path, name: str, scratch: Path | None, place: Path) -> None:
    """Without `scratch`, as within a zip, no zip is opened."""
    disk.names[top] = name
    noticed, before = len(disk.findings), len(disk.layouts)
    unclaimed = _find_layouts(disk, top)
    _surround(disk, disk.layouts[before:], top, place)
    named = {finding.file for finding in disk.findings[noticed:]}
    for file in unclaimed:
        try:
            if scratch and archives.is_archive(file) and _holds_delivery(file):
                _search_zip(disk, file, disk.name_of(file), scratch)
            elif file not in named:
                disk.passed_over.append(file)
        except Problem as problem:
            disk.findings.append(Finding("error", "zip-unreadable", problem.message, file=file))


def _find_layouts(disk: Disk, top: Path) -> list[Path]:
    """Adds every source's deliveries under `top` to the disk, and returns the files that none of them uses."""
    sources = [source(top) for source in SOURCES]
    unclaimed: list[Path] = []
    for folder in walk(top, disk.findings):
        for source in sources:
            claimed = source.claim(folder)
            folder = folder._replace(files=[name for name in folder.files if name not in claimed])
        unclaimed += [folder.path / name for name in folder.files]
    layouts: list[Layout] = []
    for source in sources:
        layouts += source.layouts([layout.root for layout in layouts], disk.findings)
        disk.work += source.work
    disk.layouts += layouts
    owners = {file: source for source in sources for file in source.own_files()}
    unclaimed = [file for file in unclaimed if file not in owners]
    shared: set[Path] = set()
    for source in sources:
        shared.update(source.share({file for file, owner in owners.items() if owner is not source}, unclaimed))
    return [file for file in unclaimed if file not in shared]


def _holds_delivery(file: Path) -> bool:
    try:
        names = archives.names_in(file)
    except Problem:
        if re.match("[0-9]{8}", file.name):
            raise
        return False
    return any(source.recognises(name) for name in names for source in SOURCES)


def _search_zip(disk: Disk, file: Path, name: str, scratch: Path) -> None:
    # Deep enough that looking above a delivery's root never leaves what was unpacked.
    target = scratch / str(len(disk.names)) / "zip" / "zip" / (file.stem.strip(". ") or "zip")
    archives.unpack(file, target)
    _search(disk, target, name, None, file.resolve())
