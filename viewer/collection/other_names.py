"""The list that staff keep of the other names of local places and people, which search offers."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Mapped, Session, mapped_column

from viewer.collection.models import Base
from viewer.collection.revision import cached_by_revision
from viewer.formats.folding import fold
from viewer.messages import Message, Problem

__all__: list[str] = []

MAX_GROUPS, MAX_NAMES, MAX_NAME_LENGTH = 20_000, 30, 30
# A name of one character would be found inside any word.
_SHORTEST_WITHIN_A_WORD = 2


class NameGroup(Base):
    """The names of one place or person."""

    __tablename__ = "other_names"

    key: Mapped[int] = mapped_column(primary_key=True)
    names: Mapped[list[Any]]


class Added(NamedTuple):
    new: int
    known: int


def names_in(texts: Iterable[str]) -> list[str]:
    """Divides what was typed, or a row's cells, into names. Raises `Problem` if they are not those of one thing."""
    typed = [name for text in texts for name in re.split(r"[\s,，、;；/／|=＝()（）]+", text)]
    names = list({fold(name): name for name in reversed(typed) if fold(name)}.values())[::-1]
    if doubtful := [name for name in names if len(name) > MAX_NAME_LENGTH or re.search("[。！？!?:：]", name)]:
        raise Problem(Message("“{text}” reads as a sentence, and not as a name.", text=doubtful[0][:60]))
    if not 2 <= len(names) <= MAX_NAMES:
        raise Problem(Message("A line needs from 2 to {most} different names.", most=MAX_NAMES))
    return names


def add_groups(session: Session, groups: Iterable[list[str]]) -> Added:
    """A line that has all the names of an earlier one takes its place. Lines that only share a name stay apart."""
    stored = list(session.scalars(select(NameGroup)))
    by_name = _by_name(stored)
    new = known = 0
    for names in groups:
        folded = set(map(fold, names))
        related = {id(group): group for name in folded for group in by_name[name]}.values()
        if any(folded <= set(map(fold, group.names)) for group in related):
            known += 1
            continue
        group = next((group for group in related if set(map(fold, group.names)) < folded), None)
        if group is None:
            stored.append(group := NameGroup())
            session.add(group)
        if len(stored) > MAX_GROUPS:
            raise Problem(Message("The list holds at most {most:,} lines. Nothing was added.", most=MAX_GROUPS))
        group.names, new = names, new + 1
        for name in folded:
            by_name[name].append(group)
    return Added(new, known)


def _by_name(groups: Iterable[NameGroup]) -> defaultdict[str, list[NameGroup]]:
    found = defaultdict(list)
    for group in groups:
        for name in group.names:
            found[fold(name)].append(group)
    return found


def other_names_in(session: Session, word: str) -> list[str]:
    """Gives the word with its longest known name changed for each of the others: 甫里镇 for 甪直镇."""

    def read() -> dict[str, list[str]]:
        groups = _by_name(session.scalars(select(NameGroup).order_by(NameGroup.key)))
        return {name: [other for group in found for other in group.names] for name, found in groups.items()}

    known, folded = cached_by_revision(session, "other names", read), fold(word)
    written = word if len(word) == len(folded) else folded
    shortest = min(len(folded), _SHORTEST_WITHIN_A_WORD)
    for length in range(min(len(folded), MAX_NAME_LENGTH), shortest - 1, -1) if known else ():
        for start in range(len(folded) - length + 1):
            if others := known.get(name := folded[start : start + length]):
                changed = (
                    written[:start] + other + written[start + length :] for other in others if fold(other) != name
                )
                return list(dict.fromkeys(changed))
    return []
