"""Text search through the API, with snippets and total, beside LIKE and tantivy.

python -m benchmarks.search [PAGES [CHARACTERS]]
"""

import functools
import itertools
import math
import random
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import tantivy
from sqlalchemy import func, select

from benchmarks.collection import add_books, index_built_afterwards, page_texts, timer_for
from benchmarks.common import scratch
from tests.support import open_library
from viewer.collection.library import Library
from viewer.collection.models import Item, Page, PageText
from viewer.collection.revision import Memo
from viewer.collection.search.tokens import phrase, text_tokens
from viewer.formats.folding import fold
from viewer.web import create_app

PAGES_IN_A_BOOK = 500


def build_tantivy(folder: Path, pages: int, characters: int) -> tantivy.Index:
    """With the same tokens, split beforehand. It is asked only for a count and the first hits."""
    builder = tantivy.SchemaBuilder()
    builder.add_text_field("text", tokenizer_name="whitespace")
    folder.mkdir()
    index = tantivy.Index(builder.build(), str(folder))
    writer = index.writer(500_000_000, 2)
    for _, text in zip(range(pages), page_texts(1, characters), strict=False):
        writer.add_document(tantivy.Document(text=text_tokens(fold(text))))
    writer.commit()
    writer.wait_merging_threads()
    index.reload()
    return index


def ask_tantivy(index: tantivy.Index, query: str) -> None:
    tokens = phrase(query).strip('"').split()
    make = tantivy.Query.phrase_query if len(tokens) > 1 else tantivy.Query.term_query
    index.searcher().search(make(index.schema, "text", tokens if len(tokens) > 1 else tokens[0]), 20, count=True)


def choose_queries(characters: int) -> dict[str, list[str]]:
    chance, first_book = random.Random(2), itertools.islice(page_texts(1, characters), 300)
    cuts = (text[start : start + 6] for text in first_book for start in [chance.randrange(characters - 10)])
    sample = list(itertools.islice(page_texts(1, characters, pages_in_a_book=20), 4000))
    pairs = Counter(text[n : n + 2] for text in sample for n in range(characters - 1) if text[n : n + 2].isalpha())
    ranked = [pair for pair, _ in pairs.most_common(403)]
    return {
        "rare phrases": [cut for cut in cuts if cut.isalpha()][:9],
        "common words": ranked[:3],
        "the 50th commonest words": ranked[50:53],
        "less common words": ranked[400:],
        "the commonest character": [Counter(filter(str.isalpha, "".join(sample))).most_common(1)[0][0]],
    }


def measure(library: Library, pages: int, characters: int) -> None:
    app = create_app(library.settings)
    # tantivy would take the same time beside either database.
    is_sqlite = library.engine.dialect.name == "sqlite"
    client, other = app.test_client(), build_tantivy(library.home / "tantivy", pages, characters) if is_sqlite else None

    timed = timer_for(library)

    def afresh(ask: Callable[[], object]) -> Callable[[], object]:
        """Forgets the counts and pages that were kept from the last time."""

        def ask_afresh() -> object:
            app.extensions["library"]._totals = Memo()
            app.extensions.pop("kept_pages", None)
            return ask()

        return ask_afresh

    def like(query: str) -> int:
        with library.reading() as session:
            return session.scalar(select(func.count()).where(PageText.text.like(f"%{query}%"))) or 0

    def scan(query: str) -> list[tuple[str, str]]:
        found = select(Item.id, Page.name).select_from(PageText).join(Page).join(Item).where(Item.restriction.is_(None))
        with library.reading() as session:
            return [
                tuple(row) for row in session.execute(found.where(PageText.text.like(f"%{query}%")).order_by(Page.key))
            ]

    for name, queries in choose_queries(characters).items():
        ours, theirs, rust, wrong = [], [], [], 0
        for query in queries:
            ask = functools.partial(client.get, "/api/search", query_string={"q": query})
            found, right = ask().json, scan(query)
            wrong += (found["total"], [(hit["id"], hit["page"]) for hit in found["items"]]) != (
                len(right),
                right[:20],
            )
            ours.append(timed(afresh(ask), 9))
            theirs.append(timed(functools.partial(like, query), 3 if pages <= 100_000 else 1))
            rust.append(timed(functools.partial(ask_tantivy, other, query), 5) if other else math.nan)
        a, b, c = map(statistics.median, (ours, theirs, rust))
        print(
            f"  {name}: {a:.1f} ms, LIKE {b:.0f} ms ({b / a:.0f}x), tantivy alone {c:.2f} ms, {wrong} wrong",
            flush=True,
        )
    page = functools.partial(client.get, "/search", query_string={"q": queries[0]})
    first, again = timed(afresh(page), 3), timed(page, 9)
    print(f"  its /search page: {first:.0f} ms ({first / a:.1f}x the API), asked again {again:.1f} ({again / a:.1f}x)")


def main(pages: int = 100_000, characters: int = 700) -> None:
    with scratch() as folder, open_library(folder / "home", rate_limit=0) as library:
        started = time.perf_counter()
        with index_built_afterwards(library):
            add_books(library, range(pages // PAGES_IN_A_BOOK), PAGES_IN_A_BOOK, page_texts(1, characters).__next__)
        size = sum(file.stat().st_size for file in library.home.glob("library.*")) / 1e6
        print(
            f"{pages} pages on {library.engine.dialect.name}: built in {time.perf_counter() - started:.0f} s"
            + (f", {size:.0f} MB" if size else ""),
            flush=True,
        )
        measure(library, pages, characters)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
