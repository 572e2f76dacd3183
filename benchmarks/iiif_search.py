"""IIIF's search in one PDF of 5,000 pages, against `/api/search` for as many hits."""

import functools
import time

import pymupdf

from benchmarks.common import median_ms, natural_pages, scratch
from tests.own import added, items
from tests.support import open_library
from viewer.collection.ocr import places
from viewer.collection.revision import Memo
from viewer.web import create_app

PAGES = 5000


def main() -> None:
    with scratch() as folder, open_library(folder / "home", rate_limit=0) as library:
        with pymupdf.open() as document:
            for _, text in zip(range(PAGES), natural_pages(1), strict=False):
                rows = [f"{text}永州零陵"[start : start + 27] for start in range(0, 704, 27)]
                document.new_page().insert_text((40, 60), rows, fontname="china-s", fontsize=18)
            document.save(folder / "长编.pdf", deflate=True)
        added(library, folder / "长编.pdf")
        app, book = create_app(library.settings), items(library)[0].id
        client = app.test_client()

        def ask(address: str) -> str:
            app.extensions["library"]._totals = Memo()
            return str(client.get(address).text)

        iiif = functools.partial(ask, f"/iiif/{book}/search?q=永州")
        for turn in ("first", "second"):
            start, boxes = time.perf_counter(), iiif().count("#xywh")
            print(f"The {turn} time: {time.perf_counter() - start:.1f} s, with {boxes} boxes for 100 hits")
        # Another word, on the same pages.
        other = functools.partial(ask, f"/iiif/{book}/search?q=零陵")
        assert other().count("#xywh") >= 100
        known, plain = (
            median_ms(each, 15) for each in (other, lambda: ask(f"/api/search?q=零陵&in={book}&per_page=100"))
        )
        forgotten = median_ms(lambda: (places._placed.cache_clear(), other()), 3)
        print(f"Known places: {known:.0f} ms, {known / plain:.1f}x the API. In a new process: {forgotten:.0f} ms")
        app.extensions["library"].close()


if __name__ == "__main__":
    main()
