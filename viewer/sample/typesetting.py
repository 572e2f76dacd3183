"""Sets text into pages, in lines or in columns."""

from dataclasses import dataclass, field

from PIL import Image, ImageDraw

from viewer.sample.artwork import Size
from viewer.sample.lettering import across, down

_PAPER, _INK = 241, 34
_CLOSING = "，。、；：？！”’》）"
HEADING = "\t"


@dataclass(frozen=True)
class Measure:
    """How much a page holds."""

    lines: int
    characters: int


HORIZONTAL, VERTICAL = Measure(17, 20), Measure(8, 17)


@dataclass
class TextPage:
    # A line that begins with `HEADING` is set larger.
    lines: list[str] = field(default_factory=list)
    folio: str = ""
    running_title: str = ""

    @property
    def text(self) -> str:
        return "\n".join(line.removeprefix(HEADING) for line in self.lines).strip("\n") + "\n"


def wrap(paragraph: str, characters: int) -> list[str]:
    """Closing marks hang at a line's end rather than begin the next."""
    lines = []
    while paragraph:
        length = characters
        while length < min(len(paragraph), characters + 2) and paragraph[length] in _CLOSING:
            length += 1
        lines.append(paragraph[:length])
        paragraph = paragraph[length:]
    return lines


def draw(page: TextPage, size: Size, *, vertical: bool) -> Image.Image:
    image = Image.new("L", size, _PAPER)
    (_draw_columns if vertical else _draw_lines)(image, page)
    return image


def _draw_lines(image: Image.Image, page: TextPage) -> None:
    width, height = image.size
    left, letter, pitch = width * 0.125, width * 0.75 / HORIZONTAL.characters, height * 0.76 / HORIZONTAL.lines
    if page.running_title:
        across(image, (width / 2, height * 0.065), page.running_title, letter * 0.62, 90, "mm")
        ImageDraw.Draw(image).line(
            (left, height * 0.085, width - left, height * 0.085), fill=120, width=max(1, width // 700)
        )
    for index, line in enumerate(page.lines):
        y = height * 0.145 + index * pitch
        if line.startswith(HEADING):
            across(image, (width / 2, y), line[1:], min(letter * 1.3, width * 0.8 / len(line)), _INK, "mm")
        else:
            for column, character in enumerate(line):
                across(image, (left + (column + 0.5) * letter, y), character, letter * 0.97, _INK, "mm")
    across(image, (width / 2, height * 0.94), page.folio, letter * 0.7, _INK, "mm")


def _draw_columns(image: Image.Image, page: TextPage) -> None:
    width, height = image.size
    left, right, top, foot = width * 0.11, width * 0.89, height * 0.12, height * 0.91
    pen, pitch = ImageDraw.Draw(image), (right - left) / VERTICAL.lines
    if page.lines:
        pen.rectangle((left, top, right, foot), outline=_INK, width=max(1, width // 190))
        for index in range(1, VERTICAL.lines):
            pen.line((left + index * pitch, top, left + index * pitch, foot), fill=130, width=max(1, width // 800))
    letter = (foot - top) / (VERTICAL.characters + 1.4) / 1.08
    for index, line in enumerate(page.lines):
        down(image, (right - (index + 0.5) * pitch, top + letter * 0.4), line.replace(HEADING, "　　"), letter, _INK)
    across(image, (width / 2, height * 0.945), page.folio, letter * 0.5, _INK, "mm")
