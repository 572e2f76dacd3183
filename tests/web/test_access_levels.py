"""Every pairing of visitor and item, on every route that hands out a page."""

import datetime

import pymupdf
import pytest

from tests.cards import SCOPES, SECRET, link, stock
from tests.desk import open_desk
from tests.own import added, items, write_pdf
from tests.support import INSIDE
from viewer.collection.usage.counts import days_by_channel

PARTNER = "https://www.lib.test"
# How many of each book's four pages each visitor may read, in the order of SCOPES.
ALLOWED = {
    "stranger": (4, 0, 0, 2, 2),
    "card holder": (4, 4, 0, 2, 4),
    "inside": (4, 4, 4, 4, 4),
    "partner's page, inside": (4, 0, 0, 2, 2),
}


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("access")
    settings = {"entry_secret": SECRET, "library_networks": "10.0.0.0/8", "partner_sites": PARTNER, "rate_limit": 0}
    with open_desk(folder / "home", **settings) as opened:
        opened.ids = stock(opened.library, folder / "own")
        yield opened


def client_of(desk, visitor):
    client = desk.app.test_client()
    if "inside" in visitor:
        client.environ_base |= INSIDE | ({"HTTP_ORIGIN": PARTNER} if "partner" in visitor else {})
    if visitor == "card holder":
        assert client.get(link()).status_code == 303
    return client


@pytest.mark.parametrize("visitor", ALLOWED)
def test_each_page_goes_only_to_those_who_may_read_it(desk, visitor):
    client = client_of(desk, visitor)
    for title, allowed in zip(SCOPES, ALLOWED[visitor], strict=True):
        key = desk.ids[title]
        for position, page in enumerate(client.get(f"/api/books/{key}").json["pages"]):
            name, version = page["name"], page["image"].split("/")[-2]
            for address in (
                page["thumbnail"],
                f"/books/{key}/read/{name}",
                f"/api/books/{key}/pages/{name}?q=第&characters=1",
                f"/strips/{key}/{name}.jpg?q=第",
                f"/iiif/{key}/text/{name}",
                f"/iiif/{key}/image/{name}/info.json",
                f"/exhibits/{key}/{version}/small.jpg?at={name}",
            ):
                reply = client.get(address)
                assert reply.status_code == (200 if position < allowed else 403), address
                assert title == "公开" or reply.headers["Cache-Control"] == "private, no-store"
        assert len(client.get(f"/iiif/{key}/manifest").json.get("items", [])) in (allowed, allowed + 1)
        assert client.get(f"/api/books/{key}/find?q=第").json.get("total", 0) == allowed
        assert client.get(f"/iiif/{key}/search/1?q=第").text.count("search:Hit") == allowed


@pytest.mark.parametrize("visitor", ALLOWED)
def test_search_counts_and_quotes_only_those_pages(desk, visitor):
    client, allowed = client_of(desk, visitor), ALLOWED[visitor]
    for query, total in {
        "q=叶": sum(allowed),
        "q=第 叶": sum(allowed),
        "q=叶&sort=best": sum(allowed),
        "q=第3叶": allowed.count(4),
        "q=试读第3章&near=1": int(allowed[3] == 4),
        "q=2叶试读&expand=1": int(allowed[3] == 4),
    }.items():
        found = client.get(f"/api/search?{query}&per_page=100").json
        assert (found["total"], len(found["items"])) == (total, total), query
    assert ("试读第3" in client.get("/search?q=叶").text) == (allowed[3] == 4)


def test_the_json_says_who_may_read(desk):
    found = {item["title"]: item for item in desk.site.get("/api/books").json["items"]}
    assert [(found[title]["restricted"], found[title]["access"], found[title]["trial_pages"]) for title in SCOPES] == [
        (False, "public", 0),
        (True, "readers", 0),
        (True, "library", 0),
        (True, "library", 2),
        (True, "readers", 2),
    ]


def test_a_kiosk_knows_no_card_and_never_asks_for_one(desk):
    reply = client_of(desk, "card holder").get(f"/kiosk/books/{desk.ids['持证']}/read/T00001_00")
    assert (reply.status_code, "/sign-in" in reply.text) == (403, False)


