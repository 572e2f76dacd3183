"""Text for people: written in English where it arises, and put into a language where it is shown."""

import functools
import string
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polib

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

    def say(self, language: str) -> str:
        return translate(language, self.template, **self.values)

    def _reworded(self, instead: Mapping[str, "Message"]) -> "Message":
        """Puts other words, here and in its values, for each sentence that begins as a key of `instead` does."""
        values = {key: v._reworded(instead) if isinstance(v, Message) else v for key, v in self.values.items()}
        fitting = (other for beginning, other in instead.items() if self.template.startswith(beginning))
        return Message(next(fitting, self).template, **values)

    def to_json(self) -> dict[str, Any]:
        values = {key: value.to_json() if isinstance(value, Message) else value for key, value in self.values.items()}
        return {"template": self.template, "values": values}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Message":
        values = {key: cls.from_json(v) if isinstance(v, dict) else v for key, v in stored["values"].items()}
        return cls(stored["template"], **values)

    def __str__(self) -> str:
        return self.say("en")

    def __repr__(self) -> str:
        return f"Message({str(self)!r})"


def joined_sentences(sentences: Sequence[Message]) -> Message:
    """One or more sentences, with what each language puts between them."""
    return functools.reduce(lambda first, second: Message("{first} {second}", first=first, second=second), sentences)


class Problem(Exception):
    """Something that a person can put right. It is shown as a sentence, never as a traceback."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message
