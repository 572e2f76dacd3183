import io

import pytest
from PIL import Image, ImageChops, ImageStat

from tests.own import added
from viewer.collection.first_pages import FirstPages
from viewer.media import regions
from viewer.media.tiles import cut_tiles
from viewer.sample.artwork import landscape

# Within a tile, across four, at the odd last edge, and all of it very small.
PARTS = [(100, 50, 600, 400, 600, 400), (512, 768, 1024, 512, 512, 256), (2000, 1000, 53, 301, 14, 76)]
WHOLE = (0, 0, 2053, 1301, 103, 65)


def difference(scan, source, part):
    """Between what is drawn from `source`, and that part of the whole scan."""
    left, top, across, down, *size = part
    right = Image.open(scan).resize(size, Image.Resampling.LANCZOS, (left, top, left + across, top + down))
    drawn = Image.open(io.BytesIO(regions.draw_region(source, regions.Region(*part, 0, False, "default", "png"))))
    return max(ImageStat.Stat(ImageChops.difference(right, drawn)).mean)


@pytest.fixture
def scan(tmp_path):
    picture = landscape(WHOLE[2:4], 1)
    for left in range(0, picture.width, 97):
        picture.paste((0, 0, 0), (left, 0, left + 40, picture.height))
    picture.save(tmp_path / "map.jpg", quality=95)
    picture.save(tmp_path / "map.png", compress_level=1)
    return tmp_path / "map.png"


@pytest.mark.parametrize("suffix", [".jpg", ".png"])
def test_tiles_give_what_decoding_the_whole_scan_does(scan, suffix):
    (tiles := scan.with_name("map-tiles.jpg")).write_bytes(cut_tiles(scan.with_suffix(suffix), 0))
    assert max(difference(scan, tiles, part) for part in (*PARTS, WHOLE)) < 5


def test_a_jpeg_with_no_tiles_yet_is_decoded_by_rows(scan, monkeypatch):
    monkeypatch.setattr(regions, "HUGE_PIXELS", 1000)
    monkeypatch.setattr(regions, "_level", None)
    assert difference(scan, scan.with_suffix(".jpg"), PARTS[1]) < 5


def write_half_black(file):
    picture = Image.new("L", (8000, 4000), 255)
    picture.paste(0, (4000, 0, 8000, 4000))
    picture.save(file, compress_level=1)


def shades_at(library, file, stored, left):
    region = regions.Region(left, 512, 256, 256, 256, 256, 0, False, "gray", "png")
    return Image.open(io.BytesIO(library.pictures.jpeg(file, stored, region.variant))).getextrema()


def test_a_huge_scan_in_another_coding_is_decoded_once_for_all_its_parts(library, tmp_path):
    write_half_black(file := tmp_path / "map.png")
    assert shades_at(library, file, "a" * 64, 0) == (255, 255)
    file.unlink()
    assert shades_at(library, file, "a" * 64, 5000) == (0, 0)


def test_a_new_map_is_cut_into_tiles_before_anyone_asks(library, tmp_path):
    (tmp_path / "图").mkdir()
    write_half_black(tmp_path / "图" / "1.png")
    landscape((200, 300), 1).save(tmp_path / "图" / "2.jpg")
    added(library, tmp_path / "图")
    ahead = FirstPages(library)
    for _ in range(3):
        ahead.draw_some(600)
    [file] = library.store.folder.rglob("*.png")
    file.unlink()
    assert shades_at(library, file, file.name, 5000) == (0, 0)
