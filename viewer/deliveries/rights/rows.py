"""Shares out what a table, workbook or note says about rights among the items that it covers."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from viewer.deliveries.rights.remarks import speaks_of_rights
from viewer.deliveries.rights.scope_cells import Role, role_of
from viewer.deliveries.rights.statements import Cell, Remark, Statement, judge, strongest
from viewer.formats.folding import fold, letters_only
from viewer.formats.scope import allows_internet
from viewer.formats.workbooks import Table
from viewer.messages import Message

__all__: list[str] = []

_IDENTIFIER = re.compile(r"(?<![0-9])([0-9]{8})(?:(mooc[0-9]{4})|[_\-—]([0-9]{1,4}))(?![0-9]|-[0-9])")
_INSTRUCTION = re.compile("填|留空|可选|例如|^例:|示例:|write")
_REACHES_OTHERS = re.compile("除|其余|其他|其它|以外|以上|以下|等|至|到|~|全部|所有|[以之]后|起|各[册卷门]")
# 只放《甲》 is about the others. So is 《甲》没问题，别的再说.
_SETS_APART = re.compile("[只仅另都余剩]|别的")
_HOW_TO_FILL_IN = re.compile("填[写表入]|留空|必填")
# 01169000_001、002 names two books.
_FURTHER_NUMBER = re.compile(r"([0-9]{8}(?:mooc|_))([0-9]{3,4})[、,/和及与]_?([0-9]{3,4})(?![0-9页年])")
_REFERS_TO_A_ROW = re.compile(r"同[上前][,;。(]|(?:同|参?见)(?:第|序号)?[\d一二三四五六七八九十《]")
_MAX_CHOICES, _MAX_FURTHER_NUMBERS = 10, 1000


def identifiers_in(text: str) -> set[str]:
    """Finds the numbers of books and courses, as the standards spell them."""
    if not re.search(r"\d{8}", text):
        return set()
    folded = fold(re.sub(r"\s", "|", text))
    for _ in range(_MAX_FURTHER_NUMBERS):
        folded, count = _FURTHER_NUMBER.subn(r"\1\2|\1\3", folded)
        if not count:
            break
    found = _IDENTIFIER.findall(folded)
    return {batch + course.upper() if course else f"{batch}_{volume:0>3}" for batch, course, volume in found}


class ItemNames:
    """Finds a delivery's items by the numbers, titles and record numbers that people call them by."""

    def __init__(self, names: Mapping[str, Iterable[str]]) -> None:
        self._ids: dict[str, set[str]] = defaultdict(set)
        for identifier, others in names.items():
            for key in filter(None, map(_key, (identifier, *others))):
                self._ids[key].add(identifier)

    def of_row(self, texts: Collection[str]) -> set[str]:
        """A number decides, even that of an item on another disk. Without one, a whole cell may be a title."""
        numbered = set().union(*map(identifiers_in, texts))
        return numbered or set().union(*(self._ids.get(_key(text), ()) for text in texts))

    def __contains__(self, text: str) -> bool:
        return _key(text) in self._ids

    def is_named_in(self, text: str) -> bool:
        key = letters_only(fold(text))
        return any(name in key for name in self._ids if len(name) > 2)

    def of_note(self, texts: Collection[str]) -> set[str]:
        """Gives nothing for a note such as 除《甲》外均限馆内, which is about the items that it does not name."""
        titles = [title for text in texts for title in re.findall("《([^》]+)》", text)]
        rest = re.sub("《[^》]+》", "", "".join(text for text in texts if _key(text) not in self._ids))
        if _REACHES_OTHERS.search(fold(rest)) or any(_key(title) not in self._ids for title in titles):
            return set()
        return self.of_row(texts) | self.of_row(titles)


def _key(name: str) -> str:
    return letters_only(fold(name[:300]))


