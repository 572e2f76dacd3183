"""Reads `vocabulary.txt`."""

import functools
from collections import defaultdict
from pathlib import Path

__all__: list[str] = []


@functools.cache
def _sections() -> dict[str, list[str]]:
    sections: dict[str, list[str]] = defaultdict(list)
    name = ""
    for line in Path(__file__).with_suffix(".txt").read_text("utf-8").splitlines():
        if line.startswith("["):
            name = line.strip("[]")
        elif not line.startswith("#"):
            sections[name] += line.split()
    return dict(sections)


def words(section: str) -> list[str]:
    return _sections()[section]
