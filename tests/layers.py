"""PDFs whose text layers are drawn as real programs draw them."""

import io

import pymupdf

from tests.own import picture

ROWS = ["长滩村在县城西面三十里", "村民多种青茶和黄豆为生", "村口石门之外有一座风雨桥"]
TEXT = "\n".join(ROWS)
SIZE = 16


def put(page, x, y, words, size=SIZE, **options):
    page.insert_text((x, y), words, fontname="china-s", fontsize=size, **options)


def put_rows(page, rows=ROWS, x=40, y=60):
    for number, row in enumerate(rows):
        put(page, x, y + number * SIZE * 1.5, row)


def put_column(page, x, y, words, size=SIZE):
    for number, character in enumerate(words):
        put(page, x, y + number * size, character, size)


def put_scan(page):
    picture(page.number).save(scan := io.BytesIO(), "JPEG")
    page.insert_image(page.rect, stream=scan.getvalue(), keep_proportion=False)


def write_drawn(file, *draws):
    """Each of `draws` is given one page."""
    with pymupdf.open() as document:
        for draw in draws:
            draw(document.new_page(width=420, height=595))
        document.save(file, no_new_id=True)
    return file
