"""Tells whether a PDF's characters read as text, and mends the faults that fonts are known to put into them."""

import functools
import re
import unicodedata

from viewer.formats.encodings import GARBLED

__all__: list[str] = []

# The radicals that Unicode's own normalisation leaves alone, each with the character that looks the same.
_RADICALS = (
    "⺁厂 ⺅亻 ⺆冂 ⺉刂 ⺊卜 ⺋㔾 ⺌小 ⺎兀 ⺏尣 ⺐尢 ⺒巳 ⺓幺 ⺔彑 ⺕彐 ⺖忄 ⺘扌 ⺙攵 ⺛旡 ⺜日 ⺝月 "
    "⺞歺 ⺠民 ⺡氵 ⺢氺 ⺣灬 ⺤爫 ⺦丬 ⺧牛 ⺨犭 ⺩王 ⺪疋 ⺫目 ⺬示 ⺭礻 ⺮竹 ⺯糹 ⺰纟 ⺱罓 ⺲罒 ⺶羊 "
    "⺹耂 ⺺肀 ⺻聿 ⺼肉 ⺽臼 ⺾艹 ⺿艹 ⻀艹 ⻁虎 ⻂衤 ⻃覀 ⻄西 ⻅见 ⻆角 ⻇角 ⻈讠 ⻉贝 ⻊足 ⻋车 ⻌辶 "
    "⻍辶 ⻎辶 ⻏阝 ⻐钅 ⻑長 ⻒镸 ⻓长 ⻔门 ⻖阝 ⻗雨 ⻘青 ⻙韦 ⻚页 ⻛风 ⻜飞 ⻝食 ⻞食 ⻟飠 ⻠饣 ⻡首 "
    "⻢马 ⻣骨 ⻤鬼 ⻥鱼 ⻦鸟 ⻧卤 ⻨麦 ⻩黄 ⻪黾 ⻫斉 ⻬齐 ⻭歯 ⻮齿 ⻯竜 ⻰龙 ⻱龜 ⻲亀 "
)
RADICALS = {
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in (0x2E9F, 0x2EF3, *range(0x2F00, 0x2FD6))},
    **{ord(pair[0]): pair[1] for pair in _RADICALS.split()},
}
_HAN = re.compile("[\u2e80-\u2fdf\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")
_UNNAMED = re.compile(f"[\ue000-\uf8ff\U000f0000-\U0010ffff\x00-\x08\x0e-\x1f\x7f-\x9f{GARBLED}]")
_OTHER_SCRIPTS = re.compile("[\u0370-\u1cff\u3040-\u33ff\ua000-\ua4cf\uac00-\ud7af]")
# Small letters take in the phonetic ones, with their tone numbers. A number may have a unit, and a word humps.
_WORD_OR_NUMBER = re.compile(
    r"(?<![^\W_])(?:[A-ZÀ-Þ]?[a-zß-\u036fḀ-ỿ¹²³⁰-⁹]{1,24}|[A-Z]?[a-z]{2,}(?:[A-Z][a-z]+)+|[A-ZÀ-Þ]{1,16}"
    r"|[0-9０-９]+(?:[a-zA-Z]{1,3}[23]?)?)(?![^\W_])"
)
_UNSPEAKABLE = re.compile("(?i)[b-df-hj-np-tv-xz]{6}")
_PUNCTUATION = re.compile(r"[\s.,;:()'’“”/%\-–—…·\u3000-\u303f\uff01-\uff0f\uff1a-\uff20_|]")
# Fewer characters than this cannot show that they are not text.
_LEAST_JUDGED = 16
# Chinese text has these by right, as in 王××, a row of dots, and the numbers of a tone.
_SIGNS = "×·÷°±¹²³"
_LATIN_PAIR = re.compile("[\xa1-\xfeμ][\xa1-\xfeμ-]")


@functools.cache
def _everyday_characters() -> frozenset[str]:
    """Gives those of the first levels of GB 2312 and Big5, which make nine tenths of any real page."""
    gb = (bytes([row, cell]).decode("gb2312", "ignore") for row in range(0xB0, 0xD8) for cell in range(0xA1, 0xFF))
    big5 = (bytes([row, cell]).decode("big5", "ignore") for row in range(0xA4, 0xC7) for cell in range(0x40, 0xFF))
    return frozenset([*gb, *big5])


def is_han(character: str) -> bool:
    return bool(_HAN.match(character))


def reads_as_text(text: str) -> bool:
    """Says whether most of it is Chinese as people write it, another script, or words and numbers."""
    letters = _PUNCTUATION.sub("", text)
    if len(_UNNAMED.findall(letters)) * 3 > len(letters):
        return False
    if len(letters) < _LEAST_JUDGED:
        return True
    han = _HAN.findall(letters.translate(RADICALS))
    if len(han) * 2 > len(letters):
        is_punctuated = sum(map(text.count, "，。、；")) * 30 > len(han)
        return (
            is_punctuated
            or len(han) < _LEAST_JUDGED * 2
            or sum(map(_everyday_characters().__contains__, han)) * 2 > len(han)
        )
    latin = _HAN.sub(" ", _OTHER_SCRIPTS.sub(" ", text))
    words = sum(len(word) for word in _WORD_OR_NUMBER.findall(latin) if not _UNSPEAKABLE.search(word))
    understood = len(han) + len(_OTHER_SCRIPTS.findall(letters)) + words
    return understood * 2 > len(letters) and not _counts_upwards(text)


def reads_as_formulas(text: str) -> bool:
    """Says whether it may be the figures, units and formulas that a Latin font sets within Chinese prose."""
    letters = _PUNCTUATION.sub("", text)
    return len(re.findall("[A-Za-z0-9]", letters)) * 3 > len(letters) * 2 and not _counts_upwards(text)


def _counts_upwards(text: str) -> bool:
    """A font that numbers its characters in the order of their first use gives runs such as !"#$%&."""
    codes = [ord(character) for character in text if not (character.isspace() or character.isdecimal())]
    return sum(map(lambda one, other: other == one + 1, codes, codes[1:])) * 3 > len(codes) > _LEAST_JUDGED / 2


def gbk_pairs(text: str) -> dict[int, str]:
    """Gives, by offset, the character that each pair of Latin letters stands for. Empty unless that is Chinese."""
    if _HAN.search(text):
        return {}
    pairs = {
        found.start(): found[0].replace("μ", "µ").replace("-", "\xad").encode("latin-1").decode("gb18030", "replace")
        for found in _LATIN_PAIR.finditer(text)
    }
    accented = sum("\xa1" <= character <= "\xfe" for character in text)
    telling = [character for at, character in pairs.items() if text[at : at + 2].strip(_SIGNS)]
    everyday = [character for character in telling if character in _everyday_characters()]
    is_enough = len(set(everyday)) > 1 or len(text) < 4
    is_chinese = len(pairs) * 2 >= accented * 0.9 and len(everyday) * 2 > len(telling) and is_enough
    return pairs if is_chinese else {}


def mended(text: str) -> str:
    """Puts right the radicals, and the GBK that was read as Latin, in a title or a bookmark."""
    pairs = gbk_pairs(text)
    return "".join(pairs.get(at, character) for at, character in enumerate(text) if at - 1 not in pairs).translate(
        RADICALS
    )
