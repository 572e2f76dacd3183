"""Fills a library directly, for sizes at which writing and loading a disk would take hours."""

import contextlib
import functools
import itertools
import random
import time
from collections.abc import Callable, Iterator

from sqlalchemy import insert, select

from benchmarks.common import PROSE, median_ms
from viewer.collection.library import Library
from viewer.collection.models import PUBLISHED, Book, Page, PageText
from viewer.collection.revision import note_change
from viewer.collection.search.index import index_text
from viewer.collection.search.names import index_names, sort_key
from viewer.formats.folding import fold

_COMMON = [bytes([high, low]).decode("gb2312") for high in range(0xB0, 0xD7) for low in range(0xA1, 0xFF)]
CHARACTERS = list(dict.fromkeys(c for c in ["的", *PROSE, *_COMMON] if c.isalpha() and fold(c) == c))
# Two books then share three tenths of their 200 commonest pairs, as volumes of real gazetteers do.
_RANK_SPREAD = 2.5


def zipf_weights(count: int) -> list[float]:
    return list(itertools.accumulate(1 / (rank + 2.7) for rank in range(count)))


def page_texts(seed: int = 1, characters: int = 700, pages_in_a_book: int = 500) -> Iterator[str]:
    """Characters and words both follow Zipf's law, as they do in real text. Each book ranks the words its own way."""
    chance, spread = random.Random(seed), zipf_weights(len(CHARACTERS))
    words = [
        "".join(chance.choices(CHARACTERS, cum_weights=spread, k=chance.choice((1, 2, 2, 2, 3)))) for _ in range(60_000)
    ]
    weights = zipf_weights(len(words) + 2)
    factors = [chance.lognormvariate(0, _RANK_SPREAD) for _ in words]
    while True:
        chance.shuffle(factors)
        ranks = [(rank + 3) * factor for rank, factor in enumerate(factors)]
        own = ["，", "。", *(words[n] for n in sorted(range(len(words)), key=ranks.__getitem__))]
        for _ in range(pages_in_a_book):
            yield "".join(chance.choices(own, cum_weights=weights, k=characters * 3 // 5))[:characters]


def add_books(library: Library, numbers: range, pages: int, text: Callable[[], str]) -> None:
    """Through the product's own indexing. One book in twenty is for use in the library only."""
    chance, spread = random.Random(numbers.start), zipf_weights(len(CHARACTERS))

    def name(length: int) -> str:
        return "".join(chance.choices(CHARACTERS, cum_weights=spread, k=length))

    step = max(1, 2000 // max(pages, 1))
    for start in range(0, len(numbers), step):
        with library.writing() as session:
            for number in numbers[start : start + step]:
                title = name(3) + chance.choice(("县志", "年鉴", "文史资料", "族谱", "诗选"))
                book = Book(
                    id=f"book-{number}",
                    state=PUBLISHED,
                    title=title,
                    sort_title=sort_key(title),
                    author=name(3) + "编",
                    publisher=f"{CHARACTERS[chance.randrange(300)]}州出版社",
                    year=chance.randrange(1900, 2020),
                    subject=chance.choice("BDFGHIJKKKKS"),
                    extent=pages,
                    description={"summary": [name(120)]},
                    sources={},
                    fingerprint="",
                    gaps=[],
                    direction="ltr",
                    restriction={"template": "", "values": {}} if number % 20 == 19 else None,
                )
                session.add(book)
                session.flush()
                index_names(session, book, [("title", title), ("author", book.author), ("publisher", book.publisher)])
                if pages:
                    rows = [
                        {"item_key": book.key, "position": n, "name": f"T{n + 1:05}_00", "printed": str(n + 1)}
                        for n in range(pages)
                    ]
                    session.connection().execute(insert(Page), rows)
                    keys = session.scalars(select(Page.key).where(Page.item_key == book.key).order_by(Page.position))
                    session.connection().execute(
                        insert(PageText), [{"page_key": key, "text": text()} for key in keys.all()]
                    )
                    index_text(session.connection(), book.key)
            note_change(session)


@contextlib.contextmanager
def index_built_afterwards(library: Library) -> Iterator[None]:
    """PostgreSQL builds its index of a million pages in a fraction of the time that it takes to keep it up."""
    if library.engine.dialect.name == "sqlite":
        yield
        return
    with library.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        making = connection.exec_driver_sql("SELECT pg_get_indexdef('passages_by_character'::regclass)").scalar_one()
        connection.exec_driver_sql("DROP INDEX passages_by_character")
        yield
        for statement in (
            "SET maintenance_work_mem = '1GB'",
            making,
            "ALTER INDEX passages_by_character ALTER COLUMN 1 SET STATISTICS 0",
            "VACUUM ANALYZE",
        ):
            connection.exec_driver_sql(statement)


def timer_for(library: Library) -> Callable[[Callable[[], object], int], float]:
    """SQLite works in this process, so its CPU time is the whole cost, whatever else the machine is doing."""
    return functools.partial(
        median_ms, clock=time.process_time if library.engine.dialect.name == "sqlite" else time.perf_counter
    )
