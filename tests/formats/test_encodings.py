import pytest
from hypothesis import given
from hypothesis import strategies as st

from viewer.formats.bookinfo import parse_bookinfo
from viewer.formats.encodings import decode, decode_together

SIMPLIFIED = "山不在高，有仙则名。\n水不在深，有龙则灵。𠮷\n"
TRADITIONAL = "白日依山盡，黃河入海流。\n欲窮千里目，更上一層樓。\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030"])
def test_every_way_of_saving_gives_the_same_text(encoding, ending):
    assert decode(SIMPLIFIED.replace("\n", ending).encode(encoding)) == SIMPLIFIED


@pytest.mark.parametrize("encoding", ["big5", "gbk"])
@pytest.mark.parametrize("text", [TRADITIONAL, "book_name=臺灣府志\n", "唐詩三百首"])
def test_traditional_text_in_either_code_page(text, encoding):
    assert decode(text.encode(encoding)) == text


def test_a_cut_off_character_costs_only_itself():
    assert decode(TRADITIONAL.strip().encode()[:-1]) == TRADITIONAL.strip()[:-1] + "\ufffd"


def test_a_short_file_follows_its_neighbours_even_if_it_is_valid_utf8():
    files = ["学习".encode("gbk"), SIMPLIFIED.encode("gb18030"), "永州".encode()]
    assert decode_together(files) == ["学习", SIMPLIFIED, "永州"]


def test_western_text_is_not_taken_for_chinese():
    assert decode("Café crème is good".encode("cp1252")) == "Café crème is good"


@given(st.binary(max_size=200))
def test_any_bytes_give_text_that_can_be_stored(data):
    assert b"\0" not in decode(data).encode()


def test_bookinfo_as_people_type_it():
    text = "\n说明\n BOOK_ID ＝ 01160101_001 \n书名：地名考=附录\nauthor=\n"
    assert parse_bookinfo(text) == {"book_id": "01160101_001", "book_name": "地名考=附录"}
