import pytest
from hypothesis import given
from hypothesis import strategies as st

from viewer.formats.folding import fold
from viewer.formats.reigns import ReignYear, all_reigns, reign_dates
from viewer.formats.year_forms import other_forms, with_state


def forms(word):
    return other_forms(word, 200)[0]


@pytest.mark.parametrize(
    ("word", "has", "lacks"),
    [
        ("民国27年", "民国二十七年 民国廿七年 民国戊寅 1938年 一九三八年", "昭和十三年"),
        ("咸豐乙卯年", "咸丰五年 咸丰5年 1855年", ""),
        ("清乾隆元年大水", "乾隆1年大水 乾隆丙辰年大水 1736年大水", ""),
        ("１９０５", "光绪三十一年 光绪卅一年 光绪三十有一年 一九〇五年 一九零五年", ""),
        ("天宝3年", "天宝三载 公元744年", "744年"),
        ("公元前140年", "建元元年", ""),
        ("元始元年", "公元1年", ""),
        ("正德元年", "1506年", "1127年"),
        ("1127年", "建炎元年 靖康二年 西夏正德元年", "正德元年"),
        ("唐太和元年", "公元827年", "公元227年"),
        ("太和元年", "太和1年", "公元227年 公元827年"),
        ("卷3", "卷三", ""),
        ("第二十七回", "第27回 第廿七回", ""),
        ("105里", "一百零五里", ""),
    ],
)
def test_forms(word, has, lacks):
    found = forms(word)
    assert (found[0], set(has.split()) - set(found), set(lacks.split()) & set(found)) == (word, set(), set())


@pytest.mark.parametrize(
    "word", ["三国", "统一", "一", "三三两两", "3.14", "mp3", "007", "2023-10-01", "太平路", "康熙壬寅"]
)
def test_what_is_no_count_has_no_other_form(word):
    assert forms(word) == [word]


@pytest.mark.parametrize(
    ("word", "years", "taken"),
    [("至元五年", [1268, 1339], None), ("康熙壬寅", [1662, 1722], None), ("正德元年", [1127, 1506], 1506)],
)
def test_a_shared_name_is_said(word, years, taken):
    (shared,) = other_forms(word, 200)[1]
    assert (sorted(meant.year for meant in shared.meanings), shared.taken and shared.taken.year) == (years, taken)


def test_every_reign_can_be_written_so_that_it_is_read_back():
    assert len(all_reigns()) > 650
    for reign in all_reigns():
        assert reign.first <= reign.last, reign
        written = with_state(meant := ReignYear(reign, reign.first))
        assert (
            written.startswith("公元")
            or written[0].isdecimal()
            or next(reign_dates(fold(written))).meanings == (meant,)
        )


@given(st.text("0123前公元年载一二十廿〇有民国咸丰太和唐乙卯卷 ㈠ﬁ.", max_size=16))
def test_any_text_has_itself_first_and_keeps_to_the_limit(word):
    found, _ = other_forms(word, 20)
    assert found[0] == word
    assert len(found) <= 20
