"""Finds the files that describe immersive resources, and the media that they name."""

import contextlib
import functools
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from viewer.deliveries.books.layout import page_file
from viewer.deliveries.findings import Finding, cause_of
from viewer.deliveries.rights import identifiers_in
from viewer.deliveries.rights.notes import Surroundings, is_named_as_a_note
from viewer.deliveries.survey import Folder, is_litter, plain, read_limited
from viewer.formats import immersive_linked, immersive_tables, workbooks
from viewer.formats.folding import fold
from viewer.formats.immersive import OWN_NAMESPACE, Entry
from viewer.media.isolation import run_isolated
from viewer.messages import Message, Problem

__all__ = ["MOST_RESOURCES", "SUFFIXES", "ImmersiveFinder", "ImmersiveLayout", "read_layout", "unreadable_finding"]

MOST_RESOURCES = 20_000
_LINKED = (".jsonld", ".json")
SUFFIXES = (*workbooks.SUFFIXES, *_LINKED, ".rdf")
_TELLING_NAME = re.compile(r"三维|全景|沉浸|immersive|(?<![a-z])[vax]r(?![a-z])|\.jsonld$")
_OF_RESOURCES_ONLY = {"device", "interactionMode", "technique", "software", "identifier"}
_OF_ANY_LIST = {
    "title", "identifier", "creator", "contributor", "publisher", "date", "accessRights", "rights", "rightsHolder",
}  # fmt: skip
_OF_OWN_MATERIAL = re.compile("主讲|讲师|著者|出版(?:社|年|时间)|正文首页")


@dataclass
class ImmersiveLayout:
    file: Path
    entries: list[Entry]
    # By their plain names, the files in and below its folder, if that was searched.
    nearby: dict[str, list[Path]] = field(default_factory=dict)
    # Lists of rights, and then the notes and other workbooks near it, which may limit its resources.
    beside: list[Path] = field(default_factory=list)
    notes: list[Path] = field(default_factory=list)
    surroundings: Surroundings = field(default_factory=Surroundings)

    @property
    def root(self) -> Path:
        return self.file.parent

    def find(self, name: str) -> Path | None:
        """In any case, with either slash, and never outside the describing file's folder."""
        parts = [part for part in re.split(r"[/\\]", name.strip('"“”')) if part not in ("", ".")]
        # A full path from the contractor's own computer ends in the path from here.
        starts = range(len(parts)) if re.match(r'"?(?:[A-Za-z]:[/\\]|[/\\])', name) else range(1)
        found = next(filter(None, (self._follow(parts[start:]) for start in starts)), None)
        # A bare name may be of a file in a folder below, if there is only one.
        alike = [path for path in self.nearby.get(plain(name), []) if path.is_relative_to(self.root)]
        return found or (alike[0] if len(alike) == 1 else None)

    def files_of(self, entry: Entry) -> dict[str, Path | None]:
        """Commas divide a cell too, unless a file's name has one."""
        names = (part for name in entry.files for part in ([name] if self.find(name) else re.split("[,，、]", name)))
        return {name: self.find(name) for name in filter(None, map(str.strip, names))}

    def media(self) -> list[Path]:
        return [path for entry in self.entries for path in self.files_of(entry).values() if path]

    def _follow(self, parts: list[str]) -> Path | None:
        path = self.root
        try:
            for part in parts:
                if is_litter(part) or ":" in part:
                    return None
                if not os.path.lexists(path / part):
                    part = next((found for found in sorted(os.listdir(path)) if plain(found) == plain(part)), part)
                path /= part
            return path if path.is_file() and path.resolve().is_relative_to(self.root.resolve()) else None
        except (OSError, ValueError, RuntimeError):
            return None


def read_layout(file: Path, *, among_others: bool = False) -> ImmersiveLayout | None:
    """None if the file is about something else. Raises `Problem` or `OSError` if it cannot be read."""
    data = read_limited(file, workbooks.MOST_BYTES)
    if plain(file.name).endswith((".rdf", ".xml")):
        entries = immersive_linked.read_rdfxml(data)
    elif not plain(file.name).endswith(_LINKED):
        entries = run_isolated(functools.partial(immersive_tables.read_entries, among_others=among_others), data)
    else:
        is_linked = plain(file.suffix) == ".jsonld" or re.search(b"@context|purl.org/dc", data.replace(b"\0", b""))
        entries = immersive_linked.read_entries(data) if is_linked else None
    if len(entries or []) > MOST_RESOURCES:
        raise Problem(Message("it has more than {most:,} rows", most=MOST_RESOURCES))
    is_of_own_material = entries and not _TELLING_NAME.search(plain(file.name)) and _lists_own_material(entries)
    return ImmersiveLayout(file, entries) if entries and not is_of_own_material else None


