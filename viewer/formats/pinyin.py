"""Pinyin for searching and sorting names, and the ways in which typed letters divide into syllables."""

import functools
import itertools
import re
import threading
import unicodedata
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from viewer.formats.folding import fold

# Titles are full of places and surnames that no phrase dictionary has, so each usual reading is searchable.
_POLYPHONES = """
重chong/zhong 长chang/zhang 行xing/hang 乐le/yue/lao 曾zeng/ceng 单shan/dan/chan 解jie/xie 朴pu/piao 区qu/ou
查cha/zha 仇chou/qiu 盖gai/ge 藏zang/cang 都du/dou 厦xia/sha 蚌beng/bang 六liu/lu 番fan/pan 传chuan/zhuan
调diao/tiao 朝chao/zhao 会hui/kuai 尉wei/yu 莘shen/xin 铅qian/yan 泌mi/bi 柏bai/bo 干gan/qian 覃qin/tan
翟zhai/di 缪miao/mou 召zhao/shao 秘mi/bi 折zhe/she 种zhong/chong 参can/shen 地di/de 的de/di 了le/liao
还huan/hai 降jiang/xiang 省sheng/xing 校xiao/jiao 率lv/shuai 弹tan/dan 堡bao/bu/pu 浚jun/xun 涡wo/guo 圩wei/xu
洞dong/tong 蔚wei/yu 筠jun/yun 荥xing/ying 阿a/e 陂bei/pi 大da/dai 便bian/pian 曝pu/bao 奇qi/ji 石shi/dan
宿su/xiu 系xi/ji 著zhu/zhuo 着zhe/zhuo 薄bo/bao
"""
_READINGS = {entry[0]: entry[1:].split("/") for entry in _POLYPHONES.split()}
_MOST_READINGS = 12
_MOST_DIVISIONS = 8
_INITIALS = "(?:[zcs]h|[bpmfdtnlgkhjqxrzcsyw])"
_SYLLABLE = re.compile(
    f"{_INITIALS}(?:[aoeiuv]|[aeu]i|ua[in]?|[ao]u?|i?ao|i[aeu]|[uv]e|uo|[aeiu]n|ian|[aeio]ng|[iu]ang|iong)"
    "|a[ino]?|ang|e[inr]?|eng|ou?"
)
_READING_DICTIONARY = threading.Lock()
_Dictionary = tuple[dict[str, list[str]], dict[tuple[str, ...], list[str]], Counter[str]]


def readings(text: str) -> list[list[str]]:
    """The ways to read `text`, likeliest first: a syllable for each Chinese character, and other words whole."""
    from pypinyin import lazy_pinyin

    choices: list[list[str]] = []
    for chinese, other in re.findall(r"([^\W\x00-\u2e7f]+)|([a-z]+|[0-9]+)", fold(text)):
        if other:
            choices.append([other])
            continue
        for character, syllable in zip(chinese, lazy_pinyin(chinese, errors=_each_alone), strict=True):
            usual = [syllable, *_READINGS.get(character, ())]
            # People type lu for 吕 as often as lv.
            choices.append(list(dict.fromkeys(usual + [reading.replace("v", "u") for reading in usual])))
    likeliest = [options[0] for options in choices]
    one_changed = (
        [*likeliest[:index], other, *likeliest[index + 1 :]]
        for index, options in enumerate(choices)
        for other in options[1:]
    )
    every = itertools.chain([likeliest], one_changed, map(list, itertools.product(*choices)))
    distinct = dict.fromkeys(map(tuple, itertools.islice(every, _MOST_READINGS * 3)))
    return [list(reading) for reading in itertools.islice(distinct, _MOST_READINGS)]


def typed_letters(word: str) -> str | None:
    """`word` without tone marks, if it could be pinyin. An apostrophe divides syllables."""
    marked = unicodedata.normalize("NFD", fold(word)).replace("u\u0308", "v").replace("’", "'")
    plain = "".join(character for character in marked if not unicodedata.combining(character)).strip("'")
    return plain if re.fullmatch(r"[a-z']+", plain) else None


