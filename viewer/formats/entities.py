"""Character references in markup, such as &#39302;."""

import re

from viewer.formats.encodings import GARBLED

__all__: list[str] = []


def without_endless_references(markup: str) -> str:
    """Python's readers of HTML raise `ValueError` for a number with thousands of digits."""
    return re.sub(r"&#[0-9]{100,};?", GARBLED, markup)
