"""Text for people: written in English where it arises, and put into a language where it is shown."""

import functools
import string
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polib

from viewer.message_codes import Code, stored_code

__all__ = ["CATALOGUES", "LANGUAGES", "Message", "Problem", "translate"]

LANGUAGES = ("zh", "en")
CATALOGUES = Path(__file__).parent / "translations"


class _Formatter(string.Formatter):
    """`str.format`, plus `{n:page|pages}` for English plurals."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" in format_spec:
            one, many = format_spec.split("|")
            return f"{value:,} {one if value == 1 else many}"
        return format(value, format_spec)


@functools.cache
def catalogue_of(language: str) -> Mapping[str, str]:
    if language == "en":
        return {}
    return {entry.msgid: entry.msgstr for entry in polib.pofile(str(CATALOGUES / f"{language}.po")) if entry.msgstr}


def translate(language: str, template: str, /, **values: Any) -> str:
    shown = {key: value.say(language) if isinstance(value, Message) else value for key, value in values.items()}
    return _Formatter().format(catalogue_of(language).get(template, template), **shown)


class Message:
    """A sentence that has not yet chosen its language. Values are text, numbers or other messages."""

    def __init__(self, template: str, /, **values: "str | int | float | Message") -> None:
        self.template = template
        self.values = values
        self.code: Code | None = None

    @classmethod
    def coded(cls, code: Code | None, template: str, /, **values: "str | int | float | Message") -> "Message":
        """Makes one that is recognised by its `code`, so that its words are free to change."""
        message = cls(template, **values)
        message.code = code
        return message

    def say(self, language: str) -> str:
        return translate(language, self.template, **self.values)

    def _reworded(self, instead: Mapping[Code, "Message"]) -> "Message":
        """Puts the message that `instead` has for its code in its place, and likewise in its values."""
        values = {key: v._reworded(instead) if isinstance(v, Message) else v for key, v in self.values.items()}
        other = instead.get(self.code, self) if self.code else self
        return Message.coded(other.code, other.template, **values)

    def to_json(self) -> dict[str, Any]:
        values = {key: value.to_json() if isinstance(value, Message) else value for key, value in self.values.items()}
        return {"template": self.template, "values": values} | ({"code": self.code.value} if self.code else {})

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Message":
        values = {key: cls.from_json(v) if isinstance(v, dict) else v for key, v in stored["values"].items()}
        return cls.coded(stored_code(stored.get("code"), stored["template"]), stored["template"], **values)

    def __str__(self) -> str:
        return self.say("en")

    def __repr__(self) -> str:
        return f"Message({str(self)!r})"


def has_code(message: Message, code: Code) -> bool:
    """Says whether it has that code, or is made of a message that has."""
    parts = (value for value in message.values.values() if isinstance(value, Message))
    return message.code is code or any(has_code(part, code) for part in parts)


def joined_sentences(sentences: Sequence[Message]) -> Message:
    """One or more sentences, with what each language puts between them."""
    return functools.reduce(lambda first, second: Message("{first} {second}", first=first, second=second), sentences)


class Problem(Exception):
    """Something that a person can put right. It is shown as a sentence, never as a traceback."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message
