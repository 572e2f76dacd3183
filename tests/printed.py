"""Printed pages whose every character is at a known place, and deliveries of them."""

import itertools
from typing import NamedTuple

from PIL import Image

from viewer.media.masters import picture_to_pdf
from viewer.sample import lettering

BOOK = "01160100_001"
LINES = [
    "永州之野产异蛇黑质而白章",
    "触草木尽死以啮人无御之者",
    "然得而腊之以为饵可以已大",
    "风去死肌杀三虫其始太医以",
    "王命聚之岁赋其二募有能捕",
]
TEXT = "\n".join(LINES)
SIZE, _CHARACTER, _PITCH, _MARGIN = (840, 1160), 52, 110, 120


class Printed(NamedTuple):
    image: Image.Image
    # Each character, with its middle as fractions of the page.
    middles: list[tuple[str, float, float]]

    def pdf(self, *, has_layer):
        scan = picture_to_pdf(self.image, (150, 150), 10)
        return lettering.with_text_layer(scan, self.image) if has_layer else scan

    def covered(self, boxes):
        """Gives the characters under each box."""
        return [
            "".join(character for character, x, y in self.middles if left < x < right and top < y < bottom)
            for left, top, right, bottom in boxes
        ]


def printed(lines=LINES, *, vertical=False):
    image, middles = Image.new("L", SIZE, 245), []
    for number, line in enumerate(lines):
        for place, character in enumerate(line):
            along, aside = _MARGIN + place * (_CHARACTER + 3), _MARGIN + number * _PITCH
            x, y = (SIZE[0] - aside, along) if vertical else (along, aside)
            lettering.across(image, (x, y), character, _CHARACTER, 20, "mm")
            middles.append((character, x / SIZE[0], y / SIZE[1]))
    return Printed(image, middles)


def write_book(disk, pdfs, texts=()):
    """A text of None is not delivered."""
    for number, (pdf, text) in enumerate(itertools.zip_longest(pdfs, texts), 1):
        for kind, data in (("PDF", pdf), ("TXT", text and text.encode())):
            if data is not None:
                file = disk / BOOK[:8] / kind / BOOK / f"T{number:05}_00.{kind.lower()}"
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_bytes(data)
    return disk


def page_json(site, number=1, **query):
    return site.get(f"/api/books/{BOOK}/pages/T{number:05}_00", query_string=query).json