class RowRights:
    """Gathers one source's rows and notes, and then gives each item its statement."""

    def __init__(self, source: str, file_name: str, names: ItemNames, *, is_distant: bool = False) -> None:
        """A source that `is_distant` may be about other things. It opens nothing, and a row must name its item."""
        self.source, self._file_name, self._names, self._is_distant = source, file_name, names, is_distant
        self._own: dict[str, list[Statement]] = defaultdict(list)
        self._for_all: list[Statement] = []
        self._has_unmatched_limit = self._has_limit = False
        # Items whose row says only that it is like some other row.
        self._referring: set[str] = set()
        # Wordings outside the rows that were not understood, by item, or under "" for all. Each list is one question.
        self._unclear: dict[str, list[str]] = defaultdict(list)
        self._unclear_in_unmatched_rows: list[str] = []
        self._unclear_in_any_row: list[str] = []
        self._questions: dict[tuple[str, ...], Remark] = {}

    def add_row(
        self, owners: Collection[str], cells: Sequence[Cell], flaws: Iterable[tuple[str, Message]] = ()
    ) -> None:
        """`owners` are the items that the row is certainly about. With none, it may be about any."""
        if self._is_distant and not owners:
            return
        statement = judge(self.source, cells, flaws, self._file_name)
        if self._is_distant and statement.says == "allows":
            statement = replace(statement, says="silent", cell=None)
        statement = statement.in_full() if self._is_distant else statement
        wordings = [remark.text for remark in statement.remarks]
        self._has_limit |= statement.says == "limits"
        self._unclear_in_any_row += wordings
        if any(_refers_to_a_row(*cell) for cell in cells):
            self._referring.update(owners)
        for owner in owners:
            self._own[owner] = [strongest(self.source, [*self._own[owner], statement])]
        if owners:
            return
        # With nothing to name an item by, it may go on from any row above.
        is_nameless = not any(role_of(heading) is Role.NAME or identifiers_in(text) for heading, text in cells)
        (self._unclear[""] if is_nameless else self._unclear_in_unmatched_rows).extend(wordings)
        if statement.says in ("limits", "unreadable"):
            self._has_unmatched_limit = True
            self._for_all += [self._doubt()] if is_nameless else []

    def doubt_rows_of_others(self, present: Collection[str]) -> None:
        """For a source that should list every item: a limit for one that is not `present` may be a mistyped number."""
        for owner, statements in self._own.items():
            if owner not in present and any(statement.says == "limits" for statement in statements):
                self._has_unmatched_limit = True

    def add_note(self, texts: Sequence[str], about: Collection[str] = ()) -> None:
        """A note that limits holds for the items that it names, else for those that it is `about`, else for all.

        One that allows opens nothing.
        """
        if _is_instruction(texts):
            return
        statement = replace(judge(self.source, _as_cells(texts)), remarks=())
        if statement.says == "allows":
            statement = replace(statement, says="silent", cell=None)
        if statement.says in ("limits", "unreadable") or statement.forbids_copies:
            owners = self._names.of_note(texts) or about
            for owner in owners:
                self._own[owner].append(statement)
            if not owners:
                self._for_all.append(statement)

    def add_unclear(self, texts: Sequence[str], about: Collection[str] = (), *, is_strict: bool = True) -> None:
        """Keeps a note if it is not understood. Unless `is_strict`, it must also have a word about rights."""
        line = "：".join(texts) if len(texts) == 2 else " ".join(texts)
        if _HOW_TO_FILL_IN.search(fold(line)):
            is_strict = False
            if _is_instruction(texts):
                return
        cells = [(label, text) for label, text in _as_cells(texts) if text not in self._names]
        # A label is judged with its value.
        cells = cells[1:] if cells[1:] and cells[1][0] == cells[0][1] else cells
        statement = judge(self.source, cells)
        is_unclear = statement.remarks or (statement.says == "limits" and _is_instruction(texts))
        if is_unclear and (is_strict or speaks_of_rights(line)):
            named = () if _SETS_APART.search(fold(line)) else self._names.of_note(texts)
            for owner in named or about or [""]:
                self._unclear[owner].append(line)

    def add_notes_of(self, table: Table) -> None:
        """Takes all that a workbook says outside its rows, its headings included."""
        are_instructions = False
        for texts in _without_choices(table.notes):
            are_instructions |= fold(texts[0]) in ("填写说明", "填表说明")
            self.add_note(texts)
            self.add_unclear(texts, is_strict=not (are_instructions or self._is_distant))
        for heading in table.headings:
            if role_of(heading) is not Role.QUESTION and "互联网" not in heading:
                for remark in re.findall("[(（](.*)[)）]", heading):
                    self.add_note([remark])
                    self.add_unclear([remark], is_strict=False)

    def forget_unrelated(self) -> None:
        """For a workbook that may be about anything: if it names no item, only its words about rights count."""
        if not self._own:
            for wordings in (self._unclear[""], self._unclear_in_unmatched_rows):
                wordings[:] = filter(speaks_of_rights, wordings)

    def statement(self, identifier: str) -> Statement:
        own = self._own.get(identifier, [])
        may_be_meant = (self._has_unmatched_limit and not own) or (self._has_limit and identifier in self._referring)
        unclear = [
            self._unclear.get(identifier, []),
            self._unclear.get("", []),
            [] if own else self._unclear_in_unmatched_rows,
            self._unclear_in_any_row if identifier in self._referring else [],
        ]
        asking = Statement(self.source, "silent", remarks=tuple(self._question(lines) for lines in unclear if lines))
        found = strongest(self.source, [*own, *self._for_all, *([self._doubt()] if may_be_meant else []), asking])
        return replace(found, has_entry=bool(own), file=self._file_name)

    def _question(self, lines: list[str]) -> Remark:
        """Puts the lines about rights first, since a long note is shown only in part."""
        if (key := tuple(lines)) not in self._questions:
            ordered = sorted(dict.fromkeys(lines), key=lambda line: not speaks_of_rights(line))
            self._questions[key] = Remark.of("\n".join(ordered), self._file_name)
        return self._questions[key]

    @property
    def says_nothing(self) -> bool:
        """True if it names no item, and neither limits any nor raises a question."""
        asks = any(self._unclear.values()) or self._unclear_in_unmatched_rows
        return not (self._own or self._for_all or self._has_unmatched_limit or asks)

    def limited(self) -> set[str]:
        """Gives the items that it limits or asks about by name, whether or not they are on this disk."""
        named = {owner for owner, own in self._own.items() if any(s.says == "limits" or s.remarks for s in own)}
        return named | self._unclear.keys() - {""}

    def _doubt(self) -> Statement:
        reason = Message("{file} has a limit in a row that cannot be matched with an item", file=self._file_name)
        return Statement(self.source, "unreadable", reason)


