"""The few messages of SIP2 that it takes to check a reader's card and password."""

import datetime
import re
from typing import NamedTuple

from viewer.messages import Message, Problem

__all__: list[str] = []

# The fixed part of an answer about a patron: its code, 14 flags, a language and a date.
_PATRON_FIXED = 2 + 14 + 3 + 18
_MAY_NOT_BORROW, _CARD_IS_LOST = 0, 4
_CHECKSUM = re.compile(rb"(.*AZ)([0-9A-Fa-f]{1,4})", re.DOTALL)


class Unsendable(Problem):
    """What was typed cannot stand in one field."""


class Patron(NamedTuple):
    # None where the answer does not say.
    is_known: bool | None
    has_right_password: bool | None
    is_in_good_standing: bool


def _checksum(values: bytes | list[int]) -> int:
    return -sum(values) & 0xFFFF


def message(fixed: str, fields: dict[str, str], encoding: str, sequence: int | None) -> bytes:
    """With a `sequence`, it has a checksum."""
    data = fixed.encode()
    for name, value in fields.items():
        # The second byte of a GBK character may be that of |.
        if not value.isprintable() or b"|" in (encoded := value.encode(encoding, "replace")):
            raise Unsendable(Message("it has a character that SIP2 cannot carry"))
        data += name.encode() + encoded + b"|"
    if sequence is not None:
        data += f"AY{sequence}AZ".encode()
        data += f"{_checksum(data):04X}".encode()
    return data + b"\r"


def answer_text(data: bytes, code: str, encoding: str) -> str:
    """Raises `Problem` if it is damaged, or answers another question."""
    data = data.strip(b"\r\n\0")
    if (found := _CHECKSUM.fullmatch(data)) and re.search(rb"(?:\||AY\d|^\d{2,3})AZ$", found[1]):
        # Some systems add up the characters, and not their bytes.
        sums = _checksum(found[1]), _checksum(list(map(ord, found[1].decode(encoding, "replace"))))
        if int(found[2], 16) not in sums:
            raise Problem(Message("its answer has a wrong checksum"))
    if data.startswith(b"96"):
        raise Problem(Message("it asked for the message again. Try the other setting for checksums"))
    if not data.startswith(code.encode()):
        raise Problem(Message("its answer is not SIP2"))
    return data.decode(encoding, "replace")


def patron_in(text: str, today: datetime.date) -> Patron:
    fields: dict[str, list[str]] = {}
    for field in text[_PATRON_FIXED:].split("|"):
        fields.setdefault(field[:2], []).append(field[2:].strip())

    def says_yes(name: str) -> bool | None:
        return all(value.upper() == "Y" for value in fields[name]) if name in fields else None

    flags = text[2:16].upper().ljust(14)
    # PA is the usual extension for the day on which a card expires.
    days = [re.sub(r"\D", "", value)[:8] for value in fields.get("PA", [])]
    has_expired = any(len(day) == 8 and "1900" < day < f"{today:%Y%m%d}" for day in days)
    is_blocked = "Y" in (flags[_MAY_NOT_BORROW], flags[_CARD_IS_LOST])
    return Patron(says_yes("BL"), says_yes("CQ"), not (is_blocked or has_expired))
