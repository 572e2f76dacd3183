"""What each source says about where an item may be used, and the one rule that merges them."""

import contextlib
import functools
import hashlib
import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any, Literal, NamedTuple

from viewer.deliveries.rights.remarks import doubtful_part_of_name, unclear_wording
from viewer.deliveries.rights.scope_cells import Role, limit_in_name, role_of, scopes_in_cell
from viewer.formats.copy_terms import forbids_copies
from viewer.formats.encodings import GARBLED
from viewer.formats.folding import fold
from viewer.formats.partial_access import Terms, strictest, terms_in, terms_of
from viewer.formats.scope import allows_internet, find_scopes
from viewer.message_codes import Code
from viewer.messages import Message

__all__: list[str] = []

# Raise it when wording is judged differently. Stored statements are then judged again from their own words.
RIGHTS_READING = 4
# The sources that are an item's catalogue record: CNMARC, and the same description delivered as a sheet.
RECORD, DESCRIPTION = "record", "description"
# The names of its files, and of the folders above them.
NAME = "name"
_MAX_SHOWN = 1500
# Stands for a limit that the first release kept without its source.
_UNKNOWN_SOURCE = "unknown"
_GARBLED_STATEMENT = Message("its statement of rights has characters that could not be decoded")
_SIGNS_OF_RIGHTS = ("授权", "范围", "版权", "权限", "馆内", "局域", "仅限", "互联")
_WESTERN_RUN = re.compile("[\x80-\xff\u0152-\u02dc\u2013-\u203a€™]{6,}")

Says = Literal["limits", "unreadable", "allows", "silent"]
_STRONGEST_FIRST: tuple[Says, ...] = ("limits", "unreadable", "allows", "silent")
# A heading, which may be empty, and the text under it.
Cell = tuple[str, str]


class Rights(NamedTuple):
    # Why the item is for use in the library only; None if it is public.
    restriction: Message | None = None
    # Whether the delivery states a scope, as against being silent or unreadable.
    stated: bool = False


class Remark(NamedTuple):
    """Words about an item that were not understood. A person's ruling on them holds wherever the `key` recurs."""

    key: str
    text: str
    file: str = ""

    @classmethod
    def of(cls, text: str, file: str = "") -> "Remark":
        """Spacing, punctuation and script make no other wording. Signs such as √ and × do."""
        plain = re.sub(r"[,;。.!、:()]", "", fold(text))
        shown = text if len(text) <= _MAX_SHOWN else f"{text[:_MAX_SHOWN]}…"
        return cls(hashlib.sha256(plain.encode()).hexdigest()[:32], _storable(shown), _storable(file))

    @property
    def brief(self) -> str:
        line = " ".join(self.text.split())
        return line if len(line) <= 60 else f"{line[:60]}…"

    def as_reason(self) -> Message:
        return Message("nobody has yet looked at the remark “{wording}”", wording=self.brief)


def _storable(text: str) -> str:
    return text.replace("\0", "").encode(errors="replace").decode()


