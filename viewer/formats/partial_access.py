"""What a limited item still allows outside the library: its card holders, or its first pages.

These terms are values of the message that says why it is limited, so a limit without them allows nothing.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from viewer.formats.folding import fold
from viewer.formats.numerals import whole_number
from viewer.formats.scope import is_about_other_uses
from viewer.messages import Message

__all__: list[str] = []

MAX_TRIAL_PAGES = 1000
_USE = "(?:全文|在线|远程|在?馆外|互联网|登录后?|认证后?|可以?|使用|阅读|阅览|访问|浏览|观看|播放|开放|发布)*"
_HOLDERS = "(?:仅|只|限|于|供|对|面向)*(?:(?:本馆的?)?(?:持证|持卡|有证|持读者证的?)读者|凭(?:本馆)?读者证(?=登录))"
_FOR_READERS = re.compile(rf"{_HOLDERS}{_USE}|{_USE}(?:{_HOLDERS}|\({_HOLDERS}\))")
# 一二 and 二三十 are guesses, and not counts.
_COUNT = r"\d{1,4}|[一二两三四五六七八九]百|(?:[二三四五六七八九]?十|廿|卅)[一二三四五六七八九]?|[一二两三四五六七八九]"
_FIRST = rf"(?:仅|只|限|于|可|提供|开放|试读)*(?:前|第?1[-~至])({_COUNT})页(?:试读)?"
_FOR_ANYONE = re.compile(rf"(?:互联网|馆外|其他读者)(?:使用|发布|用户)?(?:\({_FIRST}\)|:?{_FIRST})|(?=.*试读){_FIRST}")
_INSIDE = re.compile("(?:馆内|局域网)+(?:全文|可以?|使用|阅览|阅读|开放)*")


class Terms(NamedTuple):
    for_readers: bool = False
    trial_pages: int = 0

    def exceed(self, others: "Terms") -> bool:
        return self.for_readers > others.for_readers or self.trial_pages > others.trial_pages

    def added_to(self, reason: Message) -> Message:
        """In place of any that it had."""
        values = {name: value for name, value in reason.values.items() if name not in self._fields}
        values |= {name: int(value) for name, value in self._asdict().items() if value}
        return Message.coded(reason.code, reason.template, **values)


def terms_of(reason: Message | Mapping[str, Any] | None) -> Terms:
    """Takes a message, or one as it is stored."""
    values: Mapping[str, Any] = reason.values if isinstance(reason, Message) else reason["values"] if reason else {}
    return Terms(bool(values.get("for_readers")), int(values.get("trial_pages", 0)))


def access_words(reason: Message | Mapping[str, Any] | None) -> Message:
    """Says who may read an item that has this limit, or none."""
    if not reason:
        return Message("Open to the internet")
    for_readers, pages = terms_of(reason)
    who = Message("For card holders") if for_readers else Message("For use in the library only")
    return Message("{who}; its first {count:page|pages} for anyone", who=who, count=pages) if pages else who


def strictest(terms: Iterable[Terms]) -> Terms:
    for_readers, trial_pages = zip(*terms, strict=True)
    return Terms(all(for_readers), min(trial_pages))


def terms_in(scope: str) -> Terms:
    """Gives none unless every clause is understood."""
    clauses = [part for part in re.split("[;。]", fold(scope.replace("\n", ";"))) if part]
    clauses = [part for clause in clauses for part in _divided(clause)]
    for_readers, counts, speaks_of_inside = False, [], False
    for clause in clauses:
        if _FOR_READERS.fullmatch(clause):
            for_readers = True
        elif found := _FOR_ANYONE.fullmatch(clause):
            counts.append(whole_number(next(filter(None, found.groups())).replace("两", "二")) or 0)
        elif _INSIDE.fullmatch(clause):
            speaks_of_inside = True
        elif not is_about_other_uses(clause):
            return Terms()
    # 馆内；持证读者 may mean card holders who have come in.
    is_plain = for_readers and not speaks_of_inside
    return Terms(is_plain, min([*counts, MAX_TRIAL_PAGES]) if counts and is_plain == for_readers else 0)


def _divided(clause: str) -> list[str]:
    """A comma may join two conditions, as in 持证读者，试读前20页. It divides only where it cannot."""
    parts = clause.split(",")
    is_joined = (
        any(map(_FOR_READERS.fullmatch, parts)) and any(map(_FOR_ANYONE.fullmatch, parts)) and "全文" not in clause
    )
    return [clause] if is_joined else parts
