from hypothesis import given
from hypothesis import strategies as st

from viewer.formats.layer_characters import mended, reads_as_text
from viewer.formats.page_lines import Line
from viewer.formats.reading_order import in_reading_order


def line(text, x, y, *, is_vertical=False, size=10):
    corners = [(x, y + n * size) if is_vertical else (x + n * size, y) for n in range(len(text))]
    return Line(text, [(left, top, left + size, top + size) for left, top in corners])


def texts(lines, **options):
    return [each.text for each in in_reading_order(lines, **options)]


@given(st.lists(st.tuples(st.integers(1, 12), st.integers(0, 300), st.integers(0, 300), st.booleans()), max_size=30))
def test_no_line_is_lost_or_repeated_wherever_they_lie(places):
    lines = [line(chr(0x4E00 + n) * count, x, y, is_vertical=up) for n, (count, x, y, up) in enumerate(places)]
    assert sorted(texts(lines)) == sorted(each.text for each in lines)


@given(st.permutations(range(8)), st.booleans())
def test_two_blocks_are_read_the_same_in_whatever_order_they_were_found(order, is_vertical):
    words = [chr(0x4E00 + n) * 12 for n in range(8)]
    places = [(300 - n % 4 * 15, n // 4 * 140) if is_vertical else (n // 4 * 140, n % 4 * 15) for n in range(8)]
    assert texts([line(words[n], *places[n], is_vertical=is_vertical) for n in order]) == words


def test_a_table_of_contents_is_read_across():
    rows = [(f"第{n}章山川与物产", str(n * 10 + 1)) for n in range(5)]
    lines = [line(text, x, n * 15) for n, row in enumerate(rows) for x, text in zip((0, 200), row, strict=True)]
    assert texts(lines[::-1]) == [text for row in rows for text in row]


def test_the_tiers_of_a_genealogy_stay_as_they_were_drawn_though_they_touch():
    tiers = [
        line(chr(0x4E00 + tier * 4 + n) * 7, 300 - n * 15, tier * 70, is_vertical=True)
        for tier in range(3)
        for n in range(4)
    ]
    assert texts(tiers, are_as_drawn=True) == [each.text for each in tiers]


@given(st.text())
def test_any_characters_can_be_judged_and_mending_adds_none(text):
    assert isinstance(reads_as_text(text), bool)
    assert len(mended(text)) <= len(text)
