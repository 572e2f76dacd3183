"""Draws any stored file. This is what runs in the rendering processes."""

from pathlib import Path

from viewer.media.images import render_picture, to_jpeg
from viewer.media.regions import Region, draw_region
from viewer.media.strips import draw_strip

_PREVIEW_HEIGHT = 144


def draw(file: Path, variant: str, page: int | None = None) -> bytes:
    """`variant` is a size, with `-N` for a later page of a PDF; a `Region`'s or a strip's; or a video's second-height.

    `layer` gives no picture, but the page's text layer. `page` is an index within a PDF that is a whole book.
    """
    if variant.startswith("region"):
        return draw_region(file, Region.of(variant), page or 0)
    if variant.startswith("strip"):
        return draw_strip(file, page or 0, variant)
    if variant == "layer":
        from viewer.media.scans import packed_layer

        return packed_layer(file, page or 0)
    size, _, index = variant.partition("-")
    if page is not None:
        from viewer.media.scans import OPEN_BOOKS

        return to_jpeg(OPEN_BOOKS.render(file, size, page))
    if file.suffix == ".pdf":
        from viewer.media.scans import render

        return to_jpeg(render(file, size, int(index or 0)))
    if file.suffix == ".mp4":
        from viewer.media.videos import frame_at

        return to_jpeg(frame_at(file, int(size), int(index or _PREVIEW_HEIGHT)))
    return to_jpeg(render_picture(file.read_bytes(), size), quality=88)
