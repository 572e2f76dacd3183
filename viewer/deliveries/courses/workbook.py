"""The submission workbook, 提交说明表: one course a row."""

from pathlib import Path

from viewer.deliveries.courses.layout import course_id
from viewer.deliveries.findings import Finding, cause_of, some_of
from viewer.deliveries.records import title_key
from viewer.deliveries.survey import read_limited
from viewer.formats import workbooks
from viewer.formats.encodings import GARBLED
from viewer.formats.numerals import whole_number
from viewer.messages import Message, Problem

_COLUMNS = {
    heading: name
    for name, headings in {
        "title": "课程名称 课程名 课程题名 题名 名称",
        "teachers": "主讲人 主讲 主讲教师 教师 讲师",
        "summary": "主要内容 课程简介 内容简介 简介",
        "rights": "版权状态 授权范围",
        "note": "备注",
        "id": "课程标识号 标识号 记录标识号 课程编号",
        "serial": "序号",
    }.items()
    for heading in headings.split()
}


class Workbook:
    def __init__(self, files: list[Path], findings: list[Finding]) -> None:
        self.file: Path | None = None
        self.rows: list[dict[str, str]] = []
        # A workbook that is there but cannot be read may have held a limit on rights.
        self.damaged: Path | None = None
        for file in sorted(files, key=lambda file: ("提交说明" not in file.name, len(file.name))):
            try:
                table = workbooks.read_table(
                    workbooks.read_sheets(read_limited(file, workbooks.MOST_BYTES)), _COLUMNS.__contains__
                )
                if table is None and "提交说明" in file.name:
                    raise Problem(Message("it has no header row with 课程名称 and 主讲人"))
            except (OSError, Problem) as error:
                self.damaged = file
                message = Message("The workbook cannot be read: {cause}.", cause=cause_of(error))
                findings.append(Finding("warning", "workbook-unreadable", message, file=file))
                continue
            if table is not None:
                self.file, self.damaged = file, None
                # A row with no title may still limit its course's rights.
                self.rows = [
                    {"title": ""} | row for cells in table if (row := _named(cells)).keys() & {"title", "rights"}
                ]
                if garbled := [row.number for row in table if any(GARBLED in cell for _, cell in row.cells)]:
                    message = Message(
                        "Row {row} has characters that could not be decoded, which show as \ufffd.",
                        row=some_of(garbled),
                    )
                    findings.append(Finding("warning", "workbook-garbled", message, file=file))
                return

    def row_of(self, identifier: str, title: str | None, courses: list[str]) -> dict[str, str]:
        """The standard's form has no column for the identifier, so without one or a title, the order decides."""
        if any("id" in row for row in self.rows):
            return next((row for row in self.rows if course_id(row.get("id", "")) == identifier), {})
        if title and (named := [row for row in self.rows if title_key(row["title"]) == title_key(title)]):
            return named[0]
        if len(self.rows) == len(courses):
            return self.rows[courses.index(identifier)]
        serials = [whole_number(row.get("serial")) or place for place, row in enumerate(self.rows, 1)]
        return dict(zip(serials, self.rows, strict=True)).get(int(identifier[-4:]), {})


def _named(row: workbooks.TableRow) -> dict[str, str]:
    named = {}
    for heading, cell in row.cells:
        key = workbooks.heading_key(heading)
        if key in _COLUMNS:
            named[_COLUMNS[key]] = f"授权范围：{cell}" if key == "授权范围" else cell
        if identifier := course_id(cell):
            named["id"] = identifier
    return named
