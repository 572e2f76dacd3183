"""Draws any stored file. This is what runs in the rendering processes."""

from pathlib import Path

from PIL import Image

from viewer.media.images import render_picture, to_jpeg, to_phone_webp
from viewer.media.regions import Region, draw_region
from viewer.media.sizes import PHONE, TILES
from viewer.media.strips import draw_strip
from viewer.media.tiles import cut_tiles

_PREVIEW_HEIGHT = 144


def draw(file: Path, variant: str, page: int | None = None) -> bytes:
    """`variant` is a size, with `-N` for a later page of a PDF; a `Region`'s or a strip's; or a video's second-height.

    `layer` gives the page's text layer, and `tiles` all its tiles. `page` is an index within a whole book's PDF.
    """
    if variant.startswith("region"):
        return draw_region(file, Region.of(variant), page or 0)
    if variant.startswith("strip"):
        return draw_strip(file, page or 0, variant)
    if variant == TILES:
        return cut_tiles(file, page or 0)
    if variant == "layer":
        from viewer.media.scans import packed_layer

        return packed_layer(file, page)
    size, _, index = variant.partition("-")
    if file.suffix == ".mp4":
        from viewer.media.videos import frame_at

        return to_jpeg(frame_at(file, int(size), int(index or _PREVIEW_HEIGHT)))
    image = _picture(file, "screen" if size == PHONE else size, page, int(index or 0))
    return to_phone_webp(image) if size == PHONE else to_jpeg(image, 80 if file.suffix == ".pdf" else 88)


def _picture(file: Path, size: str, page: int | None, index: int) -> Image.Image:
    if file.suffix != ".pdf":
        return render_picture(file.read_bytes(), size)
    from viewer.media.scans import OPEN_BOOKS, render

    return render(file, size, index) if page is None else OPEN_BOOKS.render(file, size, page)
