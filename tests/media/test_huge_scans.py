import io
import random
import sys

import pymupdf
import pytest
from PIL import Image, ImageChops, ImageStat

from tests.own import added
from viewer.collection.first_pages import FirstPages
from viewer.media import jpeg2000, openjpeg, regions
from viewer.media.page_pictures import stored_picture
from viewer.media.scans import parts, render
from viewer.media.sizes import NeedsTiles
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
    return max(ImageStat.Stat(ImageChops.difference(right.convert("RGB"), drawn.convert("RGB"))).mean)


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


def write_jpeg2000_page(file, mode="RGB", rotation=0, is_mirrored=False, **coding):
    """Gives a picture of the whole page beside it."""
    picture = Image.frombytes("RGB", (21, 13), random.Random(1).randbytes(21 * 13 * 3)).resize((421, 263))
    picture.convert(mode).save(packed := io.BytesIO(), "JPEG2000", **coding)
    with pymupdf.open(stream=stored_picture(packed.getvalue()).converted) as document:
        page = document[0]
        if is_mirrored:
            [contents] = page.get_contents()
            mirror = f"-1 0 0 1 {page.rect.width:f} 0 cm ".encode()
            document.update_stream(contents, mirror + document.xref_stream(contents))
        page.set_rotation(rotation)
        document.save(file)
    render(file, 0).save(file.with_suffix(".png"))
    return file.with_suffix(".png")


needs_openjpeg = pytest.mark.skipif(sys.platform == "win32", reason="Pillow hides its OpenJPEG there")
JPEG2000_PAGES = [
    {}, {"mode": "L"}, {"tile_size": (128, 128)}, {"no_jp2": True}, {"num_resolutions": 1},
    {"irreversible": True, "mct": 1, "quality_layers": [20, 5], "progression": "RPCL"},
    *({"rotation": degrees, "is_mirrored": mirrored} for degrees in (0, 90, 180, 270) for mirrored in (False, True)),
]  # fmt: skip


@needs_openjpeg
@pytest.mark.parametrize("page", JPEG2000_PAGES, ids=str)
def test_a_jpeg_2000_is_decoded_only_in_part(tmp_path, monkeypatch, page):
    whole = write_jpeg2000_page(file := tmp_path / "map.pdf", **page)
    width, height = Image.open(whole).size
    monkeypatch.setattr(regions, "HUGE_PIXELS", 0)
    monkeypatch.setattr(jpeg2000, "decode", None)
    monkeypatch.setattr(jpeg2000, "_PIECE_SIDE", 64)
    monkeypatch.setattr(parts, "_draw_by_rows", None)
    for part in [(30, 20, 200, 90), (width - 33, height - 7, 33, 7)]:
        assert difference(whole, file, (*part, *part[2:])) == 0
    for part in [(64, 32, 128, 192, 64, 96), (5, 8, 1, 8, 1, 4)]:
        assert difference(whole, file, part) < 8
    (tiles := tmp_path / "map-tiles.jpg").write_bytes(cut_tiles(file, 0))
    assert difference(whole, tiles, (30, 20, 200, 90, 200, 90)) < 5


def test_where_openjpeg_is_out_of_reach_a_jpeg_2000_is_cut_whole(tmp_path, monkeypatch):
    whole, part = write_jpeg2000_page(file := tmp_path / "map.pdf"), (30, 20, 200, 90, 200, 90)
    monkeypatch.setattr(regions, "HUGE_PIXELS", 0)
    monkeypatch.setattr(openjpeg, "_library", lambda: None)
    with pytest.raises(NeedsTiles):
        difference(whole, file, part)
    (tiles := tmp_path / "map-tiles.jpg").write_bytes(cut_tiles(file, 0))
    assert difference(whole, tiles, part) < 5


@needs_openjpeg
def test_part_of_a_damaged_jpeg_2000_is_a_picture_or_an_error():
    landscape((200, 150), 1).save(packed := io.BytesIO(), "JPEG2000", no_jp2=True, tile_size=(64, 64))
    chance, refused = random.Random(2), 0
    for _ in range(200):
        data = bytearray(packed.getvalue())
        for _ in range(3):
            # After the sizes, which `read_header` has vouched for.
            data[chance.randrange(51, chance.choice([200, len(data)]))] = chance.randrange(256)
        try:
            assert jpeg2000.decode_part(bytes(data[: chance.choice([None, 900])]), (10, 20, 110, 90), 0).size == (
                100,
                70,
            )
        except OSError:
            refused += 1
    assert 0 < refused < 200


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
