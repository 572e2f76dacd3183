import io
import random

import pymupdf
import pytest
from PIL import Image, ImageChops, ImageStat

from viewer.media.masters import picture_to_pdf, tiff_to_pdf
from viewer.media.scans import pdf_pages, probe, render, whole_pdfs
from viewer.messages import Problem
from viewer.sample.artwork import landscape


def page_of(image, kind="JPEG2000", change=lambda page: None, **options):
    stream = io.BytesIO()
    image.save(stream, kind, **options)
    with pymupdf.open() as document:
        page = document.new_page(width=image.width / 4, height=image.height / 4)
        page.insert_image(page.rect, stream=stream.getvalue())
        change(page)
        return document.tobytes(deflate=True)


def difference_from_mupdf(pdf, image):
    with pymupdf.open(stream=pdf) as document:
        drawn = document[0].get_pixmap(dpi=144)
    theirs = Image.frombytes("RGB", (drawn.width, drawn.height), drawn.samples)
    assert abs(image.width / image.height / (theirs.width / theirs.height) - 1) < 0.02
    small = [picture.convert("RGB").resize((48, 48), Image.Resampling.BOX) for picture in (image, theirs)]
    return max(ImageStat.Stat(ImageChops.difference(*small)).mean)


PICTURE = landscape((601, 851), 1)
CHANGES = {
    "plain": lambda page: None,
    "turned": lambda page: page.set_rotation(90),
    "upside down": lambda page: page.set_rotation(180),
    "turned back": lambda page: page.set_rotation(270),
    "cropped": lambda page: page.set_cropbox(pymupdf.Rect(0, 60, 100, 200)),
    "stamped": lambda page: page.draw_rect((10, 10, 120, 90), fill=(0, 0, 1)),
    "hidden text": lambda page: page.insert_text((20, 50), "hidden", render_mode=3),
    "inverted": lambda page: page.parent.xref_set_key(page.get_images()[0][0], "Decode", "[1 0 1 0 1 0]"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_page_looks_as_mupdf_draws_it(change):
    pdf = page_of(PICTURE, change=CHANGES[change], quality_layers=[20])
    assert difference_from_mupdf(pdf, render(pdf, "thumbnail")) < 2.5


@pytest.mark.parametrize(("kind", "mode"), [("JPEG", "RGB"), ("PNG", "1"), ("JPEG", "CMYK")])
def test_other_codings(kind, mode):
    pdf = page_of(PICTURE.convert(mode), kind)
    assert difference_from_mupdf(pdf, render(pdf, "screen")) < 4


@pytest.mark.parametrize("levels", [1, 2, 6])
@pytest.mark.parametrize("seed", range(4))
def test_odd_sizes_and_few_resolution_levels(seed, levels):
    width, height = (random.Random(seed + n).randrange(801, 1000) for n in (0, 9))
    pdf = page_of(Image.new("L", (width, height), 90), num_resolutions=levels)
    image = render(pdf, "thumbnail")
    assert (image.size, image.getextrema()) == ((-(-width // 4), -(-height // 4)), (90, 90))


def test_the_screen_size_is_the_smallest_level_of_1000_pixels_or_more():
    heights = [
        render(picture_to_pdf(Image.new("L", (200, h)), (300, 300)), "screen").height for h in (900, 1997, 2173, 4100)
    ]
    assert heights == [900, 1997, 1087, 1025]


@pytest.mark.parametrize("kind", ["JPEG2000", "JPEG", "PNG"])
@pytest.mark.parametrize("share", [0, 0.02, 0.5, 0.9])
def test_a_truncated_file_is_damaged_not_blank(kind, share):
    pdf = page_of(Image.effect_noise((400, 500), 40), kind)
    with pytest.raises(Problem):
        probe(pdf[: int(len(pdf) * share)])


def test_a_truncated_picture_in_a_sound_pdf_is_damaged():
    def cut(page):
        xref = page.get_images()[0][0]
        page.parent.update_stream(xref, page.parent.xref_stream_raw(xref)[:3000], compress=False)
        page.parent.xref_set_key(xref, "Filter", "/JPXDecode")

    with pytest.raises(Problem, match="picture inside"):
        probe(page_of(PICTURE, change=cut))


@pytest.mark.parametrize(
    ("mode", "fill", "grey"), [("1", 1, 255), ("L", 90, 90), ("I;16", 90 * 257, 90), ("RGBA", (0, 0, 0, 0), 255)]
)
def test_masters_of_each_depth(mode, fill, grey):
    stream = io.BytesIO()
    Image.new(mode, (300, 400), fill).save(stream, "TIFF", dpi=(300, 300))
    image = render(tiff_to_pdf(stream.getvalue())[0], "full")
    assert image.size == (300, 400)
    assert ImageStat.Stat(image.convert("L")).mean[0] == pytest.approx(grey, abs=2)


def test_a_picture_past_the_limit_is_refused_though_a_plain_one_covers_it(monkeypatch, tmp_path):
    with pymupdf.open() as document:
        page = document.new_page(width=100, height=100)
        for side in (200, 50):
            Image.new("L", (side, side), side).save(jpeg := io.BytesIO(), "JPEG")
            page.insert_image(page.rect, stream=jpeg.getvalue())
        data = document.tobytes()
    assert pdf_pages.probe(data) == pdf_pages.Scan(50, 50)
    monkeypatch.setattr(pdf_pages, "MOST_PIXELS", 10_000)
    with pytest.raises(Problem, match="more than 10,000 pixels"):
        pdf_pages.probe(data)
    (book := tmp_path / "志.pdf").write_bytes(data)
    assert "more than 10,000 pixels" in str(whole_pdfs.read_pages(book, range(1))[0].damage)