@functools.lru_cache(maxsize=4096)
def divisions(letters: str) -> tuple[tuple[str, ...], ...]:
    """The ways to divide `letters` into syllables, of which the last may be unfinished: xian, or xi an."""
    letters = letters.lstrip("'")
    found: list[tuple[str, ...]] = []
    if any(_SYLLABLE.fullmatch(letters + rest) for rest in ("", "a", "g", "n", "ng")):
        found.append((letters,))
    for length in range(min(6, len(letters) - 1), 0, -1):
        if _SYLLABLE.fullmatch(letters[:length]):
            found += [(letters[:length], *rest) for rest in divisions(letters[length:])]
    return tuple(sorted(found, key=len)[:_MOST_DIVISIONS])


def _each_alone(unknown: str) -> Any:
    """pypinyin would give a run of characters that it does not know as one syllable."""
    return list(unknown)


def leading_divisions(letters: str) -> list[tuple[str, ...]]:
    """For letters that do not divide to their end: their longest first syllable, or just their first letter."""
    starts = [letters[:length] for length in range(6, 1, -1) if _SYLLABLE.fullmatch(letters[:length])]
    return [(start,) for start in starts[:1] or letters[:1]]


def _dictionary() -> _Dictionary:
    """Simplified characters and words by their reading, and how many words each character is in."""
    with _READING_DICTIONARY:  # It takes seconds, in which each key that is pressed would begin it again.
        return _read_dictionary()


@functools.cache
def _read_dictionary() -> _Dictionary:
    # The package comes first, or this thread and one in `readings` would each wait for the other's import.
    from pypinyin import phrases_dict, pinyin_dict
    from pypinyin.contrib.tone_convert import to_normal

    plain = functools.cache(to_normal)
    words, characters, use = defaultdict(list), defaultdict(list), Counter[str]()
    for word, marks in phrases_dict.phrases_dict.items():
        if len(word) <= 4:
            words[tuple(plain(options[0]) for options in marks)].append(word)
            use.update(word)
    for code, marked in pinyin_dict.pinyin_dict.items():
        if (character := chr(code)).encode("gbk", "ignore") and fold(character) == character:
            use[character] += 40 * (b"" < character.encode("gb2312", "ignore") < b"\xd8") + bool(
                character.encode("gb2312", "ignore")
            )
            for reading in {plain(marked.split(",")[0]), *_READINGS.get(character, ())}:
                characters[reading].append(character)
    return characters, words, use


def characters_read(syllable: str, *, whole: bool = False) -> list[str]:
    """The usual ones first. Unless `whole`, a syllable that is not yet one stands for all that begin so."""
    characters, _, use = _dictionary()
    begun = (character for reading, found in characters.items() if reading.startswith(syllable) for character in found)
    found = (
        characters.get(syllable, [])
        if whole or (syllable in characters and _SYLLABLE.fullmatch(syllable))
        else set(begun)
    )
    return sorted(found, key=lambda character: (-use[character], character))


@functools.cache
def _everyday_words() -> dict[tuple[str, ...], list[str]]:
    lines = Path(__file__).with_name("words.txt").read_text("utf-8").splitlines()
    rows = (line.split() for line in lines if not line.startswith("#"))
    return {tuple(reading.split("'")): words for reading, *words in rows}


def words_read(syllables: tuple[str, ...]) -> list[str]:
    """The usual ones first."""
    return list(dict.fromkeys([*_everyday_words().get(syllables, []), *_dictionary()[1].get(syllables, [])]))[:5]


def leading_words(syllables: tuple[str, ...]) -> list[tuple[str, int]]:
    """Gives the words that a longer input may begin with, the longest first, each with its count of syllables."""
    return [
        (word, count) for count in range(min(4, len(syllables) - 1), 1, -1) for word in words_read(syllables[:count])
    ]


def phrase_read(syllables: tuple[str, ...]) -> str:
    """Reads them word by word. Empty if they do not divide into words."""
    whole = words_read(syllables)
    if whole or len(syllables) < 4:
        return whole[0] if whole else ""
    firsts = {count: word for word, count in reversed(leading_words(syllables))}
    return next((firsts[count] + rest for count in sorted(firsts) if (rest := phrase_read(syllables[count:]))), "")
