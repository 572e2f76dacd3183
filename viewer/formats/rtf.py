"""The words of an RTF file, with those in its text boxes and comments."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from viewer.formats.encodings import decode
from viewer.messages import Message, Problem

__all__: list[str] = []

_TOKEN = re.compile(r"\\'([0-9a-fA-F]{2})|\\([a-zA-Z]+)(-?[0-9]{1,10})? ?|\\(.)|([{}])|([^\\{}\r\n]+)", re.DOTALL)
_FONT = re.compile(r"\\f([0-9]{1,10})[^;{}]{0,60}?\\fcharset(13[46])")
_CODE_PAGES = {"134": "gb18030", "136": "cp950"}
# Groups that are known to hold nothing that a person wrote on the page.
_SKIPPED = re.compile(
    "(?:font|color|rev)tbl|stylesheet|info|pict|objdata|themedata|colorschememapping|datastore|latentstyles"
    "|list(?:override)?table|pn|pnseclvl|[fl]chars|atnauthor|atnid|generator|fldinst"
)
_BREAKS = ("par", "line", "cell", "row", "sect", "page", "\n", "\r")
# In a group that a program may ignore, these begin text.
_TEXTS = ("shptxt", "annotation", "footnote")


class _Group(NamedTuple):
    encoding: str
    # How many characters follow each \u, for programs that do not know it.
    stand_ins: int = 1
    is_skipped: bool = False
    # Such a group is mostly settings, which are in ASCII, but a watermark is one too.
    is_optional: bool = False


def rtf_text(data: bytes) -> str:
    texts = []
    # Some programs write their characters as they are, in any encoding.
    rtf = decode(data)
    for (encoding, is_optional), run in itertools.groupby(_pieces(rtf), lambda piece: piece[0]):
        text = b"".join(piece for _, piece in run).decode(encoding, "replace")
        texts.append(text if not is_optional else "" if text.isascii() else f"\n{text}\n")
    return "".join(texts)


def _pieces(rtf: str) -> Iterator[tuple[tuple[str, bool], bytes]]:
    """Gives bytes after their encoding, and whether they are optional. A character may be several pieces."""
    usual = "cp950" if "\\ansicpg950" in rtf[:200] else "gb18030"
    fonts = {number: _CODE_PAGES[charset] for number, charset in _FONT.findall(rtf)}
    group, outer, to_skip = _Group(usual), [], 0
    for escaped, word, number, sign, brace, plain in (token.groups("") for token in _TOKEN.finditer(rtf)):
        kind = group.encoding, group.is_optional
        if brace == "{":
            outer.append(group)
        elif brace:
            if group.is_optional:
                yield ("ascii", True), b""  # Settings are judged one by one.
            group, to_skip = outer.pop() if outer else group, 0
        elif group.is_skipped:
            continue
        elif word == "u" and number:
            to_skip = group.stand_ins
            yield ("utf-16-be", group.is_optional), (int(number) % 0x10000).to_bytes(2)
        elif word in _BREAKS or sign in _BREAKS:
            to_skip = 0
            yield kind, b"\n"
        elif word or sign == "*":
            group, to_skip = _after(group, word or sign, number, fonts.get(number, usual)), 0
            if word == "tab":
                yield kind, b" "
        elif plain:
            plain, to_skip = plain[to_skip:], max(0, to_skip - len(plain))
            if plain:
                encoding = group.encoding if plain.isascii() else "utf-16-be"
                yield (encoding, group.is_optional), plain.encode(encoding)
        elif to_skip:
            to_skip -= 1
        elif escaped or sign in "\\{}":
            yield kind, bytes.fromhex(escaped) or sign.encode()
    if outer:
        raise Problem(Message("the file is cut short"))


def _after(group: _Group, word: str, number: str, encoding_of_font: str) -> _Group:
    if word == "uc":
        return group._replace(stand_ins=abs(int(number or 1)))
    if word == "f":
        return group._replace(encoding=encoding_of_font)
    if word == "*" or word in _TEXTS:
        return group._replace(is_optional=word == "*")
    return group._replace(is_skipped=True) if _SKIPPED.fullmatch(word) else group
