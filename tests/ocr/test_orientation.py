"""Which way up a page lies, and what is not its text. Needs the extra [ocr]."""

import contextlib
import io
import random

import pymupdf
import pytest
from PIL import Image, ImageDraw

from tests.layers import put, write_drawn
from tests.own import added, items
from tests.printed import LINES, SIZE, printed, write_book
from tests.support import shuying
from viewer.collection.loading import load
from viewer.formats.page_lines import enclosing
from viewer.media.recognition import Recognisers

STAMP = "本书由长滩县图书馆地方文献部于二〇二四年扫描，共计一册，保存完好。"


@pytest.fixture(scope="module")
def recognise(tmp_path_factory):
    file = tmp_path_factory.mktemp("turned") / "page.png"
    with contextlib.closing(Recognisers()) as recognisers:
        yield lambda image: image.save(file) or recognisers.recognise(file)


@pytest.mark.parametrize(("is_vertical", "degrees"), [(False, 180), (False, 90), (False, 270), (True, 180)])
def test_a_turned_page_is_read_in_its_order_and_marked_where_it_lies(recognise, is_vertical, degrees):
    page = printed(vertical=is_vertical)
    lines = recognise(page.image.rotate(degrees, expand=True))
    assert [line.text[:2] for line in lines] == [line[:2] for line in LINES]
    _, x, y = page.middles[0]
    x, y = {90: (y, 1 - x), 180: (1 - x, 1 - y), 270: (1 - y, x)}[degrees]
    left, top, right, bottom = enclosing(lines[0].boxes[:1])
    assert left < x < right and top < y < bottom


def test_specks_are_no_text_but_a_short_title_is(recognise):
    pen, places = ImageDraw.Draw(specked := Image.new("L", SIZE, 245)), random.Random(1)
    for _ in range(25):
        x, y = places.randrange(SIZE[0]), places.randrange(SIZE[1])
        pen.line([(x + places.randrange(40), y + places.randrange(40)) for _ in range(4)], 20, 3)
    assert (recognise(specked), [line.text for line in recognise(printed(["永州志"]).image)]) == ([], ["永州志"])


def stamped(lines):
    def draw(page):
        printed(lines).image.save(scan := io.BytesIO(), "PNG")
        page.insert_image(page.rect, stream=scan.getvalue())
        put(page, 20, 580, STAMP, 9)

    return draw


def test_a_scan_under_a_stamp_is_recognised_in_one_pdf_or_in_one_for_each_page(library, site, tmp_path):
    draws = [stamped(LINES[:3]), stamped(LINES[2:])]
    added(library, write_drawn(tmp_path / "村志.pdf", *draws))
    pages = [pymupdf.open(write_drawn(tmp_path / f"{n}.pdf", draw)).tobytes() for n, draw in enumerate(draws)]
    load(library, [write_book(tmp_path / "disk", pages)])
    assert shuying(library.home, "ocr").returncode == 0
    found = site.get("/api/search?q=永州之野").json["items"]
    assert sorted(hit["id"] for hit in found) == sorted(item.id for item in items(library))
