"""Whatever a page is made of, it is served as PyMuPDF draws it, and ordinary scans stay on the fast path."""

import io
import random

import pymupdf
import pytest
from PIL import Image, ImageChops, ImageStat

from tests.media.pdf_pages import ALTERING, CODINGS, HEIGHT, PICTURE, PLAIN, WIDTH, PageBuilder, page_with
from viewer.media import scans
from viewer.media.examining import examine_pdf
from viewer.media.regions import Region, draw_region
from viewer.media.sizes import LEAST_HEIGHTS


def as_mupdf_draws(pdf, size):
    with pymupdf.open(stream=pdf) as document:
        box = document[0].rect
        drawn = document[0].get_pixmap(matrix=pymupdf.Matrix(size[0] / box.width, size[1] / box.height))
    assert size[0] / size[1] == pytest.approx(box.width / box.height, rel=0.02)
    return Image.frombytes("RGB", (drawn.width, drawn.height), drawn.samples)


def difference(one, other):
    small = [picture.convert("RGB").resize((32, 32), Image.Resampling.BOX) for picture in (one, other)]
    return max(ImageStat.Stat(ImageChops.difference(*small)).mean)


def assert_as_mupdf_draws(pdf, folder):
    scan = scans.probe(pdf)
    right = as_mupdf_draws(pdf, (scan.width, scan.height))
    for size in LEAST_HEIGHTS:
        assert difference(scans.render(pdf, size), right) < 2.5, size
    (folder / "page.pdf").write_bytes(pdf)
    tile = draw_region(folder / "page.pdf", Region(64, 64, 256, 256, 128, 128, 0, False, "default", "png"))
    assert difference(Image.open(io.BytesIO(tile)), right.crop((64, 64, 320, 320))) < 2.5


@pytest.mark.parametrize("grey", [False, True])
@pytest.mark.parametrize("feature", PLAIN + CODINGS + ALTERING)
def test_each_feature_alone(feature, grey, tmp_path):
    assert_as_mupdf_draws(page_with([feature], grey), tmp_path)


@pytest.mark.parametrize("seed", range(60))
def test_features_in_combination(seed, tmp_path):
    chance = random.Random(seed)
    features = chance.sample(PLAIN, chance.randint(1, 4)) + chance.sample(ALTERING, chance.randint(0, 2))
    chance.shuffle(features)
    features = chance.sample(CODINGS, chance.randint(0, 1)) + features
    print(features)
    assert_as_mupdf_draws(page_with(features, grey=chance.random() < 0.5), tmp_path)


@pytest.mark.parametrize("grey", [False, True])
@pytest.mark.parametrize("features", [[], *([feature] for feature in PLAIN), PLAIN], ids="+".join)
def test_ordinary_scans_are_never_drawn_the_slow_way(features, grey, monkeypatch):
    monkeypatch.delattr(scans.pdf_pages, "_draw")
    assert sorted(scans.render(page_with(features, grey), "full").size) == [500, 700]


def layered(builder):
    """600 dpi text, in two small masks, over a background of 100 dpi."""
    builder.picture = PICTURE.resize((167, 233))
    builder.data, builder.coding = None, None
    builder.resource("XObject", "Text", builder.image(Image.new("1", (200, 100)), "/ImageMask true"))
    builder.content += " q 24 0 0 12 10 10 cm /Text Do Q q 24 0 0 12 50 90 cm /Text Do Q"


def strips(builder):
    builder.picture = PICTURE.resize((500, 35))
    builder.data, builder.coding = None, None
    builder.content = " ".join(f"q {WIDTH} 0 0 {HEIGHT / 20} 0 {n * HEIGHT / 20} cm /Scan Do Q" for n in range(20))


def with_fine_logo(builder):
    logo = builder.image(Image.new("L", (900, 900)), "/BitsPerComponent 8 /ColorSpace /DeviceGray")
    builder.resource("XObject", "Logo", logo)
    builder.content += " q 20 0 0 20 5 5 cm /Logo Do Q"


def half_as_many_rows(builder):
    builder.picture = PICTURE.resize((500, 350))
    builder.data, builder.coding = None, None


def coarse_and_stamped(builder):
    builder.picture = PICTURE.resize((250, 350))
    builder.data, builder.coding = None, None
    builder.visible_text()


def with_fine_stamp(builder):
    builder.resource("XObject", "Stamp", builder.image(Image.new("1", (160, 160)), "/ImageMask true"))
    builder.content += " q 10 0 0 10 5 5 cm /Stamp Do Q"


def over_its_recognised_text(builder):
    typeset(builder)
    builder.content += " q 118 0 0 165.2 1 1 cm /Scan Do Q"


def typeset(builder):
    coarse_and_stamped(builder)
    builder.content += f" BT /F 2 Tf 5 5 Td ({'type' * 30}) Tj ET"


@pytest.mark.parametrize(
    ("change", "height", "dpi"),
    [
        (layered, 1400, 600),
        (strips, 700, 300),
        (with_fine_logo, 700, 300),
        (with_fine_stamp, 700, 300),
        (over_its_recognised_text, 700, 152),
        (half_as_many_rows, 700, 150),
        (coarse_and_stamped, 700, 150),
        (typeset, 700, float("inf")),
    ],
)
def test_resolution_follows_from_how_pictures_are_placed(change, height, dpi):
    change(builder := PageBuilder())
    page = examine_pdf(builder.build())
    assert (page.size, page.dpi) == ((height * 5 // 7, height), pytest.approx(dpi, abs=1))
