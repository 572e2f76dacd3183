"""Ordinary pictures: covers, banners, portraits and illustrations."""

import io
import warnings
from collections.abc import Callable

from PIL import ExifTags, Image, ImageCms, ImageOps, TiffImagePlugin, UnidentifiedImageError

from viewer.formats.memory import raise_if_out_of_memory
from viewer.media import tiffs
from viewer.media.sizes import halved, halvings_for, phone_size
from viewer.messages import Message, Problem

__all__ = ["MOST_BYTES", "MOST_PIXELS", "Image", "open_picture", "render_picture", "to_jpeg"]

MOST_BYTES = 256 * 1024**2
# An A0 map at 400 dpi is 248 million pixels.
MOST_PIXELS = 400_000_000
Image.MAX_IMAGE_PIXELS = MOST_PIXELS
_SUFFIXES = {
    "JPEG": ".jpg",
    "MPO": ".jpg",
    "PNG": ".png",
    "GIF": ".gif",
    "BMP": ".bmp",
    "TIFF": ".tif",
    "WEBP": ".webp",
}


def open_picture(data: bytes) -> Image.Image:
    """Decoded, upright, and in plain colours. Its `info` has what the file itself was."""
    return decoded_picture(lambda: open_first_page(data))


def decoded_picture(open_page: Callable[[], tuple[Image.Image, int]], size: str | int = 0) -> Image.Image:
    """A JPEG is decoded no finer than `size` needs. `info["size"]` is that of the whole picture."""
    try:
        with warnings.catch_warnings(action="ignore"):
            opened, frames = open_page()
            if opened.width * opened.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            across, down = (float(dpi) if dpi > 0 else 0 for dpi in opened.info.get("dpi", (0, 0)))
            is_turned = opened.getexif().get(ExifTags.Base.Orientation, 1) > 4
            whole = _draft(opened, size, is_turned) if opened.format in ("JPEG", "MPO") else None
            is_deep = (
                tiffs.bits_of(opened) > 8
                if isinstance(opened, TiffImagePlugin.TiffImageFile)
                else "deep" in opened.info
            )
            image = ImageOps.exif_transpose(opened)
            if isinstance(opened, TiffImagePlugin.TiffImageFile) and image.mode[0] in "IF":
                image = tiffs.to_eight_bits(image, opened)
            image = _plain_colours(_in_srgb(image, opened.info.get("icc_profile")))
    except Image.DecompressionBombError:
        raise Problem(Message("its picture has more than {pixels:,} pixels", pixels=MOST_PIXELS)) from None
    except Exception as error:  # Pillow raises many unrelated kinds for a bad file.
        raise_if_out_of_memory(error)
        raise Problem(Message("the file is damaged, or is not a picture")) from None
    image.info = {"suffix": _SUFFIXES.get(str(opened.format)), "mode": opened.mode, "frames": frames}
    image.info.update(dpi=(down, across) if is_turned else (across, down), is_deep=is_deep)
    image.info.update(compression=opened.info.get("compression"), size=whole or image.size)
    return image


def _draft(jpeg: Image.Image, size: str | int, is_turned: bool) -> tuple[int, int]:
    width, height = (jpeg.height, jpeg.width) if is_turned else jpeg.size
    if halvings := size if isinstance(size, int) else halvings_for(width, height, size):
        jpeg.draft(None, (max(1, jpeg.width >> halvings), max(1, jpeg.height >> halvings)))
    return width, height


def open_first_page(data: bytes) -> tuple[Image.Image, int]:
    try:
        opened = Image.open(io.BytesIO(data), formats=[name for name in _SUFFIXES if name != "MPO"])
    except UnidentifiedImageError:
        if not data.startswith(tuple(TiffImagePlugin.PREFIXES)):
            raise
        return tiffs.open_deep_colour(data, MOST_PIXELS), 1
    if isinstance(opened, TiffImagePlugin.TiffImageFile):
        tiff, pages = tiffs.seek_first_page(opened, data)
        return tiffs.open_deep_colour(data, MOST_PIXELS) if tiffs.is_short_colour(tiff) else tiff, pages
    return opened, getattr(opened, "n_frames", 1)


def _in_srgb(image: Image.Image, profile: bytes | None) -> Image.Image:
    """A profile that cannot be read, or is for other channels, is ignored as browsers ignore it."""
    if profile and image.mode in ("P", "LA"):
        image = _plain_colours(image).convert("RGB" if image.mode == "P" else "L")
    if not profile or image.mode not in ("L", "RGB", "RGBA", "CMYK"):
        return image
    try:
        # A grey profile is only a curve, so 256 greys are converted in place of the picture.
        given = Image.frombytes("L", (256, 1), bytes(range(256))) if image.mode == "L" else image
        mode = "RGBA" if image.mode == "RGBA" else "RGB"
        shown = ImageCms.profileToProfile(given, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode=mode)
    except ImageCms.PyCMSError:
        return image
    assert shown
    return image.point(list(shown.convert("L").tobytes())) if image.mode == "L" else shown


def _plain_colours(image: Image.Image) -> Image.Image:
    """Black and white, 8-bit grey or RGB, on white where it was transparent."""
    if image.mode.startswith("I"):
        return image.convert("I").point(lambda value: value / 257).convert("L")
    if image.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")
    return image.convert(image.mode if image.mode in ("1", "L") else "RGB")


def render_picture(data: bytes, size: str | int) -> Image.Image:
    """At a named size, or halved so many times."""
    image = decoded_picture(lambda: open_first_page(data), size)
    width, height = image.info["size"]
    halvings = size if isinstance(size, int) else halvings_for(width, height, size)
    image = image.convert("L") if image.mode == "1" else image
    return image.resize((halved(width, halvings), halved(height, halvings)), Image.Resampling.LANCZOS, reducing_gap=2)


def to_jpeg(image: Image.Image, quality: int = 80) -> bytes:
    out = io.BytesIO()
    image.save(out, "JPEG", quality=quality)
    return out.getvalue()


def to_phone_webp(image: Image.Image) -> bytes:
    """The second-quickest method takes a third of the usual one's time, for a twentieth more bytes."""
    small = image.resize(phone_size(*image.size), Image.Resampling.LANCZOS, reducing_gap=2)
    small.save(out := io.BytesIO(), "WEBP", quality=50, method=2)
    return out.getvalue()
