"""Follows MuPDF through a page without decoding anything, and records all that it would draw."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import pymupdf
from pymupdf import mupdf

from viewer.media import jpeg2000

__all__: list[str] = []

_CODINGS = {
    mupdf.FZ_IMAGE_JPX: "JPXDecode", mupdf.FZ_IMAGE_JPEG: "DCTDecode", mupdf.FZ_IMAGE_FAX: "CCITTFaxDecode",
    mupdf.FZ_IMAGE_JBIG2: "JBIG2Decode", mupdf.FZ_IMAGE_FLATE: "FlateDecode", mupdf.FZ_IMAGE_LZW: "LZWDecode",
    mupdf.FZ_IMAGE_RLD: "RunLengthDecode",
}  # fmt: skip
_FOLLOWED = (
    "fill_image", "fill_image_mask", "clip_image_mask", "fill_text", "stroke_text", "fill_path", "stroke_path",
    "fill_shade", "clip_path", "clip_stroke_path", "clip_text", "clip_stroke_text", "pop_clip", "begin_mask",
    "begin_group", "end_group", "begin_tile", "end_tile", "set_default_colorspaces", "ignore_text",
)  # fmt: skip


@dataclass
class Placement:
    """One picture or mask, where it is drawn."""

    width: int
    height: int
    depth: int
    coding: str
    # From its own unit square to the page as it is shown, in points.
    matrix: pymupdf.Matrix
    # The share of the page that it covers.
    coverage: float
    is_mask: bool
    # Its JPEG 2000 file, and the colours that its samples stand for.
    jpeg2000: bytes | None = None
    colours: pymupdf.Colorspace | None = None
    # True if it lies exactly on the page, opaque and unclipped, with its samples as they are.
    is_plain: bool = False
    # Its JPEG file.
    jpeg: bytes | None = None

    @property
    def pixels_per_point(self) -> tuple[float, float]:
        matrix = self.matrix
        return self.width / math.hypot(matrix.a, matrix.b), self.height / math.hypot(matrix.c, matrix.d)


@dataclass
class Drawn:
    """What can be seen on a page. Whatever a plain picture covers is left out."""

    placements: list[Placement] = field(default_factory=list)
    characters: int = 0
    shapes: int = 0
    hides_pictures: bool = False
    # These two count what is unseen too.
    has_text: bool = False
    largest_pixels: int = 0

    @property
    def plain_picture(self) -> Placement | None:
        """Gives the picture, if the page is that and nothing else."""
        is_alone = len(self.placements) == 1 and not (self.characters or self.shapes)
        return self.placements[0] if is_alone and self.placements[0].is_plain else None


def trace(page: pymupdf.Page) -> Drawn:
    """Forms, layers, annotations, the crop box, rotation and the user unit are all MuPDF's to apply."""
    device = _Tracer(page.rect)
    mupdf.fz_run_page(page.this, device, mupdf.FzMatrix(), mupdf.FzCookie())
    mupdf.fz_close_device(device)
    return device.drawn


