"""Years that are counted by reign, such as 咸丰五年 and 咸丰乙卯, from the Han on."""

import functools
import itertools
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from viewer.formats.folding import fold
from viewer.formats.numerals import whole_number

__all__: list[str] = []

_STEMS, _BRANCHES = "甲乙丙丁戊己庚辛壬癸", "子丑寅卯辰巳午未申酉戌亥"
_CYCLE_YEARS = 60
# A reign's name was often used for a while after its end, by those who had not heard or would not say.
_YEARS_PAST_THE_END = 150


class Reign(NamedTuple):
    # As it is written, since folding makes 乾 into 干.
    name: str
    # The names of its state, the usual one first.
    states: tuple[str, ...]
    first: int
    last: int
    is_main_line: bool


class ReignYear(NamedTuple):
    reign: Reign
    # Negative before the common era. There is no year 0.
    year: int

    @property
    def ordinal(self) -> int:
        return _without_gap(self.year) - _without_gap(self.reign.first) + 1

    @property
    def cycle_name(self) -> str:
        position = _without_gap(self.year) - 4
        return _STEMS[position % 10] + _BRANCHES[position % 12]


def _without_gap(year: int) -> int:
    return year + (year < 0)


def _year_of_reign(reign: Reign, ordinal: int) -> ReignYear:
    year = _without_gap(reign.first) + ordinal - 1
    return ReignYear(reign, year - (year <= 0))


@functools.cache
def all_reigns() -> list[Reign]:
    found = []
    for line in Path(__file__).with_name("reigns.txt").read_text("utf-8").splitlines():
        if not line.startswith("#"):
            states, _, listed = line.removeprefix("~").partition(":")
            starts = re.findall(r"([^\s\d-]*)(-?\d+)", listed)
            for (name, first), (_, last) in itertools.pairwise(starts):
                found.append(Reign(name, tuple(states.split()), int(first), int(last), not line.startswith("~")))
    return found


@functools.cache
def _by_name() -> dict[str, list[Reign]]:
    named = defaultdict(list)
    for reign in all_reigns():
        named[fold(reign.name)].append(reign)
    return dict(named)


@functools.cache
def _pattern() -> re.Pattern[str]:
    def longest_first(names: set[str]) -> str:
        return "|".join(sorted(names, key=len, reverse=True))

    states = longest_first({fold(state) for reign in all_reigns() for state in reign.states})
    return re.compile(
        rf"(?:[大皇]?(?P<state>{states})[朝代]?[·.,()]?)??(?P<name>{longest_first(set(_by_name()))})"
        r"(?:(?P<ordinal>元(?=[年载]|$)|[0-9]{1,3}(?![0-9])|[一二三四五六七八九十百廿卅零〇壹贰叁肆伍陆柒捌玖拾]+(?:(?<=十)有[一二三四五六七八九])?)"
        rf"|(?:岁[次在])?(?P<cycle>[{_STEMS}][{_BRANCHES}]))(?P<unit>[年载])?"
    )


class ReignDate(NamedTuple):
    """A year by reign, as it stands in some folded text."""

    start: int
    end: int
    # Whether it ends on 年 or is named by the cycle. 大同12 may as well be a street's number.
    is_plainly_a_year: bool
    # Every year that it can mean: several where reigns share a name, or where one outlasted the cycle.
    meanings: tuple[ReignYear, ...]
    # Where no reign of that name lasted so long, the years that it would be if they had.
    overruns: tuple[ReignYear, ...]

    @property
    def likeliest(self) -> ReignYear | None:
        """The only meaning, or the only one in the main line."""
        chosen = [meaning for meaning in self.meanings if meaning.reign.is_main_line] or self.meanings
        return chosen[0] if len(chosen) == 1 else None


def reign_dates(folded: str) -> Iterator[ReignDate]:
    for match in _pattern().finditer(folded):
        named = _by_name()[match["name"]]
        of_state = [reign for reign in named if match["state"] in map(fold, reign.states)]
        years = [year for reign in of_state or named for year in _years_meant(reign, match)]
        meanings = tuple(meant for meant in years if meant.year <= meant.reign.last)
        if len(years) == 1 and match["ordinal"] and years[0].year < 2100:
            meanings = (years[0],)  # 洪武三十五年 and 民国79年 can mean nothing else.
        start = match.start() if of_state else match.start("name")
        yield ReignDate(
            start, match.end(), bool(match["unit"] or match["cycle"]), meanings, () if meanings else tuple(years)
        )


def _years_meant(reign: Reign, match: re.Match[str]) -> list[ReignYear]:
    if match["cycle"]:
        years = (_year_of_reign(reign, n + 1) for n in range(max(_CYCLE_YEARS, reign.last - reign.first)))
        return [year for year in years if year.cycle_name == match["cycle"]]
    ordinal = 1 if match["ordinal"] == "元" else whole_number(match["ordinal"].replace("有", ""))
    return [_year_of_reign(reign, ordinal)] if ordinal and ordinal < _YEARS_PAST_THE_END else []


def reigns_in(year: int) -> list[ReignYear]:
    return [ReignYear(reign, year) for reign in all_reigns() if year and reign.first <= year <= reign.last]


def namesakes(meant: ReignYear) -> list[ReignYear]:
    """Gives the years of other reigns that are written in the same way."""
    others = (_year_of_reign(reign, meant.ordinal) for reign in _by_name()[fold(meant.reign.name)])
    return [other for other in others if other.year != meant.year and other.year <= other.reign.last]
