"""What several test modules share: the small sample, and ways to run and inspect a library."""

import contextlib
import dataclasses
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import time

import pytest
from PIL import Image
from sqlalchemy import select

from tests.services import SERVER_VARIABLE, database_for
from viewer.collection.library import DATABASE_FILE, Library
from viewer.collection.models import Item, StoredFile
from viewer.collection.recycle_bin import BinnedFile, BinnedVersion
from viewer.collection.store import sha256_of
from viewer.sample.shelf import demo_books, demo_courses
from viewer.settings import read_settings

SMALL_BOOKS = [dataclasses.replace(book, size=(372, 524), dpi=90) for book in demo_books()]
GAZETTEER, TRAVELS, VOLUME_1, VOLUME_2, POEMS, PRIMER, RESTRICTED = (f"01169000_{n:03}" for n in range(1, 8))
SMALL_COURSES = [
    dataclasses.replace(course, size=(320, 180), most_lines=4, seconds_a_line=1) for course in demo_courses()
]
COURSE, RESTRICTED_COURSE = "20169000MOOC0001", "20169000MOOC0002"
PANORAMA, PANORAMA_VIDEO, TOUR, RESTRICTED_RESOURCE = (f"VR{n:04}" for n in range(1, 5))
INSIDE = {"REMOTE_ADDR": "10.1.2.3"}
# Its database is empty and up to date. The fixture `migrated_database` puts one here.
MIGRATED_HOMES = []

on_sqlite = pytest.mark.skipif(SERVER_VARIABLE in os.environ, reason="only for SQLite")


def variables(home, **settings):
    if SERVER_VARIABLE in os.environ and "database_url" not in settings:
        settings["database_url"] = database_for(os.environ[SERVER_VARIABLE], home)
    return {f"SHUYING_{name.upper()}": str(value) for name, value in {"home": home, **settings}.items()}


def open_library(home, **settings):
    if MIGRATED_HOMES and "database_url" not in settings and not os.path.exists(home):
        if SERVER_VARIABLE in os.environ:
            settings["database_url"] = database_for(os.environ[SERVER_VARIABLE], home, MIGRATED_HOMES[0])
        else:
            os.makedirs(home)
            shutil.copy(MIGRATED_HOMES[0] / DATABASE_FILE, home)
    return contextlib.closing(Library(read_settings(variables(home, **settings))))


def command(home, *arguments, **settings):
    """The keyword arguments of `subprocess.run` or `Popen` for the real command."""
    return {
        "args": [sys.executable, "-m", "viewer", *map(str, arguments)],
        "env": os.environ | {"PYTHONIOENCODING": "utf-8"} | variables(home, **settings),
        "encoding": "utf-8",
    }


def shuying(home, *arguments, input=None, **settings):
    done = subprocess.run(**command(home, *arguments, **settings), input=input, capture_output=True, timeout=300)
    done.output = done.stdout + done.stderr
    assert "Traceback" not in done.output, done.output
    return done


@contextlib.contextmanager
def serving(home, *arguments, popen=None, **settings):
    """Yields the process of a real server, with its `address` and `port`."""
    arguments = arguments or ("serve", "--port", 0, "--no-worker")
    with subprocess.Popen(**command(home, *arguments, **settings), stdout=subprocess.PIPE, **(popen or {})) as process:
        try:
            process.said = ""
            while not (found := re.search(r"http://[\d.]+:(\d+)", process.said)):
                line = process.stdout.readline()
                assert line, f"the server ended: {process.said}"
                process.said += line
            process.address, process.port = found[0], int(found[1])
            yield process
        finally:
            process.terminate()
            process.wait(30)


_WAITRESS = """
from viewer.web import create_app, server
listener = server.listen("127.0.0.1", 0)
app = create_app()
print(listener.getsockname()[1], flush=True)
server.serve_with_waitress(app, listener)
"""


@contextlib.contextmanager
def serving_with_waitress(home, **settings):
    """As `serving`, with the server that Windows has."""
    started = command(home, **settings) | {"args": [sys.executable, "-c", _WAITRESS]}
    with subprocess.Popen(**started, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            process.port = int(process.stdout.readline())
            process.address = f"http://127.0.0.1:{process.port}"
            yield process
        finally:
            process.kill()


def wait_until(condition, seconds=60):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def edit_database(root, script):
    with contextlib.closing(sqlite3.connect(root / "01169000.db")) as database:
        database.executescript(script)


def link(path, target):
    """Makes a symbolic link, or skips the test: Windows needs a privilege for it, and Wine makes none."""
    with contextlib.suppress(OSError):
        path.symlink_to(target)
    if not path.is_symlink():
        pytest.skip("needs symbolic links")


def rules(report, item=None):
    return sorted(finding.rule for finding in report.findings if item in (None, finding.item))


def assert_store_is_exact(library):
    """Every listed file is there and sound, and nothing else is."""
    with library.reading() as session:
        rows = session.execute(
            select(Item.id, StoredFile.stored).join(StoredFile).where(StoredFile.stored.is_not(None))
        )
        binned = session.execute(select(BinnedVersion.item_id, BinnedFile.stored).join(BinnedFile))
        listed = {library.store.path(*row) for row in (*rows, *binned)}
    assert {file for file in library.store.folder.rglob("*") if file.is_file()} == listed
    assert all(sha256_of(file) == file.name[:64] for file in listed)


def write_cutting(file, width=400):
    """A page from which all but one line has been erased, with a speck left."""
    page = Image.new("L", (1000, 1400), "white")
    page.paste(0, (100, 500, 100 + width, 540))
    page.putpixel((900, 1300), 0)
    file.parent.mkdir(parents=True, exist_ok=True)
    page.save(file, "TIFF")
