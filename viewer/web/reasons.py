"""Says why an item was found, where its card does not show that."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from markupsafe import Markup, escape
from sqlalchemy import select

from viewer.collection.listing import Selection
from viewer.collection.models import ContentsEntry, Item, NameKey, Section
from viewer.collection.search.fields import DESCRIBED_FIELDS, SEARCH_FIELDS
from viewer.collection.search.names import names_with_any, query_words
from viewer.formats.folding import find_spans, fold
from viewer.messages import Message
from viewer.web.context import database, link, may_read
from viewer.web.language import say

__all__: list[str] = []

_BEFORE, _LENGTH = 8, 40


class Reason(NamedTuple):
    label: str
    words: Markup
    # Where the card leads instead: the chapter or section.
    url: str | None


def reasons_for(selection: Selection, items: Iterable[Item]) -> dict[int, Reason]:
    """By item key."""
    words, found = query_words(selection.query), {}
    for item in items if words else ():
        card = " ".join(filter(None, (item.title, item.author, item.publisher)))
        lacking = [word for word in words if selection.field not in (None, "any") or word not in fold(card)]
        names = names_with_any(database(), lacking, item.key, selection.searched_fields())
        if names and not any(name.name in card and name.field not in DESCRIBED_FIELDS for name in names):
            best = max(
                names, key=lambda name: (sum(word in name.folded for word in lacking), SEARCH_FIELDS[name.field].weight)
            )
            text = _summary_with(item, lacking) if best.field == "summary" else best.name
            label = say(Message("Other titles") if best.field == "title" else SEARCH_FIELDS[best.field].label)
            found[item.key] = Reason(label, _excerpt(text, lacking), _place_of(item, best) if may_read(item) else None)
    return found


def _summary_with(item: Item, words: Sequence[str]) -> str:
    """The index holds only the start of a long one."""
    summaries: list[str] = item.description.get("summary", [""])
    return max(summaries, key=lambda text: sum(word in fold(text) for word in words))


def _excerpt(text: str, words: Sequence[str]) -> Markup:
    spans = next(filter(None, (find_spans(text, [word]) for word in words)), None)
    start, end = spans[0] if spans else (0, 0)
    first = start - _BEFORE if start > _BEFORE + 1 else 0
    before, after = ("…" if first else "") + text[first:start], text[end : max(end, first + _LENGTH)]
    match = Markup("<mark>{}</mark>").format(text[start:end]) if spans else ""
    return escape(before) + match + after + ("…" if len(text) > max(end, first + _LENGTH) else "")


def _place_of(item: Item, name: NameKey) -> str | None:
    if item.kind == "book" and name.field == "contents":
        entries = select(ContentsEntry).where(ContentsEntry.item_key == item.key, ContentsEntry.title == name.name)
        entry = database().scalar(
            entries.where(ContentsEntry.page.is_not(None)).order_by(ContentsEntry.position).limit(1)
        )
        return f"{link('books.read', item_id=item.id, page=entry.page)}#entry-{entry.position + 1}" if entry else None
    if item.kind == "course" and name.field in ("section", "contents"):
        chapters = getattr(item, "presentation", {}).get("chapters", {})
        over = [int(number) for number, listed in chapters.items() if any(title == name.name for _, title in listed)]
        playing = select(Section.number).where(Section.item_key == item.key, Section.video.is_not(None))
        number = database().scalar(
            playing.where((Section.title == name.name) | Section.number.in_(over)).order_by(Section.number).limit(1)
        )
        return f"{link('courses.show', item_id=item.id)}/{number}" if number else None
    return None
