import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.printed import LINES, TEXT
from viewer.formats import page_lines
from viewer.formats.page_lines import Line
from viewer.formats.placing import MAX_CHARACTERS, PackedPlaces, boxes_of, disagreement, place_text
from viewer.formats.reading_order import in_reading_order


def row(text, number, left=0):
    return Line(text, [(left + n, number * 1.4, left + n + 1, number * 1.4 + 1) for n in range(len(text))])


def column(text, number, top=0):
    return Line(text, [(-number * 1.4, top + n, 1 - number * 1.4, top + n + 1) for n in range(len(text))])


ROWS = [row(text, number) for number, text in enumerate(LINES)]


def found(text, lines, word):
    start = text.index(word)
    return boxes_of(place_text(text, lines), start, start + len(word))


def test_a_hit_has_a_box_for_each_line_whatever_the_order_in_which_they_were_seen():
    assert found(TEXT, ROWS[::-1], "白章\n触草") == [(10, 0, 12, 1), (0, 1.4, 2, 2.4)]


@pytest.mark.parametrize(
    "seen", ["永州之野產異蛇黑質而白章", "永州之野严导蛇黑质而白章"], ids=["traditional", "misread"]
)
def test_characters_that_were_seen_as_others_keep_their_place(seen):
    assert found(TEXT, [row(seen, 0), *ROWS[1:]], "产异") == [(4, 0, 6, 1)]


def test_a_character_that_was_not_seen_lies_between_its_neighbours():
    line = Line(LINES[0].replace("异", ""), [box for n, box in enumerate(ROWS[0].boxes) if n != 5])
    assert found(TEXT, [line, *ROWS[1:]], "异") == [(5, 0, 6, 1)]


def test_lines_that_repeat_keep_their_own_order():
    lines = ["长子名讳不详", "次子早殇无传", "长子名讳不详", "三子迁居零陵"]
    places = place_text("".join(lines), [row(text, number) for number, text in enumerate(lines)])
    assert [place.line for place in places[::6]] == [0, 1, 2, 3]


def test_another_pages_text_and_an_endless_one_get_no_places():
    assert place_text("孰知赋敛毒甚是乎故为说俟夫观民得焉", ROWS) is None
    assert place_text(TEXT * MAX_CHARACTERS, ROWS) is None


def test_disagreement_counts_letters_and_not_order_script_or_punctuation():
    assert disagreement(TEXT.replace("产异", "產異，"), ROWS[::-1]) == (0, 60)
    assert disagreement(TEXT.replace("产异", "严导"), ROWS) == (2, 60)


@pytest.mark.parametrize(
    "lines",
    [
        ROWS,
        [column(text, number) for number, text in enumerate(LINES)],
        [row(text, n % 3, left=n // 3 * 14) for n, text in enumerate([*LINES, "末行在右栏的最下面"])],
        [column(text, n % 3, top=n // 3 * 14) for n, text in enumerate([*LINES, "末行在下栏的最左边"])],
        [line for n, text in enumerate(LINES) for line in (row(text, n), row(str(n + 10), n, left=20))],
    ],
    ids=["rows", "columns", "two blocks of rows", "two tiers of columns", "contents with page numbers"],
)
def test_reading_order_follows_from_the_places(lines):
    ordered = in_reading_order(random.Random(1).sample(lines, len(lines)))
    assert [line.boxes for line in ordered] == [line.boxes for line in lines]


edges = st.integers(0, 10_000).map(lambda steps: steps / 10_000)
words = st.text("永州之野產产𠮷aA1，ﬁ\u200b", min_size=1, max_size=8)
any_lines = st.lists(
    words.flatmap(
        lambda text: st.lists(st.tuples(edges, edges, edges, edges), min_size=len(text), max_size=len(text)).map(
            lambda boxes: Line(text, boxes)
        )
    ),
    max_size=8,
)


@given(any_lines, st.text("永州之野產产𠮷aA1，ﬁ\u200b \n", max_size=40))
def test_any_lines_are_stored_whole_ordered_without_loss_and_placed_within_the_page(lines, text):
    assert page_lines.unpack(page_lines.text_of(lines), page_lines.pack(lines)) == lines
    assert sorted(line._replace(is_apart=False) for line in in_reading_order(lines)) == sorted(lines)
    places = place_text(text, lines)
    assert list(PackedPlaces(places or [])) == (places or [])
    assert PackedPlaces(places or [])[1:-1] == (places or [])[1:-1]
    assert places is None or len(places) == len(text)
    assert all(-1e-9 <= edge <= 1 + 1e-9 for place in places or () if place for edge in place.box)
