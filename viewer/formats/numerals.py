"""Numbers as typed in tables and titles: ７, 00007, 7.0, 七, 廿三."""

import re
import unicodedata

_SPELLINGS = ("〇○零", "一壹", "二贰貳两", "三叁", "四肆", "五伍", "六陆陸", "七柒", "八捌", "九玖")
_DIGITS = {character: value for value, spellings in enumerate(_SPELLINGS) for character in spellings}
_UNITS = {"十": 10, "拾": 10, "百": 100, "佰": 100, "千": 1000}
CHINESE_NUMBER = "[〇○零一二两三四五六七八九十百千廿卅壹贰貳叁肆伍陆陸柒捌玖拾佰]+"


def whole_number(text: str | None) -> int | None:
    """The number that the whole of `text` spells, in any width or script."""
    plain = unicodedata.normalize("NFKC", text or "").strip()
    if match := re.fullmatch(r"'?([0-9]{1,9})(?:\.0*)?", plain):
        return int(match[1])
    if not re.fullmatch(CHINESE_NUMBER, plain) or len(plain) > 9:
        return None
    plain = plain.replace("廿", "二十").replace("卅", "三十")
    if not any(character in _UNITS for character in plain):
        return int("".join(str(_DIGITS[character]) for character in plain))
    total = digit = 0
    for character in plain:
        if character in _UNITS:
            total, digit = total + (digit or 1) * _UNITS[character], 0
        else:
            digit = _DIGITS[character]
    return total + digit


def first_number(text: str | None) -> int | None:
    """The first number within `text`: 3 for 第三册."""
    match = re.search(f"[0-9]+|{CHINESE_NUMBER}", unicodedata.normalize("NFKC", text or ""))
    return whole_number(match[0]) if match else None
