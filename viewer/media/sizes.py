"""The sizes at which a scan is served. Each is one of its resolution levels, which decode fastest."""

__all__ = ["LEAST_HEIGHTS", "halved", "halvings_for"]

# The least height, in pixels, of each size. `full` is the scan itself.
LEAST_HEIGHTS = {"thumbnail": 200, "cover": 480, "screen": 1000, "large": 2000, "full": 1 << 30}
# The size that a phone gets first, as WebP: its network is slower than the encoding.
PHONE, _PHONE_WIDTH = "phone", 800
# A larger scan, such as a map, is never sent whole. It is cut into tiles, from which parts are drawn.
HUGE_PIXELS, TILES = 30_000_000, "tiles"
# Browsers decode nothing much larger.
_LONGEST_SIDE = 16_000


def halvings_for(width: int, height: int, size: str) -> int:
    halvings = 0
    while halved(height, halvings + 1) >= LEAST_HEIGHTS[size] or halved(max(width, height), halvings) > _LONGEST_SIDE:
        halvings += 1
    return halvings


def halved(length: int, times: int) -> int:
    return -(-length >> times)


def phone_size(width: int, height: int) -> tuple[int, int]:
    """Enough for a phone's own pixels, where a wide picture may be shown as two pages."""
    scale = min(1, _PHONE_WIDTH / (width / 2 if width > height else width), 2 * _PHONE_WIDTH / height)
    scale = min(scale, 3 * _PHONE_WIDTH / width)
    return max(1, round(width * scale)), max(1, round(height * scale))


class NeedsTiles(Exception):
    """The scan is huge, and only the whole of it can be decoded. Its parts are drawn from its `TILES` instead."""
