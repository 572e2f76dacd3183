"""The first page of lists, filters and title searches, at 10,000 books and at 100,000."""

import functools
import statistics

from benchmarks.collection import add_books, timer_for
from benchmarks.common import scratch
from tests.support import open_library
from viewer.collection.listing import Selection, list_items
from viewer.collection.revision import note_change
from viewer.formats.pinyin import readings
from viewer.web import create_app

PATHS = [
    "/",
    "/books",
    "/books?sort=newest",
    "/books?sort=added",
    "/books?subject=K",
    "/books?decade=1980",
    "/books?publisher=的州出版社",
    "/books?q=县志",
    "/api/books",
]


def main() -> None:
    results: dict[str, list[float]] = {}
    with scratch() as folder, open_library(folder / "home", rate_limit=0) as library:
        cpu_ms = timer_for(library)
        app = create_app(library.settings)
        client = app.test_client()

        def render(path: str) -> None:
            """A page that was kept would cost the same at any size."""
            app.extensions.pop("kept_pages", None)
            client.get(path)

        for numbers in (range(10_000), range(10_000, 100_000)):
            add_books(library, numbers, 0, str)
            for path in PATHS:
                results.setdefault(path, []).append(cpu_ms(functools.partial(render, path), 15))
            with library.reading() as session:
                titles = [item.title for item in list_items(session, Selection("book"), 150, 30).items][::2]
            # Each is asked once, so that nothing remembered helps.
            for name, spell in (
                ("a new title", str),
                ("a new title in pinyin", lambda title: "".join(readings(title)[0])),
            ):
                times = [
                    cpu_ms(functools.partial(client.get, "/books", query_string={"q": spell(title)}), 1)
                    for title in titles
                ]
                results.setdefault(name, []).append(statistics.median(times))
            times = []
            for _ in range(9):
                with library.writing() as session:
                    note_change(session)
                times.append(cpu_ms(functools.partial(client.get, "/books"), 1))
            results.setdefault("/books, once after each load", []).append(statistics.median(times))
    for name, (small, large) in results.items():
        print(f"{name}: {small:.1f} ms, then {large:.1f} ms, {large / small:.1f}x")


if __name__ == "__main__":
    main()
