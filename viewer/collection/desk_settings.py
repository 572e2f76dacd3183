"""Settings that were made at the desk, laid under those from variables, the file or a calling program."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from viewer.collection.preferences import Preference
from viewer.settings import DECLARED, Settings, parse_setting

__all__: list[str] = []

PREFERENCE = "settings"
AT_THE_DESK = {name: setting for name, setting in DECLARED.items() if setting.metadata["group"]}
_DESK, BY_A_PROGRAM = "desk", "program"


def stored_texts(session: Session) -> dict[str, str]:
    """Each as it was typed. The library's name is kept with its logo and colour."""
    wanted = select(Preference.name, Preference.value).where(Preference.name.in_([PREFERENCE, "appearance"]))
    found: dict[str, Any] = dict(session.execute(wanted).all())
    texts = found.get(PREFERENCE, {}) | {"library_name": found.get("appearance", {}).get("name", "")}
    return {name: text for name, text in texts.items() if text and name in AT_THE_DESK}


def fixed_by(settings: Settings, name: str) -> str | None:
    """The variable or the file that gives a setting, which the desk then cannot change."""
    origin = settings._origins.get(name)
    if origin == _DESK:
        return None
    return origin or (BY_A_PROGRAM if getattr(settings, name) != DECLARED[name].default else None)


def with_desk_values(settings: Settings, texts: Mapping[str, str]) -> Settings:
    free = [name for name in AT_THE_DESK if not fixed_by(settings, name)]
    values: dict[str, Any] = {
        name: parse_setting(name, texts[name], name) if name in texts else DECLARED[name].default for name in free
    }
    origins = {name: origin for name, origin in settings._origins.items() if origin != _DESK}
    return dataclasses.replace(settings, **values, _origins=origins | {name: _DESK for name in free if name in texts})
