import html
import re
import shutil
from urllib.parse import quote

import pytest

from tests.support import COURSE, GAZETTEER, PRIMER, VOLUME_1, VOLUME_2, edit_database
from tests.texts import put_book
from viewer.collection.loading import load
from viewer.web.modules import import_order

PAGES = ["/", "/books", f"/books/{GAZETTEER}", f"/books/{GAZETTEER}/read/T00001_00"]
COURSE_PAGES = ["/courses", f"/courses/{COURSE}", f"/courses/{COURSE}/1"]


@pytest.mark.parametrize("path", PAGES + COURSE_PAGES)
def test_pages_answer_under_a_strict_policy_with_their_assets(stocked, path):
    reply = stocked.get(path)
    assert reply.status_code == 200
    assert reply.headers["Content-Security-Policy"].startswith(
        "default-src 'none'; script-src 'self'; style-src 'self';"
    )
    for address in re.findall(r'"(/static/[^"]+)"', reply.text):
        assert "immutable" in stocked.get(address).headers["Cache-Control"]


@pytest.mark.parametrize(
    "path",
    [
        "/books/absent",
        f"/books/{GAZETTEER}/read/T00099_00",
        f"/books/{GAZETTEER}/read/Z00009_00",
        f"/books/{GAZETTEER}/read/x",
        "/books/%00",
        f"/pictures/{GAZETTEER}/T00001_00/0/huge.jpg",
        "/static/0/..%2fapp.py",
    ],
)
def test_what_is_absent_gets_a_designed_404(stocked, path):
    reply = stocked.get(path)
    assert (reply.status_code, "这个网址没有内容" in reply.text) == (404, True)


def test_text_from_a_delivery_stays_text(disk, root, library, site):
    markup = '</script><b>&"{x}%s'
    edit_database(
        root,
        f"""UPDATE book SET book_name = '{markup}', author = '{markup}', pub_house = '{markup}';
                            UPDATE catalog SET chapter_name = '{markup}'""",
    )
    (root / "TXT" / GAZETTEER / "T00001_00.txt").write_text(markup)
    load(library, [disk])
    for path in [
        *PAGES,
        f"/books?q={markup}&publisher={markup}",
        f"/search?q={quote(markup)}",
        "/kiosk/",
        f"/books/{VOLUME_1}/read/Z00002_00",
    ]:
        page = site.get(path).text
        assert "<b>" not in page
        assert markup in html.unescape(page)


def test_the_reader_works_without_scripts(stocked):
    page = stocked.get(f"/books/{VOLUME_1}/read/T00001_00").text
    assert f'href="/books/{VOLUME_1}/read/T00002_00"' in page
    assert re.search(r'<img class="opening" src="/pictures/[^"]+" alt="1 [^"]*桃花源记', page)
    assert f'href="/books/{VOLUME_2}/read"' in page
    assert stocked.get(f"/books/{VOLUME_1}/read?printed=２").location.endswith("/read/T00002_00")


def test_a_books_page(stocked):
    page = stocked.get(f"/books/{PRIMER}").text
    assert all(
        words in page
        for words in ("原书缺第 3 页", "108.ndlc.2.", "周興嗣. 千字文[M/OL]. 示例市: 示例書局, 1895(光绪二十一年)")
    )


def test_english_is_chosen_and_remembered(stocked):
    assert "新书上架" in stocked.get("/", headers={"Accept-Language": "en"}).text
    stocked.get("/?lang=en")
    assert "6 titles" in stocked.get("/books").text
    assert stocked.get(f"/api/books/{GAZETTEER}").json["pages"][0]["label"] == "Cover"


def test_an_empty_library_says_how_to_fill_it(site):
    assert "前往工作台" in site.get("/").text


@pytest.mark.parametrize("path", ["/kiosk/?shelves=1", "/kiosk/books"])
def test_an_empty_kiosk_offers_no_way_to_the_desk(site, path):
    shown = site.get(path)
    assert (shown.status_code, 'class="empty"' in shown.text, "/staff" in shown.text) == (200, True, False)


def test_health_follows_the_files(disk, library, site):
    load(library, [disk])
    assert site.get("/health").status_code == 200
    shutil.rmtree(library.store.folder)
    library.store.folder.mkdir()
    assert site.get("/health").status_code == 503


def test_modules_that_import_each_other_are_refused(tmp_path):
    (tmp_path / "a.js").write_text('import { b } from "./b.js";\n')
    (tmp_path / "b.js").write_text('import { a } from "./a.js";\n')
    with pytest.raises(ValueError, match="imports itself"):
        import_order(tmp_path, "a.js")


@pytest.mark.parametrize("area", ["", "/kiosk"])
def test_the_description_has_its_heading_only_if_there_is_one(library, site, stocked, area):
    put_book(library, "bare", ["太湖"])
    page = site.get(f"{area}/books/bare").text
    assert ("开始阅读" in page, "著录信息" in page) == (True, False)
    assert "著录信息" in stocked.get(f"{area}/books/{GAZETTEER}").text
