"""Each way of searching against a plain scan, which is written here without the product's own."""

import itertools

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.texts import found, put_book, put_course
from viewer.formats.folding import fold

ALPHABET = "永州龍龙䝉蒙，. \n*(\\%_a"
PASSAGES = st.lists(st.text(ALPHABET, max_size=9), min_size=8, max_size=8)
WORD = st.text(ALPHABET.replace(" ", "").replace("\n", ""), min_size=1, max_size=3)
lives_on = settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])


def cuts(texts, length):
    whole = fold("".join(texts))
    return [whole[start : start + length] for start in range(0, len(whole) - length + 1, 5)]


def pages(texts, matches):
    return [("book", number) for number, text in enumerate(map(fold, texts), 1) if matches(text)]


@lives_on
@given(PASSAGES, WORD, st.lists(WORD, min_size=1, max_size=3), st.lists(WORD, min_size=1, max_size=2))
def test_any_and_without(library, site, texts, word, either, neither):
    put_book(library, "book", texts)

    def has(text, words):
        return any(fold(each) in text for each in words)

    assert found(site, any=" ".join(either)) == pages(texts, lambda text: has(text, either))
    assert found(site, q=word, any=" ".join(either)) == pages(
        texts, lambda text: has(text, [word]) and has(text, either)
    )
    assert found(site, any=" ".join(either), without=" ".join(neither)) == pages(
        texts, lambda text: has(text, either) and not has(text, neither)
    )
    assert found(site, without=word) == []


@lives_on
@given(st.lists(st.text(ALPHABET, max_size=30), min_size=6, max_size=6), st.integers(3, 8), st.integers(0, 7))
def test_one_character_may_differ(library, site, texts, length, place):
    put_book(library, "book", texts)
    for cut in cuts(texts, length)[:6]:
        word = cut[: place % length] + "州" + cut[place % length + 1 :]

        def is_near(text, word=word):
            runs = (text[start : start + length] for start in range(len(text) - length + 1))
            return any(sum(map(str.__ne__, run, word)) <= (length >= 4) for run in runs)

        assert found(site, q=word, near=1) == pages(texts, is_near), word


@lives_on
@given(PASSAGES, PASSAGES, st.integers(2, 12))
def test_a_phrase_is_found_once_where_it_begins(library, site, texts, cues, length):
    put_book(library, "book", texts)
    put_course(library, "course", sections := [cues[:5], cues[5:]])

    def beginning_in(run, word):
        folded = list(map(fold, run))
        return [n for n, text in enumerate(folded) if 0 <= "".join(folded[n:]).find(word) < len(text)]

    for word in cuts(texts, length)[:4] + cuts(cues, length)[:4]:
        expected = [("book", n + 1) for n in beginning_in(texts, word)]
        expected += [("course", (s, n)) for s, run in enumerate(sections, 1) for n in beginning_in(run, word)]
        assert found(site, q=word, expand=1) == expected, word
        assert sorted(found(site, q=word, expand=1, sort="best"), key=expected.index) == expected
        for hit in site.get("/api/search", query_string={"q": word, "expand": 1}).json["items"]:
            assert word in fold("".join(hit["snippet"][start:end] for start, end in hit["spans"]))


FORMS = {
    1938: ["民國二十七年", "民国27年", "民国廿七年", "1938年", "一九三八年", "民國戊寅"],
    1939: ["民国二十八年", "1939年"],
}


@lives_on
@given(st.lists(st.lists(st.sampled_from([*FORMS[1938], *FORMS[1939], "大水"]), max_size=3), min_size=6, max_size=6))
def test_every_form_of_a_year_finds_the_others(library, site, parts):
    put_book(library, "book", ["。".join([*each, ""]) for each in parts])
    for forms in FORMS.values():
        expected = [("book", number) for number, each in enumerate(parts, 1) if set(each) & set(forms)]
        assert [found(site, q=form, expand=1) for form in forms] == [expected] * len(forms)


def test_a_phrase_crosses_a_page_number_and_is_marked_on_both_pages(library, site):
    put_book(library, "book", ["永贞元年柳宗\n— 12 —", "13\n元贬永州司马", "柳宗元"])
    assert found(site, q="“柳宗元贬永州”", expand=1) == [("book", 1)]
    assert found(site, q="柳宗元贬永州") == found(site, q="“柳宗元”") == []
    assert found(site, q="柳宗元", without="永贞", expand=1) == [("book", 3)]
    assert site.get("/api/books/book/find?q=柳宗元贬永州&expand=1").json["items"] == ["T00001_00"]
    spans = [site.get(f"/api/books/book/pages/T0000{n}_00?q=柳宗元贬永州&expand=1").json["spans"] for n in (1, 2, 3)]
    assert spans == [[[4, 6]], [[3, 7]], []]


def test_the_player_finds_a_phrase_across_cues(library, site):
    put_course(library, "course", [["开场"], ["你好", "谈一谈两淮", "盐运使的职责"]])
    assert site.get("/api/courses/course/2/find?q=两淮盐运使&expand=1").json["items"] == [
        {"cue": 1, "start": 1.0, "spans": [[3, 5]]}
    ]


def test_no_mode_counts_what_the_visitor_may_not_read(library, site):
    put_book(library, "closed", ["王守仁之未派，民国二十七年，柳宗", "元"], restricted=True)
    for asked in ({"q": "王守仁之末派", "near": 1}, {"q": "1938年"}, {"any": "王守仁 朱熹"}, {"q": "柳宗元"}):
        assert found(site, expand=1, **asked) == found(site, expand=1, sort="best", **asked) == []


@pytest.mark.parametrize(
    ("order", "expected"), [(None, "abcd"), ("best", "dbac"), ("oldest", "cadb"), ("newest", "dacb")]
)
def test_orders_hold_across_pages_of_results(library, site, order, expected):
    for item_id, count, year, title in (
        ("a", 2, 1900, "甲"),
        ("b", 3, None, "乙"),
        ("c", 1, 1229, "丙"),
        ("d", 1, 1990, "太湖志"),
    ):
        put_book(library, item_id, ["太湖"] * count, year=year, title=title)
    answers = [
        site.get("/api/search", query_string={"q": "太湖", "sort": order, "per_page": 2, "page": n})
        for n in range(1, 6)
    ]
    ids = [hit["id"] for answer in answers for hit in answer.json["items"]]
    assert (len(ids), "".join(key for key, _ in itertools.groupby(ids))) == (7, expected)


def test_a_query_with_too_many_forms_is_searched_as_typed_and_says_so(library, site):
    typed = "民国27年民国28年民国29年"
    put_book(library, "book", [typed, "。", typed.replace("27", "二十七")])
    assert found(site, q=typed, expand=1) == [("book", 1)]
    assert "只按原词检索" in site.get("/api/search", query_string={"q": typed, "expand": 1}).json["notice"]
    assert "只按原词检索" in site.get("/search", query_string={"q": typed}).text
