"""The filters that lists and search results offer."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from viewer.collection.search.filters import LINKS
from viewer.deliveries.description import LABELS
from viewer.formats.clc import CLASSES
from viewer.formats.eras import ERAS
from viewer.messages import Message
from viewer.web.language import say

__all__: list[str] = []

_FILTER_LABELS = {
    "subject": Message("Subject"),
    "decade": Message("Decade"),
    "era": Message("Era"),
    "publisher": Message("Publisher"),
    "teacher": Message("Teacher"),
    "type": Message("Type"),
    "device": Message("Device"),
    "interaction": Message("Interaction"),
    **{name: LABELS[field] for name, (field, _) in LINKS.items()},
    "series": Message("Series"),
}


class Option(NamedTuple):
    value: Any
    label: str
    total: int


class Filter(NamedTuple):
    name: str
    label: Message
    chosen: Any
    options: list[Option]


def counted_filter(name: str, chosen: Any, counts: Mapping[Any, int]) -> Filter:
    """What is chosen is always offered, so that it can be taken off again."""
    shown = {**counts} if chosen is None else {**counts, chosen: counts.get(chosen, 0)}
    options = [Option(value, _option_label(name, value), total) for value, total in shown.items()]
    return Filter(name, _FILTER_LABELS[name], chosen, options)


def _option_label(name: str, value: Any) -> str:
    if name == "subject" and value in CLASSES:
        return say(CLASSES[value])
    if name == "era":
        return say(ERAS[value].label)
    return say("{decade}s", decade=value) if name == "decade" else str(value)
