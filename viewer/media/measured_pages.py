"""The sizes of the pages that a check found sound, kept in the cache so that a load need not open them again."""

import hashlib
import json

from viewer.media.cache import Cache
from viewer.media.pictures import DRAWING_VERSION
from viewer.media.scans import Scan

__all__: list[str] = []


def _key(item_id: str) -> str:
    return f"{hashlib.sha256(item_id.encode()).hexdigest()[:32]}v{DRAWING_VERSION}-pages.json"


def remember_pages(cache: Cache, item_id: str, scans: dict[str, Scan]) -> None:
    """`scans` goes by the SHA-256 of each page's PDF, so it never speaks of a file that has changed."""
    if scans:
        rows = [
            f"{digest} {scan.width} {scan.height} {scan.pdf_pages} {scan.has_text:d}" for digest, scan in scans.items()
        ]
        cache.put(_key(item_id), json.dumps(rows).encode() + b"\n")


def recall_pages(cache: Cache, item_id: str) -> dict[str, Scan]:
    try:
        rows = map(str.split, json.loads(cache.get(_key(item_id)) or "[]"))
        return {digest: Scan(int(wide), int(high), int(count), text == "1") for digest, wide, high, count, text in rows}
    except ValueError:
        return {}
