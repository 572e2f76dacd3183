"""Puts `--help` and click's usage errors into the language of the other messages."""

import contextlib
import importlib
import inspect
from collections.abc import Iterator

import click

from viewer.cli.console import Console
from viewer.messages import LANGUAGES, Message, Problem, catalogue_of
from viewer.settings import read_settings

__all__: list[str] = []

# Those of click's own sentences that these commands can show.
_CLICK_PHRASES = (
    Message("Usage:"), Message("Options"), Message("Commands"), Message("Show this message and exit."),
    Message("Try '{command} {option}' for help."), Message("Error: {message}"), Message("Aborted!"),
    Message("Missing command."), Message("Missing argument"), Message("Missing option"), Message("default: {default}"),
    Message("No such command {name!r}."), Message("No such option {name!r}."), Message("Did you mean {possibility}?"),
    Message("(Did you mean one of: {possibilities}?)"), Message("Invalid value for {param_hint}: {message}"),
    Message("Option {name!r} does not take a value."), Message("Option {name!r} requires an argument."),
    Message("Got unexpected extra argument ({args})"), Message("Got unexpected extra arguments ({args})"),
    Message("{value!r} is not a valid {number_type}."), Message("{value} is not in the range {range}."),
    Message("{value!r} is not one of {choices}."), Message("{name} {filename!r} does not exist."),
    Message("{name} {filename!r} is a directory."), Message("{name} {filename!r} is not readable."),
    Message("Error: The two entered values do not match."), Message("Error: invalid input"),
)  # fmt: skip
_CLICK_MODULES = ("core", "decorators", "exceptions", "formatting", "parser", "termui", "types")


def language_asked(arguments: list[str]) -> str:
    """Found before click reads the arguments, since it may fail on them."""
    words = [word for argument in arguments for word in argument.split("=", 1)]
    chosen = words[words.index("--lang") + 1 :][:1] if "--lang" in words else []
    if chosen and chosen[0] in LANGUAGES:
        return chosen[0]
    with contextlib.suppress(Problem):
        return read_settings().language
    return Console().language


def described(command: click.Command) -> Iterator[click.Command | click.Option]:
    """Everything under a command that has a help text."""
    if command.help:
        yield command
    yield from (option for option in command.params if isinstance(option, click.Option) and option.help)
    for child in getattr(command, "commands", {}).values():
        yield from described(child)


def translate_help(command: click.Command, language: str) -> None:
    if not (catalogue := catalogue_of(language)):
        return
    for each in list(described(command)):
        each.help = catalogue.get(inspect.cleandoc(each.help or ""), each.help)
        if isinstance(each, click.Command) and each.help:
            # click cuts a summary at spaces, and Chinese has none.
            each.short_help = each.help.partition("。")[0]
    # click asks gettext, which reads only compiled catalogues chosen by the system's locale.
    phrases = {phrase.template: catalogue[phrase.template] for phrase in _CLICK_PHRASES}
    for name in _CLICK_MODULES:
        vars(importlib.import_module(f"click.{name}")).update(
            _=lambda text: phrases.get(text, text),
            ngettext=lambda one, many, count: phrases.get(text := one if count == 1 else many, text),
        )
