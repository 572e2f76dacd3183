"""How a page or a video looks, reduced so that two copies of it can be compared."""

from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageChops, ImageFilter, ImageStat

from viewer.media import images, page_pictures, scans, tiffs
from viewer.media.videos import frame_at, loudness_picture, probe_video

__all__: list[str] = []

_SIDE, _MOMENTS = 320, 5
# In levels of 255. Saving a scan again, even smaller, stays under the first. Another word on a page does not.
_MOST_AT_ANY_SPOT, _MOST_IF_TEXTS_DIFFER = 24, 4
_MOST_SHARE_OF_INK = 0.25
_BLANK_RANGE = 16


class Sheet(NamedTuple):
    """A page of a PDF, a picture, a frame of a TIFF, or a video."""

    file: Path
    page: int | None = None
    is_video: bool = False


class Appearance(NamedTuple):
    # A video's is several moments, side by side.
    picture: Image.Image
    # Its width over its height, or a video's seconds.
    measure: float
    text: str = ""

    @property
    def is_blank(self) -> bool:
        seen = ImageStat.Stat(self.picture)
        is_paper_or_black = min(seen.mean) > 160 or max(seen.mean) < 24
        return is_paper_or_black and all(lightest - darkest < _BLANK_RANGE for darkest, lightest in seen.extrema)

    def is_like(self, other: "Appearance") -> bool:
        """Says whether no spot differs. A page that was scanned again, or blacked out in part, is another page."""
        if self.picture.size != other.picture.size or abs(self.measure / other.measure - 1) > 0.02:
            return False
        if self.is_blank:
            return other.is_blank and self.text == other.text
        gaps = ImageChops.difference(self.picture, other.picture)
        most = _MOST_IF_TEXTS_DIFFER if self.text and other.text and self.text != other.text else _MOST_AT_ANY_SPOT
        worst = max(high for _, high in ImageStat.Stat(gaps).extrema)
        if worst <= _MOST_IF_TEXTS_DIFFER or worst > most:
            return worst <= most
        # Faint print differs little at any spot, so the difference is also weighed against all that the page has.
        grey = self.picture.convert("L")
        ink = ImageChops.difference(grey, Image.new("L", grey.size, ImageStat.Stat(grey).median[0]))
        return ImageStat.Stat(gaps.convert("L")).sum[0] <= _MOST_SHARE_OF_INK * ImageStat.Stat(ink).sum[0]


def appearance_of(sheet: Sheet) -> Appearance:
    if sheet.is_video:
        return _of_video(sheet.file)
    text = ""
    if sheet.file.suffix.strip().lower() == ".pdf":
        with scans.open_page(sheet.file, sheet.page or 0) as page:
            text = scans.layer_of(page).text or ""
    image = first_sight(sheet.file, sheet.page)
    return Appearance(_reduced(image, _SIDE), image.width / image.height, text)


def first_sight(file: Path, index: int | None, size: str = "screen") -> Image.Image:
    """Draws a page of a file that need not be in the library."""
    if file.suffix.strip().lower() == ".pdf":
        return scans.render(file, size, index or 0)
    if index is not None:
        with open(file, "rb") as stream:
            return images.decoded_picture(lambda: (tiffs.open_frame(stream, index), 1)).convert("RGB")
    if wrapped := page_pictures.stored_picture(data := file.read_bytes(), converts=False).converted:
        return scans.render(wrapped, size)
    return images.render_picture(data, size)


def _of_video(file: Path) -> Appearance:
    video, side = probe_video(file, or_sound=True), _SIDE // 2
    seconds = video.seconds
    if not video.width:
        return Appearance(loudness_picture(file, side * _MOMENTS, side), max(seconds, 0.001))
    strip = Image.new("RGB", (side * _MOMENTS, side))
    for moment in range(_MOMENTS):
        frame = frame_at(file, seconds * (moment + 0.5) / _MOMENTS, _SIDE)
        strip.paste(_reduced(frame, side), (side * moment, 0))
    return Appearance(strip, max(seconds, 0.001))


def _reduced(image: Image.Image, side: int) -> Image.Image:
    return image.convert("RGB").resize((side, side), Image.Resampling.LANCZOS).filter(ImageFilter.BoxBlur(1))
