import pytest

from viewer.deliveries.rights import Statement, carry_over, judge, merge_statements
from viewer.formats.partial_access import terms_of
from viewer.messages import Message


def scope(text, source="record"):
    return judge(source, [("授权范围", text)])


def terms(*statements):
    return tuple(terms_of(merge_statements(statements).restriction))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("本馆持证读者", (True, 0)),
        ("仅限本館持證讀者使用。", (True, 0)),
        ("互联网（持证读者）", (True, 0)),
        ("互联网（前24页）", (False, 24)),
        ("馆内全文，互联网前２０页，禁止下载", (False, 20)),
        ("持证读者全文；试读前十页", (True, 10)),
        ("持证读者馆内使用", (False, 0)),
        ("馆内，持证读者", (False, 0)),
        ("持证读者（前24页）", (False, 0)),
        ("持证读者，试读前20页", (False, 0)),
        ("非持证读者", (False, 0)),
        ("本馆持证读者；2030年起", (False, 0)),
        ("互联网（前24页除外）", (False, 0)),
        ("前24页", (False, 0)),
    ],
)
def test_only_a_plain_scope_opens_in_part(text, expected):
    assert merge_statements([scope(text)]).restriction
    assert terms(scope(text)) == terms(judge("record", [("", f"授权范围：{text}")])) == expected


def test_the_strictest_source_wins_and_any_doubt_closes():
    both, doubt = scope("本馆持证读者；互联网（前24页）"), Statement("list", "unreadable", Message("the file is empty"))
    assert terms(both, scope("互联网", "list")) == (True, 24)
    assert terms(both, scope("互联网（前10页）", "list")) == (False, 10)
    assert terms(both, scope("仅限馆内", "list")) == terms(both, doubt) == (False, 0)
    assert terms(*carry_over([both], [Statement("record", "unreadable", doubt.reason)])) == (False, 0)


def test_a_limit_that_an_earlier_release_stored_opens_nothing():
    assert terms(Statement.from_json(scope("本馆持证读者").in_full().to_json() | {"reading": 1})) == (False, 0)
