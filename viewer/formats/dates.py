"""The year of a publication date, however it is written."""

import datetime
import re
import unicodedata
from collections.abc import Iterator

from viewer.formats.folding import fold
from viewer.formats.numerals import whole_number
from viewer.formats.reigns import ReignDate, ReignYear, reign_dates

__all__ = ["without_serial", "year_of"]

_COMMON_YEAR = re.compile(
    r"(?<![0-9])(?P<year>1[0-9]{3}|20[0-9]{2})(?:[01][0-9](?:[0-3][0-9])?)?(?![0-9])"
    r"|(?P<spelled>[一二][〇○零o0一二三四五六七八九]{3})"
)
# Nearly all books that survive are from the Ming on, so a name that was used before is taken in its later sense.
_MING = 1368


def without_serial(date: str) -> str:
    """Undoes Excel's turning a date into its count of days, from 1927 on. 19861 is left: it is likelier a month."""
    serial = re.fullmatch(r"((?:1[0-8]|[2-4][0-9])[0-9]{3})(?:\.0+)?", date)
    return str(datetime.date(1899, 12, 30) + datetime.timedelta(int(serial[1]))) if serial else date


def year_of(date: str | None) -> int | None:
    """２００９年５月, [1986], 一九八七, 民国25年 and 光绪乙未 all give a year. 198- gives its decade's first."""
    text = _folded_date(date)
    if found := min(_years_in(text), default=None):
        return found[1]
    if short := re.match(r"'?([5-9][0-9])[.年/-]", text):
        return 1900 + int(short[1])
    vague = re.search(r"(?<![0-9])(1[0-9]{2}|20[0-9])[-?x_]", text)
    return int(vague[1]) * 10 if vague else None


def possible_years(date: str | None) -> list[int]:
    """For a date that gives no year because several reigns had its name, the years that it may be."""
    if year_of(date) is not None:
        return []
    return sorted({meant.year for found in reign_dates(_folded_date(date)) for meant in found.meanings})


def _folded_date(date: str | None) -> str:
    plain = without_serial(unicodedata.normalize("NFKC", date or "").strip())
    plain = re.sub(r"^([12]),([0-9]{3})(?:\.0+)?$", r"\1\2", plain)  # A sheet's format for numbers.
    # Spaces between digits divide two numbers; folding would join them. Catalogues shorten 民国 to 民.
    return re.sub("民(?!国)", "民国", fold(re.sub(r"(?<=[0-9])\s+(?=[0-9])", ".", plain)))


def _years_in(text: str) -> Iterator[tuple[int, int]]:
    """Gives each year, after the place at which it stands."""
    for match in _COMMON_YEAR.finditer(text):
        year = whole_number(match["year"] or re.sub("[o0]", "〇", match["spelled"]))
        if year and 1000 <= year < 2100:
            yield match.start(), year
    for found in reign_dates(text):
        if meant := _printed_in(found):
            yield found.start, meant.year


def _printed_in(date: ReignDate) -> ReignYear | None:
    years = date.meanings or date.overruns
    late = [meant for meant in years if meant.reign.first >= _MING and meant.year < 2100]
    if not late:
        return date.likeliest if date.is_plainly_a_year else None
    # The first of them, where a reign outlasted the cycle.
    return late[0] if late[0].reign.is_main_line or len(years) == 1 else None
