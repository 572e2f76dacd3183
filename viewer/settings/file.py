"""Reads `settings.toml` as Notepad saves it."""

import os
import re
import tomllib
from pathlib import Path

from viewer.formats.encodings import decode
from viewer.messages import Message, Problem

__all__: list[str] = []


def misnamed_files(home: Path) -> list[Message]:
    """Notepad adds .txt to a name, and Windows then hides it."""
    try:
        names = sorted(set(os.listdir(home)) - {"settings.toml"})
    except OSError:
        return []
    return [
        Message("{file} is not read. To use it, rename it settings.toml, with nothing after.", file=str(home / name))
        for name in names
        if re.fullmatch(r"(?i)settings?(\.toml)?\.(txt|toml)", name)
        and not (name.lower() == "settings.toml" and (home / "settings.toml").exists())
    ]


def read_settings_file(file: Path, prefix: str) -> dict[str, str]:
    """Each value as text, by its name in lower case and without the `prefix` of its variable."""
    try:
        table = tomllib.loads(decode(file.read_bytes()))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except tomllib.TOMLDecodeError as error:
        advice = Message(
            "{file} cannot be read: {cause}. Write each line as name = 'value', with plain ASCII quotation marks.",
            file=str(file),
            cause=str(error),
        )
        raise Problem(advice) from None
    except OSError as error:
        raise Problem(Message("{file} cannot be read: {cause}", file=str(file), cause=str(error))) from None
    return {
        name.upper().removeprefix(prefix).lower(): ",".join(map(str, value)) if isinstance(value, list) else str(value)
        for name, value in table.items()
    }
