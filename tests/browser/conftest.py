import contextlib
import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from filelock import FileLock
from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.visitor import DESKTOP, Visitor
from tests.own import added, items
from tests.recordings import write_sound
from tests.support import COURSE, TRAVELS, edit_database, open_library, serving
from viewer.collection.loading import load
from viewer.sample import write_books, write_courses, write_immersive
from viewer.sample.shelf import chapters, demo_books, demo_courses
from viewer.sample.uncut_leaves import write_leaves

LONG_BOOK = "01169000_900"
LEAVES, SOUND = "筒子页", "船工口述"


def add_long_book(root):
    """400 pages and 2,000 contents entries, five to a page, and a damaged page."""
    folder = root / "PDF" / LONG_BOOK
    folder.mkdir()
    for number in range(1, 401):
        shutil.copy(root / "PDF" / TRAVELS / "A00002_00.pdf", folder / f"T{number:05}_00.pdf")
    (folder / "T00399_00.pdf").write_bytes(b"%PDF-1.7")
    rows = ", ".join(
        f"('{LONG_BOOK}', {n + 1}, '{f'第{n % 50}节' if n % 50 else f'第{n // 50 + 1}章'}', '条目{n}', {n // 5 + 1}, "
        "'T')"
        for n in range(2000)
    )
    write = "INSERT INTO catalog (book_id, serial_num, chapter_num, chapter_name, ppage_num, page_place) VALUES"
    edit_database(root, f"INSERT INTO book (book_id, book_name) VALUES ('{LONG_BOOK}', '长编'); {write} {rows}")


def write_disk(disk):
    with ThreadPoolExecutor() as pool:
        books = pool.submit(write_books, disk, demo_books(), database=".db")
        write_immersive(disk)
        write_courses(disk, demo_courses())
        books.result()
    add_long_book(disk / "01169000")
    # The last section has 3,000 cues.
    cues = (
        f"00:00:{n // 200:02},{n % 200 * 5:03} --> 00:00:{n // 200:02},{n % 200 * 5 + 4:03}\n第{n}句"
        for n in range(3000)
    )
    next(disk.rglob(f"{COURSE}S_03.srt")).write_text("\n\n".join(cues), "utf-8")


def write_own(folder):
    """A book of uncut leaves, and a course of sound alone with bilingual subtitles."""
    write_leaves(folder / f"{LEAVES}.pdf", chapters("yongzhou"))
    for number in (1, 2):
        write_sound(folder / SOUND / f"{number} 段.mp3", 6)
        cues = (f"00:00:0{n},000 --> 00:00:0{n},900\n第{number}段放排{n}\nRafting {n}" for n in range(6))
        (folder / SOUND / f"{number} 段.srt").write_text("\n\n".join(cues), "utf-8")


def path_of(home, title):
    with open_library(home) as library:
        return next(item.path for item in items(library) if item.title == title)


@pytest.fixture(scope="session")
def demo_home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    # Drawing and loading the disk take most of a minute, so one process of a run does it and the others copy the home.
    shared = tmp_path_factory.getbasetemp().parent if "PYTEST_XDIST_WORKER" in os.environ else folder
    with FileLock(shared / "demo.lock"):
        if not (shared / "demo-home").exists():
            write_disk(folder / "disk")
            write_own(folder / "own")
            with open_library(folder / "loaded") as library:
                assert added(library, folder / "own").succeeded
                assert load(library, [folder / "disk"]).succeeded
            (folder / "loaded").rename(shared / "demo-home")
    return shutil.copytree(shared / "demo-home", folder / "home")


@pytest.fixture(scope="session")
def server(demo_home):
    with serving(demo_home) as process:
        yield process


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright, contextlib.closing(chromium.launch(playwright, *chromium.FRUGAL)) as launched:
        yield launched


@pytest.fixture
def visit(browser, request):
    """Opens a path in a new profile, after `prepare` has had the page. Any console error fails the test."""
    visitors = []

    def open_page(path, device=DESKTOP, port=None, prepare=lambda page: None, wait_until="load", **options):
        # A test with a server of its own need not wait for the demo.
        port = port or request.getfixturevalue("server").port
        context = browser.new_context(base_url=f"http://{chromium.HOST}:{port}", **device, **options)
        visitors.append(Visitor(context.new_page(), touch=device.get("has_touch", False)))
        prepare(visitors[-1].page)
        visitors[-1].page.goto(path, wait_until=wait_until)
        return visitors[-1]

    yield open_page
    for visitor in visitors:
        visitor.leave()
    assert [error for visitor in visitors for error in visitor.errors] == []
