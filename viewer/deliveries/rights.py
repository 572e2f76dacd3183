"""What a delivery says about where an item may be used."""

from collections.abc import Iterable
from typing import NamedTuple

from viewer.formats.encodings import GARBLED
from viewer.formats.scope import allows_internet, find_scopes
from viewer.messages import Message


class Rights(NamedTuple):
    # Why the item is for use in the library only; None if it is public.
    restriction: Message | None = None
    # Whether the delivery states a scope, as against being silent or unreadable.
    stated: bool = False


def rights_from(notes: Iterable[str], doubt: Message | None) -> Rights:
    """`doubt` says why a record that may belong to the item could not be read."""
    scopes = find_scopes(notes)
    for scope in scopes:
        if not allows_internet(scope):
            return Rights(Message("its licensed scope is “{scope}”", scope=scope), stated=True)
    return Rights(doubt, stated=bool(scopes))


def garbled_statement(notes: Iterable[str]) -> Message | None:
    """A doubt, because the lost characters may have been a limit."""
    garbled = any(GARBLED in note and not find_scopes([note]) for note in notes)
    return Message("its statement of rights has characters that could not be decoded") if garbled else None
