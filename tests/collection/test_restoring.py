"""Backup and restore verify what they copy, and a restore finishes or starts over."""

import os
import stat
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support import TRAVELS, assert_store_is_exact, command, open_library, shuying, variables
from viewer.collection.backup import back_up, restore
from viewer.collection.loading import Progress, load
from viewer.messages import Problem
from viewer.settings import read_settings
from viewer.web import create_app

pytestmark = pytest.mark.slow

KILLED_WHILE_INDEXING = """
import os
from viewer.cli import main
from viewer.collection import restoring

restoring.reindex = lambda *_: os._exit(9)
main()
"""


@pytest.fixture
def backup(library, disk, tmp_path):
    load(library, [disk])
    (library.home / "settings.toml").write_text("\n\ndatabase_url = ''\nunion_password = 'secret'\n", "utf-8")
    back_up(library, tmp_path / "a.zip", Progress())
    return tmp_path / "a.zip"


def kill_a_restore(home, backup):
    killed = command(home) | {"args": [sys.executable, "-c", KILLED_WHILE_INDEXING, "restore", backup]}
    assert subprocess.run(**killed).returncode == 9


def test_an_interrupted_restore_is_not_served_and_runs_again(backup, site, tmp_path):
    kill_a_restore(home := tmp_path / "new", backup)
    for arguments in (["serve", "--port", 0], ["bind", "--yes"]):
        refused = shuying(home, "--lang", "en", *arguments)
        assert (refused.returncode, "run `shuying restore` again" in refused.stderr) == (2, True)
    assert shuying(home, "restore", backup).returncode == 0
    with open_library(home) as restored:
        assert (
            create_app(restored.settings).test_client().get("/api/search?q=山").json
            == site.get("/api/search?q=山").json
        )
        assert_store_is_exact(restored)


def test_starting_over_never_clears_another_librarys_database(backup, library, site, tmp_path):
    kill_a_restore(home := tmp_path / "new", backup)
    mistaken = read_settings(variables(home) | {"SHUYING_DATABASE_URL": library.engine.url.render_as_string()})
    with pytest.raises(Problem, match="already holds a library"):
        restore(mistaken, backup, Progress())
    assert site.get("/api/books").json["total"] == 7


def test_a_released_backup_restores_into_a_home_that_was_only_opened(library):
    assert restore(library.settings, Path(__file__).parent.parent / "releases/0006/backup.zip", Progress()) == []
    with open_library(library.home) as restored:
        assert_store_is_exact(restored)


def test_a_decayed_file_is_named_by_the_backup_and_left_out_by_the_restore(library, disk, tmp_path):
    load(library, [disk])
    lost, decayed, *_ = library.store.folder_of(TRAVELS).glob("*.pdf")
    lost.unlink()
    decayed.write_bytes(decayed.read_bytes()[::-1])
    for home, verb in ((library.home, "backup"), (tmp_path / "new", "restore")):
        done = shuying(home, verb, tmp_path / "a.zip")
        assert (done.returncode, lost.name in done.stderr, decayed.name in done.stderr) == (1, True, True)
    with open_library(tmp_path / "new") as restored:
        assert not restored.store.path(TRAVELS, decayed.name).exists()
        assert load(restored, [disk]).succeeded
        assert_store_is_exact(restored)


@pytest.mark.skipif(os.name == "nt", reason="needs permission bits")
def test_the_settings_stay_private(backup, library, tmp_path):
    (tmp_path / "b.zip.part").touch(0o666)
    back_up(library, tmp_path / "b.zip", Progress())
    restore(read_settings(variables(tmp_path / "new")), backup, Progress())
    with zipfile.ZipFile(backup) as archive:
        modes = [archive.getinfo("settings.toml").external_attr >> 16]
    modes += [(tmp_path / name).stat().st_mode for name in ("b.zip", "new/settings.toml")]
    assert [stat.S_IMODE(mode) for mode in modes] == [0o600] * 3
    assert "\n# database_url" in (tmp_path / "new/settings.toml").read_text("utf-8")
