"""One reading of a list of immersive resources, for loading and checking alike."""

import hashlib
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from viewer.deliveries.findings import Finding, some_of
from viewer.deliveries.immersive.layout import ImmersiveLayout
from viewer.deliveries.immersive.sources import LIST, cells_of
from viewer.deliveries.records import title_key
from viewer.deliveries.rights import (
    ItemNames,
    RowRights,
    SideFiles,
    Statement,
    carry_over,
    judge,
    judge_names,
    stored_statements,
)
from viewer.deliveries.survey import is_safe_id, plain
from viewer.formats.encodings import GARBLED
from viewer.formats.folding import fold_script
from viewer.formats.immersive import FILE, PROPERTIES, Entry, Values
from viewer.messages import Message

__all__ = ["MOST_CHARACTERS", "MOST_FILES", "MOST_VALUES", "ImmersiveDelivery", "Resource", "file_key"]

MOST_FILES, MOST_VALUES, MOST_CHARACTERS = 500, 2000, 200_000


@dataclass
class Resource:
    id: str
    properties: Values
    extensions: Values
    # Each file that it names, and where that is. None if it is missing.
    files: dict[str, Path | None]
    findings: list[Finding]
    # Why it cannot be loaded.
    refusal: Finding | None
    # What its list, and earlier ones, say of its rights.
    statements: list[Statement] = field(default_factory=list)

    @property
    def title(self) -> str:
        return self.properties.get("title", [""])[0]

    def files_left(self, earlier: Collection[str]) -> int:
        """How many it would have, given the keys of those that the library has."""
        return len({file_key(name) for name, path in self.files.items() if path or file_key(name) in earlier})

    def to_json(self) -> dict[str, Any]:
        statements = [statement.to_json() for statement in self.statements]
        return {"properties": self.properties, "extensions": self.extensions, "statements": statements}


def file_key(name: str) -> str:
    """The same for a file's name in either case and with either slash."""
    return plain(name).replace("\\", "/")[-200:]


def _digest(*parts: str) -> str:
    return "r" + hashlib.sha256("\n".join(parts).encode()).hexdigest()[:12]


def _title_and_form(entry: Entry) -> list[str]:
    title = entry.properties.get("title", [f"#{entry.number}"])[0]
    return [title_key(title) or title, *entry.properties.get("format", []), *entry.files]


def _id_of(entry: Entry, titles: Counter[str]) -> str:
    """From what a corrected list is least likely to change, and never from the order of its rows."""
    if identifiers := entry.properties.get("identifier"):
        return identifiers[0] if is_safe_id(identifiers[0]) else _digest(fold_script(identifiers[0]))
    title, *form = _title_and_form(entry)
    return _digest(title, *form) if titles[title] > 1 else _digest(title)


def _distinct(values: Values) -> Values:
    return {name: list(dict.fromkeys(listed)) for name, listed in values.items()}


def statements_in(stored: dict[str, Any]) -> list[Statement]:
    statements = stored_statements(stored)
    if statements is None:
        return [judge(LIST, cells_of(stored.get("properties", {}), stored.get("extensions", {})))]
    return statements


