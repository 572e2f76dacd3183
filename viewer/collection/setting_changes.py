"""Checks, stores and logs an administrator's changes to the settings."""

import os
from collections.abc import Mapping
from pathlib import Path

from sqlalchemy.orm import Session

from viewer.collection import desk_settings, preferences
from viewer.collection.appearance import set_appearance
from viewer.collection.backup import refuse_unfit_folder
from viewer.collection.change_log import record
from viewer.collection.desk_settings import AT_THE_DESK
from viewer.collection.institutions import holder_name
from viewer.messages import Message, Problem
from viewer.settings import Settings, bare_network_addresses, lets_the_internet_in, one_address_warning, parse_setting

__all__: list[str] = []

MOST_CHARACTERS = 5000


class NeedsConfirming(Problem):
    """The change is possible, and hard to take back."""


def change_settings(
    session: Session, settings: Settings, who: str, typed: Mapping[str, str], *, confirmed: bool = False
) -> None:
    """All of them or none. An empty text gives a setting its default."""
    before = desk_settings.stored_texts(session)
    changed = {name: text for name, text in typed.items() if text != before.get(name, "")}
    _refuse_prefix_of_another(session, changed.get("cdoi_prefix", ""))
    warnings = [_check(settings, name, text) for name, text in changed.items()]
    if any(warnings) and not confirmed:
        raise NeedsConfirming(next(filter(None, warnings)))
    for name, text in changed.items():
        record(session, who, _in_words(name, before.get(name, ""), text))
    after = before | changed
    if "library_name" in changed:
        colour = preferences.get(session, "appearance").get("colour", "")
        set_appearance(session, after["library_name"], colour, None)
    after.pop("library_name", None)
    preferences.put(session, desk_settings.PREFERENCE, {name: text for name, text in after.items() if text})


def _refuse_prefix_of_another(session: Session, text: str) -> None:
    prefix = text and parse_setting("cdoi_prefix", text, AT_THE_DESK["cdoi_prefix"].metadata["label"])
    if holder := holder_name(session, prefix):
        raise Problem(Message("The prefix {prefix} belongs to {name}.", prefix=prefix, name=holder))


def _check(settings: Settings, name: str, text: str) -> Message | None:
    """Raises `Problem` for a value that will not do, and returns the warning for one that must be confirmed."""
    label = AT_THE_DESK[name].metadata["label"]
    if desk_settings.fixed_by(settings, name):
        raise Problem(Message("{setting} is fixed on the server, and cannot be changed here.", setting=label))
    if len(text) > (most := 80 if name == "library_name" else MOST_CHARACTERS):
        raise Problem(Message("{field} may have at most {most:,} characters.", field=label, most=most))
    if not text:
        return None
    value = parse_setting(name, text, label)
    if name == "backup_folder":
        refuse_unfit_folder(settings.home, value)
        _refuse_unusable_folder(Path(value if os.path.lexists(value) else os.path.dirname(value)), os.W_OK)
    for folder in value if name == "load_folders" else ():
        _refuse_unusable_folder(folder, os.R_OK)
    if name == "library_networks" and (bare := bare_network_addresses(text)):
        raise Problem(one_address_warning(bare[0]))
    if name == "library_networks" and lets_the_internet_in(value):
        return Message("These networks take in much of the internet. Everybody there could open in-library items.")
    if name == "cdoi_prefix":
        return Message(
            "From now on, each item that is loaded or corrected without an identifier gets one that begins {prefix}. "
            "Identifiers are permanent. Go on only if the registration centre gave this prefix to your own library.",
            prefix=value,
        )
    return None


def _refuse_unusable_folder(folder: Path, access: int) -> None:
    if not os.path.isdir(folder):
        raise Problem(
            Message(
                "There is no folder {folder} on the server. Check the path, and plug its disk in.", folder=str(folder)
            )
        )
    if not os.access(folder, access):
        raise Problem(Message("Shuying is not allowed to use the folder {folder}.", folder=str(folder)))


def _in_words(name: str, old: str, new: str) -> Message:
    declared = AT_THE_DESK[name]
    if declared.metadata["secret"]:
        return Message("Changed {field}", field=declared.metadata["label"])
    old, new = (" ".join((text or str(declared.default or "—")).split())[:300] for text in (old, new))
    return Message("Setting “{name}”: from {old} to {new}", name=declared.metadata["label"], old=old, new=new)
