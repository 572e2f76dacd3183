import contextlib
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from viewer.formats import immersive_linked, immersive_tables
from viewer.formats.immersive import DCTERMS, PROPERTIES
from viewer.formats.office import write_workbook
from viewer.messages import Problem

ROW = ["永乐长思", "甲；乙", "典籍", "VR; 丙", "VR眼镜；三折屏", "a.jpg;b.mp4", "一楼"]
EXPECTED = (
    {"title": ["永乐长思"], "creator": ["甲", "乙"], "subject": ["典籍", "VR", "丙"], "device": ["VR眼镜；三折屏"]},
    {"展厅": ["一楼"]},
    ["a.jpg", "b.mp4"],
)
LABELS = ["题名", "创建者", "主题", "主题", "设备", "文件", "展厅"]
NAMES = ["Title", "dc:creator", "dcterms:subject", f"{DCTERMS}subject", "DEVICE ", "file", "展厅"]


def csv(rows, separator=",", encoding="utf-8"):
    return "\r\n".join(separator.join(f'"{cell}"' for cell in row) for row in rows).encode(encoding)


@pytest.mark.parametrize(
    "data",
    [
        csv([LABELS, ROW]),
        csv([NAMES, ROW], ";", "gbk"),
        csv(
            [
                ["資源清單"],
                [],
                ["*題名", "創建者", "主題1", "主題2", "設備（必填）", "文件", "展厅"],
                [],
                ROW,
                [""] * 7,
            ],
            "\t",
            "utf-16",
        ),
        csv([["题名/title", "创建者 creator", "主题(subject)", "subject.1", *LABELS[4:]], ROW], encoding="utf-8-sig"),
        write_workbook(
            {"说明": [["标签", "名称"], *map(list, PROPERTIES.items())], "数据": [LABELS, NAMES, ROW, ["注：每行一项"]]}
        ),
        csv([["著录单"], *([f"{label}：", cell] for label, cell in zip(LABELS, ROW, strict=True))]),
    ],
    ids=["labels", "names", "traditional", "both", "two headers", "upright"],
)
def test_a_list_as_people_save_it(data):
    (entry,) = immersive_tables.read_entries(data)
    assert (entry.properties, entry.extensions, entry.files) == EXPECTED


@pytest.mark.parametrize(
    "header",
    [
        ["序号", "课程名称", "主讲人"],
        ["系统号", "K1值", "K2值", "题名", "作者", "ISBN", "语种", "出版者"],
        ["设备", "数量"],
    ],
)
def test_another_workbook_is_not_taken_for_one(header):
    assert immersive_tables.read_entries(csv([header, ["1"] * len(header)])) is None


@pytest.mark.parametrize(
    "document",
    [
        {
            "@context": "https://example.org/never-fetched",
            "题名": "展览",
            "creator": ["甲"],
            "hasPart": "P1",
            "created": 2020,
        },
        {
            "@context": [{"d": DCTERMS, "name": {"@id": "d:title"}}],
            "name": {"zh": "展览"},
            "d:creator": {"rdfs:label": "甲"},
            "d:hasPart": {"@list": ["P1"]},
            "d:created": "2020",
        },
        [
            {
                f"{DCTERMS}title": [{"@value": "展览", "@language": "zh"}],
                f"{DCTERMS}creator": [{"@id": "_:a"}],
                f"{DCTERMS}hasPart": [{"@id": "urn:1"}],
                f"{DCTERMS}created": [{"@value": "2020"}],
            },
            {"@id": "_:a", "http://xmlns.com/foaf/0.1/name": [{"@value": "甲"}]},
            {"@id": "urn:1", f"{DCTERMS}title": "场景", f"{DCTERMS}identifier": "P1"},
        ],
    ],
    ids=["plain", "compact", "expanded"],
)
def test_json_ld_in_its_several_forms(document):
    first, *others = immersive_linked.read_entries(json.dumps(document).encode())
    assert first.properties == {"title": ["展览"], "creator": ["甲"], "hasPart": ["P1"], "created": ["2020"]}
    assert [other.properties["title"] for other in others] == ([["场景"]] if isinstance(document, list) else [])


@pytest.mark.parametrize(
    "data", [b'{"title": ', b"[" * 100_000, b'{"title":' + b"[" * 40 + b"]" * 40 + b"}"], ids=["cut", "deep", "nested"]
)
def test_bad_json_is_a_problem(data):
    with pytest.raises(Problem):
        immersive_linked.read_entries(data)


keys = st.sampled_from(
    ["@context", "@graph", "@id", "@value", "@list", "title", "hasPart", "file", "a", "a:b", "label"]
)
values = st.recursive(
    st.none() | st.booleans() | st.floats() | keys | st.just("\ud800\0"),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=5),
)


@given(values)
def test_any_json_gives_text_or_a_problem(value):
    with contextlib.suppress(Problem):
        for entry in immersive_linked.read_entries(json.dumps(value).encode()) or []:
            assert all(text.encode() and "\0" not in text for listed in entry.properties.values() for text in listed)


def test_a_date_that_excel_left_as_a_count_of_days_and_a_huge_cell_above_the_header():
    (entry,) = immersive_tables.read_entries(
        csv([["(1" * 50_000], ["题名", "发布日期", "范围"], ["甲", "45430", "45430"]])
    )
    assert entry.properties == {"title": ["甲"], "issued": ["2024-05-18"], "extent": ["45430"]}


def test_a_chain_of_lists_is_followed_one_step():
    chain = [{"@id": f"n{n}", "@list": [{"@id": f"n{n + 1}"}] * 10} for n in range(9)]
    (entry,) = immersive_linked.read_entries(json.dumps([{"title": "甲", "subject": {"@id": "n0"}}, *chain]).encode())
    assert entry.properties["subject"] == ["n1"] * 10
