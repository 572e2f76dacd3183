"""`python -m tests.crashes.trials FIRST COUNT` runs the trials with those seeds, and prints their tally as JSON."""

import contextlib
import dataclasses
import json
import logging
import os
import random
import shutil
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

from sqlalchemy import select

from tests.crashes import faults
from tests.services import SERVER_VARIABLE, copy_database
from tests.support import SMALL_BOOKS, SMALL_COURSES, assert_store_is_exact, edit_database, open_library, variables
from viewer.collection.backup import back_up, restore
from viewer.collection.backup.format import listed_paths
from viewer.collection.loading import Progress, load
from viewer.collection.models import Item
from viewer.collection.store import sha256_of
from viewer.messages import Problem
from viewer.sample import write_books, write_courses
from viewer.settings import read_settings
from viewer.web import create_app

OLD_WORD, NEW_WORD = "初版本", "修订本"
QUERIES = [OLD_WORD, NEW_WORD, "山", "之"]


def write_disks(folder):
    """The second changes every book's title and files, takes pages from one, and adds a book and a course."""
    books = [dataclasses.replace(book, chapters=book.chapters[:2]) for book in SMALL_BOOKS[1:]]
    shorter = dataclasses.replace(books[0], chapters=books[0].chapters[:1])
    for name, word, shelf in (
        ("old", OLD_WORD, [books[0], books[3]]),
        ("new", NEW_WORD, [shorter, books[3], books[5]]),
    ):
        write_books(folder / name, shelf, database=".db")
        edit_database(folder / name / "01169000", f"UPDATE book SET book_name = book_name || '{word}'")
        for file in (folder / name).glob("*/*/*/[A-Z]0*"):
            file.write_bytes(file.read_bytes() + (word.encode() if file.suffix == ".txt" else f"%{name}".encode()))
    write_courses(folder / "new", SMALL_COURSES[1:])
    return folder / "old", folder / "new"


def served(home):
    """For each item, all that a reader is given: its description, its pages' text, and what searches find in it."""
    app = create_app(read_settings(variables(home, library_networks="127.0.0.1")))
    client, items = app.test_client(), defaultdict(dict)
    with contextlib.closing(app.extensions["library"]) as library, library.reading() as session:
        assert all(sha256_of(file) == file.name[:64] for file in listed_paths(session, library.store))
        for item in session.scalars(select(Item)):
            address = f"/api/{item.area}/{item.id}"
            items[item.id]["description"] = described = client.get(address).json
            names = [page["name"] for page in described.get("pages", [])]
            items[item.id]["texts"] = [client.get(f"{address}/pages/{name}").json for name in names]
        for query in QUERIES:
            for path in ("search", "books"):
                answer = client.get(f"/api/{path}", query_string={"q": query, "per_page": 100}).json
                assert answer["total"] == len(answer["items"])
                for hit in answer["items"]:
                    items[hit["id"]].setdefault((path, query), []).append(hit)
    return dict(items)


class Trials:
    def __init__(self, folder):
        self.home, self.zip = folder / "home", folder / "backup.zip"
        self.old_home, self.good_zip = folder / "old-home", folder / "good.zip"
        old_disk, self.disk = write_disks(folder)
        with open_library(self.old_home) as library:
            assert load(library, [old_disk]).succeeded
        self.old = served(self.old_home)
        self._begin_with(self.old_home)
        # Each is counted on the home that its trials begin with, or a fault could be due after the last step.
        self.steps = {"backup": faults.run(self.backup)[1]}
        self.zip.unlink()
        self.steps["load"] = faults.run(self.load)[1]
        assert faults.run(self.backup)[0] == faults.FINISHED
        self.new = served(self.home)
        for items, word in ((self.old, OLD_WORD), (self.new, NEW_WORD)):
            assert all({("search", word), ("books", word)} <= items[key].keys() for key in self.old)
        self.zip.rename(self.good_zip)
        self._begin_with(None)
        self.steps["restore"] = faults.run(self.restore)[1]

    def _begin_with(self, home):
        shutil.rmtree(self.home, ignore_errors=True)
        if home:
            shutil.copytree(home, self.home)
        if SERVER_VARIABLE in os.environ:
            copy_database(os.environ[SERVER_VARIABLE], home, self.home)

    def load(self):
        with open_library(self.home) as library:
            return load(library, [self.disk], replace=True).succeeded

    def backup(self):
        with open_library(self.home) as library:
            return not back_up(library, self.zip, Progress())

    def restore(self, file=None):
        return not restore(read_settings(variables(self.home)), file or self.good_zip, Progress())

    def run(self, seed):
        """Breaks the work once or twice running, examines what is left each time, and then lets it finish."""
        chance = random.Random(seed)
        # Any 15 seeds in a row try every fault on every work.
        work, fault = ("load", "backup", "restore", "load", "restore")[seed % 5], list(faults.FAULTS)[seed % 3]
        self._begin_with(None if work == "restore" else self.old_home)
        self.zip.unlink(missing_ok=True)
        endings = []
        for _ in range(chance.choice([1, 1, 2])):
            step = chance.randrange(self.steps[work])
            endings.append(faults.run(getattr(self, work), step, lambda: faults.FAULTS[fault](chance))[0])
            if is_done := getattr(self, f"_after_{work}")():
                break
            assert endings[-1] != faults.FINISHED, "it claimed a success"
        if work == "load" or not is_done:
            assert getattr(self, work)()
        if work == "backup":
            assert not self.zip.with_suffix(".zip.part").exists()
            self._begin_with(None)
            assert self.restore(self.zip)
        assert served(self.home) == (self.old if work == "backup" else self.new)
        with open_library(self.home) as library:
            assert_store_is_exact(library)
        return f"{work}, {fault}: {endings[0]}"

    def _after_load(self):
        now = served(self.home)
        assert self.old.keys() <= now.keys()
        assert all(item in (self.old.get(key), self.new[key]) for key, item in now.items())
        return now == self.new

    def _after_backup(self):
        assert served(self.home) == self.old
        return self.zip.exists()

    def _after_restore(self):
        try:
            now = served(self.home)
        except Problem as refusal:
            assert "restore" in str(refusal)
            return False
        assert now in ({}, self.new)
        return bool(now)


def run_trials(seeds):
    logging.disable()
    tally = Counter()
    with tempfile.TemporaryDirectory(prefix="shuying-crashes-") as folder:
        trials = Trials(Path(folder))
        for seed in seeds:
            try:
                tally[trials.run(seed)] += 1
            except BaseException as error:
                error.add_note(f"in the trial with seed {seed}")
                raise
    return {"steps": trials.steps, "endings": dict(sorted(tally.items()))}


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    print(json.dumps(run_trials(range(first, first + count))))
