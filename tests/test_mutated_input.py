"""Damages realistic input in seeded ways. A reader may raise `Problem` and nothing else, and keeps its promise."""

import contextlib
import json
import random
import time
from pathlib import Path
from urllib.parse import urlencode

import jwt
import pytest

from tests.cards import SECRET
from tests.desk import open_desk
from tests.own import added, items, write_pdf
from viewer.collection.contents_text import book_entries
from viewer.collection.other_names import names_in
from viewer.collection.search.wording import Wording
from viewer.collection.staff import name_lists
from viewer.formats import discs, sip2
from viewer.formats.copy_terms import forbids_copies
from viewer.formats.dates import year_of
from viewer.formats.eras import ERAS, era_of
from viewer.formats.folding import fold
from viewer.formats.note_text import note_text
from viewer.formats.partial_access import MAX_TRIAL_PAGES, Terms, terms_in
from viewer.formats.reigns import reign_dates
from viewer.formats.spellings import other_spellings
from viewer.messages import Problem
from viewer.web.exhibition_stops import asked_stop

ODD = [*'\0\ud800²٣①０〇十\n\t \u3000\ufeffﷺ𠮷\\(){}<&"|,;。:-.', "9" * 5000, "nan"]
YEARS = ["民国27年", "清咸丰乙卯", "公元前206年", "唐天宝十有四载", "《一九三八年》 第3卷"]
PAGES = ["T00001_00", "T00002_00"]


def mutations(samples, count):
    chance = random.Random(1)
    for _ in range(count):
        text = chance.choice(samples)
        for _ in range(chance.randint(1, 2)):
            start = chance.randint(0, len(text))
            end = start + chance.randrange(3)
            put = chance.choice(["", text[start:end] * 3, chance.choice(ODD), chance.choice(samples)[-3:]])
            text = text[:start] + put + text[end:]
        yield text


def saved(text):
    return text.encode(errors="surrogatepass")


def copies(text):
    forbids_copies(text)
    assert forbids_copies(f"{text}。不得下载")


def terms(text):
    assert 0 <= terms_in(text).trial_pages <= MAX_TRIAL_PAGES
    assert terms_in(f"{text}；家属另有意见") == Terms()


def disc_file(text):
    file = Path("no such folder", text)
    assert not (discs.is_disc_film(file) and discs.is_no_film(file))
    assert discs.pieces_of(file) == [file]
    discs.lacks_a_piece(file)


def era(text):
    if name := era_of(year := year_of(text)):
        assert ERAS[name].first <= year <= ERAS[name].last


def reigns(text):
    for date in reign_dates(folded := fold(text)):
        assert 0 <= date.start < date.end <= len(folded)
        assert all(meant.year and meant.ordinal > 0 for meant in date.meanings)


def spellings(text):
    assert all(len(other) == len(text) and other != text for other in other_spellings(text))


def sip2_field(text):
    sent = sip2.message("23", {"AA": text}, "gbk", 1)
    assert sent.count(b"|") == sent.count(b"\r") == 1


def wording(text):
    text = text[:100]
    query = Wording(text, is_lenient=True, takes_other_forms=True, is_near=True).query
    assert all(term and all(term) for term in query.terms)
    assert not query.terms or query.words_in(fold(text))
    assert all(0 <= start < end <= len(text) for start, end in query.spans_in(text))


def typed_names(text):
    assert names_in(names := names_in([text])) == names


def name_list(text):
    assert all(names_in(names) == names for names in name_lists.read_name_list(saved(text)).groups)


def pasted_contents(text):
    assert all(len(entry) == 5 for entry in book_entries(text, PAGES, {"1": PAGES[0]}))


def note(text):
    note_text(saved(text)).encode()


READERS = {
    copies: ["允许下载、打印", "是否可下载：是", "据原件复印，仅供在线阅读"],
    terms: ["互联网（前24页）；馆内全文", "本馆持证读者", "试读前二十页"],
    disc_file: ["VTS_01_1.VOB", "VIDEO_TS.VOB", "AVSEQ01.DAT"],
    era: YEARS,
    reigns: YEARS,
    spellings: ["丘处机", "苏州已"],
    sip2_field: ["A001", "密码"],
    wording: YEARS,
    typed_names: ["甪直、甫里（六直）", "范仲淹 范文正/希文"],
    name_list: ["序号,名称,别名1,备注\n1,甪直,甫里,古镇\n2,范仲淹,希文,无", "甪直,甫里\n"],
    pasted_contents: ['序号\t标题\t页码\t层级\n1\t"卷\n一"\t1\t1', "第一章\t山川\t1\n  1.1\t水\t1"],
    note: [r"{\rtf1\uc1{\*\shpinst{\shptxt \u20165?\'cf\'de}}\par 馆}", "<html><p>仅限&#39302;内</p>"],
}


@pytest.mark.parametrize("read", READERS)
def test_a_reader_keeps_its_promise(read, monkeypatch):
    monkeypatch.setattr(name_lists, "run_isolated", lambda function, data: function(data))
    for text in mutations(READERS[read], 150):
        with contextlib.suppress(Problem):
            read(text)


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mutated")
    with open_desk(folder / "home", entry_secret=SECRET) as opened:
        added(opened.library, write_pdf(folder / "own" / "a.pdf"))
        opened.book = items(opened.library)[0].id
        yield opened


def test_a_stop_lies_within_its_page(desk):
    for text in mutations(["0.1,0.2,0.9,0.8", "3"], 150):
        with desk.app.test_request_context(query_string=urlencode(dict.fromkeys(("box", "t", "turns"), saved(text)))):
            stop = asked_stop(desk.book)
        left, top, right, bottom = stop.box or (0, 0, 1, 1)
        assert 0 <= left < right <= 1
        assert 0 <= top < bottom <= 1
        assert stop.turns in range(4)


def test_a_run_from_no_page_is_refused(desk):
    for text in mutations(PAGES, 8):
        asked = urlencode({"from": saved(text), "to": "T00009_00"})
        assert desk.site.get(f"/books/{desk.book}/pages.pdf?{asked}").status_code in (400, 404)


def test_a_signed_link_with_odd_claims_signs_in_or_is_refused(desk):
    chance, odd = random.Random(1), [None, -1, 1e400, float("nan"), 10**400, "²", "\ud800", [1], {"a": 1}]
    for number in range(15):
        claims = {"sub": "A001", "exp": time.time() + 60, "jti": f"n{number}"}
        claims[name := chance.choice([*claims, "nbf"])] = chance.choice(odd)
        token = jwt.api_jws.encode(json.dumps(claims).encode(), SECRET, "HS256")
        status = desk.app.test_client().get(f"/enter?token={token}").status_code
        assert status in ((403,) if name == "exp" else (303, 403))
