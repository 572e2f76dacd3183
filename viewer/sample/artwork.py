"""Pictures for the samples: ink landscapes and book covers."""

import math
import random

from PIL import Image, ImageColor, ImageDraw, ImageOps

from viewer.sample.lettering import across, down

PAPER, INK, SEAL = (243, 235, 217), (38, 34, 30), (172, 52, 40)
Size = tuple[int, int]


def landscape(size: Size, seed: int, tone: str = "#2f4a48", *, sun: bool = True) -> Image.Image:
    """Ridges that fade into mist. The left and right edges meet, so that it can wrap round."""
    width, height = size
    chance = random.Random(seed)
    picture = Image.new("RGB", size, PAPER)
    centre, radius = (width * chance.uniform(0.2, 0.8), height * 0.2), min(size) * 0.05
    if sun:
        ImageDraw.Draw(picture).circle(centre, radius, fill=(200, 92, 70))
    mist = ImageOps.invert(Image.linear_gradient("L")).resize((width, max(1, height * 2 // 5)))
    for layer in range(5):
        waves = [
            (max(1, round(n * width / height)), chance.uniform(0, 7), 0.075 / n**0.95) for n in (1, 2, 3, 5, 9, 17, 31)
        ]
        level = 0.36 + layer * 0.125
        ridge = [
            (
                x,
                height
                * (level + sum(size * math.sin(2 * math.pi * n * x / width + phase) for n, phase, size in waves)),
            )
            for x in range(0, width + 3, 3)
        ]
        colour = Image.blend(Image.new("RGB", size, PAPER), Image.new("RGB", size, tone), 0.28 + layer * 0.18)
        fading = Image.new("L", size, 0)
        fading.paste(255, (0, 0, width, int(height * (level - 0.05))))
        fading.paste(mist, (0, int(height * (level - 0.05))))
        outline = Image.new("L", size, 0)
        ImageDraw.Draw(outline).polygon([*ridge, (width, height), (0, height)], fill=255)
        picture.paste(Image.composite(colour, Image.new("RGB", size, PAPER), fading), mask=outline)
    return picture


def seal(picture: Image.Image, centre: tuple[float, float], side: float, text: str = "示例") -> None:
    x, y = centre
    ImageDraw.Draw(picture).rounded_rectangle((x - side / 2, y - side, x + side / 2, y + side), side / 8, fill=SEAL)
    down(picture, (x, y - side * 0.8), text, side * 0.74, PAPER)


def modern_cover(size: Size, title: str, author: str, publisher: str, colour: str) -> Image.Image:
    width, height = size
    cover = Image.new("RGB", size, PAPER)
    cover.paste(landscape((width, height * 11 // 20), sum(map(ord, title)), colour), (0, height * 7 // 20))
    ImageDraw.Draw(cover).rectangle((0, height * 0.89, width, height), fill=colour)
    name, _, volume = title.partition(".")
    across(cover, (width / 2, height * 0.17), name, min(width * 0.135, width * 0.8 / len(name)), colour, "mm")
    across(cover, (width / 2, height * 0.27), "　".join(filter(None, (volume, author))), width * 0.04, INK, "mm")
    across(cover, (width / 2, height * 0.945), publisher, width * 0.04, PAPER, "mm")
    return cover


def stitched_cover(size: Size, title: str, colour: str, *, spine_right: bool) -> Image.Image:
    """Thread-bound, with its title on a pasted slip."""
    width, height = size
    cover = Image.new("RGB", size, colour)
    pen = ImageDraw.Draw(cover)
    seam, spine = (width * 0.91, width) if spine_right else (width * 0.09, 0)
    thread = max(1, width // 260)
    pen.line((seam, 0, seam, height), fill=PAPER, width=thread)
    for share in (0.1, 0.37, 0.63, 0.9):
        pen.line((seam, height * share, spine, height * share), fill=PAPER, width=thread)
        pen.circle((seam, height * share), thread * 1.6, fill=INK)
    if title:
        middle, letter = width * (0.2 if spine_right else 0.8), min(width * 0.125, height * 0.55 / len(title))
        foot = height * 0.1 + letter * (1.15 * len(title) + 1.5)
        pen.rectangle((middle - width * 0.105, height * 0.06, middle + width * 0.105, foot), fill=PAPER)
        inset = width * 0.012
        pen.rectangle(
            (middle - width * 0.105 + inset, height * 0.06 + inset, middle + width * 0.105 - inset, foot - inset),
            outline=INK,
            width=thread,
        )
        down(cover, (middle, height * 0.09), title, letter, INK, 1.15)
        seal(cover, (middle, foot - letter * 0.85), letter * 0.42)
    return cover


def plain_cover(size: Size, colour: str) -> Image.Image:
    return Image.new("RGB", size, ImageColor.getrgb(colour))