def test_a_partner_may_frame_only_what_is_public_and_call_the_api(desk):
    def may_frame(path):
        headers = desk.admin.get(path).headers
        return PARTNER in headers["Content-Security-Policy"] and "X-Frame-Options" not in headers

    paths = [f"/books/{desk.ids[title]}/read/T00001_00" for title in ("公开", "持证", "试读")]
    assert list(map(may_frame, [*paths, "/staff/", "/sign-in"])) == [True, False, False, False, False]
    replies = (desk.site.get("/api/books", headers={"Origin": origin}) for origin in (PARTNER, "https://other.test"))
    assert [reply.headers.get("Access-Control-Allow-Origin") for reply in replies] == [PARTNER, None]
    assert "&lt;iframe" in desk.admin.get(f"/staff/items/{desk.ids['公开']}").text


def test_staff_set_the_access_and_trial_pages_singly_and_in_bulk(tmp_path):
    write_pdf(tmp_path / "村志.pdf")
    with open_desk(tmp_path / "home") as desk:
        added(desk.library, tmp_path / "村志.pdf", rights="readers")
        key = items(desk.library)[0].id

        def access():
            return next((item.access, item.trial_pages) for item in items(desk.library))

        assert access() == ("readers", 0)
        assert "/sign-in" not in desk.site.get(f"/books/{key}").text
        desk.admin.post("items", action="trial", item=key, trial_pages="２")
        assert "notice problem" in desk.admin.post("items", action="trial", item=key, trial_pages="").text
        added(desk.library, tmp_path / "村志.pdf", rights=None)
        assert access() == ("readers", 2)
        desk.admin.post(f"items/{key}", rights="library")
        assert access() == ("library", 2)
        desk.admin.post("items", action="library", item=key)
        assert access() == ("library", 0)
        desk.admin.post(f"items/{key}", trial_pages="", rights="readers")
        assert access() == ("readers", 0)
        added(desk.library, tmp_path / "村志.pdf", rights="library")
        assert access() == ("library", 0)


def test_a_stricter_list_is_told_against_what_staff_have_opened(tmp_path):
    write_pdf(tmp_path / "own" / "村志.pdf")
    with open_desk(tmp_path / "home") as desk:
        added(desk.library, tmp_path / "own", rights="public")
        desk.admin.post("items", action="trial", item=items(desk.library)[0].id, trial_pages="2")
        (tmp_path / "own" / "书目.csv").write_text("文件,授权范围\n村志.pdf,仅限馆内", "utf-8")
        report = added(desk.library, tmp_path / "own", rights=None)
        assert "rights-overruled" in [finding.rule for finding in report.findings]


def test_a_refined_search_counts_once(desk):
    buffer, client = desk.app.extensions["use_buffer"], desk.app.test_client()

    def searches():
        buffer.flush()
        with desk.library.reading() as session:
            return sum(row[-1] for row in days_by_channel(session, datetime.date.min, datetime.date.max))

    before = searches()
    client.get("/search?q=ye")
    for query in ("ye&sort=oldest", "di"):
        client.get(f"/search?q={query}", headers={"Referer": "http://localhost/search?q=ye"})
    assert searches() == before + 2


def test_a_phrase_is_found_across_two_trial_pages_and_not_into_a_closed_one(tmp_path):
    with pymupdf.open() as document:
        for number in "一二三":
            lines = [f"{number}起", *["永州山水" * 5] * 3, f"{number}止"]
            document.new_page().insert_text((50, 80), lines, fontname="china-s")
        document.save(tmp_path / "村志.pdf")
    with open_desk(tmp_path / "home") as desk:
        added(desk.library, tmp_path / "村志.pdf", rights="library")
        desk.admin.post("items", action="trial", item=items(desk.library)[0].id, trial_pages="2")
        totals = [desk.site.get(f"/api/search?q={words}&expand=1").json["total"] for words in ("一止二起", "二止三起")]
        assert totals == [1, 0]
