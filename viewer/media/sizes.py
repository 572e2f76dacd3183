"""The sizes at which a scan is served. Each is one of its resolution levels, which decode fastest."""

# The least height, in pixels, of each size. `full` is the scan itself.
LEAST_HEIGHTS = {"thumbnail": 200, "cover": 480, "screen": 1000, "large": 2000, "full": 1 << 30}
# Browsers decode nothing much larger.
_LONGEST_SIDE = 16_000


def halvings_for(width: int, height: int, size: str) -> int:
    halvings = 0
    while halved(height, halvings + 1) >= LEAST_HEIGHTS[size] or halved(max(width, height), halvings) > _LONGEST_SIDE:
        halvings += 1
    return halvings


def halved(length: int, times: int) -> int:
    return -(-length >> times)
