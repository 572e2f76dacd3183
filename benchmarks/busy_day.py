"""200 readers turning, searching and watching during a load, against one reader on the idle server. Linux only.

Each keeps six connections, as a browser does. gunicorn and waitress serve in turn.

python -m benchmarks.busy_day [PAGES...], and the same through `-m tests.services` for PostgreSQL
"""

import contextlib
import http.client
import itertools
import json
import random
import shutil
import statistics
import subprocess
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import quote

from benchmarks.collection import add_books, page_texts
from benchmarks.common import BATCH, fetch, scanned_page, scratch, write_delivery
from benchmarks.video import COURSE, write_noise_film
from tests.support import command, open_library, serving, serving_with_waitress, shuying

SECONDS, BOOKS, PAGES_IN_A_BOOK = 30, 10, 100
# How many readers do each thing, and their mean seconds between steps. 1 MB in 5 s is the standard's 1.5 Mbit/s.
READERS = {"turning": (140, 15), "searching": (30, 10), "watching": (30, 5)}
Step = tuple[str, list[tuple[str, dict[str, str]]]]
Connections = Iterator[http.client.HTTPConnection]
ARRIVING: Step = ("arriving", [("/static/0/site.css", {})] * 6)


def status_of(connection: http.client.HTTPConnection, path: str, headers: dict[str, str]) -> int:
    """A browser asks again if the server had closed a connection that was idle."""
    was_open = connection.sock is not None
    try:
        connection.request("GET", path, headers=headers | {"Accept-Encoding": "gzip"})
        (reply := connection.getresponse()).read()
    except ConnectionError:
        connection.close()
        if not was_open:
            raise
        return status_of(connection, path, headers)
    return reply.status


class Day:
    def __init__(self, address: str, port: int, seed: int) -> None:
        self.port, self.seed = port, seed
        self.books = [json.loads(fetch(f"{address}/api/books/{BATCH}_{n:03}")) for n in range(1, BOOKS + 1)]
        self.video = json.loads(fetch(f"{address}/api/courses/{COURSE}"))["sections"][0]["video"]
        self.texts = list(itertools.islice(page_texts(), 500))
        self.times: dict[str, list[float]] = defaultdict(list)
        self.errors: Counter[str] = Counter()

    def turning(self, chance: random.Random) -> Iterator[Step]:
        book = chance.choice(self.books)
        pages = book["pages"][chance.randrange(PAGES_IN_A_BOOK - 20) :]
        yield "opening a book", [(f"/books/{book['id']}/read/{pages[0]['name']}", {}), (pages[0]["image"], {})]
        for page in pages[1:]:
            yield "turning", [(page["image"], {}), (f"/api/books/{book['id']}/pages/{page['name']}", {})]

    def searching(self, chance: random.Random) -> Iterator[Step]:
        while True:
            start = chance.randrange(690)
            words = chance.choice(self.texts)[start : start + chance.choice((1, 2, 2, 3, 4))]
            yield "searching", [(f"/search?q={quote(words)}", {})]

    def watching(self, chance: random.Random) -> Iterator[Step]:
        while True:
            start = chance.randrange(5) * 1024**2
            yield "a megabyte of video", [(self.video, {"Range": f"bytes={start}-{start + 1024**2 - 1}"})]

    @contextlib.contextmanager
    def browser(self) -> Iterator[Connections]:
        connections = [http.client.HTTPConnection("127.0.0.1", self.port, timeout=30) for _ in range(6)]
        yield itertools.cycle(connections)
        for connection in connections:
            connection.close()

    def take(self, step: Step, connections: Connections) -> None:
        start = time.perf_counter()
        try:
            for path, headers in step[1]:
                status = status_of(next(connections), path, headers)
                self.errors[f"{step[0]}: {status}"] += status >= 400
        except (OSError, http.client.HTTPException) as error:
            self.errors[f"{step[0]}: {error!r}"] += 1
        self.times[step[0]].append((time.perf_counter() - start) * 1000)

    def percentiles(self) -> dict[str, float]:
        found = {name: statistics.quantiles(times, n=20, method="inclusive")[-1] for name, times in self.times.items()}
        self.times.clear()
        return found

    def alone(self) -> dict[str, float]:
        for doing, number in itertools.product(READERS, range(20)):
            with self.browser() as connections:
                for step in itertools.islice(getattr(self, doing)(random.Random(f"{self.seed} alone {number}")), 2):
                    self.take(step, connections)
        return self.percentiles()

    def together(self) -> dict[str, float]:
        end = time.monotonic() + SECONDS

        def read(doing: str, number: int) -> None:
            chance, mean = random.Random(f"{self.seed} {doing} {number}"), READERS[doing][1]
            with self.browser() as connections:
                for step in itertools.chain([ARRIVING], getattr(self, doing)(chance)):
                    time.sleep(
                        min(chance.expovariate(1 if step is ARRIVING else 1 / mean), max(0, end - time.monotonic()))
                    )
                    if time.monotonic() >= end:
                        return
                    self.take(step, connections)

        everyone = [(doing, number) for doing, (count, _) in READERS.items() for number in range(count)]
        with ThreadPoolExecutor(len(everyone)) as threads:
            list(threads.map(read, *zip(*everyone, strict=True)))
        return self.percentiles()


def measure(folder: Path, pages: int, round_number: int, serve: Callable[..., Any]) -> None:
    """Few of the pictures that are asked for are in the cache, which is the dearer case."""
    write_delivery(
        arriving := folder / f"disk-{round_number}",
        40,
        300,
        scanned_page((1535, 2173), ratio=35),
        30,
        f"0116{9001 + round_number}",
    )
    shutil.rmtree(folder / "home" / "cache", ignore_errors=True)
    with serve(home := folder / "home", rate_limit=0) as server:
        day = Day(server.address, server.port, round_number)
        with day.browser() as connections:
            day.take(("starting the renderers", [(book["thumbnail"], {}) for book in day.books]), connections)
        day.times.clear()
        quiet = day.alone()
        with subprocess.Popen(**command(home, "load", arriving), stdout=subprocess.DEVNULL) as loading:
            busy = day.together()
            assert loading.poll() is None, "the load ended before the measurement"
            loading.terminate()
    print(f"{pages} pages, {serve.__name__}: errors {dict(+day.errors) or 'none'}")
    for name, alone in quiet.items():
        print(f"  {name}: {busy[name]:.0f} ms against {alone:.0f} ({busy[name] / alone:.1f}x)", flush=True)


def main() -> None:
    with scratch() as folder:
        write_delivery(folder / "disk", BOOKS, PAGES_IN_A_BOOK, scanned_page())
        write_noise_film(folder / "disk", 100)
        shuying(folder / "home", "load", folder / "disk")
        made, texts = 0, page_texts()
        for round_number, pages in enumerate(map(int, sys.argv[1:] or ["2500", "25000"])):
            with open_library(folder / "home") as library:
                add_books(library, range(made, made := pages // 250), 250, texts.__next__)
            for turn, serve in enumerate((serving, serving_with_waitress)):
                measure(folder, pages, round_number * 2 + turn, serve)


if __name__ == "__main__":
    main()
