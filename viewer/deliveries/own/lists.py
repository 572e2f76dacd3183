"""A workbook that describes the files beside it, by a 文件 column."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from viewer.deliveries.books import description_sheet
from viewer.deliveries.courses.layout import SUBTITLE_SUFFIXES
from viewer.deliveries.description import Description
from viewer.deliveries.findings import Finding, some_of
from viewer.deliveries.own.entries import Entry
from viewer.deliveries.rights import (
    Cell,
    ItemNames,
    Role,
    RowRights,
    asks_if_open,
    is_yes,
    judge,
    role_of,
    scopes_in_cell,
    sheets,
)
from viewer.deliveries.survey import plain
from viewer.formats import workbooks
from viewer.formats.file_names import readable
from viewer.formats.folding import fold
from viewer.formats.numerals import first_number
from viewer.formats.workbooks import SheetRow, heading_key
from viewer.messages import Message

__all__: list[str] = []

SOURCE = "list"
OPEN, LIMITED, FOR_READERS = "互联网", "仅限馆内", "本馆持证读者"
# The column that says whether a file is to be added at all.
TAKE = "是否添加"
_FILE = re.compile("文件(?:名称?|路径|位置)?|文件夹(?:名称?)?|文件[/或、]?文件夹|路径|file(?:name|path)?|path|folder")
_FIRST_PAGE = re.compile("正文(?:首页|起始页|第[1一]页)")
# Headings that people use, besides the standard's.
_SYNONYMS = {
    heading: term
    for term, headings in {
        "题名": "标题 名称 课程名称 课程名 讲座名称 讲座题目 题目 文献名称 title",
        "责任者": "著者 编者 编著者 纂修者 主讲 主讲人 主讲教师 讲师 教师 author",
        "出版者": "出版单位 出版机构 publisher",
        "出版日期": "年份 年代 年 日期 时间 出版年份 出版年月 录制时间 讲座时间 date year",
        "摘要": "简介 提要 内容 内容介绍 课程简介 summary",
        "主题词": "主题 关键字",
        "关联": "丛书 丛书名 丛编 系列",
        "适用对象": "读者对象",
        "分类号": "分类 中图法分类号 中图号",
    }.items()
    for heading in headings.split()
}
_PLAIN_WORDS = {
    **dict.fromkeys(("公开", "对外公开", "可公开", "开放", "不限", "无限制", "公有领域", "public"), OPEN),
    **dict.fromkeys(("library", "馆内"), LIMITED),
    "readers": FOR_READERS,
}


def read_list(file: Path, folder: Path, *, is_distant: bool = False) -> "OwnList | None":
    """None for a workbook with no 文件 column. Raises `Problem` or `OSError` if it cannot be read."""
    table = workbooks.find_table(sheets.read_named_sheets(file), _is_heading)
    has_files = any(_names_file(heading_key(found)) for found in table.headings)
    return OwnList(file, folder, table, is_distant=is_distant) if has_files else None


def _names_file(key: str) -> bool:
    return bool(_FILE.fullmatch(key))


def _term(heading: str) -> str:
    return _SYNONYMS.get(heading_key(heading), heading)


def _is_heading(key: str) -> bool:
    is_known = _names_file(key) or key == TAKE or _FIRST_PAGE.fullmatch(key) or description_sheet.field_of(_term(key))
    return bool(is_known) or (sheets.is_heading(key) and role_of(key) is not Role.NAME)


def _parts(path: str) -> tuple[str, ...]:
    pieces = re.split(r"[\\/]", readable(path).strip("\"“”'"))
    return tuple("".join(plain(piece).split()) for piece in pieces if piece.strip() not in ("", "."))


class OwnList:
    """Speaks of places, in which an archive counts as a folder, and never of where that was unpacked."""

    def __init__(self, file: Path, folder: Path, table: workbooks.Table, *, is_distant: bool = False) -> None:
        """One that `is_distant` lies far above what was asked for. It can limit, but neither opens nor describes."""
        self.file, self.folder, self._table, self._is_distant = file, folder, table, is_distant
        # The files and folders that each row names.
        self._named: list[list[Path]] = []

    def locate(self, paths: Iterable[Path]) -> set[Path]:
        """Finds what each row names among `paths`, and gives those that one names for certain."""
        by_name: dict[str, list[tuple[tuple[str, ...], Path]]] = defaultdict(list)
        for path in paths:
            if path.is_relative_to(self.folder):
                parts = _parts(path.relative_to(self.folder.parent).as_posix())
                stem = _parts(path.stem)
                for spelling in {parts, (*parts[:-1], *stem)} - {()}:
                    by_name[spelling[-1]].append((spelling, path))
        self._named = []
        for row in self._table.rows:
            cells = [cell for heading, cell in row.cells if _names_file(heading_key(heading))]
            written = "/".join(cells).replace("\\", "/")
            # A file that is there and was not asked for is no mistake in the list. A dot is the list's own folder.
            is_there = written and os.path.exists(elsewhere := self.folder / written.lstrip("/"))
            self._named.append(_best_matches(_parts(written), by_name) or ([elsewhere] if is_there else []))
        return {named[0] for named in self._named if len(named) == 1 and not self._is_distant}

    def describe(self, entries: Sequence[Entry], place_of: Callable[[Path], Path]) -> list[Finding]:
        """Gives each entry under its folder what it says of that entry, and of all."""
        entries = [entry for entry in entries if entry.place.is_relative_to(self.folder)]
        holders: dict[Path, list[Entry]] = defaultdict(list)
        for entry in entries:
            for place in {entry.place, *map(place_of, entry.files()), *entry.place.parents}:
                holders[place].append(entry)
        rights, unmatched = RowRights(SOURCE, self.file.name, names_of(entries), is_distant=self._is_distant), []
        listed = {place for named in self._named for place in named}
        for row, named in zip(self._table.rows, self._named, strict=True):
            owners = [entry for place in named for entry in holders[place]]
            if named and not owners:
                continue  # Its file is there, and was not asked for.
            meant = _meant(owners, named[0], listed, place_of) if len(named) == 1 else []
            cells = _rights_cells(row)
            # A limit holds for all that the row may be about, and a permission only for what it certainly is.
            if others := {str(entry.place) for entry in owners} - {str(entry.place) for entry in meant}:
                said = [(cell, judge(SOURCE, [cell])) for cell in cells]
                limits = [(cell[0], LIMITED) if one.is_partial else cell for cell, one in said if one.says != "allows"]
                rights.add_row(others, limits, row.flaws)
            if meant or not others:
                rights.add_row({str(entry.place) for entry in meant}, cells, row.flaws)
            if len(named) != 1:
                unmatched.append(row.number)
            for entry in (meant or owners) if len(named) == 1 and not self._is_distant else ():
                entry.is_left_out |= _is_left_out(row)
                _describe(entry, row, named[0], place_of, is_alone=len(owners) == 1)
        rights.add_notes_of(self._table)
        strangers = set() if self._is_distant else rights.limited() - {str(entry.place) for entry in entries}
        for entry in entries:
            entry.statements += [rights.statement(key) for key in (str(entry.place), *strangers)]
        return [] if self._is_distant else self._findings(unmatched)

    def _findings(self, unmatched: list[int]) -> list[Finding]:
        unknown = [heading for heading in self._table.headings if not _is_heading(heading_key(heading))]
        found = sheets.garbled_findings(self.file, self._table) + sheets.unknown_columns(self.file, unknown)
        if unmatched:
            message = Message(
                "Row {row} names no file that is here, or several. Under 文件, write its path from the list's folder.",
                row=some_of(unmatched),
            )
            found.append(Finding("warning", "workbook-unmatched", message, file=self.file))
        if rows := [row.number for row in self._table.rows if (cell := _first_page(row)) and not first_number(cell)]:
            message = Message("In row {row}, 正文首页 is not a page's number, so it was not used.", row=some_of(rows))
            found.append(Finding("warning", "workbook-cell", message, file=self.file))
        return found


def _first_page(row: SheetRow) -> str:
    return next((cell for heading, cell in row.cells if _FIRST_PAGE.fullmatch(heading_key(heading))), "")


def _best_matches(wanted: tuple[str, ...], by_name: dict[str, list[tuple[tuple[str, ...], Path]]]) -> list[Path]:
    """A path from the list's folder wins, and then the longest ending that agrees, as with a path on another PC."""
    scores: dict[Path, tuple[bool, int, bool]] = {}
    for parts, path in by_name.get(wanted[-1], []) if wanted else ():
        pairs = list(zip(reversed(parts), reversed(wanted), strict=False))
        shared = next((index for index, (one, other) in enumerate(pairs) if one != other), len(pairs))
        if shared >= min(len(wanted), max(1, len(parts) - 1)):
            # 讲座 means the video or the folder, and not the subtitles of the same name.
            is_main = plain(path.suffix) not in (".txt", ".jpg", ".png", *SUBTITLE_SUFFIXES, *workbooks.SUFFIXES)
            scores[path] = max(scores.get(path, (False, 0, False)), (parts[1:] == wanted, shared, is_main))
    return [path for path, score in scores.items() if score == max(scores.values())]


