"""The submission workbook, 提交说明表: one course a row."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from viewer.deliveries.courses.layout import course_id
from viewer.deliveries.findings import Finding, some_of
from viewer.deliveries.records import title_key
from viewer.deliveries.rights import ItemNames, Role, RowRights, Statement, role_of, sheets
from viewer.formats import workbooks
from viewer.formats.numerals import whole_number
from viewer.messages import Message, Problem

__all__ = ["Workbook"]

SUBMISSION = "submission"
_COLUMNS = {
    heading: name
    for name, headings in {
        "title": "课程名称 课程名 课程题名 题名 名称 课程 讲座名称 讲座题目 课题名称 题目 标题 正题名",
        "teachers": "主讲人 主讲 主讲教师 教师 讲师 主讲人姓名 授课教师 授课人 主讲者",
        "summary": "主要内容 课程简介 内容简介 简介 内容摘要 摘要 课程内容 课程介绍",
        "note": "备注 附注 说明",
        "id": "课程标识号 标识号 记录标识号 课程编号 加工编号",
        "serial": "序号 编号",
    }.items()
    for heading in headings.split()
}
_EXAMPLE = re.compile(r"[(（【\[]?(?:填[写表])?[示样范]?例(?:[:：)）】\]]|$)|如[:：]")
Row = dict[str, str]


@dataclass
class _Match:
    row: int
    # False if only the order of the rows suggests it, and they are not one for each course.
    is_certain: bool


class Workbook:
    def __init__(self, files: list[Path], findings: list[Finding]) -> None:
        self.file: Path | None = None
        self.rows: list[Row] = []
        # A workbook that is there but cannot be read may have held a limit on rights.
        self.damaged: Path | None = None
        self._tables: dict[Path, workbooks.Table] = {}
        self._doubts: list[Statement] = []
        for file in sorted(files, key=lambda file: ("提交说明" not in file.name, len(file.name))):
            try:
                table = workbooks.find_table(sheets.read_named_sheets(file), _is_heading)
                if not _lists_courses(table) and "提交说明" in file.name:
                    raise Problem(Message("it has no header row with 课程名称 and 主讲人"))
            except (OSError, Problem) as error:
                self.damaged = self.damaged or file
                findings.append(sheets.unreadable_finding(file, error))
                source = SUBMISSION if "提交说明" in file.name else sheets.source_of(file)
                self._doubts.append(sheets.unreadable_statement(source, file))
                continue
            self._tables[file] = table
            if _lists_courses(table):
                findings += sheets.garbled_findings(file, table)
                filled = (heading for row in table.rows for heading, _ in row.cells if heading)
                findings += sheets.unknown_columns(file, (heading for heading in filled if not _column_of(heading)))
                if not self.file:
                    self.file, self.rows = file, [_named(row) for row in _course_rows(table)]

    def row_of(self, identifier: str, title: str | None, courses: list[str]) -> Row:
        """The standard's form has no column for the identifier, so without one or a title, the order decides."""
        matches = _match_rows(self.rows, dict.fromkeys(courses, "") | {identifier: title or ""}).get(identifier)
        return self.rows[matches[0].row] if matches else {}


class WorkbookReading:
    """Each course's row, and what every workbook says of its rights."""

    def __init__(self, workbook: Workbook, titles: Mapping[str, str], findings: list[Finding]) -> None:
        """`titles` has every course of the delivery, with its title where that is known from elsewhere."""
        matches = _match_rows(workbook.rows, titles)
        self.rows = {course: workbook.rows[found[0].row] for course, found in matches.items()}
        if guessed := [course for course, found in matches.items() if not found[0].is_certain]:
            message = Message(
                "The rows are not one for each course, so {courses} may have been given another's row. Add a column "
                "课程标识号.",
                courses=some_of(guessed),
            )
            findings.append(Finding("warning", "workbook-unmatched", message, file=workbook.file))
        known = {course: [title] for course, title in titles.items()}
        for course, found in matches.items():
            known[course] += [workbook.rows[match.row]["title"] for match in found if match.is_certain]
        self.names = names = ItemNames(known)
        self._for_all = list(workbook._doubts)
        self._readable = []
        for file, table in workbook._tables.items():
            self._for_all.append(Statement(sheets.source_of(file), "silent", has_entry=False))
            if _lists_courses(table):
                self._readable.append(_rights_by_row(file, table, titles, names))
            else:
                self._readable.append(sheets.rights_in(file, sheets.source_of(file), table, names))
                findings += sheets.idle_findings(file, self._readable[-1])

    def statements(self, identifier: str) -> list[Statement]:
        return [*(rights.statement(identifier) for rights in self._readable), *self._for_all]

    def limited(self) -> set[str]:
        return set().union(*(rights.limited() for rights in self._readable))


