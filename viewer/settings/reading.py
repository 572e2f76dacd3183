"""Reads the settings from variables and `settings.toml`, and checks each value."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import platformdirs

from viewer.formats.encodings import GARBLED
from viewer.messages import Message, Problem
from viewer.settings.declarations import DECLARED, PREFIX, Settings
from viewer.settings.file import misnamed_files, read_settings_file
from viewer.settings.networks import bare_network_addresses

__all__: list[str] = []


def default_home() -> Path:
    return platformdirs.user_data_path("shuying", appauthor=False)


def read_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    home = Path(environment.get(f"{PREFIX}HOME") or default_home()).expanduser().absolute()
    known = DECLARED
    file = home / "settings.toml"
    given = {name: (text, f"{file}: {name}") for name, text in read_settings_file(file, PREFIX).items()}
    if unknown := sorted(given.keys() - known.keys() - {"home"}):
        raise Problem(
            Message(
                "{file}: there is no setting called {name}. The settings are: {known}.",
                file=str(file),
                name=unknown[0],
                known=", ".join(known),
            )
        )
    values, origins, warnings = {}, {}, misnamed_files(home)
    for name in known:
        variable = PREFIX + name.upper()
        text, origin = (environment[variable], variable) if variable in environment else given.get(name, ("", ""))
        if text.strip():
            values[name], origins[name] = parse_setting(name, text, origin), origin
        if name == "library_networks":
            warnings += map(one_address_warning, bare_network_addresses(text))
    return Settings(home=home, **values, _origins=origins, _warnings=tuple(warnings))


def parse_setting(name: str, text: str, called: str | Message) -> Any:
    declared = DECLARED[name].metadata
    if GARBLED in text:
        raise Problem(
            Message("{setting} has characters that could not be decoded. Type its value again.", setting=called)
        )
    try:
        return declared["parse"](text.strip())
    except (ValueError, Problem):
        raise Problem(
            Message(
                "{setting} cannot be “{value}”. Write it like this: {example}",
                setting=called,
                value="****" if declared["secret"] else text,
                example=declared["example"],
            )
        ) from None


def one_address_warning(address: str) -> Message:
    return Message(
        "Among the library's networks, {address} means that one address only. For its whole network, write {network}.",
        address=address,
        network=f"{address[:-1]}*",
    )
