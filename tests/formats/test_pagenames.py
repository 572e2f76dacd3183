from hypothesis import given
from hypothesis import strategies as st

from viewer.formats.pagenames import PLACES, PageName

names = st.builds(PageName, st.sampled_from(PLACES), st.integers(0, 99999), st.integers(0, 99), st.integers(0, 99))


def test_reading_order():
    order = [
        "A00001_00",
        "B00002_00",
        "C00001_00",
        "D00001_00",
        "T00002_00",
        "T00002_0101",
        "T00002_0102",
        "T00002_02",
        "T00010_00",
        "Y00001_00",
        "Z00001_00",
    ]
    assert [str(name) for name in sorted(map(PageName.parse, reversed(order)))] == order


def test_untidy_names_mean_the_same_page():
    assert {PageName.parse(stem) for stem in ("t00003_00", "Ｔ００００３＿００", "T3", "T0003-00 ")} == {
        PageName("T", 3)
    }
    assert [PageName.parse(stem) for stem in ("T00003_00 - 副本", "X00001_00", "bookinfo")] == [None] * 3


@given(names, names)
def test_names_round_trip_and_sort_as_their_text_does(one, other):
    assert PageName.parse(str(one)) == PageName.of(str(one)) == one
    assert (one < other) == (str(one) < str(other))
