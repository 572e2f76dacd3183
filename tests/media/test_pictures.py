import contextlib
import multiprocessing
import os
import shutil
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

from viewer.media.cache import Cache
from viewer.media.pictures import Pictures
from viewer.messages import Problem

JPEG = bytes(98) + b"\xff\xd9"


@pytest.fixture
def pictures(tmp_path):
    with contextlib.closing(Pictures(Cache(tmp_path / "cache", 10**8), 1)) as made:
        yield made


@pytest.fixture
def scan(clean_disk):
    return next(clean_disk.rglob("T00001_00.pdf"))


def test_the_cache_drops_what_was_used_longest_ago(tmp_path):
    cache = Cache(tmp_path, 10**6)
    for age in range(20):
        cache.put(f"key{age}", JPEG)
        os.utime(cache.path(f"key{age}"), (10**9 - age, 10**9 - age))
    cache.get("key19")
    cache.most_bytes = 1000
    cache.trim()
    assert {file.name for file in tmp_path.glob("*/*")} == {f"key{age}" for age in (*range(7), 19)}


def test_a_cached_picture_needs_no_source_and_a_deleted_cache_is_made_again(pictures, scan, tmp_path):
    first = pictures.jpeg(scan, "ab" * 32, "screen")
    assert pictures.jpeg(tmp_path / "absent", "ab" * 32, "screen") == first
    shutil.rmtree(pictures.cache.folder)
    assert pictures.jpeg(scan, "ab" * 32, "screen") == first


def test_the_cache_may_be_deleted_while_it_is_being_measured(tmp_path, monkeypatch):
    cache, scandir = Cache(tmp_path, 10**8), os.scandir
    for key in ("aa", "bb"):
        cache.path(key).parent.mkdir()
        cache.path(key).write_bytes(JPEG)

    def deleted_just_before(folder):
        if Path(folder) == cache.path("aa").parent:
            cache.path("aa").unlink()
            os.rmdir(folder)
        return scandir(folder)

    monkeypatch.setattr(os, "scandir", deleted_just_before)
    assert cache.size() == len(JPEG)


def test_a_cache_that_cannot_be_written_stops_no_reader(pictures, scan):
    pictures.cache.folder.write_text("in the way")
    assert pictures.jpeg(scan, "ab" * 32, "screen").startswith(b"\xff\xd8")


def test_a_renderer_that_died_is_replaced(pictures, scan, monkeypatch):
    monkeypatch.setattr("viewer.media.pictures.ProcessPoolExecutor", ProcessPoolExecutor)  # Not the shared one.
    others = set(multiprocessing.active_children())
    pictures.jpeg(scan, "ab" * 32, "screen")
    (renderer,) = set(multiprocessing.active_children()) - others
    renderer.kill()
    assert pictures.jpeg(scan, "ab" * 32, "thumbnail").startswith(b"\xff\xd8")


def test_a_missing_file_is_explained(pictures, tmp_path):
    with pytest.raises(Problem, match="stored file is missing"):
        pictures.jpeg(tmp_path / "absent", "cd" * 32, "screen")
