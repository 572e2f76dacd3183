"""After a kill, a full disk or a pulled cable, readers see the old item or the new one."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import GAZETTEER, TRAVELS, assert_store_is_exact, command, edit_database, on_sqlite
from viewer.collection.loading import Progress, load

pytestmark = pytest.mark.slow

# Dies without any tidying at the given flush of a file or commit, as under kill -9.
KILLED_LOAD = """
import os, sys
from sqlalchemy import Engine, event
from viewer import file_moves
from viewer.cli import main

moment, left = sys.argv.pop(), [int(sys.argv.pop())]
def count(*_):
    left[0] -= 1
    if not left[0]:
        os._exit(9)
if moment == "flush":
    os.fsync = count
elif moment == "commit":
    event.listen(Engine, "commit", count)
else:
    file_moves.delete = count
main()
"""


def second_edition(root, kinds="*"):
    """Changes the gazetteer's title and every one of its files of those kinds."""
    edit_database(root, f"UPDATE book SET book_name = '续志' WHERE book_id = '{GAZETTEER}'")
    for file in root.glob(f"{kinds}/{GAZETTEER}/[A-Z]0*"):
        file.write_bytes(file.read_bytes() + b"\n")


def served(site):
    book = site.get(f"/api/books/{GAZETTEER}").json
    assert all(site.get(page["thumbnail"]).status_code == 200 for page in book["pages"])
    return book


@pytest.mark.parametrize(
    ("moment", "count", "title"),
    [("flush", 2, "清溪镇志"), ("flush", 20, "清溪镇志"), ("commit", 1, "清溪镇志"), ("sweep", 5, "续志")],
)
def test_a_killed_load(moment, count, title, disk, root, library, site):
    load(library, [disk])
    second_edition(root, "TXT" if moment == "sweep" else "*")  # Replaced pages go to the bin, and are not swept.
    killed = command(library.home) | {"args": [sys.executable, "-c", KILLED_LOAD, "load", disk, str(count), moment]}
    assert subprocess.run(**killed).returncode == 9
    assert served(site)["title"] == title
    assert library.store.unswept() == [GAZETTEER]
    assert load(library, [disk]).succeeded
    assert served(site)["title"] == "续志"
    assert_store_is_exact(library)


@on_sqlite
@pytest.mark.skipif(os.name == "nt", reason="needs a limit on file size")
@pytest.mark.parametrize("room", [3_000, 40_000], ids=["for a page", "for the database"])
def test_a_full_disk(room, disk, root, library, site):
    import resource

    load(library, [disk])
    before = served(site)
    second_edition(root)
    done = subprocess.run(
        **command(library.home, "--lang", "en", "load", disk),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        capture_output=True,
    )
    assert (done.returncode, done.stderr) == (1, "")
    assert f"[not loaded] {GAZETTEER}" in done.stdout
    assert "the disk is full" in done.stdout or "disk I/O error" in done.stdout
    assert served(site) == before
    assert_store_is_exact(library)


def test_a_pulled_cable_leaves_no_half_book(disk, root, library, site):
    class Unplug(Progress):
        item, seen = "", 0

        def working_on(self, item_id):
            self.item = item_id

        def advanced(self, amount=1):
            self.seen += self.item == TRAVELS
            if self.seen == 5 and root.exists():
                shutil.rmtree(root)

    report = load(library, [disk], progress=Unplug())
    assert [item["id"] for item in site.get("/api/books").json["items"]] == [GAZETTEER]
    assert "no longer there" in str(report.outcomes[TRAVELS].reason)
    assert_store_is_exact(library)


def test_two_loads_at_once_take_turns(disk, library):
    both = [subprocess.Popen(**command(library.home, "load", disk), stdout=subprocess.PIPE) for _ in range(2)]
    said = [process.communicate(timeout=120)[0] for process in both]
    assert sorted("新增 7" in text for text in said) == [False, True]
    assert_store_is_exact(library)
