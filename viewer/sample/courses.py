"""Writes a course delivery as the standard lays it out."""

import functools
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import docx
import openpyxl
import pysrt
from PIL import Image

from viewer.media.masters import picture_to_pdf
from viewer.sample.artwork import INK, PAPER, Size, landscape, seal
from viewer.sample.catalogue import FieldText, marc_record
from viewer.sample.composition import Chapter
from viewer.sample.films import RATE, write_film
from viewer.sample.lettering import across
from viewer.sample.typesetting import TextPage, draw, wrap

_DIGITS = "一二三四五六七八九"


@dataclass
class SampleCourse:
    title: str
    teachers: tuple[str, ...]
    # Each is read out as a section, a clause at a time.
    readings: list[Chapter]
    summary: str
    class_number: str = "I206.2"
    scope: str = "互联网使用"
    colour: str = "#33506b"
    size: Size = (1280, 720)
    most_lines: int = 16
    seconds_a_line: int = 2
    # With masters, and the bit rates that the standard asks for.
    to_standard: bool = False

    def lines(self, reading: Chapter) -> list[str]:
        return re.findall(r"[^，。；？！：\n“”]+(?:，[^，。；？！：\n“”]+)?", reading.text)[: self.most_lines]


def write_courses(disk: Path, courses: Sequence[SampleCourse], batch: str = "20169000") -> Path:
    """Returns the delivery's root. Courses are numbered from `{batch}MOOC0001`."""
    root = disk / f"{batch}OPEN"
    workbook = openpyxl.Workbook()
    workbook.active.append(["推广工程数字资源联合建设图书馆公开课项目课程信息表"])
    workbook.active.append(["课程名称", "主讲人", "主要内容", "版权状态", "备注"])
    records = []
    for serial, course in enumerate(courses, 1):
        identifier = f"{batch}MOOC{serial:04}"
        _write_files(root, identifier, course)
        records.append(marc_record(_record_fields(course, identifier), "00000nlm0 2200000   450 "))
        workbook.active.append([course.title, "；".join(course.teachers), course.summary, course.scope])
    (root / f"{batch}.iso").write_bytes(b"".join(records))
    workbook.save(root / f"提交说明表{batch}.xlsx")
    return root


def _write_files(root: Path, identifier: str, course: SampleCourse) -> None:
    def path(folder: str, letter: str, ending: str) -> Path:
        (root / folder / f"{identifier}{letter}").mkdir(parents=True, exist_ok=True)
        return root / folder / f"{identifier}{letter}" / f"{identifier}{letter}{ending}"

    step = course.seconds_a_line
    for number, reading in enumerate(course.readings, 1):
        lines = course.lines(reading)
        film = functools.partial(write_film, slides=list(_slides(course, reading, len(lines))), frames_each=step * RATE)
        if course.to_standard:
            film(path("video", "V", f"_{number:02}.mp4"), codecs=("libx264", "mp3"), bit_rates=(1_600_000, 320_000))
            film(
                path("pre", "P", f"_{number:02}.avi"),
                codecs=("mpeg2video", "pcm_s16le"),
                bit_rates=(7_500_000, 768_000),
            )
        else:
            film(path("video", "V", f"_{number:02}.mp4"))
        cues = [
            pysrt.SubRipItem(n + 1, n * step * 1000 + 100, (n + 1) * step * 1000 - 100, line)
            for n, line in enumerate(lines)
        ]
        pysrt.SubRipFile(cues).save(str(path("srt", "S", f"_{number:02}.srt")), "utf-8")
    _titled((545, 307), course.title, "　".join(course.teachers), course.colour).save(
        path("coverpic", "C", ".jpg"), quality=92
    )
    landscape((1920, 265), 4, course.colour).save(path("backpic", "B", ".jpg"), quality=90)
    for number, teacher in enumerate(course.teachers, 1):
        portrait = Image.new("RGB", (200, 200), course.colour)
        across(portrait, (100, 98), teacher[-1], 104, PAPER, "mm")
        portrait.save(path("head", "H", f"_{number:02}.jpg"), quality=92)
    handout = draw(TextPage(wrap(course.readings[0].text.replace("\n", ""), 20)[:17]), (620, 874), vertical=False)
    path("attachment", "A", "_01.pdf").write_bytes(picture_to_pdf(handout, (150, 150), 8))
    introduction, illustration = docx.Document(), io.BytesIO()
    landscape((900, 300), 7, course.colour).save(illustration, "JPEG")
    introduction.add_heading("怎样学这门课", 1)
    introduction.add_paragraph("每一节逐句呈现一篇名作。字幕在视频旁边滚动，点任何一句，就从那一句看起。")
    introduction.add_picture(illustration)
    introduction.save(str(path("doc", "D", "_01.docx")))


def _titled(size: Size, title: str, byline: str, colour: str) -> Image.Image:
    width, height = size
    picture = Image.new("RGB", size, PAPER)
    picture.paste(
        landscape((width, height * 3 // 4), sum(map(ord, title)), colour, sun=False), (0, height - height * 3 // 4)
    )
    across(picture, (width / 2, height * 0.2), title, min(height * 0.15, width * 0.8 / len(title)), colour, "mm")
    across(picture, (width / 2, height * 0.35), byline, height * 0.055, INK, "mm")
    return picture


def _slides(course: SampleCourse, reading: Chapter, count: int) -> Iterator[Image.Image]:
    backdrop = _titled(course.size, reading.title, reading.author, course.colour)
    for index in range(count):
        slide = backdrop.copy()
        seal(slide, (slide.width * 0.92, slide.height * 0.14), slide.height * 0.06, f"{index + 1:02}")
        yield slide


def _record_fields(course: SampleCourse, identifier: str) -> list[FieldText]:
    minutes = ",".join(
        str(max(1, round(len(course.lines(reading)) * course.seconds_a_line / 60))) for reading in course.readings
    )
    return [
        ("001", identifier),
        ("100", "a20160319d2016    em y0chiy50      ea"),
        ("101", "achi"),
        ("135", "avrcna---munuu"),
        ("200", f"a{course.title}$f{'，'.join(course.teachers)}主讲"),
        ("210", "e示例市$g示例市图书馆$h2016"),
        ("215", f"a{len(course.readings)}节（{minutes}min）$c彩色，有声"),
        ("281", "a图像$b动态"),
        ("282", "a电子"),
        ("307", "a文件格式：MP4"),
        ("310", f"a授权范围：{course.scope}"),
        *(("314", f"a{teacher}，示例市图书馆，为演示而设的占位名称。") for teacher in course.teachers),
        *(("327", f"a第{_DIGITS[index]}节：{reading.title}") for index, reading in enumerate(course.readings)),
        ("330", f"a{course.summary}"),
        ("610", "a古典文学"),
        ("690", f"a{course.class_number}$v5"),
        *(("701", f"a{teacher}$4主讲") for teacher in course.teachers),
        ("801", f"aCN$b{identifier[4:8]}"),
        ("856", f"9108.ndlc.2.431100903101{identifier[4:8]}/T7F9.{identifier}"),
    ]