def _rights_by_row(file: Path, table: workbooks.Table, titles: Mapping[str, str], names: ItemNames) -> RowRights:
    rights, rows = RowRights(SUBMISSION, file.name, names), _course_rows(table)
    matches = _match_rows([_named(row) for row in rows], titles)
    owners: list[set[str]] = [set() for _ in rows]
    for course, found in matches.items():
        for match in found:
            if match.is_certain:
                owners[match.row].add(course)
    for row, matched in zip(rows, owners, strict=True):
        rights.add_row(matched or names.of_row([text for _, text in row.cells]), sheets.cells_of(row), row.flaws)
    for row in table.rows:
        if not _is_course(row) and not _is_example(row):
            rights.add_row(set(), sheets.cells_of(row), row.flaws)
    rights.add_notes_of(table)
    return rights


def _match_rows(rows: list[Row], titles: Mapping[str, str]) -> dict[str, list[_Match]]:
    """Matches by identifier, then by title, then by order. A course may have several rows."""
    matches: dict[str, list[_Match]] = {}
    for course, title in titles.items():
        named = [place for place, row in enumerate(rows) if _names_course(row, course, title)]
        if named:
            named.sort(key=lambda place: "id" not in rows[place])
            matches[course] = [_Match(place, is_certain=True) for place in named]
    taken = {match.row for found in matches.values() for match in found}
    free = [place for place, row in enumerate(rows) if place not in taken and "id" not in row]
    courses = sorted(titles)
    left = [course for course in courses if course not in matches]
    is_in_order = all(found[0].row == courses.index(course) for course, found in matches.items())
    if is_in_order or len(left) == 1:
        # A title comes twice for two courses of one name, or for one course on two sheets.
        by_title: dict[str | int, list[int]] = {}
        for place in free:
            by_title.setdefault(title_key(rows[place]["title"]) or place, []).append(place)
        for groups in ([[place] for place in free], list(by_title.values())):
            if len(groups) == len(left):
                certain = ([_Match(place, is_certain=True) for place in group] for group in groups)
                return matches | dict(zip(left, certain, strict=True))
    serials = {whole_number(rows[place].get("serial")) or place + 1: place for place in free}
    for course in left:
        if (serial := int(course[-4:])) in serials:
            matches[course] = [_Match(serials[serial], is_certain=False)]
    return matches


def _names_course(row: Row, course: str, title: str) -> bool:
    if "id" in row:
        return row["id"] == course
    return bool(title_key(title)) and title_key(row["title"]) == title_key(title)


def _column_of(heading: str) -> str | None:
    if role_of(heading) in (Role.SCOPE, Role.RIGHTS, Role.QUESTION):
        return "rights"
    return _COLUMNS.get(workbooks.heading_key(heading))


def _is_heading(key: str) -> bool:
    return key in _COLUMNS or sheets.is_heading(key)


def _lists_courses(table: workbooks.Table) -> bool:
    columns = set(map(_column_of, table.headings)) - {None, "serial"}
    return len(columns) > 1 and bool(columns & {"title", "teachers", "rights"})


def _is_example(row: workbooks.SheetRow) -> bool:
    return any(_EXAMPLE.match(cell) for heading, cell in row.cells[:2] if _column_of(heading) != "rights")


def _is_course(row: workbooks.SheetRow) -> bool:
    # A row with no title may still limit its course's rights.
    named = _named(row)
    return bool(named["title"] or named.keys() & {"rights", "id"}) and not _is_example(row)


def _course_rows(table: workbooks.Table) -> list[workbooks.SheetRow]:
    return list(filter(_is_course, table.rows))


def _named(row: workbooks.SheetRow) -> Row:
    named = {"title": ""}
    for heading, cell in row.cells:
        column = _column_of(heading)
        if column and column != "id":
            named[column] = f"授权范围：{cell}" if role_of(heading) is Role.SCOPE else cell
        if column != "summary" and (identifier := course_id(cell)):
            named.setdefault("id", identifier)
    return named
