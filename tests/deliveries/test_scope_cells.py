"""A limit counts under any heading, and a title or a name never does."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from viewer.deliveries.rights import judge, scopes_in_cell
from viewer.formats.bookinfo import bookinfo_lines
from viewer.formats.scope import allows_internet

LIMITS = st.sampled_from(
    [
        "仅限馆内使用",
        "馆内局域网使用",
        "限本馆读者到馆阅览",
        "僅限館內閱覽",
        "不得在互联网上发布",
        "授权范围：本市",
        "【授权范围】馆内",
        "只供局域网播放",
        "In-library use only",
        "暂不对外公开",
    ]
)
HEADINGS = st.sampled_from(["", "备注", "附注2", "版权情况", "权限", "使用范围", "remark", "barcode", "其他", "Rights"])
NAMES = st.sampled_from(
    ["book_name", "题名", "正题名", "课程名称", "作者", "主讲人", "出版社", "chapter_name", "title"]
)
WORDS = st.lists(
    st.sampled_from(["图书", "博物", "永州", "建设", "研究", "仅限", "使用", "局域网", "阅览"]), max_size=3
)


def says(heading, text):
    return judge("test", [(heading, text)]).says


@given(HEADINGS, LIMITS, st.sampled_from(["{}", "（{}）", "据通行本影印；{}。", "{}，请注意", " {}\n"]))
def test_a_limit_counts_under_any_heading_and_among_other_words(heading, limit, frame):
    assert says(heading, frame.format(limit)) == "limits"


@given(HEADINGS, st.sampled_from(["=", "＝", ":", "：", "\t", " ", ""]), LIMITS)
def test_a_limit_counts_on_any_line_of_bookinfo(heading, separator, limit):
    text = f"book_name=永州府志\n备注=授权范围：互联网使用\n{heading}{separator}{limit}"
    assert judge("test", bookinfo_lines(text)).says == "limits"


@given(NAMES, WORDS, WORDS, st.sampled_from(["指南", "史", "（上册）", "课"]))
def test_a_title_or_a_name_that_holds_the_words_limits_nothing(heading, before, after, end):
    assert says(heading, "".join([*before, "馆内", *after, end])) == "silent"


@pytest.mark.parametrize(
    ("heading", "text", "expected"),
    [
        ("书名", "永州府志（仅限馆内使用）", "limits"),
        ("书名", "著作权授权范围研究", "silent"),
        ("摘要", "本书仅限馆内阅览。", "limits"),
        ("摘要", "介绍馆内阅览服务，讲座不仅在馆内举办。", "silent"),
        ("附注", "内部资料，非公开出版", "silent"),
        ("备注", "馆内", "limits"),
        ("备注", "馆内外均可使用", "silent"),
        ("馆藏地", "馆内", "silent"),
        ("版权状态", "无锡市图书馆版权所有，未经许可不得转载", "silent"),
        ("版权状态", "待确认", "limits"),
        ("版权状态", "互联网使用", "allows"),
        ("授权日期", "2016年起", "silent"),
        ("是否公开", "否", "limits"),
        ("是否公开", "是", "silent"),
        ("仅限馆内", "√", "limits"),
        ("仅限馆内", "否", "silent"),
        ("其他", "三\ufffd", "unreadable"),
    ],
)
def test_the_heading_decides_how_readily_words_count(heading, text, expected):
    assert says(heading, text) == expected


@pytest.mark.parametrize(
    ("heading", "limiting", "harmless"),
    [
        ("备注", "馆外不可访问", "馆外借来扫描"),
        ("备注", "不对馆外读者开放", "不限馆内使用"),
        ("备注", "限本馆IP范围内访问", "原书藏于古籍阅览室"),
        ("备注", "本书不提供互联网服务", "不提供下载"),
        ("备注", "互联网：否", "互联网：是"),
        ("备注", "作者不同意网上公开", "作者同意网上公开"),
        ("备注", "未取得信息网络传播权", "未经授权不得转载"),
        ("备注", "仅用于长期保存，不发布", "已发布"),
        ("是否有版权问题", "是", "否"),
        ("是否涉密", "是", "否"),
        ("密级", "内部", "无"),
        ("公开状态", "未公开", "已公开"),
        ("服务范围", "本馆", "互联网"),
        ("网络传播权", "无", "有"),
        ("版权状态", "馆内", "馆内自建"),
        ("授权范围", "互联网（注册读者）", "Internet"),
    ],
)
def test_near_wordings_are_told_apart(heading, limiting, harmless):
    def limits(text):
        return not all(map(allows_internet, scopes_in_cell(heading, text)))

    assert (limits(limiting), limits(harmless)) == (True, False)
