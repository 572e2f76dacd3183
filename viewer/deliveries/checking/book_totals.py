"""The totals of a delivery's workbook and readme.txt, against what is on the disk."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from viewer.deliveries.rights import identifiers_in
from viewer.formats import workbooks
from viewer.formats.numerals import whole_number

__all__: list[str] = []

_LISTS = {"保存级": "tiff", "发布级pdf": "pdf", "发布级txt": "text"}
_FORMATS = {"tiff": "tiff", "tif": "tiff", "pdf": "pdf", "txt": "text"}
_SUMMARY_LINES = ("项目名称", "承建馆", "质检单位", "项目时间", "数据加工编号", "完成文献总册", "完成文献总页数")
_README_LINES = (
    "文献类型", "制作时间", "承建馆", "加工单位", "介质名称", "加工起止号", "文献数量", "文件数量", "存储容量",
    "存储格式", "加工设备", "加工软件", "扫描分辨率", "扫描方式",
)  # fmt: skip
_COUNTED = ("灰度页", "彩色页", "图像合计", "目录条数")
_MB, _GB = 1024**2, 1024**3


@dataclass
class BookTally:
    """What one book has on the disk."""

    # Each number that may rightly be called its pages: with its large pages whole or in parts.
    pages: set[int]
    # By kind of file.
    files: dict[str, int] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)
    # The last number and the count of its text pages.
    last_page: int = 0
    text_pages: int = 0
    is_stitched: bool = False


Tallies = Mapping[str, BookTally]


def stated_size(stated: str | None, unit: int) -> tuple[float, float] | None:
    """Gives the least and the most bytes that it may mean, allowing for rounding and for counting in thousands."""
    if not (found := re.search(r"(\d{1,12}(?:\.\d{1,9})?)\s*([kmgt]?)", (stated or "").lower().replace(",", ""))):
        return None
    unit = {"k": 1024, "m": _MB, "g": _GB, "t": _GB * 1024}.get(found[2], unit)
    number, rounding = float(found[1]), 0.1 if "." in found[1] else 1
    return (number * 0.9 - rounding) * unit, (number * 1.1 + rounding) * unit


def same_size(stated: str | None, real: int, unit: int) -> bool:
    return not (bounds := stated_size(stated, unit)) or bounds[0] <= real <= bounds[1]


def summary_values(sheets: Mapping[str, workbooks.Sheet]) -> dict[str, str]:
    """Reads 数据总体说明表, with each value beside its name or under it."""
    sheet, values = next((rows for name, rows in sheets.items() if "总体" in name), []), {}
    for number, row in enumerate(sheet):
        names = [_summary_line(cell) for cell in row]
        is_header = sum(map(bool, names)) > 2 and all(
            name or not cell for name, cell in zip(names[:3], row, strict=False)
        )
        for column, name in enumerate(names):
            below = sheet[number + 1][column : column + 1] if number + 1 < len(sheet) else []
            value = next(filter(None, below if is_header else row[column + 1 :]), "")
            if name and value and not _summary_line(value):
                values[name] = value
    return values


def _summary_line(cell: str) -> str | None:
    return next((name for name in _SUMMARY_LINES if workbooks.heading_key(cell).startswith(name)), None)


class Totals:
    def __init__(self, tallies: Tallies, listed: Mapping[str, int | None]) -> None:
        """`listed` has each book's images as the workbook's last sheet has them, which is checked by itself."""
        self._tallies, self._listed = tallies, listed

    def workbook_faults(self, sheets: Mapping[str, workbooks.Sheet]) -> Iterator[str]:
        values = summary_values(sheets)
        if any("总体" in name for name in sheets):
            yield from (f"{name} —" for name in _SUMMARY_LINES if name not in values)
        yield from self._faults(
            "", values.get("数据加工编号"), values.get("完成文献总册"), values.get("完成文献总页数")
        )
        for name, sheet in sheets.items():
            key = workbooks.heading_key(name)
            if kind := next((kind for start, kind in _LISTS.items() if key.startswith(start)), None):
                yield from self._list_faults(name, _rows(sheet, "图书册数"), kind)
            elif "单册" in key:
                yield from _sum_faults(name, rows := _rows(sheet, "图像合计"), _COUNTED)
                books = Counter(row.get("加工编号") for row in rows if not _is_total(row))
                yield from (f"{name}: {book} ×{count}" for book, count in books.items() if book and count > 1)
            elif "总体" in key:
                yield from self._format_faults(sheet)

    def _list_faults(self, name: str, rows: list[dict[str, str]], kind: str) -> Iterator[str]:
        parts = [row for row in rows if not _is_total(row) and row.keys() & {"图书加工编号", "图书册数", "图书页数"}]
        if not parts:
            yield f"{name} —"
        for row in parts:
            yield from (f"{name}: {column} —" for column in ("图书册数", "图书页数") if column not in row)
            span = row.get("图书加工编号")
            if span or len(parts) == 1:
                yield from self._faults(
                    f"{name}: ", span, row.get("图书册数"), row.get("图书页数"), is_whole=len(parts) == 1
                )
                yield from self._size_faults(
                    name, self._books_in(span), kind, row.get("存储量"), _MB if kind == "text" else _GB
                )
        yield from _sum_faults(name, rows, ("图书册数", "图书页数"))
        for total in filter(_is_total, rows):
            yield from self._faults(f"{name}: 合计 ", total.get("图书加工编号"), None, None)
            if total.get("存储量") not in [row.get("存储量") for row in parts]:
                unit = _MB if kind == "text" else _GB
                yield from self._size_faults(f"{name} 合计", self._books_in(None), kind, total.get("存储量"), unit)

    def _format_faults(self, sheet: workbooks.Sheet) -> Iterator[str]:
        """Its table of formats may run down or across."""
        turned = [list(column) for column in zip(*(row for row in sheet if any(row[2:])), strict=False)]
        rows = [row for row in _rows(sheet, "数据格式") or _rows(turned, "数据格式") if "数据格式" in row]
        for row in rows:
            kind = _FORMATS.get(row["数据格式"].lower())
            if kind and sum(other["数据格式"] == row["数据格式"] for other in rows) == 1:
                yield from self._size_faults(row["数据格式"], self._books_in(None), kind, row.get("存储量"), _GB)

    def _size_faults(self, name: str, books: list[str], kind: str, stated: str | None, unit: int) -> Iterator[str]:
        sizes = [self._tallies[book].sizes.get(kind) if book in self._tallies else None for book in books]
        if all(sizes) and not same_size(stated, real := sum(filter(None, sizes)), unit):
            yield f"{name}: 存储量 {stated} ≠ {real / unit:.2f}"

    def _books_in(self, span: str | None) -> list[str]:
        ends, books = _ends(span), sorted({*self._tallies, *self._listed})
        return [book for book in books if not ends or ends[0] <= book <= ends[-1]]

    def _faults(
        self, where: str, span: str | None, count: str | None, pages: str | None, *, is_whole: bool = True
    ) -> Iterator[str]:
        books = self._books_in(None if is_whole else span)
        ends = _ends(span)
        if not books:
            return
        if is_whole and ends and (ends[0], ends[-1]) != (books[0], books[-1]):
            yield f"{where}{span} ≠ {books[0]}～{books[-1]}"
        if _number(count) not in (None, len(books)):
            yield f"{where}{count} 册 ≠ {len(books)}"
        each = [
            {*self._tallies[book].pages, self._listed.get(book)} if book in self._tallies else {self._listed[book]}
            for book in books
        ]
        counts = [sorted(filter(None, numbers)) or [0] for numbers in each]
        least, most = sum(numbers[0] for numbers in counts), sum(numbers[-1] for numbers in counts)
        if (stated := _number(pages)) is not None and not least <= stated <= most:
            yield f"{where}{pages} 页 ≠ {least}"

    def readme_faults(self, text: str, batch: str) -> Iterator[str]:
        plain = unicodedata.normalize("NFKC", text)
        values = {
            name: found[1].strip() for name in _README_LINES if (found := re.search(f"{name}[ \t]*[:=](.*)", plain))
        }
        yield from (f"{name} —" for name in _README_LINES if not values.get(name))
        if any(tally.is_stitched for tally in self._tallies.values()) and not re.search("合并|拼接", plain):
            yield "备注 (合并) —"
        dpis = list(map(int, re.findall(r"\d{2,4}", values.get("扫描分辨率", ""))))
        if dpis and max(dpis) < 300:
            yield f"扫描分辨率 {values['扫描分辨率']} < 300"
        if (named := re.findall(r"\d{8}", values.get("介质名称", ""))) and batch not in named:
            yield f"介质名称 {values['介质名称']} ≠ {batch}"
        # It is about the medium, which may hold other batches too.
        if not {number[:8] for number in identifiers_in(values.get("加工起止号", ""))} <= {batch}:
            if batch not in plain:
                yield f"加工起止号 {values['加工起止号']} ≠ {batch}"
            return
        yield from Totals(self._tallies, {})._faults("", values.get("加工起止号"), values.get("文献数量"), None)
        counts = [sum(tally.files.get(kind, 0) for tally in self._tallies.values()) for kind in _LISTS.values()]
        # One kind of file or all, with or without the notes, the cuttings and the files that describe them.
        slack = 4 * len(self._tallies) + 5 + sum(counts) // 50
        stated = _number(values.get("文件数量"))
        may_count_absent_kind = (
            stated is not None and not all(counts) and sum(counts) < stated < 3 * (max(counts) + slack)
        )
        if (
            stated is not None
            and not may_count_absent_kind
            and not any(abs(stated - count) <= slack for count in (*counts, sum(counts)))
        ):
            yield f"文件数量 {stated} ≠ {sum(counts)}"
        size = sum(sum(tally.sizes.values()) for tally in self._tallies.values())
        # A larger figure may be the capacity of the disk.
        if (bounds := stated_size(values.get("存储容量"), _GB)) and bounds[1] < size:
            yield f"存储容量 {values['存储容量']} < {size / _GB:.2f} GB"


def _number(text: str | None) -> int | None:
    """Reads 共9,000页, and the volumes of 3种5册."""
    plain = re.sub(r"[,，\s]", "", text or "")
    found = re.search(r"(\d+)册", plain) or re.search(r"(\d+)", plain)
    return whole_number(found[1] if found else plain.strip("共册页个种本张"))


def _ends(span: str | None) -> list[str]:
    """Gives the first and last book of a run, whose second number may lack its batch."""
    return sorted(identifiers_in(re.sub(r"(\d{8}_)(\d{3})\s*[～~—至-]+\s*_?(\d{3})(?!\d)", r"\1\2~\1\3", span or "")))


def _rows(sheet: workbooks.Sheet, heading: str) -> list[dict[str, str]]:
    """Gives the rows under the header that has `heading` and 序号, totals included."""
    for number, header in enumerate(sheet[: workbooks.HEADER_WITHIN]):
        keys = list(map(workbooks.heading_key, header))
        if heading in keys and "序号" in keys:
            rows = ({key: cell for key, cell in zip(keys, row, strict=False) if cell} for row in sheet[number + 1 :])
            return list(filter(None, rows))
    return []


def _is_total(row: dict[str, str]) -> bool:
    return any(map(workbooks.is_total, list(row.values())[:2]))


def _sum_faults(name: str, rows: list[dict[str, str]], columns: tuple[str, ...]) -> Iterator[str]:
    parts = [row for row in rows if not _is_total(row) and _number(row.get("序号"))]
    for total in [row for row in rows if _is_total(row)][-1:] if parts else []:
        for column in columns:
            real = sum(_number(row.get(column)) or 0 for row in parts)
            if _number(total.get(column)) not in (None, real):
                yield f"{name}: 合计 {column} {total[column]} ≠ {real}"
