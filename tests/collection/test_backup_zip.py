import contextlib
import os

import pytest

from tests.support import (
    COURSE,
    GAZETTEER,
    TOUR,
    TRAVELS,
    assert_store_is_exact,
    open_library,
    serving,
    shuying,
    variables,
)
from viewer.collection import accounts
from viewer.collection.backup import back_up, restore
from viewer.collection.loading import load
from viewer.collection.staff import items
from viewer.deliveries.progress import Progress
from viewer.settings import Settings, read_settings
from viewer.web import create_app

pytestmark = pytest.mark.slow

PATHS = ["/api/books", f"/api/books/{GAZETTEER}", f"/api/courses/{COURSE}", "/api/search?q=山", "/api/books?q=xzh"]


def test_a_backup_made_while_serving_restores_the_same_library(disk, clean_courses, library, site, tmp_path):
    load(library, [disk, clean_courses])
    items.correct(library, "a", GAZETTEER, {"title": ["新镇志"]})
    assert shuying(library.home, "user", "add", "Ann", "--password-stdin", input="long enough\n").returncode == 0
    (library.home / "settings.toml").write_text("database_url = ''\nlibrary_name = '甲馆'\n", "utf-8")
    with serving(library.home):
        assert shuying(library.home, "backup", tmp_path / "a.zip").returncode == 0
    assert shuying(tmp_path / "new", "restore", tmp_path / "a.zip").returncode == 0
    with open_library(tmp_path / "new") as restored:
        client = create_app(restored.settings).test_client()
        assert [client.get(path).json for path in PATHS] == [site.get(path).json for path in PATHS]
        assert accounts.sign_in(restored, "ann", "long enough", "").administrator
        assert (restored.home / "settings.toml").read_text("utf-8").startswith("# database_url")
        assert_store_is_exact(restored)
        items.correct(restored, "a", GAZETTEER, {"title": None})
        assert client.get(PATHS[1]).json["title"] == "清溪镇志"
    for command, words in (("restore", "已有馆藏"), ("backup", "已经存在")):
        refused = shuying(library.home, command, tmp_path / "a.zip")
        assert (refused.returncode, words in refused.stderr) == (2, True)


def test_a_damaged_backup_leaves_the_home_empty_for_a_sound_one(disk, library, tmp_path):
    load(library, [disk])
    shuying(library.home, "backup", tmp_path / "a.zip")
    data = (tmp_path / "a.zip").read_bytes()
    (tmp_path / "b.zip").write_bytes(data.replace(b"%PDF-", b"spoil", 1))
    assert "不是完整的书影备份" in shuying(tmp_path / "new", "restore", tmp_path / "b.zip").stderr
    assert shuying(tmp_path / "new", "restore", tmp_path / "a.zip").returncode == 0


def test_fixity_names_each_fault_and_loading_again_mends_them(disk, library):
    load(library, [disk])
    assert shuying(library.home, "fixity").returncode == 0
    lost, decayed, *_ = library.store.folder_of(TRAVELS).glob("*.pdf")
    lost.unlink()
    before = decayed.stat()
    decayed.write_bytes(decayed.read_bytes()[::-1])
    os.utime(decayed, ns=(before.st_atime_ns, before.st_mtime_ns))
    (library.store.folder_of(GAZETTEER) / "stray.txt").touch()
    done = shuying(library.home, "--lang", "en", "fixity")
    named = {line.split()[0]: line.rpartition("/")[2] for line in done.stdout.splitlines() if line[0] == "["}
    assert (done.returncode, named) == (
        1,
        {"[missing]": lost.name, "[changed]": decayed.name, "[unexpected]": "stray.txt"},
    )
    load(library, [disk])
    (library.store.folder_of(GAZETTEER) / "stray.txt").unlink()  # A load deletes nothing that it never knew.
    assert shuying(library.home, "fixity").returncode == 0


def test_a_backup_goes_to_sqlite_and_back_with_its_register(disk, resources, library, site, tmp_path):
    """From PostgreSQL, when the tests run on it."""
    load(library, [disk, resources])
    paths = [*PATHS[:2], PATHS[3] + "&per_page=2", f"/api/immersive/{TOUR}", "/api/cdoi"]
    source = library
    with contextlib.ExitStack() as opened:
        for settings in (Settings(tmp_path / "sqlite"), read_settings(variables(tmp_path / "back"))):
            back_up(source, file := settings.home.with_suffix(".zip"), Progress())
            restore(settings, file, Progress())
            app = create_app(settings)
            source = opened.enter_context(contextlib.closing(app.extensions["library"]))
            assert [app.test_client().get(path).json for path in paths] == [site.get(path).json for path in paths]
        items.delete_item(source, "a", TOUR)
        assert load(source, [resources]).succeeded
