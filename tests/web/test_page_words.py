"""The places of words, from a PDF's own text layer."""

import io

import pymupdf
import pytest
from PIL import Image

from tests.desk import open_desk
from tests.own import added, items
from tests.printed import BOOK, SIZE, TEXT, page_json, printed, write_book
from tests.support import shuying
from viewer.collection.loading import load
from viewer.media import recognition

without_the_extra = pytest.mark.skipif(recognition.is_installed(), reason="only without the extra [ocr]")


def loaded(library, tmp_path, pdf, text=TEXT):
    assert load(library, [write_book(tmp_path / "disk", [pdf], [text])]).succeeded


@pytest.mark.parametrize("vertical", [False, True], ids=["rows", "columns"])
def test_the_api_and_iiif_give_the_same_box_for_each_line_of_a_hit(library, site, tmp_path, vertical):
    page = printed(vertical=vertical)
    loaded(library, tmp_path, page.pdf(has_layer=True), TEXT.replace("异蛇", "異它"))
    assert page.covered(page_json(site, q="异它")["boxes"]) == ["异蛇"]
    found = page_json(site, q="白章触草 太医", characters=1)
    assert [page.covered(boxes) for boxes in found["hits"]] == [["白章", "触草"], ["太医"]]
    assert [place is None for place in found["characters"]] == [character == "\n" for character in TEXT]
    assert page_json(site, q="柳宗元")["boxes"] == []
    for path, key, target in (("search", "items", "target"), ("search/1", "resources", "on")):
        hits = site.get(f"/iiif/{BOOK}/{path}?q=白章触草").json[key]
        regions = [map(int, hit[target].partition("#xywh=")[2].split(",")) for hit in hits]
        boxes = [(x / SIZE[0], y / SIZE[1], (x + w) / SIZE[0], (y + h) / SIZE[1]) for x, y, w, h in regions]
        assert page.covered(boxes) == ["白章", "触草"]


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_boxes_are_on_the_page_as_it_is_shown_when_it_is_cropped_and_turned(library, site, tmp_path, turn):
    with pymupdf.open() as document:
        document.new_page()
        page = document.new_page(width=300, height=400)
        page.insert_text((70, 120), "永州", fontname="china-s", fontsize=30)
        page.set_cropbox((40, 60, 280, 380))
        page.set_rotation(turn)
        document.save(tmp_path / "志.pdf")
    added(library, tmp_path / "志.pdf")
    address = f"/api/books/{items(library)[0].id}"
    (box,) = site.get(f"{address}/pages/T00002_00?q=永州").json["boxes"]
    shown = Image.open(io.BytesIO(site.get(site.get(address).json["pages"][1]["image"]).data)).convert("L")
    ink = shown.point(lambda level: 255 * (level < 128)).getbbox()
    assert box == pytest.approx([edge / side for edge, side in zip(ink, shown.size * 2, strict=True)], abs=0.035)


def test_a_layer_is_read_once_and_again_if_its_cached_copy_was_cut_short(library, site, tmp_path):
    loaded(library, tmp_path, printed().pdf(has_layer=True))
    found = page_json(site, q="永州")
    (cached,) = library.home.glob("cache/*/*layer*")
    cached.write_bytes(cached.read_bytes()[:-9])
    assert page_json(site, q="永州") == found
    next(library.store.folder.rglob("*.pdf")).unlink()
    assert page_json(site, q="永州") == found


def test_a_result_shows_the_strip_of_the_scan_with_its_hit_marked(library, site, tmp_path):
    loaded(library, tmp_path, printed().pdf(has_layer=True))
    assert f'src="/strips/{BOOK}/T00001_00.jpg?q=' in site.get("/search?q=永州").text
    for word, side in (("永州", 0), ("白章", 1)):
        strip = Image.open(io.BytesIO(site.get(f"/strips/{BOOK}/T00001_00.jpg?q={word}").data))
        left, _, right, _ = strip.convert("HSV").getchannel("S").point(lambda level: 255 * (level > 100)).getbbox()
        assert (round((left + right) / 2 / strip.width), right - left) == (side, pytest.approx(60, abs=12))


@pytest.mark.parametrize(
    ("has_layer", "vertical", "shape"), [(True, False, "row"), (True, True, "column"), (False, False, "")]
)
@pytest.mark.parametrize("is_checked", [False, True], ids=["loaded", "checked first"])
def test_room_is_kept_only_for_an_expected_strip(library, site, tmp_path, has_layer, vertical, shape, is_checked):
    disk = write_book(tmp_path / "disk", [printed(vertical=vertical).pdf(has_layer=has_layer)], [TEXT])
    if is_checked:
        shuying(library.home, "check", disk)
        assert list(library.home.glob("cache/*/*pages.json"))
    assert load(library, [disk]).succeeded
    assert f'data-shape="{shape}"' in site.get("/search?q=永州").text


@pytest.mark.parametrize(
    ("has_layer", "text"), [(False, TEXT), (True, "孰知赋敛毒甚是乎故为说俟夫观民永州")], ids=["no layer", "another's"]
)
def test_places_that_are_not_known_are_not_guessed(library, site, tmp_path, has_layer, text):
    loaded(library, tmp_path, printed().pdf(has_layer=has_layer), text)
    found = page_json(site, q="永州")
    assert (found["boxes"], found["pending"], len(found["spans"])) == (None, False, 1)
    assert site.get(f"/strips/{BOOK}/T00001_00.jpg?q=永州").status_code == 204
    assert "#" not in site.get(f"/iiif/{BOOK}/search?q=永州").json["items"][0]["target"]


@without_the_extra
def test_without_the_extra_the_command_and_the_desk_say_what_it_would_add(tmp_path):
    done = shuying(tmp_path / "home", "--lang", "en", "ocr")
    assert (done.returncode, ".[ocr]" in done.output) == (2, True)
    with open_desk(tmp_path / "home") as desk:
        page = desk.admin.get("/staff/ocr?lang=en").text
        assert "hits are marked" in page and "not installed" in page and "Recognise the rest" not in page
        assert "pip" not in desk.admin.post("ocr").text
