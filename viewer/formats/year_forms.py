"""The other ways in which a word's years and numbers are written: 民国27年 as 民国廿七年, 民国戊寅 and 1938年."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from viewer.formats.folding import fold
from viewer.formats.numerals import whole_number
from viewer.formats.reigns import ReignDate, ReignYear, namesakes, reign_dates, reigns_in

__all__: list[str] = []

_DIGITS = "〇一二三四五六七八九"
_COMMON_YEAR = re.compile(
    r"(?:公元|西元)?(?P<before>前)?(?<![0-9.〇○零一二三四五六七八九])"
    r"(?P<year>[0-9]{1,4}|[〇○零一二三四五六七八九]{3,4})(?![0-9])(?P<unit>年(?!代))?"
)
_NUMBER = re.compile(r"(?<![0-9a-z.,:/-])[0-9]{1,4}(?![0-9a-z.,:/%-])|[〇零一二三四五六七八九十百千廿卅]+")
# Beside one of these, a lone 三 is a number that a modern book may print as 3. In 三国 it is not.
_BEFORE_A_NUMBER, _AFTER_A_NUMBER = "第卷", "年月日号卷册期章节回届页岁"
# The Tang counted these years as 载.
_YEARS_OF_ZAI = range(744, 759)


class SharedName(NamedTuple):
    """A year by a reign whose name others had too."""

    # Where it stands in the word, or None if it is one of the word's other forms.
    span: tuple[int, int] | None
    meanings: tuple[ReignYear, ...]
    taken: ReignYear | None


class _Part(NamedTuple):
    start: int
    end: int
    forms: list[str]
    shared_names: tuple[SharedName, ...] = ()


def other_forms(word: str, most: int) -> tuple[list[str], list[SharedName]]:
    """Gives the word's forms, itself first. It stops at `most`. Spans are of the folded word."""
    folded = fold(word)
    # Its own characters are kept where they can be, since folding makes 乾 into 干.
    written = word if len(word) == len(folded) else folded
    parts: list[_Part] = []
    for part in (*_reign_years(folded), *_common_years(folded), *_numbers(folded)):
        if all(part.end <= other.start or other.end <= part.start for other in parts):
            parts.append(part)
    choices, done = [], 0
    for start, end, forms, _ in sorted(parts):
        choices += [[written[done:start]], list({fold(form): form for form in (written[start:end], *forms)}.values())]
        done = end
    whole = map("".join, itertools.product(*choices, [written[done:]]))
    return [word, *itertools.islice(whole, 1, most)], [shared for part in parts for shared in part.shared_names]


def _reign_years(folded: str) -> Iterator[_Part]:
    for date in reign_dates(folded):
        is_whole_word = (date.start, date.end) == (0, len(folded))
        if date.meanings and (date.is_plainly_a_year or is_whole_word):
            shared = SharedName((date.start, date.end), date.meanings, date.likeliest)
            forms = _forms_of_date(date, ends_word=date.end == len(folded))
            yield _Part(date.start, date.end, forms, (shared,) if len(date.meanings) > 1 else ())


def _forms_of_date(date: ReignDate, *, ends_word: bool) -> list[str]:
    if meant := date.likeliest:
        return [*_by_count(meant), *_by_cycle(meant, ends_word=ends_word), *_by_common_era(meant.year)]
    # Whichever reign it is, the count is the same. A year of the cycle is another count in each.
    return _by_count(date.meanings[0]) if len({meant.ordinal for meant in date.meanings}) == 1 else []


def _common_years(folded: str) -> Iterator[_Part]:
    for match in _COMMON_YEAR.finditer(folded):
        number = whole_number(match["year"]) or 0
        is_named = match[0].startswith(("公元", "西元"))
        is_like_a_year = 1000 <= number < 2100 and not match["before"] and (match["unit"] or match[0] == folded)
        if not (number and (is_named or is_like_a_year)):
            continue
        year = -number if match["before"] else number
        forms, shared = _by_common_era(year), []
        for meant in reigns_in(year):
            others = namesakes(meant)
            # Books of the main line leave the dynasty out, so the name alone would find those and not this.
            state = meant.reign.states[0] if others and not meant.reign.is_main_line else ""
            forms += [
                state + form for form in (*_by_count(meant), *_by_cycle(meant, ends_word=match.end() == len(folded)))
            ]
            if others and not state:
                shared.append(SharedName(None, (meant, *others), meant))
        yield _Part(match.start(), match.end(), forms, tuple(shared))


def _numbers(folded: str) -> Iterator[_Part]:
    for match in _NUMBER.finditer(folded):
        start, end = match.span()
        number = whole_number(match[0])
        # Only a number as it is usually spelled: not 三三两两, 七八 or 007.
        if not number or match[0] not in (forms := [str(number), *_spelled(number)]):
            continue
        is_counted = (start and folded[start - 1] in _BEFORE_A_NUMBER) or folded[end : end + 1] in [*_AFTER_A_NUMBER]
        if is_counted or len(match[0]) > 1 or (match[0].isascii() and not folded.isascii()):
            yield _Part(start, end, forms)


def _by_count(meant: ReignYear) -> list[str]:
    tens, units = divmod(meant.ordinal, 10)
    counts = [*(["元"] if meant.ordinal == 1 else []), *_spelled(meant.ordinal), str(meant.ordinal)]
    if tens and units and meant.year < 1912:
        counts.append(f"{_spelled(tens * 10)[0]}有{_DIGITS[units]}")
    unit_names = "年载" if meant.year in _YEARS_OF_ZAI else "年"
    return [f"{meant.reign.name}{count}{unit}" for unit in unit_names for count in counts]


def _by_cycle(meant: ReignYear, *, ends_word: bool) -> list[str]:
    if meant.year > meant.reign.last:
        return []
    form = meant.reign.name + meant.cycle_name
    return [form] if ends_word else [form, f"{form}年"]


def _by_common_era(year: int) -> list[str]:
    # Alone, 938年 would find 1938年.
    era = "公元前" if year < 0 else "公元" if year < 1000 else ""
    spelled = "".join(_DIGITS[int(digit)] for digit in str(abs(year)))
    digits = (str(abs(year)), spelled, spelled.replace("〇", "○"), spelled.replace("〇", "零"))
    return [f"{era}{form}年" for form in dict.fromkeys(digits)]


def _spelled(number: int) -> list[str]:
    """Gives 二十七 and 廿七, for a number under 10,000."""
    units = ("千", "百", "十", "")
    parts = (
        _DIGITS[int(digit)] + unit if digit != "0" else "零" for digit, unit in zip(f"{number:04}", units, strict=False)
    )
    usual = re.sub("^一十", "十", re.sub("零+", "零", "".join(parts)).strip("零"))
    return list(dict.fromkeys([usual, re.sub("^三十", "卅", re.sub("^二十", "廿", usual))]))


def with_state(meant: ReignYear) -> str:
    """Writes it so that it has this meaning alone, where a state's name can do that."""
    for state in meant.reign.states:
        form = state + _by_count(meant)[0]
        if next(reign_dates(fold(form))).meanings == (meant,):
            return form
    return _by_common_era(meant.year)[0]
