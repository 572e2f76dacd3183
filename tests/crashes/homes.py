"""The home that the trials begin with, the disk that they load, and all that a home then gives."""

import contextlib
import dataclasses
from collections import defaultdict

from sqlalchemy import select

from tests.support import SMALL_BOOKS, SMALL_COURSES, TRAVELS, VOLUME_1, edit_database, variables
from viewer.collection.backup.format import listed_paths
from viewer.collection.listing import find_item
from viewer.collection.loading import load
from viewer.collection.models import Item, Page, PageText
from viewer.collection.page_texts.models import TextCorrection
from viewer.collection.page_texts.proofreading import correct_page, version_of
from viewer.collection.recycle_bin import BinnedVersion
from viewer.collection.staff.items import delete_item
from viewer.collection.store import sha256_of
from viewer.sample import write_books, write_courses
from viewer.settings import read_settings
from viewer.web import create_app

OLD_WORD, NEW_WORD, CORRECTED_WORD = "初版本", "修订本", "校正本"
QUERIES = [OLD_WORD, NEW_WORD, CORRECTED_WORD, "山", "之"]
BINNED = VOLUME_1
_STEPS = select(Item.id, TextCorrection.page, TextCorrection.text).join(TextCorrection).order_by(TextCorrection.key)


def write_disks(folder):
    """The second changes every book's title and files, takes pages from one, and adds a book and a course."""
    books = [dataclasses.replace(book, chapters=book.chapters[:2]) for book in SMALL_BOOKS[1:]]
    shorter = dataclasses.replace(books[0], chapters=books[0].chapters[:1])
    for name, word, shelf in (
        ("old", OLD_WORD, [books[0], books[1], books[3]]),
        ("new", NEW_WORD, [shorter, books[3], books[5]]),
    ):
        write_books(folder / name, shelf, database=".db")
        edit_database(folder / name / "01169000", f"UPDATE book SET book_name = book_name || '{word}'")
        for file in (folder / name).glob("*/*/*/[A-Z]0*"):
            file.write_bytes(file.read_bytes() + (word.encode() if file.suffix == ".txt" else f"%{name}".encode()))
    write_courses(folder / "new", SMALL_COURSES[1:])
    return folder / "old", folder / "new"


def fill_old_home(library, disk):
    """Of its three books one has a corrected page, and another lies in the bin with one."""
    assert load(library, [disk]).succeeded
    for item_id in (TRAVELS, BINNED):
        assert correct(library, item_id, 0)
    delete_item(library, "admin", BINNED)


def correct(library, item_id, place):
    with library.reading() as session:
        book = find_item(session, item_id)
        pages = select(Page, PageText.text).join(PageText).where(Page.item_key == book.key).order_by(Page.position)
        page, text = session.execute(pages).all()[place]
    return correct_page(library, "admin", book, page.name, f"{text}{CORRECTED_WORD}", version_of(page.scan, text))


def served(home):
    """For each item: its description, its pages' text, what searches find in it, its corrections and its bin."""
    app = create_app(read_settings(variables(home, library_networks="127.0.0.1")))
    client, items = app.test_client(), defaultdict(dict)
    with contextlib.closing(app.extensions["library"]) as library, library.reading() as session:
        assert all(sha256_of(file) == file.name[:64] for file in listed_paths(session, library.store))
        for item in session.scalars(select(Item)):
            address = f"/api/{item.area}/{item.id}"
            items[item.id]["description"] = described = client.get(address).json
            names = [page["name"] for page in described.get("pages", [])]
            items[item.id]["texts"] = [client.get(f"{address}/pages/{name}").json for name in names]
        for item_id, *step in session.execute(_STEPS):
            items[item_id].setdefault("corrections", []).append(step)
        for version in session.scalars(select(BinnedVersion).order_by(BinnedVersion.key)):
            items[version.item_id].setdefault("bin", []).append((version.cause, version.title, version.extent))
        for query in QUERIES:
            for path in ("search", "books"):
                answer = client.get(f"/api/{path}", query_string={"q": query, "per_page": 100}).json
                assert answer["total"] == len(answer["items"])
                for hit in answer["items"]:
                    items[hit["id"]].setdefault((path, query), []).append(hit)
    return dict(items)
