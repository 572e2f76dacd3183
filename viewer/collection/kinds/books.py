"""Books, as a kind."""

from typing import Any

from sqlalchemy.orm import Session

from viewer.collection import books, contents_text
from viewer.collection.kinds.base import Browsing, Correcting, Kind, Values, Vocabulary
from viewer.collection.models import KIND_NAMES, Book
from viewer.collection.search.names import sort_key
from viewer.deliveries.books.sources import work_title
from viewer.deliveries.description import LABELS, tidy
from viewer.formats.pagenames import PageName
from viewer.messages import Message

__all__: list[str] = []


def is_front_cover(page: PageName) -> bool:
    return page.place == "A" and page.number <= 1


class BookKind(Kind):
    name, model = "book", Book
    browsing = Browsing(
        label=KIND_NAMES[name],
        extent=Message("{count:page|pages}"),
        shelf_heading=Message("New on the shelves"),
        all_of_them=Message("All {count:title|titles}"),
        search_fields=("title", "author", "publisher"),
        facets=("subject", "era", "publisher", "audience"),
        has_upright_covers=True,
        is_always_offered=True,
    )
    vocabulary = Vocabulary(
        dublin_core="Text",
        schema_org="Book",
        open_graph="book",
        marc_leader="00000nam0",
        marc_designation="专著",
        author_is_statement=True,
        cdoi_numbers_sections=False,
        has_iiif_manifest=True,
    )
    correcting = Correcting(
        described=tuple(LABELS),
        others=("rights", "trial_pages", "author", "direction", "splitting", "trimming", "contents"),
        contents_label=Message("Contents: number | title | author | page, indented two spaces for each level"),
    )

    def contents(self, session: Session, item: Book) -> list[list[Any]]:
        return [list(entry) for entry in books.contents_of(session, item)]

    def parse_contents(self, session: Session, item: Book, text: str, delivered: Values) -> list[list[Any]]:
        pages = books.pages_of(session, item)
        printed = {page.printed: page.name for page in reversed(pages) if page.printed}
        return contents_text.book_entries(
            text, [page.name for page in pages], printed if "printed" in item.sources else None
        )

    def cover_is_content(self, session: Session, item: Book, cover: str) -> bool:
        pages = books.pages_of(session, item)
        return not any(page.scan == cover and is_front_cover(PageName.of(page.name)) for page in pages)

    def describe(self, item: Book, values: Values) -> None:
        """Where staff corrected only the author or only the contributors, the other follows, so a page has one name."""
        corrected, author, contributors = item.corrections or {}, values["author"], values["contributors"]
        if "author" in corrected and "contributors" not in corrected:
            contributors = author.split("，") if author else []
        elif "contributors" in corrected and "author" not in corrected:
            author = "，".join(contributors)
        item.description = tidy({name: values[name] for name in LABELS} | {"contributors": contributors})
        item.author = author or None

    def correct_parts(self, session: Session, item: Book, delivered: Values, values: Values) -> None:
        item.direction = values["direction"]
        item.sort_title = sort_key(work_title(item.title) if item.volume else item.title, item.volume)
        present = {page.name for page in books.pages_of(session, item)}
        if "printed" in item.sources:
            books.write_printed(session, item, int(values["first_page"] or 0))
        entries = map(books.EntryRow._make, values["contents"])
        books.write_contents(
            session, item, [entry if entry.page in present else entry._replace(page=None) for entry in entries]
        )
        contributors = [] if "author" in (item.corrections or {}) else values["contributors"]
        books.index_book(session, item, [name.rpartition(" ")[0] or name for name in contributors])

    def creators(self, item: Book) -> list[str]:
        return [item.author] if item.author else []

    def schema_org(self, item: Book) -> Values:
        return {"isbn": item.described("isbn"), "numberOfPages": item.extent, "bookEdition": item.described("edition")}

    def volume(self, item: Book) -> int | None:
        return item.volume
