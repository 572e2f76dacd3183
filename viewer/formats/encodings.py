"""Text files as Chinese offices save them: UTF-8, UTF-16, GB18030 or Big5, marked or not."""

import codecs
import functools
import re
from collections.abc import Sequence

# What bytes that cannot be decoded become.
GARBLED = "\ufffd"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"\x841\x953", "gb18030"),
)
_CHINESE = re.compile("[\u3000-\u303f\u3400-\u9fff\uff00-\uffef]")
_UNSTORABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff]")
_ASCII_BYTES = bytes(range(128))
# With fewer non-ASCII bytes than this, a file does not show its own code page.
_TELLING_BYTES = 60
_SAMPLE_BYTES = 20_000


def storable(text: str, instead: str = "") -> str:
    """Takes out lone surrogates, and control characters other than the tab and the line end."""
    return _UNSTORABLE.sub(instead, text)


def decode(data: bytes) -> str:
    """The text of one file, without its mark and with `\\n` line ends. Broken bytes become `GARBLED`."""
    return decode_together([data])[0]


def decode_together(files: Sequence[bytes]) -> list[str]:
    """Decodes files from one source. Those too short to tell by themselves follow the others."""
    encodings = [unicode_encoding(data) for data in files]
    legacy = [data for data, encoding in zip(files, encodings, strict=True) if encoding is None]
    shared = _code_page(b"\n".join(legacy[:200])) if legacy else None
    texts = []
    for data, encoding in zip(files, encodings, strict=True):
        if shared and _high_bytes(data) < _TELLING_BYTES and _may_follow(data, encoding, shared):
            encoding = shared
        elif encoding is None:
            encoding = shared if shared and len(legacy) == 1 else _code_page(data)
        text = data.decode(encoding, errors="replace").lstrip("\ufeff").rstrip("\x1a").replace("\0", "")
        texts.append(text.replace("\r\n", "\n").replace("\r", "\n"))
    return texts


def unicode_encoding(data: bytes) -> str | None:
    """The Unicode encoding that `data` is plainly in, if any."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if wide := _unmarked_utf16(data):
        return wide
    text = data.decode("utf-8", errors="replace")
    broken = text.count(GARBLED) - data.count(GARBLED.encode())
    # A stray byte or a cut-off last character does not make a file something else.
    return "utf-8" if not broken or broken * 4 <= len(_CHINESE.findall(text)) else None


def _unmarked_utf16(data: bytes) -> str | None:
    sample = data[:_SAMPLE_BYTES]
    if b"\0" not in sample.rstrip(b"\0") and not (len(sample) % 2 == 0 and sample.endswith(b"\n\0")):
        return None
    for encoding in sorted(("utf-16-le", "utf-16-be"), key=lambda name: -_usual_share(sample, name)):
        if _usual_share(sample, encoding) > 0.95:
            return encoding
    return None


def _usual_share(data: bytes, encoding: str) -> float:
    text = data.decode(encoding, errors="replace")
    plain = len(re.findall("[\t\n\r\x1d-\x7e]", text))
    # ASCII read in the wrong byte order looks like Chinese, so real ASCII counts for a little more.
    usual = plain * 1.01 + len(_CHINESE.findall(text)) + len(re.findall("[\xa0-\xff\u2010-\u2027]", text))
    return usual / max(len(text), 1) if plain else 0


def _may_follow(data: bytes, encoding: str | None, shared: str) -> bool:
    # A few GBK characters can be valid UTF-8 by chance: 学习 reads as ѧϰ.
    by_chance = encoding == "utf-8" and not re.search("[\x80-\xff\u0800-\U0010ffff]", data.decode(errors="ignore"))
    return (encoding is None or by_chance) and _decodes(data, shared)


def _code_page(data: bytes) -> str:
    # Two in five Big5 characters are not valid GB2312, so this settles most files at once.
    if _decodes(data, "gb2312") and _high_bytes(data) >= _TELLING_BYTES:
        return "gb18030"
    sample = data[:_SAMPLE_BYTES]
    candidates = ["gb18030", "cp950", "big5hkscs"] + (["utf-16-le", "utf-16-be"] if len(data) % 2 == 0 else [])
    shares = {encoding: _everyday_share(sample.decode(encoding, errors="replace")) for encoding in candidates}
    # Almost any pair of bytes is some character in UTF-16, so it must fit well to be believed.
    believable = [encoding for encoding in candidates if not encoding.startswith("utf") or shares[encoding] > 0.8]
    best = max(believable, key=lambda encoding: shares[encoding] - 0.2 * encoding.startswith("utf"))
    western = not re.search(rb"[\x80-\xff]{2}", sample) and not best.startswith("utf")
    if not western and (shares["gb18030"] != shares["cp950"] or best.startswith("utf")):
        return best
    import chardet

    choices = {"gb18030": "gb18030", "big5hkscs": "cp950"} | ({"cp1252": "cp1252"} if western else {})
    found = chardet.detect(sample, include_encodings=choices, no_match_encoding="gb18030", compat_names=False)
    return choices.get(found["encoding"] or "", "gb18030")


def _everyday_share(text: str) -> float:
    """The wrong code page gives rare characters. On a title or a line, this tells better than the detector."""
    foreign = [character for character in text if character > "\x7f" or character < "\t"]
    return sum(map(_is_everyday, foreign)) / max(len(foreign), 1)


@functools.cache
def _is_everyday(character: str) -> bool:
    """Punctuation, a pinyin letter, or in the first level of GB2312 or Big5."""
    simplified, traditional = character.encode("gb2312", "ignore"), character.encode("big5", "ignore")
    punctuation = simplified[:1] in (b"\xa1", b"\xa3", b"\xa8")
    return punctuation or b"\xb0" <= simplified < b"\xd8" or b"\xa4\x40" <= traditional <= b"\xc6\x7e"


def _high_bytes(data: bytes) -> int:
    return len(data.translate(None, _ASCII_BYTES))


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
