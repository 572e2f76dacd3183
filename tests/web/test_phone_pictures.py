import io

import pytest
from PIL import Image, ImageChops, ImageStat

from tests.own import added, items
from viewer.media import regions
from viewer.sample.artwork import landscape
from viewer.web import create_app


@pytest.fixture
def book(library, tmp_path):
    (tmp_path / "图").mkdir()
    for number in (1, 2):
        landscape((2000, 3000), number).save(tmp_path / "图" / f"{number}.jpg", quality=90)
    added(library, tmp_path / "图")
    app = create_app(library.settings)
    yield app.test_client(), items(library)[0].id
    app.extensions["library"].close()


def test_a_phones_picture_is_smaller_and_the_same_from_the_cache(book):
    client, key = book
    screen = client.get(f"/api/books/{key}").json["pages"][0]["image"]
    drawn, cached = (client.get(screen.replace("screen.jpg", "phone.webp")) for _ in range(2))
    assert (drawn.mimetype, cached.mimetype, drawn.data) == ("image/webp", "image/webp", cached.data)
    assert Image.open(io.BytesIO(drawn.data)).format == "WEBP"
    assert len(drawn.data) < len(client.get(screen).data) / 2


def test_part_of_a_huge_scan_is_what_decoding_all_of_it_gives(tmp_path, monkeypatch):
    landscape((2000, 3000), 1).save(file := tmp_path / "map.jpg", quality=90)
    region = regions.Region(512, 1024, 1024, 512, 512, 256, 0, False, "default", "png")
    whole = regions.draw_region(file, region)
    monkeypatch.setattr(regions, "_MOST_KEPT_PIXELS", 1000)
    monkeypatch.setattr(regions, "_level", None)
    pictures = (Image.open(io.BytesIO(data)).convert("RGB") for data in (whole, regions.draw_region(file, region)))
    assert max(ImageStat.Stat(ImageChops.difference(*pictures)).mean) < 2


def test_a_huge_scan_in_another_coding_is_decoded_once_for_all_its_parts(library, tmp_path):
    picture = Image.new("L", (8000, 4000), 255)
    picture.paste(0, (4000, 0, 8000, 4000))
    picture.save(file := tmp_path / "map.png", compress_level=1)
    for left, shade in ((0, 255), (5000, 0)):
        region = regions.Region(left, 512, 256, 256, 256, 256, 0, False, "gray", "png")
        part = Image.open(io.BytesIO(library.pictures.jpeg(file, "a" * 64, region.variant)))
        assert part.getextrema() == (shade, shade)
        picture.transpose(Image.Transpose.FLIP_LEFT_RIGHT).save(file, compress_level=1)
