import pytest

from viewer.formats.scope import allows_internet, find_scopes


@pytest.mark.parametrize(
    "scope",
    [
        "互联网使用",
        "互联网",
        "可在互联网上发布使用。",
        "互聯網使用",
        "因特网",
        "互联网（含手机终端）",
        "互联网使用（不得用于商业用途）",
        "互联网使用；版权归本馆所有，未经许可不得转载",
        "局域网及互联网",
        "馆内、互联网使用",
        "仅限互联网使用",
        "互联网使用，不得用于商业用途",
        "互联网使用；授权日期：永久授权",
        "通过互联网向公众提供服务",
    ],
)
def test_plain_permission(scope):
    assert allows_internet(scope)


@pytest.mark.parametrize(
    "scope",
    [
        "不得在互联网使用",
        "馆内局域网使用",
        "",
        "非互联网",
        "互联网除外",
        "禁止互联网传播",
        "不得在局域网和互联网使用",
        "互联网（仅限馆内）",
        "互联网：否",
        "馆内互联网终端",
        "互联网使用须另行授权",
        "局域网使用，不含互联网",
        "暂不开放互联网",
        "互联网使用，已过期",
        "互联网以外",
        "局域网；互联网（前24页）",
        "互联网（2030年1月1日起）",
        "互联网（前3章）",
        "互联网（上册）",
        "互联网，前两集",
    ],
)
def test_anything_else_is_a_refusal(scope):
    assert not allows_internet(scope)


def test_statements_are_found_however_they_are_introduced():
    notes = ["授权日期：永久", "附注：授权范围:互联网", "授權範圍　馆内", "授权范围：甲；授权范围：乙"]
    assert find_scopes(notes) == ["互联网", "馆内", "甲", "乙"]


@pytest.mark.parametrize(
    "note", ["授权使用范围：局域网", "使用范围：馆内", "版权信息：仅限馆内使用", "本书不得在互联网传播"]
)
def test_a_plain_limit_counts_without_the_usual_lead(note):
    assert [allows_internet(scope) for scope in find_scopes([note, "记述互联网在本县的使用范围"])] == [False]


def test_a_long_run_of_one_word_is_read_in_one_pass():
    """Each of these took minutes."""
    assert find_scopes(["授权" + "\u3000" * 100_000, "限" * 100_000]) == []
    assert not allows_internet("互联网" * 100_000 + "，不公开")
    assert find_scopes(["仅限限于馆内", "授权 使用 范围：互联网"]) == ["仅限限于馆内", "互联网"]
