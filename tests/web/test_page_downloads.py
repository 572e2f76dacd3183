import pymupdf
import pytest

from tests.own import added, items, write_pdf
from tests.support import GAZETTEER, INSIDE, RESTRICTED, open_library
from viewer.formats.copy_terms import forbids_copies
from viewer.web import create_app

PDF = f"/books/{GAZETTEER}/pages.pdf"


def test_a_run_of_pages_has_its_pictures_text_and_citation(stocked):
    reply = stocked.get(PDF, query_string={"from": "T00001_00", "to": "T00002_01"})
    assert "attachment" in reply.headers["Content-Disposition"]
    with pymupdf.open(stream=reply.data) as document:
        assert [len(page.get_images()) for page in document] == [1, 1, 1]
        words = "".join(document[0].get_text().split())
    assert "清溪镇在县城西南" in words
    assert "清溪镇志[M/OL].示例市:示例方志出版社,2009:1[" in words
    assert f"/books/{GAZETTEER}/read/T00001_00" in words


@pytest.mark.parametrize(
    ("query", "status"), [("", 400), ("from=T09999_00", 404), ("from=T00002_00&to=T00001_00", 400), ("from=%00", 400)]
)
def test_pages_that_are_not_a_run_are_refused(stocked, query, status):
    assert stocked.get(f"{PDF}?{query}").status_code == status


def test_an_in_library_book_is_not_copied_even_inside(stocked):
    assert stocked.get(f"/books/{RESTRICTED}/pages.pdf?from=T00001_00", environ_base=INSIDE).status_code == 403
    reader = stocked.get(f"/books/{RESTRICTED}/read/T00001_00", environ_base=INSIDE).text
    assert "pages.pdf" not in reader and "printed-pages" not in reader


@pytest.mark.parametrize(
    ("limit", "note", "statuses"),
    [(2, "", [200, 400]), (0, "", [403, 403]), (20, "授权范围：互联网\n禁止下载", [403, 403])],
    ids=["limited", "turned off", "forbidden"],
)
def test_the_limit_and_the_terms_hold(tmp_path, limit, note, statuses):
    write_pdf(tmp_path / "own" / "村志.pdf")
    if note:
        (tmp_path / "own" / "村志.txt").write_text(note, "utf-8")
    with open_library(tmp_path / "home", download_pages=limit) as library:
        added(library, tmp_path / "own")
        [book] = items(library)
        assert not book.restricted
        client = create_app(library.settings).test_client()
        address = f"/books/{book.id}/pages.pdf?from=T00001_00&to="
        assert [client.get(address + last).status_code for last in ("T00002_00", "T00003_00")] == statuses


@pytest.mark.parametrize(
    "terms",
    ["禁止下载", "不得列印", "仅供在线阅读", "可下载，不可打印", "是否允许下载：否", "下载须经许可", "No printing"],
)
def test_terms_that_do_not_plainly_allow_copies_forbid_them(terms):
    assert forbids_copies(terms)


@pytest.mark.parametrize("terms", ["互联网使用", "允许下载、打印", "据1936年铅印本复印", "打印稿", "Copyright 1990"])
def test_a_permission_or_a_word_on_the_original_does_not(terms):
    assert not forbids_copies(terms)
