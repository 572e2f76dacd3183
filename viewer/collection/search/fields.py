"""Declares every field by which an item is found. A new one is a row here, and `shuying reindex` for stored items."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from viewer.collection.search.filters import LINKS, linked_name
from viewer.deliveries.description import Description
from viewer.formats.isbn import isbn_forms
from viewer.messages import Message

__all__: list[str] = []

# Gives a field's values from an item's description and the titles of its chapters.
Source = Callable[[Description, Sequence[str]], Iterable[str]]


class SearchField(NamedTuple):
    label: Message
    # Where several fields have the words, the heaviest is given as the reason that an item was found.
    weight: int
    # None for an item's own names, which its kind gives to `index_names`.
    source: Source | None
    # The kinds whose lists offer to search it alone.
    offered_for: str
    # Pinyin would find a long text by chance, and a number is not typed in it.
    has_pinyin: bool = True


def _described(name: str) -> Source:
    return lambda description, _: description.get(name, [])


def _linked(name: str) -> Source:
    return lambda description, _: (linked_name(name, value) for value in description.get(name, []))


def _chapters(_: Description, chapters: Sequence[str]) -> Sequence[str]:
    return chapters


def _book_numbers(description: Description, _: Sequence[str]) -> Iterator[str]:
    for value in (*description.get("isbn", []), *description.get("book_number", [])):
        yield from (value, *isbn_forms(value))


# In the order in which lists offer them.
SEARCH_FIELDS = {
    "title": SearchField(Message("Title"), 100, None, "book course immersive"),
    "author": SearchField(Message("Author"), 100, None, "book immersive"),
    "publisher": SearchField(Message("Publisher"), 100, None, "book"),
    "section": SearchField(Message("Section"), 100, None, "course"),
    "teacher": SearchField(Message("Teacher"), 100, None, "course"),
    "subject": SearchField(Message("Subjects"), 50, _linked("subjects"), "book course immersive"),
    "device": SearchField(Message("Device"), 100, None, "immersive"),
    "contents": SearchField(Message("Contents"), 20, _chapters, "book", has_pinyin=False),
    "summary": SearchField(Message("Summary"), 10, _described("summary"), "book course", has_pinyin=False),
    "series": SearchField(Message("Series"), 40, _linked("relations"), "book"),
    "isbn": SearchField(Message("ISBN"), 60, _book_numbers, "book", has_pinyin=False),
    "class": SearchField(Message("CLC number"), 30, _described("class"), "book", has_pinyin=False),
}
# Searches all of an item's fields.
ANY = "any"
# Those that follow from the description and contents, the heaviest first.
DESCRIBED_FIELDS = tuple(
    sorted(
        (name for name, field in SEARCH_FIELDS.items() if field.source), key=lambda name: -SEARCH_FIELDS[name].weight
    )
)
# Those that only `described_names` writes. Kinds write subjects too.
DERIVED_FIELDS = ({*DESCRIBED_FIELDS} | {field for _, field in LINKS.values()}) - {"subject"}
WITHOUT_PINYIN = DERIVED_FIELDS - {name for name, field in SEARCH_FIELDS.items() if field.has_pinyin}


def described_names(description: Description, chapters: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Gives the pairs of field and name for the filters of lists, and for each field that has a source."""
    for source, name in LINKS.values():
        yield from ((name, linked_name(source, value)) for value in description.get(source, []))
    for name, field in SEARCH_FIELDS.items():
        yield from ((name, value) for value in (field.source(description, chapters) if field.source else ()))


def offered_fields(kind: str) -> dict[str, Message]:
    return {name: field.label for name, field in SEARCH_FIELDS.items() if kind in field.offered_for.split()}
