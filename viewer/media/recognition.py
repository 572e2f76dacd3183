"""Finds the characters on a scan with RapidOCR, which the extra `ocr` installs.

It runs in processes of its own at the lowest priority, with the models in RapidOCR's own package and no network.
"""

import functools
import importlib.util
import os
import statistics
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image

from viewer.formats.memory import raise_if_out_of_memory
from viewer.formats.page_lines import Line, as_fractions, enclosing
from viewer.formats.reading_order import in_reading_order
from viewer.media.isolation import Processes, run_isolated
from viewer.media.priority import lower_priority
from viewer.message_codes import Code
from viewer.messages import Message, Problem

__all__: list[str] = []

NOT_INSTALLED = Message.coded(
    Code.OCR_NOT_INSTALLED, 'Recognising pages needs the extra that is installed with: pip install ".[ocr]"'
)
# Larger pictures take over 1 GB and are read no better.
_LONGEST_SIDE, _SHORTEST_SIDE = 1280, 640
# Of a line's characters, on average.
_LEAST_SCORE, _SURE = 0.5, 0.85
# A page with more of its characters in unsure lines, or with so few, is read the other way up too.
_MAX_DOUBT, _FEW_CHARACTERS = 0.5, 12
# A recogniser works only while nothing else wants the processor, so the time that it takes says nothing about the page.
_MAX_SECONDS = 24 * 3600


class Unavailable(Problem):
    """The recogniser cannot start, which says nothing about any page."""


@functools.cache
def is_installed() -> bool:
    return all(importlib.util.find_spec(name) for name in ("rapidocr", "onnxruntime"))


class Recognisers(Processes):
    def __init__(self) -> None:
        super().__init__(_MAX_SECONDS)

    def recognise(self, file: Path, index: int = 0) -> list[Line]:
        """Gives a page's lines in reading order. Raises `Problem` if it cannot be drawn."""
        return self.run(_recognise, run_isolated(_draw, file, index))


def _draw(file: Path, index: int) -> Image.Image:
    """Runs in an ordinary decoder, whose limit of time ends a file that hangs it."""
    from viewer.media.page_pictures import render_stored

    page = render_stored(file, index, "screen")
    if max(page.size) < _LONGEST_SIDE * 0.9:
        page = render_stored(file, index, "large")
    page.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE), Image.Resampling.LANCZOS)
    return page


def _recognise(page: Image.Image) -> list[Line]:
    engine = _engine()
    # RapidOCR enlarges a picture until its shorter side is long enough, which for a scroll would take gigabytes.
    paper = Image.new("RGB", (max(page.width, _SHORTEST_SIDE), max(page.height, _SHORTEST_SIDE)), "white")
    paper.paste(page)
    seen = _read(engine, paper)
    # RapidOCR turns a tall line on its side by itself, so half a turn also rights a page that lies sideways.
    if (
        seen
        and _doubt(seen) > _MAX_DOUBT
        and _sureness(turned := _read(engine, paper.rotate(180))) > _sureness(seen) * 1.5
    ):
        lines = [_half_turned(line, paper) for line in in_reading_order(_text_in(turned))]
    else:
        lines = in_reading_order(_text_in(seen))
    return as_fractions(lines, *page.size)


class _Seen(NamedTuple):
    line: Line
    score: float


def _read(engine: Any, paper: Image.Image) -> list[_Seen]:
    try:
        result = engine(paper, return_word_box=True, return_single_char_box=True)
    except Exception as error:
        raise_if_out_of_memory(error)
        raise Problem(Message("the recogniser failed on it ({cause})", cause=str(error)[-200:])) from None
    texts = getattr(result, "txts", None) or ()
    spaced = {"".join(text.split()): " ".join(text.split()) for text in texts}
    seen = []
    for found in result.word_results if texts else ():
        characters = [each for each in found if each[2] and len(each[0].strip()) == 1]
        if text := "".join(word.strip() for word, _, _ in characters):
            boxes = [enclosing((x, y, x, y) for x, y in corners) for _, _, corners in characters]
            seen.append(_Seen(Line(spaced.get(text, text), boxes), statistics.fmean(each[1] for each in characters)))
    return seen


def _sureness(seen: list[_Seen]) -> int:
    return sum(sum(map(str.isalpha, each.line.text)) for each in seen if each.score > _SURE)


def _doubt(seen: list[_Seen]) -> float:
    if _sureness(seen) < _FEW_CHARACTERS:
        return 1
    return 1 - _sureness(seen) / sum(sum(map(str.isalpha, each.line.text)) for each in seen)


def _text_in(seen: list[_Seen]) -> list[Line]:
    """A few characters are the page's text only if they make a line that is read surely, as a title does."""
    lines = [each.line for each in seen if each.score > _LEAST_SCORE]
    has_a_word = any(each.score > _SURE and sum(map(str.isalpha, each.line.text)) > 1 for each in seen)
    return lines if has_a_word or sum(len(line.boxes) for line in lines) > _FEW_CHARACTERS * 3 else []


def _half_turned(line: Line, paper: Image.Image) -> Line:
    width, height = paper.size
    return line._replace(boxes=[(width - c, height - d, width - a, height - b) for a, b, c, d in line.boxes])


@functools.cache
def _engine() -> Any:
    lower_priority(to_idle=True)
    # Before the import: onnxruntime would otherwise write a device id and report on its use.
    os.environ.update(
        ORT_DISABLE_TELEMETRY="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", OPENCV_FOR_THREADS_NUM="1"
    )
    try:
        import onnxruntime
        import rapidocr

        onnxruntime.disable_telemetry_events()
        # Given no paths, RapidOCR would download a model that it found missing or changed.
        models = Path(rapidocr.__file__).parent / "models"
        settings = {f"{part}.model_path": str(max(models.glob(f"*_{part.lower()}_*.onnx"))) for part in ("Det", "Rec")}
        engine = rapidocr.RapidOCR(params=settings | _SETTINGS)
        engine(Image.new("RGB", (64, 64)), use_det=False)
        engine.use_det = True
    except Exception as error:
        raise_if_out_of_memory(error)
        raise Unavailable(Message("The recogniser cannot be started: {cause}", cause=repr(error)[:300])) from None
    return engine


_SETTINGS = {
    "Global.use_cls": False,
    "Global.text_score": 0.0,
    "Global.log_level": "critical",
    "Det.limit_side_len": _SHORTEST_SIDE,
    "EngineConfig.onnxruntime.intra_op_num_threads": 1,
    "EngineConfig.onnxruntime.inter_op_num_threads": 1,
}