class ImmersiveDelivery:
    kind = "immersive"

    def __init__(self, layout: ImmersiveLayout) -> None:
        self.layout = layout
        self.findings: list[Finding] = []
        self._entries: dict[str, Entry] = {}
        # The formats of one work may share its title. Rows that are wholly alike count once.
        distinct = {
            _digest(*_title_and_form(entry)): entry for entry in layout.entries if "identifier" not in entry.properties
        }
        titles = Counter(_title_and_form(entry)[0] for entry in distinct.values())
        rows = [(_id_of(entry, titles), entry) for entry in layout.entries]
        names = ItemNames({identifier: entry.properties.get("title", []) for identifier, entry in rows})
        self._rights = RowRights(LIST, layout.file.name, names)
        notes = layout.surroundings.with_notes([*layout.beside, *layout.notes], [layout.file])
        self._side_files = SideFiles(notes, names, self.findings)
        for entry in layout.entries[:1]:
            self._rights.add_notes_of(entry.notes)
        for identifier, entry in rows:
            cells = [*cells_of(entry.properties, entry.extensions), *(("", comment) for comment in entry.comments)]
            # A row with neither title nor identifier is refused, and may be a note or the rest of the row above.
            is_named = entry.properties.keys() & {"title", "identifier"}
            self._rights.add_row([identifier] if is_named else [], cells, entry.flaws)
            if (first := self._entries.setdefault(identifier, entry)) is not entry:
                self._take_repeat(identifier, first, entry)
        self.ids = list(self._entries)
        if unknown := list(dict.fromkeys(heading for entry in layout.entries for heading in entry.extensions)):
            message = Message(
                "These are not the standard's properties, and are kept as extensions: {names}.", names=some_of(unknown)
            )
            self.findings.append(Finding("note", "resource-extensions", message, file=layout.file))

    def _take_repeat(self, identifier: str, first: Entry, entry: Entry) -> None:
        if "identifier" in first.properties and entry.properties.get("title") in (None, first.properties.get("title")):
            # One resource over several rows, as when its first cells are merged.
            for heading, values in (*entry.properties.items(), *entry.extensions.items(), (FILE, entry.files)):
                first.add(heading, values)
        elif (first.properties, first.files) != (entry.properties, entry.files):
            # Nobody can tell which row is meant, so the stricter rights hold.
            first.add("accessRights", entry.properties.get("accessRights", []))
            message = Message(
                "Row {row} has the same identifier, or with none the same title, as row {first}, and was not read.",
                row=entry.number,
                first=first.number,
            )
            self.findings.append(Finding("error", "resource-repeated", message, identifier, self.layout.file))

    def resource(self, identifier: str, earlier: dict[str, Any] | None = None) -> Resource:
        """`earlier` is its `to_json` from the last load. A property that this list has no column for stays."""
        entry = self._entries[identifier]

        def finding(rule: str, message: Message) -> Finding:
            return Finding("error", rule, message, identifier, self.layout.file)

        files, refusal = self.layout.files_of(entry), None
        values = [value for listed in (*entry.properties.values(), *entry.extensions.values()) for value in listed]
        if "title" not in entry.properties:
            refusal = finding("resource-title", Message("Row {row} has no title (题名).", row=entry.number))
        elif len(files) > MOST_FILES or len(values) > MOST_VALUES or sum(map(len, values)) > MOST_CHARACTERS:
            message = Message(
                "Row {row} has more than 500 files, 2,000 values or 200,000 characters.", row=entry.number
            )
            refusal = finding("resource-too-large", message)
        findings = []
        if missing := [name for name, path in files.items() if not path]:
            message = Message(
                "Row {row} names files that are not beside the list: {names}.", row=entry.number, names=some_of(missing)
            )
            findings.append(finding("resource-file", message))
        if any(GARBLED in value for value in values):
            message = Message(
                "Row {row} has characters that could not be decoded, which show as \ufffd.", row=entry.number
            )
            findings.append(finding("resource-garbled", message))
        staying = {
            name: values for name, values in (earlier or {}).get("properties", {}).items() if name in entry.unstated
        }
        stated = staying | entry.properties
        properties = _distinct({name: stated[name] for name in PROPERTIES if name in stated})
        delivered = [self._rights.statement(identifier), *self._side_files.statements(identifier)]
        paths = [self.layout.file, *filter(None, files.values())]
        delivered.append(judge_names(self.layout.surroundings.names_of(paths)))
        if (kept := judge(LIST, cells_of(staying))).says == "limits":
            delivered.append(kept)
        statements = carry_over(statements_in(earlier or {}), delivered)
        return Resource(identifier, properties, _distinct(entry.extensions), files, findings, refusal, statements)
