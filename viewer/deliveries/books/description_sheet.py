"""The description of the standard's section 1.5, delivered as a sheet with a row for each book."""

import re

from viewer.deliveries.description import Description, tidy
from viewer.deliveries.rights.sheets import Sheets
from viewer.formats.dates import without_serial
from viewer.formats.workbooks import SheetRow, heading_key

__all__: list[str] = []

_FIELDS = {
    heading: name
    for name, headings in {
        "id": "加工编号 文献加工编号 bookid",
        "title": "正题名 题名 书名",
        "other_titles": "其他题名 副题名",
        "contributors": "责任者名称 责任者 作者",
        "role": "责任方式",
        "class": "中图分类 中图分类号 分类号",
        "subjects": "主题词或关键词 主题词 关键词",
        "summary": "摘要 内容提要 内容简介",
        "notes": "附注 备注",
        "publisher": "出版者名称 出版者 出版社",
        "place": "出版地",
        "date": "出版日期 出版时间 出版年",
        "content_form": "内容形式",
        "media_type": "媒体类型",
        "format": "格式",
        "extent": "页码",
        "language": "语种",
        "relations": "关联",
        "period": "时间范围",
        "region": "空间范围",
        "edition": "版本",
        "audience": "适用对象",
        "isbn": "isbn",
        "book_number": "统一书号",
        "cdoi": "cdoi",
        "address": "发布地址",
        "submitter": "数据提交单位",
        "task_year": "所属任务年份",
        "serial": "序号",
    }.items()
    for heading in headings.split()
}
# The standard's workbook of statistics has numbers, titles and notes too, but none of these.
_TELLING = ("正题名", "责任者名称", "主题词或关键词", "主题词", "摘要", "附注", "中图分类", "适用对象")
# The standard divides several values of one term by semicolons.
_DIVIDED = ("other_titles", "class", "subjects", "language", "relations", "period", "region", "audience", "isbn")
_TERMS_OF_A_FORM = 4


def _term(heading: str) -> str:
    return heading_key(heading).rstrip("0123456789")


def field_of(heading: str) -> str | None:
    """Gives the field of the description that a heading such as 责任者名称2 fills."""
    return _FIELDS.get(_term(heading))


def is_description(row: SheetRow) -> bool:
    return any(_term(heading) in _TELLING for heading, _ in row.cells)


def with_books_in_rows(sheets: Sheets) -> Sheets:
    """Turns any sheet that has its terms down the first column, as the standard prints them."""
    turned = dict(sheets)
    for name, sheet in sheets.items():
        rows = [row for row in sheet if any(row[1:])]
        if len({field_of(row[0]) for row in rows} - {None}) >= _TERMS_OF_A_FORM:
            turned[name] = [row for row in sheet if not any(row[1:]) and not (row and field_of(row[0]))]
            turned[f"{name} (turned)"] = [list(column) for column in zip(*rows, strict=False)]
    return turned


def describe(row: SheetRow) -> Description:
    found: Description = {}
    for heading, cell in row.cells:
        name = field_of(heading)
        if name == "role" and found.get("contributors"):
            found["contributors"][-1] += f" {cell}"
        elif name in _DIVIDED:
            found.setdefault(name, []).extend(map(str.strip, re.split("[;；]", cell)))
        elif name:
            found.setdefault(name, []).append(without_serial(cell) if name == "date" else cell)
    return tidy(found)
