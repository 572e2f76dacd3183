"""The check digits of standard numbers."""

import re
import unicodedata


def _digits(text: str, pattern: str) -> list[int]:
    """What follows the number, such as (精装) or a price, is no part of it."""
    plain = re.sub(r"[\s\-‐–—]", "", unicodedata.normalize("NFKC", text).upper())
    found = re.match(f"(?:IS[BS]N:?)?({pattern})(?![0-9])", plain)
    return [10 if digit == "X" else int(digit) for digit in found[1]] if found else []


def _divides_by_eleven(digits: list[int]) -> bool:
    return bool(digits) and sum(digit * weight for weight, digit in enumerate(reversed(digits), 1)) % 11 == 0


def is_isbn(text: str) -> bool:
    if len(digits := _digits(text, "[0-9]{13}|[0-9]{9}[0-9X]")) == 13:
        return sum(digit * (3 if place % 2 else 1) for place, digit in enumerate(digits)) % 10 == 0
    return _divides_by_eleven(digits)


def is_issn(text: str) -> bool:
    return _divides_by_eleven(_digits(text, "[0-9]{7}[0-9X]"))