class _Tracer(mupdf.FzDevice2):  # type: ignore[misc]
    def __init__(self, page: pymupdf.Rect) -> None:
        super().__init__()
        for name in _FOLLOWED:
            getattr(self, f"use_virtual_{name}")()
        self.drawn, self._page = Drawn(), page
        # A page's size is often rounded to whole points, and its picture's is not.
        self._slack = min(1, max(page.width, page.height) / 500)
        # For each open clip, mask, group or pattern, whether it leaves what is drawn in it unchanged.
        self._open: list[bool | Literal["if grey"]] = []
        self._default_colours: dict[str, pymupdf.Colorspace] = {}

    def fill_image(self, _: Any, image: Any, matrix: Any, alpha: float, *rest: Any) -> None:
        if not alpha or not (placed := self._place(image, matrix, is_mask=False)):
            return
        is_altered = image.mask or image.use_colorkey or image.use_decode or alpha < 1 or not all(self._open)
        if "if grey" in self._open:
            is_altered = is_altered or not (
                image.colorspace and mupdf.ll_fz_colorspace_is_device_gray(image.colorspace)
            )
        placed.is_plain = not is_altered and self._lies_on_page(placed.matrix)
        if placed.coding == "JPXDecode":
            placed.jpeg2000 = _packed_bytes(image)
        elif placed.coding == "DCTDecode":
            placed.jpeg = _packed_bytes(image)
        if image.colorspace:
            colours = _kept(image.colorspace)
            placed.colours = self._default_colours.get(colours.name, colours)
        if placed.is_plain and not _may_have_alpha(placed):
            hides_pictures = len(self.drawn.placements) > 1
            self.drawn = replace(self.drawn, placements=[placed], characters=0, shapes=0, hides_pictures=hides_pictures)
        elif not is_altered and placed.coverage > 0.9 and self.drawn.characters:
            # Recognised text under a scan. At most its edges show, so the page is not one of type.
            self.drawn.shapes, self.drawn.characters = self.drawn.shapes + 1, 0

    def fill_image_mask(self, _: Any, image: Any, matrix: Any, *rest: Any) -> None:
        self._place(image, matrix, is_mask=True)

    def clip_image_mask(self, _: Any, image: Any, matrix: Any, *rest: Any) -> None:
        self._place(image, matrix, is_mask=True)
        self._open.append(False)

    def fill_text(self, _: Any, text: Any, matrix: Any, colours: Any, colour: Any, alpha: float, *rest: Any) -> None:
        self.drawn.has_text = True
        span = text.head
        while span and alpha:
            self.drawn.characters += span.len
            span = span.next

    def ignore_text(self, *_: Any) -> None:
        self.drawn.has_text = True

    def clip_path(self, _: Any, path: Any, even_odd: int, matrix: Any, *rest: Any) -> None:
        box = mupdf.ll_fz_bound_path(path, None, matrix)
        reach = pymupdf.Rect(box.x0 - self._slack, box.y0 - self._slack, box.x1 + self._slack, box.y1 + self._slack)
        self._open.append(bool(mupdf.ll_fz_path_is_rect(path, matrix)) and reach.contains(self._page))

    def begin_group(
        self, _: Any, area: Any, colours: Any, isolated: int, knockout: int, blend: int, alpha: float
    ) -> None:
        if blend or alpha < 1:
            self._open.append(False)
        elif colours and mupdf.ll_fz_colorspace_is_device_gray(colours):
            self._open.append("if grey")
        else:
            self._open.append(not colours or bool(mupdf.ll_fz_colorspace_is_rgb(colours)))

    def begin_tile(self, *_: Any) -> int:
        self._open.append(False)
        return 0  # Not in a cache, so its content follows.

    def set_default_colorspaces(self, _: Any, defaults: Any) -> None:
        self._default_colours = {
            "DeviceGray": _kept(mupdf.ll_fz_default_gray(defaults)),
            "DeviceRGB": _kept(mupdf.ll_fz_default_rgb(defaults)),
        }

    def _add_shape(self, *_: Any) -> None:
        self.drawn.shapes += 1

    def _open_altering(self, *_: Any) -> None:
        self._open.append(False)

    def _close(self, *_: Any) -> None:
        del self._open[-1:]

    stroke_text = fill_path = stroke_path = fill_shade = _add_shape
    clip_stroke_path = clip_text = clip_stroke_text = begin_mask = _open_altering
    pop_clip = end_group = end_tile = _close

    def _place(self, image: Any, given: Any, *, is_mask: bool) -> Placement | None:
        matrix = pymupdf.Matrix(given.a, given.b, given.c, given.d, given.e, given.f)
        seen = (pymupdf.Rect(0, 0, 1, 1) * matrix) & self._page
        if seen.is_empty or not matrix.a * matrix.d - matrix.b * matrix.c:
            return None
        packed = mupdf.ll_fz_compressed_image_buffer(image)
        coding = _CODINGS.get(packed.params.type, "") if packed else ""
        placed = Placement(
            image.w, image.h, image.bpc, coding, matrix, seen.get_area() / self._page.get_area(), is_mask
        )
        self.drawn.placements.append(placed)
        self.drawn.largest_pixels = max(self.drawn.largest_pixels, image.w * image.h)
        return placed

    def _lies_on_page(self, matrix: pymupdf.Matrix) -> bool:
        """Whether each of its corners is on one of the page's, whichever way up."""
        page, (a, b, c, d, e, f) = self._page, (matrix.a, matrix.b, matrix.c, matrix.d, matrix.e, matrix.f)
        return all(
            min(abs(x - page.x0), abs(x - page.x1)) <= self._slack
            and min(abs(y - page.y0), abs(y - page.y1)) <= self._slack
            for x, y in ((e, f), (a + e, b + f), (c + e, d + f), (a + c + e, b + d + f))
        )


def _packed_bytes(image: Any) -> Any:
    return mupdf.ll_fz_buffer_extract_copy(mupdf.ll_fz_compressed_image_buffer(image).buffer)


def _may_have_alpha(placed: Placement) -> bool:
    header = jpeg2000.read_header(placed.jpeg2000) if placed.jpeg2000 else None
    return bool(header and header.has_alpha)


def _kept(colours: Any) -> pymupdf.Colorspace:
    """MuPDF lends it only for the length of a call."""
    return pymupdf.Colorspace(mupdf.FzColorspace(mupdf.ll_fz_keep_colorspace(colours)))
