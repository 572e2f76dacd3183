"""Finds the characters on a scan with RapidOCR, which the extra `ocr` installs.

It runs in processes of its own at the lowest priority, with the models in RapidOCR's own package and no network.
"""

import functools
import importlib.util
import os
from pathlib import Path
from typing import Any

from PIL import Image

from viewer.formats.memory import raise_if_out_of_memory
from viewer.formats.page_lines import Line, as_fractions, enclosing, in_reading_order
from viewer.media.isolation import Processes
from viewer.media.priority import lower_priority
from viewer.message_codes import Code
from viewer.messages import Message, Problem

__all__: list[str] = []

NOT_INSTALLED = Message.coded(
    Code.OCR_NOT_INSTALLED, 'Recognising pages needs the extra that is installed with: pip install ".[ocr]"'
)
# Larger pictures take over 1 GB and are read no better.
_LONGEST_SIDE, _SHORTEST_SIDE = 1280, 640


class Unavailable(Problem):
    """The recogniser cannot start, which says nothing about any page."""


@functools.cache
def is_installed() -> bool:
    return all(importlib.util.find_spec(name) for name in ("rapidocr", "onnxruntime"))


class Recognisers(Processes):
    def recognise(self, file: Path, index: int = 0) -> list[Line]:
        """Gives a page's lines in reading order. Raises `Problem` if it cannot be drawn."""
        return self.run(_recognise, file, index)


def _recognise(file: Path, index: int) -> list[Line]:
    from viewer.media import images, scans

    engine = _engine()
    is_pdf = file.suffix.strip().lower() == ".pdf"
    page = scans.render(file, "screen", index) if is_pdf else images.render_picture(file.read_bytes(), "screen")
    if max(page.size) < _LONGEST_SIDE * 0.9:
        page = scans.render(file, "large", index) if is_pdf else images.render_picture(file.read_bytes(), "large")
    page.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE), Image.Resampling.LANCZOS)
    # RapidOCR enlarges a picture until its shorter side is long enough, which for a scroll would take gigabytes.
    paper = Image.new("RGB", (max(page.width, _SHORTEST_SIDE), max(page.height, _SHORTEST_SIDE)), "white")
    paper.paste(page)
    try:
        result = engine(paper, return_word_box=True, return_single_char_box=True)
    except Exception as error:
        raise_if_out_of_memory(error)
        raise Problem(Message("the recogniser failed on it ({cause})", cause=str(error)[-200:])) from None
    return as_fractions(in_reading_order(_lines_in(result)), *page.size)


def _lines_in(result: Any) -> list[Line]:
    spaced = {"".join(text.split()): " ".join(text.split()) for text in getattr(result, "txts", None) or ()}
    lines = []
    for found in result.word_results if spaced else ():
        characters = [(word, corners) for word, _, corners in found if corners and len(word.strip()) == 1]
        if text := "".join(word.strip() for word, _ in characters):
            boxes = [enclosing((x, y, x, y) for x, y in corners) for _, corners in characters]
            lines.append(Line(spaced.get(text, text), boxes))
    return lines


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
    "Global.log_level": "critical",
    "Det.limit_side_len": _SHORTEST_SIDE,
    "EngineConfig.onnxruntime.intra_op_num_threads": 1,
    "EngineConfig.onnxruntime.inter_op_num_threads": 1,
}