def _meant(owners: list[Entry], named: Path, listed: set[Path], place_of: Callable[[Path], Path]) -> list[Entry]:
    """Gives what a row names as a whole: an item, all on a shelf, or a course of which each video has a row."""
    return [entry for entry in owners if entry.place == named] or [
        entry
        for entry in owners
        if named in entry.place.parents or listed.issuperset(map(place_of, entry.main_files()))
    ]


def _rights_cells(row: SheetRow) -> list[Cell]:
    """Puts plain answers, such as 公开, in the standard's words."""
    cells: list[Cell] = []
    for heading, text in sheets.cells_of(row):
        if role_of(heading) in (Role.SCOPE, Role.RIGHTS):
            text = _PLAIN_WORDS.get(fold(text), text)
        if asks_if_open(heading) and not scopes_in_cell(heading, text):
            text = OPEN
        if heading_key(heading) != TAKE:
            cells.append((_term(heading), text))
    return cells


def _is_left_out(row: SheetRow) -> bool:
    return any(heading_key(heading) == TAKE and not is_yes(cell) for heading, cell in row.cells)


def _describe(entry: Entry, row: SheetRow, named: Path, place_of: Callable[[Path], Path], *, is_alone: bool) -> None:
    found: Description = description_sheet.describe(replace(row, cells=[(_term(h), cell) for h, cell in row.cells]))
    found.pop("id", None)
    is_above = named in entry.place.parents
    if named == entry.place or (is_alone and is_above) or [named] == list(map(place_of, entry.main_files()[:2])):
        entry.description |= found
        entry.first_page = str(first_number(_first_page(row)) or entry.first_page)
    elif is_above:
        # A folder's row tells what its volumes have in common.
        entry.description = {name: values for name, values in found.items() if name != "title"} | entry.description
    elif title := next(iter(found.get("title", [])), ""):
        entry.sections = [s._replace(title=title) if place_of(s.video) == named else s for s in entry.sections]


def names_of(entries: Iterable[Entry]) -> ItemNames:
    return ItemNames(
        {str(entry.place): [entry.name, entry.place.name, *entry.description.get("title", [])] for entry in entries}
    )