def _lists_own_material(entries: list[Entry]) -> bool:
    """A list of a library's own books or lectures has 题名 and 文件 too. It is `shuying add` that reads one."""
    names = [name for entry in entries for name in entry.files]
    if not names or any(entry.properties.keys() & _OF_RESOURCES_ONLY for entry in entries):
        return False
    names_books = sum(plain(Path(name).suffix) in ("", ".pdf") for name in names) > len(names) / 2
    return names_books or any(_OF_OWN_MATERIAL.search(heading) for entry in entries for heading in entry.extensions)


def unreadable_finding(file: Path, error: OSError | Problem) -> Finding:
    message = Message("This list of resources cannot be read: {cause}.", cause=cause_of(error))
    return Finding("error", "resources-unreadable", message, file=file)


def may_be_a_list(folder: Path, name: str) -> bool:
    """Of the many kinds of .xml on a disk, only one with this program's own names is taken for a list."""
    if not plain(name).endswith(".xml"):
        return plain(name).endswith(SUFFIXES)
    with contextlib.suppress(OSError), open(folder / name, "rb") as stream:
        return OWN_NAMESPACE.encode() in stream.read(2000).replace(b"\0", b"")
    return False


class ImmersiveFinder:
    """Is shown each folder of a disk in turn, and then says which deliveries it saw."""

    def __init__(self) -> None:
        self._files: list[Path] = []
        self._others: dict[str, list[Path]] = {}

    def see(self, folder: Folder) -> None:
        self._files += [folder.path / name for name in folder.files if may_be_a_list(folder.path, name)]
        # Only below a possible list, and not the pages of books, of which a disk has very many.
        if any(folder.path.is_relative_to(file.parent) for file in self._files[-100:]):
            for name in (name for name in folder.files if not page_file(name)):
                self._others.setdefault(plain(name), []).append(folder.path / name)

    def layouts(self, other_roots: Sequence[Path], findings: list[Finding]) -> list[ImmersiveLayout]:
        layouts: list[ImmersiveLayout] = []
        unreadable = []
        for file in self._files:
            among_others = any(file.is_relative_to(root) for root in other_roots)
            try:
                layouts += filter(None, [read_layout(file, among_others=among_others)])
            except (OSError, Problem) as error:
                unreadable.append((file, among_others, error))
        layouts = _with_lists_of_rights_beside(layouts)
        layouts = [layout for layout in layouts if _describes_resources(layout, is_alone=not other_roots)]
        for layout in layouts:
            layout.nearby = self._others
        media = {path for layout in layouts for path in layout.media() if path != layout.file}
        for file, among_others, cause in unreadable:
            # Nobody can tell what a damaged workbook was, so it counts where it is likely to have been one of these.
            is_likely = _TELLING_NAME.search(plain(file.name)) or not (among_others or plain(file.suffix) == ".json")
            if is_likely and file not in media:
                findings.append(unreadable_finding(file, cause))
        return [layout for layout in layouts if layout.file not in media]


def _names_resources_only(entry: Entry) -> bool:
    """Says whether a row has nothing that describes a resource: it only names something, with its rights."""
    return not entry.files and entry.properties.keys() <= _OF_ANY_LIST


def _with_lists_of_rights_beside(layouts: list[ImmersiveLayout]) -> list[ImmersiveLayout]:
    """A list that only names another's resources, with their rights, is no delivery of its own."""
    bare = [layout for layout in layouts if all(map(_names_resources_only, layout.entries))]
    described = {name for layout in layouts if layout not in bare for name in _names_in(layout)}
    of_rights = [layout.file for layout in bare if _names_in(layout) & described]
    for layout in layouts:
        layout.beside = list(of_rights)
    return [layout for layout in layouts if layout.file not in of_rights]


def _names_in(layout: ImmersiveLayout) -> set[str]:
    properties = (entry.properties for entry in layout.entries)
    return {fold(name) for found in properties for name in (*found.get("identifier", []), *found.get("title", []))}


def _describes_resources(layout: ImmersiveLayout, *, is_alone: bool) -> bool:
    """A licence list has 题名 and 授权范围 too. Files, the standard's own terms or its name must tell."""
    entries = layout.entries
    if any(identifiers_in(value) for entry in entries for value in entry.properties.get("identifier", [])):
        return False
    if any(entry.properties.keys() & (_OF_RESOURCES_ONLY - {"identifier"}) for entry in entries):
        return True
    if any(name for entry in entries for name in entry.files if plain(Path(name).suffix) not in ("", ".pdf")):
        return True
    kinds = (value for entry in entries for name in ("type", "format") for value in entry.properties.get(name, []))
    if any(_TELLING_NAME.search(plain(name)) for name in (layout.file.name, *kinds)):
        return True
    has_identifiers = all("identifier" in entry.properties for entry in entries)
    is_of_rights = any("accessRights" in entry.properties for entry in entries) and all(
        map(_names_resources_only, entries)
    )
    return is_alone and (has_identifiers or not (is_of_rights or is_named_as_a_note(layout.file)))
