import pytest

from viewer.formats.scope import allows_internet, find_scopes


@pytest.mark.parametrize(
    "scope",
    [
        "互联网使用",
        "互联网",
        "可在互联网上发布使用。",
        "互聯網使用",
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
    ],
)
def test_anything_else_is_a_refusal(scope):
    assert not allows_internet(scope)


def test_statements_are_found_however_they_are_introduced():
    notes = ["授权日期：永久", "附注：授权范围:互联网", "授權範圍　馆内", "授权范围：甲；授权范围：乙"]
    assert find_scopes(notes) == ["互联网", "馆内", "甲", "乙"]