@dataclass(frozen=True)
class Statement:
    """What one source says of one item. A later disk replaces it only with a statement of the same `source`."""

    source: str
    says: Says
    # Why it limits, or why it cannot be read.
    reason: Message | None = None
    # The words that it was judged from.
    cell: Cell | None = None
    # False for a source that is sound and has no entry for the item. That lifts its doubt, but never its limit.
    has_entry: bool = True
    # True for a limit that stands only because the source has since fallen silent.
    is_carried: bool = field(default=False, compare=False)
    # The name of the file that it was just read from, where its source may have several.
    file: str = field(default="", compare=False)
    # What it says besides that was not understood.
    remarks: tuple[Remark, ...] = ()
    # Whether it speaks against downloading or printing, which is no limit on reading.
    forbids_copies: bool = False

    @property
    def states_scope(self) -> bool:
        """Says whether it allows the internet in so many words, and not by a tick or by a choice made for many."""
        return self.says == "allows" and self.cell is not None and role_of(self.cell[0]) is not Role.QUESTION

    @property
    def is_partial(self) -> bool:
        """Says whether it is a limit that lets card holders in, or anyone to the first pages."""
        return self.says == "limits" and any(terms_of(self.reason))

    def in_full(self) -> "Statement":
        """Gives the same limit, for the library only."""
        return replace(self, reason=Terms().added_to(self.reason)) if self.reason and self.is_partial else self

    def to_json(self) -> dict[str, Any]:
        return {
            "source": self.source,
            "says": self.says,
            "reason": self.reason and self.reason.to_json(),
            "cell": self.cell and list(self.cell),
            "reading": RIGHTS_READING,
            "remarks": list(map(list, self.remarks)),
            **({"forbids_copies": True} if self.forbids_copies else {}),
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Statement":
        cell = stored["cell"] and (stored["cell"][0], stored["cell"][1])
        remarks = tuple(map(Remark._make, stored.get("remarks", [])))
        no_copies = bool(stored.get("forbids_copies"))
        if cell and stored["reading"] != RIGHTS_READING:
            again = judge_names([cell[1]]) if stored["source"] == NAME else judge(stored["source"], [cell])
            again = again if any(terms_of(stored["reason"])) else again.in_full()
            return replace(again, remarks=_distinct((*remarks, *again.remarks)), forbids_copies=no_copies)
        reason = stored["reason"] and Message.from_json(stored["reason"])
        return cls(stored["source"], stored["says"], reason, cell, remarks=remarks, forbids_copies=no_copies)


def merge_statements(statements: Iterable[Statement]) -> Rights:
    """Says what they come to while nobody has ruled on their remarks."""
    statements = list(statements)
    rights = rights_apart_from_remarks(statements)
    holding = [remark for remark, holds in remarks_in(statements).items() if holds]
    return Rights(holding[0].as_reason()) if holding and not rights.restriction else rights


def rights_apart_from_remarks(statements: Iterable[Statement]) -> Rights:
    """A limit anywhere wins. A source that cannot be read closes the item too, unless its record states a scope."""
    said: dict[Says, list[Statement]] = {says: [] for says in _STRONGEST_FIRST}
    for statement in statements:
        said[statement.says].append(statement)
    if said["limits"]:
        return Rights(_strictest_limit([*said["limits"], *said["unreadable"]]).reason, stated=True)
    record_allows = any(statement.source in (RECORD, DESCRIPTION) for statement in said["allows"])
    if said["unreadable"] and not record_allows:
        return Rights(said["unreadable"][0].reason)
    return Rights(stated=bool(said["allows"]))


def _strictest_limit(statements: Sequence[Statement]) -> Statement:
    """Of statements among which is a limit. It keeps only what every one of them allows."""
    limits = [statement for statement in statements if statement.says == "limits"]
    found = next((limit for limit in limits if not limit.is_partial), limits[0])
    if not (found.is_partial and found.reason):
        return found
    if doubts := [statement for statement in statements if statement.says == "unreadable"]:
        return replace(found, reason=doubts[0].reason or Terms().added_to(found.reason))
    return replace(found, reason=strictest(terms_of(limit.reason) for limit in limits).added_to(found.reason))


def remarks_in(statements: Sequence[Statement]) -> dict[Remark, bool]:
    """Gives each remark that was not understood, and whether it holds the item until a person has looked.

    A stated scope outweighs it, except in a name: people rename a file or folder after its record was written.
    """
    has_scope = any(statement.states_scope for statement in statements)
    in_names = {remark.key for statement in statements if statement.source == NAME for remark in statement.remarks}
    remarks = _distinct(remark for statement in statements for remark in statement.remarks)
    return {remark: remark.key in in_names or not has_scope for remark in remarks}


def _distinct(remarks: Iterable[Remark]) -> tuple[Remark, ...]:
    by_key: dict[str, Remark] = {}
    for remark in remarks:
        by_key.setdefault(remark.key, remark)
    return tuple(by_key.values())


def judge(source: str, cells: Iterable[Cell], flaws: Iterable[tuple[str, Message]] = (), file: str = "") -> Statement:
    """Says what some cells or lines come to. `flaws` are the headings of cells with no value to read, and why."""
    cells = list(cells)
    statements = [statement for cell in cells for statement in _statements_in(source, cell, file)]
    terms = (heading + text for heading, text in cells if role_of(heading) not in (Role.NAME, Role.PROSE))
    if any(map(forbids_copies, terms)):
        statements.append(Statement(source, "silent", forbids_copies=True))
    for heading, flaw in flaws:
        if flaw.code is not Code.DIGITS_LOST and role_of(heading) not in (Role.NAME, Role.PROSE):
            reason = Message("its cell under {heading} {flaw}", heading=heading or "?", flaw=flaw)
            statements.append(Statement(source, "unreadable", reason))
    return strongest(source, statements)


def judge_names(names: Iterable[str]) -> Statement:
    """Says what the names of an item's files and folders come to."""
    return strongest(NAME, filter(None, map(_statement_in_name, names)))


@functools.lru_cache(maxsize=4096)
def _statement_in_name(name: str) -> Statement | None:
    name = _storable(name)
    if limit := limit_in_name(name):
        return Statement(NAME, "limits", _limited_to(limit), ("", name))
    hint = doubtful_part_of_name(name)
    return Statement(NAME, "silent", remarks=(Remark.of(hint, name),)) if hint else None


def _statements_in(source: str, cell: Cell, file: str) -> list[Statement]:
    heading, text = map(_without_mojibake, cell)
    # Under any other heading these words may mean less: that it was published, or is open to all who come in.
    if heading == "accessRights" and fold(text).rstrip("。.") in ("公开", "不限"):
        return [Statement(source, "allows", cell=cell)]
    scopes = scopes_in_cell(heading, text)
    if limits := [scope for scope in scopes if not allows_internet(scope)]:
        # Words before the scope may limit it further.
        is_all = fold(text).removeprefix("授权范围").lstrip(":").startswith(fold(limits[0])[:4]) and len(scopes) == 1
        terms = terms_in(limits[0]) if is_all else Terms()
        return [Statement(source, "limits", terms.added_to(_limited_to(limits[0])), cell)]
    if not scopes and GARBLED in heading + text and role_of(heading) not in (Role.NAME, Role.PROSE):
        # Words that are plainly about rights and are not understood count as a refusal.
        is_about_rights = any(sign in heading + text for sign in _SIGNS_OF_RIGHTS)
        return [Statement(source, "limits" if is_about_rights else "unreadable", _GARBLED_STATEMENT, cell)]
    if wording := unclear_wording(heading, text):
        return [Statement(source, "silent", remarks=(Remark.of(wording, file),))]
    return [Statement(source, "allows", cell=cell)] if scopes else []


def _without_mojibake(text: str) -> str:
    """Reads again Chinese that another program took for Western text, and saved so."""

    def repaired(run: re.Match[str]) -> str:
        for wrong, right in itertools.product(("cp1252", "latin-1"), ("utf-8", "gb18030")):
            with contextlib.suppress(UnicodeError):
                return run[0].encode(wrong).decode(right)
        return run[0]

    return _WESTERN_RUN.sub(repaired, text)


def _limited_to(scope: str) -> Message:
    return Message("its licensed scope is “{scope}”", scope=scope[:200])


def strongest(source: str, statements: Iterable[Statement]) -> Statement:
    """Gives one statement for a source that speaks in several places."""
    if not (statements := list(statements)):
        return Statement(source, "silent")
    found = min(statements, key=lambda statement: (_STRONGEST_FIRST.index(statement.says), not statement.states_scope))
    found = _strictest_limit(statements) if found.is_partial else found
    remarks = _distinct(remark for each in statements for remark in each.remarks)
    no_copies = any(each.forbids_copies for each in statements)
    return replace(found, source=source, remarks=remarks, forbids_copies=no_copies)


def carry_over(earlier: Sequence[Statement], delivered: Sequence[Statement]) -> list[Statement]:
    """Lays a disk's statements over those of earlier disks, source by source.

    A source that falls silent keeps its limit and its remarks, unless this disk plainly allows the internet.
    """
    standing = {statement.source: statement for statement in earlier}
    disk_allows = any(statement.says == "allows" for statement in delivered)
    delivered = [*delivered, Statement(_UNKNOWN_SOURCE, "silent")]
    for source in dict.fromkeys(statement.source for statement in delivered):
        places = [statement for statement in delivered if statement.source == source]
        new, old = strongest(source, places), standing.get(source)
        has_entry = any(place.has_entry for place in places)
        remarks = new.remarks if not old or (disk_allows and has_entry) else _distinct((*old.remarks, *new.remarks))
        no_copies = new.forbids_copies or bool(old and old.forbids_copies and not (disk_allows and has_entry))
        if old and old.says == "limits" and new.says in ("silent", "unreadable"):
            if new.says == "unreadable" or not (disk_allows and has_entry):
                new = (
                    replace(old, is_carried=new.says == "silent" and has_entry)
                    if new.says == "silent"
                    else old.in_full()
                )
        elif old and old.says == "allows" and new.says == "silent" and not has_entry:
            new = old
        elif old and old.says == "unreadable" and new.says in ("silent", "allows"):
            new = new if any(_lifts(place, old) for place in places) else old
        standing[source] = replace(new, remarks=remarks, forbids_copies=no_copies)
    in_order = (said for _, said in sorted(standing.items()))
    return [said for said in in_order if said.says != "silent" or said.remarks or said.forbids_copies]


def _lifts(place: Statement, doubt: Statement) -> bool:
    """Says whether a sound statement is from the file that raised a doubt, or is the record that was missing."""
    if not place.file or (place.has_entry and place.source in (RECORD, DESCRIPTION)):
        return True
    doubted = str(doubt.reason.values.get("file", "")) if doubt.reason else ""
    if not doubted:
        return place.source != RECORD or bool(re.search(r"\d{8}", place.file))
    one, other = sorted((fold(PurePath(name).stem) for name in (place.file, doubted)), key=len)
    # A corrected copy keeps its name, or at least what the standard's name for it has.
    standard = [re.search(r"提交说明|元数据|^\d{8}", stem) for stem in (one, other)]
    return one in other or bool(standard[0] and standard[1] and standard[0][0] == standard[1][0])


def stored_statements(stored: dict[str, Any]) -> list[Statement] | None:
    """Reads them from an item's stored sources. None if it was loaded before they were stored."""
    return list(map(Statement.from_json, stored["statements"])) if stored.get("statements") is not None else None


def limit_of_unknown_source(reason: Message) -> Statement:
    return Statement(_UNKNOWN_SOURCE, "limits", reason)


def rights_from(notes: Iterable[str], doubt: Message | None) -> Rights:
    """`doubt` says why a record that may belong to the item could not be read."""
    statements = [judge("notes", (("", note) for note in notes if find_scopes([note])))]
    merged = merge_statements(statements + ([Statement(RECORD, "unreadable", doubt)] if doubt else []))
    return merged._replace(stated=statements[0].says != "silent")


def garbled_statement(notes: Iterable[str]) -> Message | None:
    """A doubt, because the lost characters may have been a limit."""
    return _GARBLED_STATEMENT if any(GARBLED in note and not find_scopes([note]) for note in notes) else None
