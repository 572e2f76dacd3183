"""Pages that were loaded before their drawing was put right, and pages that are made from their masters."""

import pytest
from PIL import Image
from sqlalchemy import update

from tests.support import GAZETTEER, TRAVELS, assert_store_is_exact, rules
from viewer.collection import preferences
from viewer.collection.loading import load
from viewer.collection.models import Book, Page
from viewer.collection.upgrades import remeasure


def test_an_older_releases_address_leads_to_the_new_one(stocked):
    book = stocked.get(f"/api/books/{GAZETTEER}").json
    for address in (book["pages"][3]["image"], book["thumbnail"]):
        old = address.replace("v2", "")
        reply = stocked.get(old)
        assert (old != address, reply.location, "immutable" in reply.headers["Cache-Control"]) == (True, address, False)


def test_pages_are_measured_again_a_book_at_a_time_without_their_disk(disk, library, site):
    load(library, [disk])
    right = site.get(f"/api/books/{TRAVELS}").json
    with library.writing() as session:
        session.execute(update(Page).values(width=10, height=14))
        session.execute(update(Book).values(cover_width=10))
        preferences.put(session, "remeasure", {"after": 0})
    assert remeasure(library, seconds=0)
    assert [site.get(f"/api/books/{book}").json["pages"][0]["width"] for book in (GAZETTEER, TRAVELS)] == [372, 10]
    assert not remeasure(library)
    assert site.get(f"/api/books/{TRAVELS}").json == right
    with library.reading() as session:
        assert session.get_one(Book, 2).cover_width == 372


@pytest.mark.parametrize("together", [True, False], ids=["on one disk", "on a later disk"])
def test_a_damaged_pdf_is_made_again_from_its_tiff(together, disk, root, library, site, tmp_path):
    (root / "PDF" / TRAVELS / "T00002_00.pdf").write_bytes(b"%PDF-1.4 and no more")
    masters = (root if together else tmp_path / "later" / "01169000") / "TIFF" / TRAVELS
    masters.mkdir(parents=True, exist_ok=True)
    Image.new("L", (300, 400), 90).save(masters / "T00002_00.tif")
    report = load(library, [disk])
    assert rules(report, TRAVELS) == ["page-remade" if together else "page-unreadable"]
    if not together:
        load(library, [tmp_path / "later"])
    assert load(library, [disk]).outcomes[TRAVELS].status == "unchanged"
    (page,) = (page for page in site.get(f"/api/books/{TRAVELS}").json["pages"] if page["name"] == "T00002_00")
    assert (page["damaged"], page["width"], site.get(page["image"]).status_code) == (False, 300, 200)
    assert_store_is_exact(library)
