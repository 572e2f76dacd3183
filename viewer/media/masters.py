"""Makes a page's service PDF from its TIFF master, where the delivery has none."""

import io
import warnings

import pymupdf
from PIL import Image, ImageOps

from viewer.media.scans import MOST_PIXELS
from viewer.messages import Message, Problem

_COMPRESSION = {"L": 15, "RGB": 30}
# Small pictures are not compressed below this, which would only blur them.
_LEAST_BYTES = 150_000


def tiff_to_pdf(data: bytes) -> bytes:
    try:
        with warnings.catch_warnings(action="ignore"):
            opened = Image.open(io.BytesIO(data), formats=["TIFF", "JPEG", "PNG"])
            if opened.width * opened.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            across, down = (float(dots) for dots in opened.info.get("dpi", (0, 0)))
            image = plain_colours(ImageOps.exif_transpose(opened))
    except Image.DecompressionBombError:
        raise Problem(Message("its picture has more than {pixels:,} pixels", pixels=MOST_PIXELS)) from None
    except Exception:  # Pillow raises many unrelated kinds for a bad file.
        raise Problem(Message("the file is damaged, or is not a TIFF")) from None
    return picture_to_pdf(image, (across, down) if across >= 50 and down >= 50 else (300, 300))


def plain_colours(image: Image.Image) -> Image.Image:
    """The picture as black and white, 8-bit grey or RGB, on white where it was transparent."""
    if image.mode.startswith("I"):
        return image.convert("I").point(lambda value: value / 257).convert("L")
    if image.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")
    return image.convert(image.mode if image.mode in ("1", "L") else "RGB")


def picture_to_pdf(image: Image.Image, dpi: tuple[float, float], compression: float | None = None) -> bytes:
    """One page in the standard's service format: JPEG 2000 in a PDF. Black and white stays lossless."""
    stream = io.BytesIO()
    if image.mode == "1":
        image.save(stream, "PNG")
    else:
        raw_bytes = image.width * image.height * len(image.mode)
        ratio = compression or max(1, min(_COMPRESSION[image.mode], raw_bytes / _LEAST_BYTES))
        image.save(stream, "JPEG2000", quality_layers=[ratio], irreversible=True, mct=int(image.mode == "RGB"))
    with pymupdf.open() as document:
        page = document.new_page(width=image.width * 72 / dpi[0], height=image.height * 72 / dpi[1])
        page.insert_image(page.rect, stream=stream.getvalue(), keep_proportion=False)
        return bytes(document.tobytes(deflate=True, no_new_id=True))
