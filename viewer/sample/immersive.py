"""Writes sample immersive resources: a workbook, two panoramas that are parts of one tour, and a model."""

import math
from pathlib import Path

from PIL import Image, ImageChops, ImageDraw

from viewer.formats.office import write_workbook
from viewer.sample import artwork
from viewer.sample.films import write_film
from viewer.sample.lettering import down

WORKBOOK = "三维动态资源.xlsx"
_HEADER = [
    "标识符",
    "题名",
    "创建者",
    "主题",
    "摘要",
    "类型",
    "设备",
    "交互方式",
    "软件",
    "发布日期",
    "包含于",
    "访问权限",
    "文件",
]
_MODEL = "v 0 0 0\nv 2 0 0\nv 2 0 2\nv 0 0 2\nv 1 1 1\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n"
_WOOD, _TILE = (122, 48, 38), (52, 56, 58)


def panorama(width: int, seed: int, tone: str) -> Image.Image:
    """The view from a hexagonal pavilion, as an equirectangular picture."""
    height = width // 2
    picture = Image.new("RGB", (width, height), artwork.PAPER)
    picture.paste(artwork.landscape((width, height * 2 // 5), seed, tone), (0, height * 29 // 100))
    pen = ImageDraw.Draw(picture)

    def edge(rise: float) -> list[tuple[float, float]]:
        """Where the pavilion's sides are seen, at `rise` times their distance above the eye."""
        turns = ((x, (x / width * 6 + 0.5) % 1 - 0.5) for x in range(0, width + 4, 4))
        return [(x, height * (0.5 - math.atan(rise * math.cos(side * math.pi / 3)) / math.pi)) for x, side in turns]

    def band(upper: float, lower: float, colour: tuple[int, int, int]) -> None:
        pen.polygon(edge(upper) + edge(lower)[::-1], fill=colour)

    for step in range(14):
        band(1000 if step == 13 else 0.75 * 1.25 ** (step + 1), 0.75 * 1.25**step, (_TILE, (66, 62, 58))[step % 2])
        band(
            -0.7 * 1.25**step,
            -1000 if step == 13 else -0.7 * 1.25 ** (step + 1),
            ((168, 160, 146), (158, 150, 136))[step % 2],
        )
    for upper, lower in ((0.75, 0.66), (-0.42, -0.46), (-0.66, -0.7)):
        band(upper, lower, _WOOD)
    top, bottom = edge(-0.44), edge(-0.68)
    for post in range(54):
        place = round((post + 0.5) / 54 * width / 4)
        pen.line([top[place], bottom[place]], _WOOD, max(1, width // 500))
    for pillar, words in enumerate(["山色四时", "溪声一路", "风来竹里", "月在波心", "云随鸟去", "人与秋归"]):
        x, half = (pillar + 0.5) / 6 * width, width / 130
        pen.rectangle((x - half, height * 0.31, x + half, height * 0.685), fill=_WOOD)
        down(picture, (x, height * 0.42), words, half * 1.35, (232, 204, 140), 1.5)
    return picture


def write_immersive(disk: Path, width: int = 4096) -> None:
    folder = disk / "三维动态资源"
    (folder / "素材").mkdir(parents=True)
    panorama(width, 11, "#2f4a48").save(folder / "素材" / "望溪亭.jpg", quality=88)
    evening = panorama(width // 2, 5, "#4a3f5c")
    slides = (ImageChops.offset(evening, -step * evening.width // 1440, 0) for step in range(max(50, width // 20)))
    write_film(folder / "素材" / "暮色.mp4", slides, 1)
    artwork.landscape((width // 3, width * 3 // 16), 3, "#5a4a32").save(folder / "素材" / "远景.jpg")
    (folder / "素材" / "亭顶.obj").write_text(_MODEL)
    maker, tour = "示例市图书馆", "清溪镇云游"
    rows = [
        ["VR0001", "望溪亭全景", maker, "清溪镇；园林；K928.7",
         "站在镇外的六角亭里，环顾四面的山色。这是为演示而绘制的画面。",
         "全景图", "触摸屏；手机", "拖动；双指缩放", "", "2024-05-18", tour, "互联网使用", "素材/望溪亭.jpg"],
        ["VR0002", "望溪亭暮色", maker, "清溪镇；K928.7", "傍晚的望溪亭，一段可以四面环顾的影片。",
         "全景视频", "触摸屏；VR眼镜", "拖动；头部追踪", "", "2024-10-01", tour, "互联网使用", "素材/暮色.mp4"],
        ["VR0003", tour, maker, "清溪镇；K928.7", "清溪镇的虚拟游览，由几处全景和一件建筑模型组成。",
         "虚拟游览", "VR眼镜：需要六自由度追踪。", "手柄", "能打开 OBJ 模型的软件",
         "2025", "", "互联网使用", "素材/远景.jpg；素材/亭顶.obj"],
    ]  # fmt: skip
    (folder / WORKBOOK).write_bytes(write_workbook({"资源": [_HEADER, *rows]}))
