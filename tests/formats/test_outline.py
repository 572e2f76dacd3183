import pytest
from hypothesis import given
from hypothesis import strategies as st

from viewer.formats.outline import Heading, infer_depths

# Each dot is one level; a dash is an entry with no number, and a star one outside the text.
OUTLINES = [
    "*目录 第一编 .第一章 ..第一节 ...一、 ....（一） .....1. ....(二) ..第二节 .第二章 第二编 *后记",
    "卷一 .-陈情表 .-兰亭集序 卷二 .-师说 -后记",
    "1 .1.1 ..1.1.1 .1.2 2 .2.1",
    "第一章 .1.1 ..1.1.1 第二章 .２．１",
    "一、 二、 第一章 .一、 第二章",
    "上编 .卷一 .卷二 下编 .卷三",
    "卷首 卷之一 .第一篇 ..第一章 .第二篇 卷末",
    "-概述 -大事记 第一篇 .-概述 .第一章 第二篇 -附录 .一、 .二、 -编后记",
    "第一章 .第一节 ..-附：碑文 第二章 附录一 附录二",
    "-政治 .一 .二 -经济 .一 .二",
    "第一章 .第一节 -大事记 -结语",
    "上编 .第一章 ..第一部分 ..第二部分 .第二章",
    "第一分志 .第一章 第二分志",
    "第壹編 .第１節 第贰编",
    "*序 *凡例 一 .① .② 二",
]


@pytest.mark.parametrize("outline", OUTLINES)
def test_depths(outline):
    words = [word.lstrip(".") for word in outline.split()]
    headings = [Heading("", w[1:], w[0] != "*") if w[0] in "-*" else Heading(w, "题") for w in words]
    assert infer_depths(headings) == [len(word) - len(word.lstrip(".")) for word in outline.split()]


def test_numbering_typed_into_the_title_counts_but_a_title_that_begins_with_a_number_does_not():
    titles = ["第一章 山川", "第一节　位置", "三国志考", "1949年以后", "第二章沿革", "一、建置", "卷一地理志"]
    assert infer_depths([Heading("", title) for title in titles]) == [0, 1, 2, 2, 0, 1, 0]


@given(
    st.lists(st.builds(Heading, st.text("第一二章节卷编、（）1.附录", max_size=5), st.text(max_size=4), st.booleans()))
)
def test_depth_starts_at_the_top_and_never_skips_a_level(headings):
    depths = infer_depths(headings)
    assert all(0 <= depth <= before + 1 for before, depth in zip([-1, *depths], depths, strict=False))
