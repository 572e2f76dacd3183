import csv
import io

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from viewer.formats.workbooks import read_sheets, read_table
from viewer.messages import Problem

ROWS = [
    ["课程信息表"],
    [],
    ["* 课程名称（必填）", "ISBN"],
    ["甲；乙;丙, 丁", 9787000000018],
    [],
    ["* 课程名称（必填）", "ISBN"],
    ["注：请填写完整"],
]


def as_excel(rows, **cells):
    workbook, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        workbook.active.append(row)
    for address, value in cells.items():
        workbook.active[address] = value
    workbook.save(out)
    return out.getvalue()


def as_csv(separator, encoding):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(ROWS)
    return out.getvalue().encode(encoding)


@pytest.mark.parametrize(
    "data", [as_excel(ROWS), as_csv(",", "gbk"), as_csv(";", "utf-8-sig"), as_csv("\t", "utf-16")], ids=range(4)
)
def test_the_table_is_found_under_its_title(data):
    table = read_table(read_sheets(data), {"课程名称", "isbn"}.__contains__)
    assert table == [(4, [("* 课程名称（必填）", "甲；乙;丙, 丁"), ("ISBN", "9787000000018")])]


def test_a_stray_far_cell_is_refused_quickly():
    with pytest.raises(Problem, match="spans more than"):
        read_sheets(as_excel(ROWS, XFD1048576="x"))


@given(st.sampled_from([b"", b"PK\3\4", b"\xd0\xcf\x11\xe0"]), st.binary(max_size=80))
def test_any_bytes_give_sheets_or_a_message(start, rest):
    try:
        assert all(
            isinstance(cell, str) for sheet in read_sheets(start + rest).values() for row in sheet for cell in row
        )
    except Problem as problem:
        assert str(problem).startswith("it is")


def test_merged_cells_shown_zeros_and_a_total_are_read_as_a_person_sees_them():
    workbook = openpyxl.Workbook()
    for row in (
        ["清单"],
        [],
        ["号", "日期", "权限"],
        [196011587, 2023.1, "仅限馆内"],
        [12, 2009],
        ["x", 0.125],
        ["合计：3 项"],
    ):
        workbook.active.append(row)
    for cell, form in {"A4": "0000000000", "B4": "0.00", "B5": "0.00", "B6": "0.00"}.items():
        workbook.active[cell].number_format = form
    for cells in ("A1:C2", "C4:C6"):
        workbook.active.merge_cells(cells)
    workbook.save(out := io.BytesIO())
    rows = read_table(read_sheets(out.getvalue()), {"号", "日期", "权限"}.__contains__)
    assert [[cell for _, cell in row.cells] for row in rows] == [
        ["0196011587", "2023.10", "仅限馆内"],
        ["12", "2009", "仅限馆内"],
        ["x", "0.125", "仅限馆内"],
    ]
