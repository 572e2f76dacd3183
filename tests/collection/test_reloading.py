"""A second disk meets what the first one left."""

import itertools
import os
import shutil

import pytest

from tests.support import GAZETTEER, SMALL_BOOKS, TRAVELS, assert_store_is_exact, edit_database, open_library, rules
from viewer.collection.loading import load
from viewer.sample import write_books


@pytest.fixture
def loaded(disk, library):
    assert load(library, [disk]).succeeded
    return library


def changed(report):
    return {key: outcome.status for key, outcome in report.outcomes.items() if outcome.status != "unchanged"}


def test_the_same_disk_again_writes_nothing(loaded, disk):
    def state():
        files = [
            file for file in loaded.home.rglob("*") if file.is_file() and not file.name.endswith((".lock", "-shm"))
        ]
        return {file: file.stat().st_mtime_ns for file in files}

    before = state()
    assert changed(load(loaded, [disk])) == {}
    assert state() == before


def test_a_copy_of_the_disk_changes_nothing(loaded, clean_disk):
    assert changed(load(loaded, [clean_disk])) == {}


def test_a_corrected_disk_updates_the_item_and_its_addresses(loaded, disk, root, site):
    old = site.get(f"/api/books/{TRAVELS}").json["pages"][0]["image"]
    shutil.copy(root / "PDF" / GAZETTEER / "A00001_00.pdf", root / "PDF" / TRAVELS)
    edit_database(root, f"UPDATE book SET book_name = '永州八记' WHERE book_id = '{TRAVELS}'")
    assert changed(load(loaded, [disk])) == {TRAVELS: "updated"}
    new = site.get(f"/api/books/{TRAVELS}").json["pages"][0]["image"]
    assert site.get(old).location == new != old
    assert [site.get("/api/books", query_string={"q": q}).json["total"] for q in ("八记", "山水记")] == [1, 0]
    assert_store_is_exact(loaded)


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps no change time")
def test_a_correction_with_the_old_size_and_date_is_seen(loaded, disk, root):
    file = root / "TXT" / TRAVELS / "T00001_00.txt"
    before = file.stat()
    file.write_bytes(file.read_bytes().replace("西山".encode(), "东山".encode()))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert changed(load(loaded, [disk])) == {TRAVELS: "updated"}


def test_shrinking_needs_confirmation(loaded, disk, root, site):
    (root / "PDF" / TRAVELS / "Z00001_00.pdf").unlink()
    report = load(loaded, [disk])
    assert changed(report) == {TRAVELS: "failed"}
    assert "10 pages, and this disk would leave it with 9" in str(report.outcomes[TRAVELS].reason)
    assert site.get(f"/api/books/{TRAVELS}").json["page_count"] == 10
    assert changed(load(loaded, [disk], replace=True)) == {TRAVELS: "updated"}
    assert site.get(f"/api/books/{TRAVELS}").json["page_count"] == 9
    assert_store_is_exact(loaded)


def test_a_worse_disk_loses_nothing(loaded, disk, root):
    (root / "PDF" / TRAVELS / "T00001_00.pdf").write_bytes(b"")
    (root / "TXT" / TRAVELS / "T00002_00.txt").unlink()
    (root / "01169000.db").unlink()
    report = load(loaded, [disk])
    assert (changed(report), rules(report)) == ({}, ["page-kept", "text-kept"])
    assert_store_is_exact(loaded)


def test_loading_again_mends_lost_and_changed_copies(loaded, disk):
    lost, spoilt, *_ = loaded.store.folder_of(TRAVELS).glob("*.pdf")
    lost.unlink()
    spoilt.write_bytes(b"changed")
    assert changed(load(loaded, [disk])) == {TRAVELS: "updated"}
    assert_store_is_exact(loaded)


@pytest.fixture(scope="module")
def separate_disks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kinds")
    for kind in ("TIFF", "PDF", "TXT"):
        write_books(folder / kind, SMALL_BOOKS[1:2], kinds=[kind], database=".db")
    # Only one of the three has the description.
    for file in [*folder.glob("TIFF/*/0116*.*"), *folder.glob("PDF/*/0116*.*")]:
        file.unlink()
    return folder


@pytest.mark.parametrize("order", list(itertools.permutations(["TIFF", "PDF", "TXT"])), ids="-".join)
def test_kinds_on_separate_disks_in_any_order(order, separate_disks, library, tmp_path, site):
    for kind in order:
        assert load(library, [separate_disks / kind]).succeeded
        assert site.get(f"/api/books/{GAZETTEER}").status_code == (404 if kind == order[0] == "TXT" else 200)
    assert site.get(f"/api/books/{GAZETTEER}").json["year"] == 1986
    assert "西山" in site.get(f"/api/books/{GAZETTEER}/pages/T00001_00").json["text"]
    kept = {file.read_bytes() for file in library.store.folder.rglob("*.pdf")}
    assert kept == {file.read_bytes() for file in separate_disks.rglob("*.pdf")}


def test_separate_disks_in_one_load_are_one_item(separate_disks, tmp_path):
    with open_library(tmp_path / "home") as library:
        assert changed(load(library, [separate_disks])) == {GAZETTEER: "added"}
        assert changed(load(library, [separate_disks])) == {}
