"""The text search that a request asks for, within what its visitor may read."""

from viewer.collection.listing import FIELDS
from viewer.collection.models import Item
from viewer.collection.refolding import index_is_outdated
from viewer.collection.search.chapters import chapters_of
from viewer.collection.search.passages import PassageSearch
from viewer.collection.search.ranking import HIT_ORDERS
from viewer.collection.search.scope import Scope
from viewer.collection.search.wording import Wording
from viewer.formats.eras import ERAS
from viewer.formats.numerals import whole_number
from viewer.messages import Message
from viewer.web import arguments
from viewer.web.context import database, readable_in_part, standing
from viewer.web.errors import Refusal

__all__: list[str] = []


def asked_wording(*, expands: bool | None = None) -> Wording:
    """The API expands where `expand` asks for it, and a page always does."""
    expands = arguments.flag("expand") if expands is None else expands
    return Wording(
        arguments.query(),
        arguments.text("any"),
        arguments.text("without"),
        is_lenient=expands,
        takes_other_forms=expands and not arguments.flag("exact"),
        is_near=arguments.flag("near"),
        index_is_outdated=index_is_outdated(database()),
    )


def wording_arguments(wording: Wording) -> dict[str, str | None]:
    """Gives the arguments with which a page asks for it."""
    flags = {"exact": not wording.takes_other_forms, "near": wording.is_near}
    words = {"q": wording.all_of, "any": wording.any_of, "without": wording.without}
    return {**words, **{name: "1" if is_set else None for name, is_set in flags.items()}, "page": None}


def asked_search(wording: Wording, item_id: str | None) -> PassageSearch:
    item = readable_in_part(Item, item_id) if item_id else None
    scope = Scope(
        standing(),
        kind=arguments.choice("kind", FIELDS),
        decade=whole_number(arguments.text("decade")),
        era=arguments.choice("era", ERAS),
        subject=arguments.text("subject").upper() or None,
        item_key=item.key if item else None,
        chapter=_asked_chapter(item) if item and arguments.text("chapter") else None,
    )
    return PassageSearch(database(), wording.query, scope)


def asked_order() -> str | None:
    return arguments.choice("sort", HIT_ORDERS)


def _asked_chapter(item: Item) -> tuple[int, int]:
    if not (chapter := chapters_of(database(), item).get(whole_number(arguments.text("chapter")) or 0)):
        raise Refusal(404, Message("This item has no such chapter with text to search."))
    return chapter.passages
