"""A remark passes only if it is understood. The lists in `remarks/` were written and labelled by models."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from viewer.deliveries.rights import judge, judge_names, merge_statements
from viewer.formats.bookinfo import bookinfo_lines


def lines(name):
    return (Path(__file__).parent / "remarks" / f"{name}.txt").read_text("utf-8").splitlines()


LIMITS, INNOCENT, PERMISSIONS = lines("limits"), lines("innocent"), lines("permissions")


def verdict(*statements):
    rights = merge_statements(statements)
    return "passes" if not rights.restriction else "limits" if rights.stated else "asks"


def of_cell(heading, text):
    return verdict(judge("list", [(heading, text)]))


@pytest.mark.parametrize("heading", ["备注", "", "处理意见", "作者意见", "remark", "品相"])
def test_no_limit_passes(heading):
    assert [text for text in LIMITS if of_cell(heading, text) == "passes"] == []


def test_at_most_one_innocent_remark_in_ten_asks_and_none_is_a_limit():
    verdicts = [of_cell("备注", text) for text in INNOCENT]
    assert (verdicts.count("asks") <= len(verdicts) / 10, verdicts.count("limits")) == (True, 0)


def test_a_plain_permission_passes():
    assert [text for text in PERMISSIONS if of_cell("备注", text) != "passes"] == []


@given(st.sampled_from(LIMITS), st.sampled_from(INNOCENT + PERMISSIONS), st.sampled_from("，；。\n "), st.booleans())
def test_a_limit_does_not_hide_behind_a_harmless_remark(limit, harmless, separator, comes_first):
    text = separator.join([limit, harmless] if comes_first else [harmless, limit])
    assert of_cell("备注", text) != "passes"


# Runs of characters that the vocabulary has no word for: rare Chinese ones, other scripts, and letters at random.
UNKNOWN = st.one_of(
    st.text(st.characters(min_codepoint=0x3400, max_codepoint=0x4DB5), min_size=2, max_size=20),
    st.text(st.characters(min_codepoint=0x3B1, max_codepoint=0x3C9), min_size=1, max_size=20),
    st.text("qwzjv", min_size=5, max_size=20),
)


@given(UNKNOWN, st.sampled_from(["{}", "缺第3页，{}", "{}。线装二册", "可公开；{}", "授权范围：互联网使用，{}"]))
def test_unknown_text_never_opens_an_item(unknown, frame):
    assert verdict(judge("bookinfo", bookinfo_lines(f"book_name=志\n备注={frame.format(unknown)}"))) != "passes"


@given(st.text(max_size=60), st.text(max_size=200))
def test_no_text_under_any_heading_lifts_a_limit_or_a_question(heading, text):
    assert verdict(judge("list", [("备注", "仅限馆内使用"), (heading, text)])) == "limits"
    if judge("list", [(heading, text)]).says != "allows":
        assert verdict(judge("list", [("备注", "先放一放"), (heading, text)])) != "passes"


@pytest.mark.parametrize(
    ("heading", "closing", "harmless"),
    [
        ("可公开", "否", "是"),
        ("可上网", "×", "√"),
        ("公开与否", "不可", "可"),
        ("对外", "N", "Y"),
        ("能否挂网", "待定", "能"),
        ("保密", "是", "否"),
        ("控制使用", "1", "0"),
        ("含个人隐私", "有", "无"),
        ("网络传播权", "无", "有"),
    ],
)
def test_a_known_question_is_understood_either_way(heading, closing, harmless):
    assert (of_cell(heading, closing), of_cell(heading, harmless)) == ("limits", "passes")


@pytest.mark.parametrize("answer", ["是", "否", "√", "0"])
def test_a_yes_or_a_no_passes_only_under_a_heading_about_the_object(answer):
    assert {of_cell(heading, answer) for heading in ("已扫描", "有插图", "是否彩色")} == {"passes"}
    assert "passes" not in {of_cell(heading, answer) for heading in ("家属点头", "过审", "是否需授权", "online")}


def test_a_stated_scope_outweighs_a_remark_and_a_tick_or_a_name_does_not():
    remark, scope = ("备注", "先放一放"), ("授权范围", "互联网")
    assert verdict(judge("list", [remark, scope])) == "passes"
    assert verdict(judge("list", [remark, ("是否公开", "互联网")])) == "asks"
    assert verdict(judge("list", [scope]), judge_names(["村志（内部资料）.pdf"])) == "asks"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("本书为内部资料，记述全村历史。", "asks"),
        ("本书记述地下党不公开的活动经过与秘密交通线。", "asks"),
        ("记述地下党不公开的活动经过与秘密交通线。", "passes"),
        ("本书供广大读者了解网络知识。", "passes"),
    ],
)
def test_a_summary_asks_only_where_it_speaks_of_keeping_the_item_back(text, expected):
    assert of_cell("摘要", text) == expected


def test_a_limit_counts_wherever_it_stands_in_a_name_and_a_title_is_none():
    assert [name for name in lines("limiting-names") if verdict(judge_names([f"{name}.pdf"])) == "passes"] == []
    assert [name for name in lines("innocent-names") if verdict(judge_names([name])) != "passes"] == []
    plain = ["【仅限馆内】乙志", "丁志（仅限馆内）(1)", "庚谱_不公开", "己志暂不上网", "仅限馆内使用村志"]
    assert {verdict(judge_names([name])) for name in plain} == {"limits"}


def test_one_wording_is_one_question_however_it_is_typed():
    keys = {judge("list", [("备注", text)]).remarks[0].key for text in ("等家属回话，再说。", "等家屬回話, 再說")}
    other = judge("list", [("备注", "等家属回话")]).remarks[0].key
    assert (len(keys), other in keys) == (1, False)
