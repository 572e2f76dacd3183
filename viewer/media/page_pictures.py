"""Pictures as a book's pages. Those that draw quickly are kept as they are; the others become PDFs or JPEGs."""

import io
import warnings
from pathlib import Path
from typing import NamedTuple

import pymupdf
from PIL import Image, TiffImagePlugin

from viewer.formats.memory import raise_if_out_of_memory
from viewer.media import images, jpeg2000, masters, scans, tiffs
from viewer.messages import Message, Problem

__all__: list[str] = []

_JPEG_2000 = (b"\0\0\0\x0cjP  ", b"\xff\x4f\xff\x51")
_EIGHTH = 3
_PHOTO_QUALITY = 92
_SUPERSTAR = b"HH"
_SUPERSTAR_ADVICE = Message(
    "it is in 超星's own PDG format, which only their reader opens. Ask the supplier for the pages as JPEG, TIFF or PDF"
)


class StoredPicture(NamedTuple):
    # None if the file itself is kept.
    converted: bytes | None
    suffix: str
    scan: scans.Scan


def stored_picture(data: bytes, converts: bool = True) -> StoredPicture:
    """Goes by the content. Without `converts` it gives the same verdict, and makes no PDF of a TIFF."""
    if data.startswith(b"%PDF"):
        return StoredPicture(None, ".pdf", scans.probe(data))
    if data.startswith(_JPEG_2000):
        pdf = _wrapped(data)
        return StoredPicture(pdf, ".pdf", scans.probe(pdf))
    if data.startswith(_SUPERSTAR):
        raise Problem(_SUPERSTAR_ADVICE)
    if data[4:8] == b"ftyp":
        image = images.decoded_picture(lambda: (_open_heif(data), 1))
        return StoredPicture(
            images.to_jpeg(image, _PHOTO_QUALITY) if converts else None, ".jpg", scans.Scan(*image.size)
        )
    image = images.decoded_picture(lambda: images.open_first_page(data), _EIGHTH)
    if image.info["suffix"] in (".tif", ".bmp") and converts:
        pdf = masters.picture_to_pdf(image, masters.usable_dpi(image))
        return StoredPicture(pdf, ".pdf", scans.probe(pdf))
    return StoredPicture(None, image.info["suffix"], scans.Scan(*image.info["size"]))


def _open_heif(data: bytes) -> Image.Image:
    """Its decoder is loaded only here, so that no other upload reaches it."""
    import pillow_heif

    return pillow_heif.HeifImageFile(io.BytesIO(data))  # type: ignore[no-untyped-call]


def render_stored(file: Path, index: int, size: str | int) -> Image.Image:
    """At a named size, or halved so many times."""
    is_pdf = file.suffix.strip().lower() == ".pdf"
    return scans.render(file, size, index) if is_pdf else images.render_picture(file.read_bytes(), size)


def _wrapped(data: bytes) -> bytes:
    """The codestream goes into the PDF untouched."""
    if not (header := jpeg2000.read_header(data)) or not min(header.size) > 0:
        raise Problem(Message("the file is damaged, or is not a picture"))
    width, height = header.size
    with pymupdf.open() as document:
        page = document.new_page(width=width * 72 / 300, height=height * 72 / 300)
        picture, contents = document.get_new_xref(), document.get_new_xref()
        colours = "/ColorSpace/DeviceGray" if header.channels == 1 else "/ColorSpace/DeviceRGB"
        described = f"{colours}/BitsPerComponent 8" if header.is_plain else ""
        document.update_object(picture, f"<</Type/XObject/Subtype/Image/Width {width}/Height {height}{described}>>")
        document.update_stream(picture, data, compress=False)
        document.xref_set_key(picture, "Filter", "/JPXDecode")
        document.update_object(contents, "<<>>")
        document.update_stream(contents, f"{page.rect.width:f} 0 0 {page.rect.height:f} 0 0 cm /Scan Do".encode())
        document.xref_set_key(page.xref, "Resources", f"<</XObject<</Scan {picture} 0 R>>>>")
        page.set_contents(contents)
        return bytes(document.tobytes(no_new_id=True))


def tiff_pages(file: Path) -> list[int]:
    """Gives the frames that are pages, reading only their headers. Empty if they cannot be listed."""
    try:
        with warnings.catch_warnings(action="ignore"), TiffImagePlugin.TiffImageFile(file) as tiff:
            return tiffs.book_frames(tiff)
    except Exception as error:  # Pillow raises many unrelated kinds for a bad file.
        raise_if_out_of_memory(error)
        return []


def stored_frame(file: Path, frame: int, converts: bool = True) -> StoredPicture:
    """For one page of a many-page TIFF, which may be too large to read whole."""
    with open(file, "rb") as stream:
        image = images.decoded_picture(lambda: (tiffs.open_frame(stream, frame), 1))
    if not converts:
        return StoredPicture(None, ".pdf", scans.Scan(*image.size))
    pdf = masters.picture_to_pdf(image, masters.usable_dpi(image))
    return StoredPicture(pdf, ".pdf", scans.probe(pdf))
