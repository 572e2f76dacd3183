"""The periods by which items are narrowed: dynasties before 1912, and decades after."""

from typing import NamedTuple

from viewer.messages import Message

__all__: list[str] = []

_REPUBLIC = 1912


class Era(NamedTuple):
    # As an address names it.
    name: str
    label: Message
    first: int
    last: int


_DYNASTIES = (
    Era("han", Message("Han"), -206, 219),
    Era("six-dynasties", Message("Six Dynasties"), 220, 580),
    Era("sui", Message("Sui"), 581, 617),
    Era("tang", Message("Tang"), 618, 906),
    Era("five-dynasties", Message("Five Dynasties"), 907, 959),
    Era("song", Message("Song"), 960, 1278),
    Era("yuan", Message("Yuan"), 1279, 1367),
    Era("ming", Message("Ming"), 1368, 1643),
    Era("qing", Message("Qing"), 1644, _REPUBLIC - 1),
)
_DECADES = (
    Era(str(decade), Message("{decade}s", decade=decade), max(decade, _REPUBLIC), decade + 9)
    for decade in range(1910, 2100, 10)
)
# In the order of time.
ERAS = {era.name: era for era in (*_DYNASTIES, *_DECADES)}
_NAMES_BY_YEAR = {year: era.name for era in ERAS.values() for year in range(era.first, era.last + 1)}


def era_of(year: int | None) -> str | None:
    return None if year is None else _NAMES_BY_YEAR.get(year)
