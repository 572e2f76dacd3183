import itertools
import string

from hypothesis import given
from hypothesis import strategies as st

from viewer.collection.search.tokens import text_tokens
from viewer.formats.folding import VARIANTS_FILE, fold, fold_variants
from viewer.formats.pinyin import divisions, readings, typed_letters


def test_width_case_script_variants_and_spacing_fold_but_punctuation_stays():
    assert fold("苛政猛於 虎\n，ＡbＣ　𠮷邨") == "苛政猛于虎,abc吉村"


@given(st.text(), st.text(st.characters(min_codepoint=0x3000, max_codepoint=0x9FFF)))
def test_folding_is_stable_and_does_not_depend_on_neighbours(one, other):
    assert fold(one + other) == fold(one) + fold(other) == fold(fold(one + other))


def test_names_have_each_usual_reading():
    assert readings("重慶")[0] == ["chong", "qing"]
    assert ["zeng", "shi", "zu", "pu"] in readings("曾氏族谱")
    assert ["lu", "shi"] in readings("吕氏")


def test_typed_letters_divide_into_syllables():
    assert {("xian",), ("xi", "an")} <= set(divisions("xian"))
    assert ("xian",) not in divisions("xi'an")
    assert ("gu", "wen", "g") in divisions(typed_letters("Gǔwéng"))
    assert typed_letters("<b>") is None


@given(st.text("aeinogzhx'", max_size=60))
def test_divisions_spell_what_was_typed(letters):
    letters = letters.strip("'")
    assert all("".join(division) == letters.replace("'", "") for division in divisions(letters))


@given(st.text(max_size=30))
def test_tokens_are_those_that_released_indexes_hold(text):
    folded = fold(text)
    wide = folded.translate({ord(mark): ord(mark) + 0xFEE0 for mark in string.punctuation})
    assert text_tokens(folded) == " ".join([*map("".join, itertools.pairwise(wide)), *dict.fromkeys(wide)])


def test_variant_forms_fold_to_their_standard_characters():
    assert fold("陸龜䝉 寳祐 淳熈 㑹稽 致逺 𤣥武 聖㫖 陜西") == "陆龟蒙宝祐淳熙会稽致远玄武圣旨陕西"


def test_the_table_never_joins_two_characters_that_are_in_use():
    in_use = "".join(
        bytes([high, low]).decode("gb2312", "ignore") for high in range(0xB0, 0xD8) for low in range(0xA1, 0xFF)
    )
    assert fold_variants(in_use + "邱祐堃") == in_use + "邱祐堃"


def test_the_table_has_no_chains():
    lines = [line for line in VARIANTS_FILE.read_text("utf-8").splitlines() if not line.startswith("#")]
    assert all(fold(line) == line[0] * (len(line) - 1) for line in lines)
