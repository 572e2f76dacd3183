"""Folded text as SQLite's FTS5 tokens.

Each pair of neighbouring characters is a token, so a phrase of pairs matches exactly what a scan would, and each
distinct character is one too. Punctuation must be part of the tokens, or a phrase would match across a comma.
"""

import operator
import string

# FTS5's ascii tokenizer divides at ASCII punctuation. Folded text has no full-width forms, so those can stand in.
_WIDENED = {ord(mark): ord(mark) + 0xFEE0 for mark in string.punctuation}


def text_tokens(folded: str) -> str:
    """Deleting from the index repeats these exactly, so changing them needs a migration that rebuilds it."""
    text = folded.translate(_WIDENED)
    return " ".join([*map(operator.add, text, text[1:]), *dict.fromkeys(text)])


def phrase(word: str) -> str:
    """Never syntax: what could be has been widened."""
    text = word.translate(_WIDENED)
    return '"' + (" ".join(map(operator.add, text, text[1:])) or text) + '"'