def _as_cells(texts: Sequence[str]) -> list[Cell]:
    """In a form, each value follows its label."""
    labels = ["", *(text if len(text) <= 12 else "" for text in texts)]
    return [
        (label, text)
        for label, text in zip(labels, texts, strict=False)
        if not (role_of(text) is Role.SCOPE and len(text.strip(":： ")) <= 6)
    ]


def _refers_to_a_row(heading: str, text: str) -> bool:
    is_short_note = text[:1] in "同见参" and role_of(heading) not in (Role.NAME, Role.PROSE)
    return is_short_note and bool(_REFERS_TO_A_ROW.match(fold(text[:20])))


def _is_instruction(texts: Sequence[str]) -> bool:
    """Says whether a note tells people what to write, as a form's does, naming both choices or giving an example."""
    text = fold("".join(texts))
    return (
        bool(_INSTRUCTION.search(text))
        and ("互联网" in text or "例" in text)
        and not re.search("以[上下]|均|全部", text)
    )


def _without_choices(notes: list[list[str]]) -> list[list[str]]:
    """Leaves out a drop-down list's choices: a few bare scopes, one under another, of which one allows."""
    runs: list[list[list[str]]] = [[]]
    for texts in notes:
        if len(texts) == 1 and re.fullmatch(r"\w{2,12}", texts[0]):
            runs[-1].append(texts)
        else:
            runs += [[texts], []]
    return [
        texts
        for run in runs
        if not (1 < len(run) <= _MAX_CHOICES and any(allows_internet(texts[0]) for texts in run))
        for texts in run
    ]
