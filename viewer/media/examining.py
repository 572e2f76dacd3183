"""What loading and checking ask of a picture or a video, in answers small enough to pass between processes."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageChops

from viewer.media import images, masters, page_pictures, scans
from viewer.media.scans import is_typeset
from viewer.media.videos import Video, frame_at, open_video, probe_video, survey
from viewer.messages import Message

__all__: list[str] = []


class PictureFacts(NamedTuple):
    width: int
    height: int
    suffix: str


class ExaminedPage(NamedTuple):
    """A page that has been decoded, with a small picture of it."""

    picture: Image.Image
    size: tuple[int, int]
    pages: int
    dpi: float
    has_standard_depth: bool
    has_standard_coding: bool
    # None for a page in three channels that shows no colour, which may have been scanned either way.
    is_colour: bool | None
    has_text: bool = False


class Measured(NamedTuple):
    scan: scans.Scan
    # What a master was converted to.
    pdf: bytes | None = None


def measure_pdf(data: bytes) -> Measured:
    return Measured(scans.probe(data))


def convert_master(data: bytes) -> Measured:
    pdf, frames = masters.tiff_to_pdf(data)
    return Measured(replace(scans.probe(pdf), pdf_pages=frames), pdf)


def measure_master(data: bytes) -> Measured:
    """Gives the verdict of `convert_master`, without the time that converting takes."""
    page = examine_tiff(data)
    return Measured(scans.Scan(*page.size, page.pages))


def examine_picture(data: bytes) -> PictureFacts:
    image = images.open_picture(data)
    return PictureFacts(image.width, image.height, image.info["suffix"])


def examine_pdf(data: bytes) -> ExaminedPage:
    with scans.open_page(data) as page:
        scan, drawn = scans.probe_page(page)
        picture = scans.render_page(page, "cover", drawn)
    dpi, depth, coding = scans.specification_of(drawn)
    size = scan.width, scan.height
    if is_typeset(drawn):  # Type has no resolution, and what lies behind it is no scan.
        dpi, depth, coding = math.inf, 0, "JPXDecode"
    grey, is_colour = picture.convert("L"), picture.mode == "RGB" and (_has_colour(picture) or None)
    return ExaminedPage(
        grey, size, scan.pdf_pages, dpi, depth in (0, 8), coding == "JPXDecode", is_colour, scan.has_text
    )


def _has_colour(picture: Image.Image) -> bool:
    return ImageChops.difference(picture, picture.convert("L").convert("RGB")).getbbox() is not None


def examine_tiff(data: bytes) -> ExaminedPage:
    image = images.open_picture(data)
    picture, facts = image.convert("L").reduce(max(1, image.height // 500)), image.info
    picture.info = {}
    is_plain, is_raw = facts["mode"] in ("L", "RGB") and not facts["is_deep"], facts["compression"] == "raw"
    across, down = masters.usable_dpi(image)
    size = round(image.width * max(1, down / across)), round(image.height * max(1, across / down))
    return ExaminedPage(picture, size, facts["frames"], float(min(facts["dpi"])), is_plain, is_raw, image.mode == "RGB")


def examine_page_picture(data: bytes) -> ExaminedPage:
    """Its format is a finding of its own, so its compression is not judged."""
    pdf = page_pictures.stored_picture(data, converts=False).converted
    return (examine_pdf(pdf) if pdf else examine_tiff(data))._replace(has_standard_coding=True)


def examine_video(file: Path, progress: Callable[[float], None] = lambda _: None) -> tuple[Video, list[Message]]:
    """Reads it through, and decodes its start, middle and end. Also gives what it has that would not be played."""
    video, found = probe_video(file), survey(file, progress)
    seconds = max(found.seconds.values())
    if abs(seconds - video.seconds) > 1:  # Its header counts a jump of the clock, or only one of two joined files.
        return replace(
            video, seconds=seconds, bit_rate=round(video.bit_rate * video.seconds / max(seconds, 1))
        ), found.faults
    for share in (0.5, 0.95):
        frame_at(file, video.seconds * share, 36)
    return video, found.faults


def count_sound_tracks(file: Path) -> int:
    with open_video(file) as container:
        return len(container.streams.audio)


def picture_of(file: Path, is_video: bool, second: float | None) -> tuple[bytes, float | None]:
    """Gives a JPEG for a person to look at, and for a video the second that it shows."""
    if is_video:
        seconds = probe_video(file).seconds
        second = seconds / 10 if second is None else max(0, min(second, seconds - 0.1))
        return images.to_jpeg(frame_at(file, second, 720)), second
    data = file.read_bytes()
    is_pdf = file.suffix.strip().lower() == ".pdf"
    if file.suffix.lower() == ".jp2" and (wrapped := page_pictures.stored_picture(data).converted):
        data, is_pdf = wrapped, True
    return images.to_jpeg(scans.render(data, "large") if is_pdf else images.render_picture(data, "large")), None
