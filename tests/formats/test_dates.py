import pytest
from hypothesis import given
from hypothesis import strategies as st

from viewer.formats.dates import possible_years, year_of
from viewer.formats.numerals import whole_number

YEARS = {
    "２００９年５月": 2009, "[1986]": 1986, "一九八七": 1987, "民国25年": 1936, "民國二十三年[1934]": 1934,
    "中华民国元年": 1912, "民国廿五年": 1936, "二〇〇九年五月": 2009, "二○○一": 2001, "二OO三年": 2003,
    "1998.10": 1998, "199810": 1998, "20090501": 2009, "2009 5": 2009, "5/1/2009": 2009, "c1999": 1999,
    "1985-1990": 1985, "[198-]": 1980, "清光緒乙未": 1895, "乾隆三十年刻本": 1765, "民国 25 年": 1936,
    "39934": 2009, "98.5": 1998, "不详": None, "": None, "民国间": None, "54321": None, "13271": 1936,
    "宋紹定二年": 1229, "元至正癸未刻本": 1343, "唐咸通九年": 868, "汉建元元年": -140, "天顺元年": 1457,
    "民25": 1936, "1,828": 1828, "１，９８６.00": 1986, "1,828册": None, "民国79年": 1990,
    "康熙壬寅": 1662, "洪武三十五年": 1402, "元后至元五年": 1339, "至元五年": None, "大同二年": None,
    "北京大业3号": None,
}  # fmt: skip


@pytest.mark.parametrize(("date", "year"), list(YEARS.items()))
def test_year(date, year):
    assert year_of(date) == year


@given(st.text("0123456789一二九〇十廿民国光绪乙未年元[]-. ０", max_size=14))
def test_a_year_is_plausible_or_absent(text):
    assert year_of(text) is None or 1000 <= year_of(text) < 2100


@pytest.mark.parametrize(
    ("text", "number"), [("００７", 7), (" 7.0 ", 7), ("十二", 12), ("一百零三", 103), ("7a", None), ("²³x", None)]
)
def test_whole_number(text, number):
    assert whole_number(text) == number


def test_a_date_by_a_shared_reign_name_says_which_years_it_may_be():
    assert (possible_years("至元五年"), possible_years("至元二十年"), possible_years("不详")) == ([1268, 1339], [], [])
