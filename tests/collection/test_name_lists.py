import pytest

from viewer.collection.staff.name_lists import read_name_list
from viewer.formats.office import write_workbook


def read(text):
    groups, notes = read_name_list(text.encode("gbk"))
    return groups, " ".join(map(str, notes))


@pytest.mark.parametrize(
    "text",
    [
        "序号,别名,备注\n1,甪直、甫里,古镇",
        "别名,所在\n甪直 甫里,吴中",
        "别名\n\n别名,所在\n甪直 甫里,吴中",
        "别名\n甪直,甫里",
        "名称,别名,备注,\n甪直,甫里,古镇,吴中",
        ",别名,,备注\n甲,甪直,甫里,古镇\n,别名,,备注",
    ],
)
def test_only_columns_that_are_headed_as_names_are_taken(text):
    groups, said = read(text)
    assert groups == [["甪直", "甫里"]]
    assert "Row" not in said


def test_a_header_with_no_column_of_names_says_what_to_write():
    assert read("表\n今,古,备注\n甪直,甫里,古镇") == (
        [],
        "Row 2 is a header with no column of names. Head those 名称 and 别名.",
    )


def test_a_row_keeps_its_number_below_a_title():
    assert "Row 4 was not taken" in read("表\n\n别名,备注\n甪直,古镇")[1]


def test_a_sheet_of_notes_beside_a_headed_one_is_named_and_left():
    sheets = {"填写": [["填表人", "张三"]], "表": [["名称", "别名"], ["甪直", "甫里"]], "空": []}
    groups, [note] = read_name_list(write_workbook(sheets))
    assert (groups, note.values) == ([["甪直", "甫里"]], {"name": "填写"})


@pytest.mark.parametrize("row", ["苏\u3000州,姑苏", "姑苏,平江、吴  门", "孙中山,Sun Yat-sen"])
def test_a_name_is_not_cut_at_its_own_spaces(row):
    groups, said = read(f"{row}\n上海,沪 申城\n")
    assert groups == [["上海", "沪", "申城"]]
    assert "one name or several" in said
