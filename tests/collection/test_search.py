import itertools
import re
import shutil
import threading
from collections import Counter

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sqlalchemy import func, select, text, update

from tests.support import COURSE, GAZETTEER, INSIDE, POEMS, RESTRICTED, RESTRICTED_COURSE, TRAVELS, on_sqlite, shuying
from viewer.collection.loading import Progress, load
from viewer.collection.models import WITHDRAWN, Item, Passage
from viewer.collection.search import index, term_counts
from viewer.collection.search.counting import stored_counts
from viewer.collection.search.query import TextQuery
from viewer.collection.search.rebuilding import reindex
from viewer.collection.search.scope import Scope
from viewer.collection.search.text import TextSearch
from viewer.formats.folding import fold

ALPHABET = "永州龍龙𠮷吉，,。 \n\"*_-:()%\\'ＡaB1１…\u200b"
TEXTS = st.lists(st.text(ALPHABET, max_size=25), min_size=10, max_size=10)
QUERIES = st.lists(st.text(ALPHABET, min_size=1, max_size=4), min_size=12, max_size=12)


def search(client, query, inside=False, **more):
    return client.get(
        "/api/search", query_string={"q": query, "per_page": 100, **more}, environ_base=INSIDE if inside else {}
    ).json


def places(found):
    return [(hit["id"], hit.get("page") or hit["section"]) for hit in found["items"]]


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(TEXTS, QUERIES)
def test_search_finds_exactly_what_a_plain_scan_does_after_every_reload(root, library, site, texts, queries):
    """The library lives on from one example to the next, so each also tests replacing what the last indexed."""
    files = sorted((root / "TXT" / TRAVELS).glob("[A-Z]0*.txt"))
    for file, words in zip(files, texts, strict=True):
        file.write_text(words, "utf-8-sig")
    for kind in ("PDF", "TXT"):
        load(library, [root / kind / TRAVELS])
    for query in queries + [words[2:8] for words in texts] + [words[:1] for words in texts]:
        wanted = [word for word in map(fold, query.split()) if word]
        expected = [
            file.stem
            for file, words in zip(files, texts, strict=True)
            if wanted and all(w in fold(words) for w in wanted)
        ]
        found = search(site, query)
        assert ([hit["page"] for hit in found["items"]], found["total"]) == (expected, len(expected)), query
        # A full page of hits, so that the total has to be counted.
        assert search(site, query, per_page=1)["total"] == len(expected), query
        assert all(wanted[0] in fold(hit["snippet"]) and hit["spans"] for hit in found["items"])


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("黄河入海流", [(POEMS, "T00002_00")]),
        ("千山鳥飛絕", [(TRAVELS, "T00003_00"), (POEMS, "T00003_00")]),
        ("白日依山尽黄河", []),
        ("白日依山尽,黄河", [(POEMS, "T00002_00")]),
        ("石板街 凉亭", [(GAZETTEER, "T00001_00")]),
        ("石板街 黄河", []),
        ("水陆草木之花", [("01169000_004", "T00003_00"), (COURSE, 3)]),
        *(
            (syntax, [])
            for syntax in ('"', "*", "NEAR(a b)", "a OR b", "tokens:x", "^", "\0", "'; --", "永 " * 400 + "?" * 3000)
        ),
    ],
)
def test_queries(stocked, query, found):
    assert places(search(stocked, query)) == found


def test_a_hit_has_its_original_characters_and_its_moment(stocked):
    (page,) = search(stocked, "黄河入海流")["items"]
    assert [page["snippet"][start:end] for start, end in page["spans"]] == ["黃河入海流"]
    (cue,) = search(stocked, "有龙则灵", kind="course")["items"]
    assert (cue["kind"], cue["section"], cue["start"], cue["snippet"]) == ("cue", 2, 1.1, "水不在深，有龙则灵")


def test_totals_are_exact_across_pages_and_filters(stocked):
    everything = search(stocked, "山")
    paged = [search(stocked, "山", per_page=7, page=page) for page in range(1, 9)]
    assert {found["total"] for found in paged} == {len(everything["items"])}
    assert list(itertools.chain(*map(places, paged))) == places(everything)
    assert {hit["id"] for hit in search(stocked, "山", decade=1930)["items"]} == {POEMS}
    assert places(search(stocked, "山", **{"in": POEMS})) == [
        place for place in places(everything) if place[0] == POEMS
    ]


def test_rights_apply_to_hits_and_counts(stocked):
    assert search(stocked, "水善利万物") == {"total": 0, "items": []}
    assert places(search(stocked, "水善利万物", inside=True)) == [(RESTRICTED, "T00001_00"), (RESTRICTED_COURSE, 1)]
    assert "<mark>" not in stocked.get("/search?q=水善利万物").text
    assert stocked.get(f"/api/search?q=水&in={RESTRICTED}").status_code == 403
    assert stocked.get("/search?q=水善利万物", environ_base=INSIDE).headers["Cache-Control"].startswith("private")


def test_a_withdrawn_item_is_not_found_even_inside(disk, library, site):
    load(library, [disk])
    with library.writing() as session:
        session.execute(update(Item).where(Item.id == POEMS).values(state=WITHDRAWN))
    assert search(site, "黄河入海流", inside=True)["total"] == 0


