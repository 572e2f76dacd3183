"""`files/` is used only with the database that lists it."""

import shutil

import pytest
from sqlalchemy import delete

from tests.support import GAZETTEER, TRAVELS, assert_store_is_exact, open_library, shuying, variables
from viewer.collection.library import Library
from viewer.collection.loading import load
from viewer.collection.preferences import Preference
from viewer.messages import Problem
from viewer.settings import read_settings


def contents(home):
    return sorted((home / "files").rglob("*"))


def unbind(library):
    """As a home of format 0006 is."""
    next(library.store.folder.glob("bound-to-*")).rmdir()
    with library.writing() as session:
        session.execute(delete(Preference))


def with_database(home, file):
    return read_settings({"SHUYING_HOME": str(home), "SHUYING_DATABASE_URL": f"sqlite:///{file}" if file else ""})


@pytest.fixture
def elsewhere(disk, tmp_path):
    """A library whose database is named by a setting."""
    library = Library(with_database(tmp_path / "home", tmp_path / "province.db"))
    load(library, [disk])
    yield library
    library.close()


@pytest.mark.parametrize(("bound", "words"), [(True, "belongs to the database province.db"), (False, "7 items")])
def test_a_load_without_the_database_setting_is_refused(bound, words, elsewhere, disk):
    if not bound:
        unbind(elsewhere)
    before = contents(elsewhere.home)
    with pytest.raises(Problem, match=words) as refusal:
        Library(with_database(elsewhere.home, None))
    assert "library.sqlite3" in str(refusal.value)
    assert contents(elsewhere.home) == before
    assert not (elsewhere.home / "library.sqlite3").exists()
    Library(elsewhere.settings).close()
    assert any(elsewhere.store.folder.glob("bound-to-province.db-*"))


@pytest.mark.parametrize("loaded", [True, False])
def test_a_database_is_refused_with_another_homes_files(loaded, library, disk, tmp_path):
    if loaded:
        load(library, [disk])
    url = library.engine.url.render_as_string()
    with pytest.raises(Problem, match="belongs to other files"):
        Library(read_settings(variables(tmp_path / "other") | {"SHUYING_DATABASE_URL": url}))


def test_the_same_items_with_other_files_are_not_known(elsewhere, disk, root, tmp_path):
    for file in root.glob("*/*/[A-Z]0*"):
        file.write_bytes(file.read_bytes() + b"\n")
    with open_library(tmp_path / "other") as other:
        load(other, [disk])
        unbind(other)
    with pytest.raises(Problem):
        Library(with_database(other.home, tmp_path / "province.db"))


def test_a_home_with_one_stray_folder_opens_but_is_not_bound(library, disk, caplog):
    load(library, [disk])
    unbind(library)
    shutil.copytree(library.store.folder_of(TRAVELS), library.store.folder_of("stray"))
    Library(library.settings).close()
    assert not any(library.store.folder.glob("bound-to-*"))
    assert "In the folder only: 1." in caplog.text


def test_a_copy_that_dropped_the_marker_is_bound_again(library, disk):
    load(library, [disk])
    next(library.store.folder.glob("bound-to-*")).rmdir()
    Library(library.settings).close()
    assert any(library.store.folder.glob("bound-to-*"))


def test_bind_asks_first_and_lets_lost_files_be_loaded_again(library, disk):
    load(library, [disk])
    shutil.rmtree(library.store.folder)
    assert shuying(library.home, "load", disk).returncode == 2
    asked = shuying(library.home, "--lang", "en", "bind", input="n\n")
    assert (asked.returncode, "In the database only: 7." in asked.stdout) == (1, True)
    assert shuying(library.home, "bind", "--yes").returncode == 0
    assert shuying(library.home, "load", disk).returncode == 0
    assert_store_is_exact(library)


def test_a_journal_is_not_swept_by_a_newly_bound_database(elsewhere, tmp_path):
    names = [file.name for file in elsewhere.store.folder_of(GAZETTEER).iterdir()]
    elsewhere.store.mark(GAZETTEER, names)
    other = {"database_url": f"sqlite:///{tmp_path / 'new.db'}"}
    assert shuying(elsewhere.home, "bind", "--yes", **other).returncode == 0
    assert shuying(elsewhere.home, "reindex", **other).returncode == 0
    assert sorted(file.name for file in elsewhere.store.folder_of(GAZETTEER).iterdir()) == sorted(names)