def test_the_page_shows_titles_then_hits_with_chapter_and_place(stocked):
    page = stocked.get("/search?q=清溪").text
    assert page.index("题名、责任者和主题") < page.index("正文与字幕") < page.rindex("<mark>清溪</mark>")
    page = stocked.get("/search?q=有龙则灵").text
    assert all(
        words in page for words in ("2 项资源，共 2 条结果", "第 2 节 0:01", f"/courses/{COURSE}/2?t=1.1&amp;q=")
    )
    assert "第 4 页 <span>第二节 竹纸</span>" in stocked.get("/search?q=嫩竹").text


def test_reindexing_while_serving_never_gives_a_wrong_answer(disk, library, site):
    load(library, [disk])
    right, answers = search(site, "山"), []

    class Searcher(Progress):
        def advanced(self, amount=1):
            reader = threading.Thread(target=lambda: answers.append(search(site, "山")))
            reader.start()
            reader.join()

    assert reindex(library, Searcher()) == 7
    assert len(answers) >= 7
    assert all(answer == right for answer in answers)


@on_sqlite
def test_reindex_repairs_a_lost_index(disk, library, site):
    load(library, [disk])
    shutil.rmtree(disk)
    right = search(site, "山", per_page=5)
    with library.writing() as session:
        for statement in ("DROP TABLE text_index", "DELETE FROM name_index", "DELETE FROM passages WHERE key % 2"):
            session.execute(text(statement))
    assert shuying(library.home, "reindex").returncode == 0
    assert (search(site, "山", per_page=5), site.get("/api/books?q=qxzz").json["total"]) == (right, 1)


def test_a_hit_is_labelled_with_the_heading_above_it_and_a_name_says_why_it_matched(stocked):
    assert "<span>第二节 山岭</span>" in stocked.get("/search?q=白云山是").text
    assert "<span>夜思</span>" in stocked.get("/search?q=床前明月光").text
    assert "<mark>桃花</mark>源记" in stocked.get("/search?q=桃花").text


@pytest.mark.parametrize("commonest", [12, 200])
def test_stored_counts_by_item_agree_with_a_scan(library, disk, root, monkeypatch, commonest):
    """With few stored, some items are counted by the index beside those that are looked up."""
    monkeypatch.setattr(index, "_COMMONEST", commonest)
    monkeypatch.setattr(index, "_BATCH", 4)
    monkeypatch.setattr("viewer.collection.search.counting._MAX_UNSTORED", 1)
    for file in root.glob("TXT/*/T0000[1-3]*.txt"):
        if POEMS not in file.parent.name or "1_00" in file.name:
            file.write_text(f"永州{file.read_text('utf-8-sig')}", "utf-8")
    load(library, [disk])
    with library.writing() as session:
        session.execute(text("DELETE FROM item_totals WHERE item_key = (SELECT min(item_key) FROM item_totals)"))
        term_counts.forget_between(session.connection(), *index.key_range(session.scalar(select(func.min(Item.key)))))
    with library.reading() as session:
        passages = session.execute(select(Passage.key, Passage.folded)).all()
        restricted = session.scalar(select(Item.key).where(Item.id == RESTRICTED))
        looked_up = 0
        for word, inside in itertools.product(("永", "永州", "。", ",", "之", "山"), (True, False)):
            found = (key >> index.PLACE_BITS for key, folded in passages if word in folded)
            expected = Counter(key for key in found if inside or key != restricted)
            asked = TextSearch(session, [word], inside)
            assert (asked.totals_by_item(), asked.total()) == (expected, expected.total()), word
            looked_up += stored_counts(session, TextQuery.of_words([word]), Scope(inside)) is not None
    assert looked_up


def test_counts_of_short_words_follow_a_book_that_changes_and_shrinks(library, disk, root, monkeypatch):
    monkeypatch.setattr(index, "_BATCH", 4)
    texts = sorted((root / "TXT" / TRAVELS).glob("[A-Z]0*.txt"))
    for having in (texts, texts[5:6], []):
        for file in texts:
            file.write_text("a1鑫鑫 a1" if file in having else "鑫1 a 1a", "utf-8")
        for file in () if having else texts[3:]:
            file.unlink()
        load(library, [disk], replace=True, only=[TRAVELS])
        with library.reading() as session:
            totals = [sum(TextSearch(session, [word], True).totals_by_item().values()) for word in ("鑫鑫", "鑫")]
        assert totals == [len(having), len(texts) if having else 3]


@pytest.mark.parametrize(
    ("query", "offered"),
    [
        ("白日依山尽黄河入海流", "白日依山尽 黄河入海流"),
        ("白日依山尽；黄河", "白日依山尽 黄河"),
        ("白日依山尽,黄河", None),
        ("白日依山尽石板街", None),
    ],
)
def test_a_quotation_with_other_punctuation_is_offered_as_words(stocked, query, offered):
    found = re.search("改为检索“(.*)”", stocked.get("/search", query_string={"q": query}).text)
    assert (found and found[1]) == offered
