"""Homes and backups that released versions wrote. Each folder of `tests/releases` is named for its format."""

import json
import zipfile
from pathlib import Path

import pytest
from sqlalchemy import select

from tests.own import added, items
from tests.support import assert_store_is_exact, on_sqlite, open_library, shuying
from viewer.collection import accounts, preferences
from viewer.collection.backup import restore
from viewer.collection.loading import load
from viewer.collection.models import Book, Page, PageText
from viewer.collection.page_texts.rejudging import rejudge
from viewer.collection.refolding import index_is_outdated
from viewer.collection.staff.loading_queue import QUEUE
from viewer.deliveries.progress import Progress
from viewer.web import create_app

RELEASES = sorted((Path(__file__).parent.parent / "releases").iterdir())
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def unpacked(archive, folder):
    with zipfile.ZipFile(archive) as packed:
        packed.extractall(folder)
    return folder


def known_part(now, then):
    """An answer may gain keys."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: known_part(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return [known_part(*pair) for pair in zip(now, then, strict=True)]
    # A picture's address may change, so long as the old one leads there.
    is_picture = isinstance(now, str) and now.startswith(("/pictures/", "/covers/"))
    return now.replace("v2", "") if is_picture and now != then else now


def assert_opens_whole(home, release):
    answers = json.loads((release / "answers.json").read_text("utf-8"))
    with open_library(home) as library:
        app = create_app(library.settings)
        assert known_part({path: app.test_client().get(path).json for path in answers}, answers) == answers
        app.extensions["library"].close()
        assert accounts.sign_in(library, "keeper", "a long password", "").administrator
        assert_store_is_exact(library)


@on_sqlite
@every_release
def test_a_released_home_opens_whole(release, tmp_path):
    assert_opens_whole(unpacked(release / "home.zip", tmp_path / "home"), release)


@every_release
def test_a_released_backup_restores_whole(release, tmp_path):
    assert shuying(tmp_path / "home", "restore", release / "backup.zip").returncode == 0
    assert_opens_whole(tmp_path / "home", release)


def test_a_running_worker_brings_a_restored_release_up_to_date(library):
    upkeep = QUEUE.idle_work(library)
    upkeep.do_some()
    restore(library.settings, RELEASES[1] / "backup.zip", Progress())
    with library.reading() as session:
        assert preferences.get(session, "rejudge")
    for _ in range(20):
        upkeep.do_some()
    with library.reading() as session:
        assert not (index_is_outdated(session) or preferences.get(session, "rejudge"))


@pytest.mark.parametrize("release", RELEASES[1:], ids=lambda folder: folder.name)
def test_a_released_backup_folder_restores_whole(release, tmp_path):
    folder = unpacked(release / "backup-folder.zip", tmp_path / "backup")
    assert shuying(tmp_path / "home", "restore", folder).returncode == 0
    assert_opens_whole(tmp_path / "home", release)


def test_own_items_of_a_release_are_known_again_and_keep_their_rights_and_corrections(tmp_path):
    shuying(tmp_path / "home", "restore", RELEASES[1] / "backup.zip")
    with open_library(tmp_path / "home") as library:
        before = [(item.id, item.title, item.publisher, item.restricted) for item in items(library)]
        report = added(library, unpacked(RELEASES[1] / "disk.zip", tmp_path / "disk"), rights=None)
        assert (report.succeeded, len(report.outcomes)) == (True, 4)
        assert [(item.id, item.title, item.publisher, item.restricted) for item in items(library)] == before
        assert_store_is_exact(library)


def rights_and_covers(library):
    with library.reading() as session:
        return {item.id[-3:]: (item.restricted, bool(item.cover)) for item in session.scalars(select(Book))}


def test_the_first_releases_misreadings_are_put_right_and_its_limits_stay(tmp_path):
    """Staff restricted 003, which has no cover. 004 only has 馆内 in its title. The source of 005 fell silent."""
    shuying(tmp_path / "home", "restore", RELEASES[0] / "backup.zip")
    closed, opened = (True, True), (False, True)
    with open_library(tmp_path / "home") as library:
        expected = {"001": opened, "002": closed, "003": (True, False), "004": closed, "005": closed}
        assert rights_and_covers(library) == expected
        for _ in range(2):
            assert load(library, [unpacked(RELEASES[0] / "disk.zip", tmp_path / "disk")]).succeeded
            assert rights_and_covers(library) == expected | {"004": opened}
        assert_store_is_exact(library)


@on_sqlite
def test_a_released_homes_texts_get_their_source_and_none_is_lost_when_they_are_judged_again(tmp_path):
    def texts(library):
        with library.reading() as session:
            rows = session.execute(select(Page.key, Page.scan, PageText.source, PageText.text).join(PageText))
            return {key: ("#" in scan, source, "".join(text.split())) for key, scan, source, text in rows}

    with open_library(unpacked(RELEASES[1] / "home.zip", tmp_path / "home")) as library:
        before = texts(library)
        assert {facts[:2] for facts in before.values()} == {(True, "layer"), (False, "delivered")}
        assert (rejudge(library, seconds=0), rejudge(library), texts(library)) == (True, False, before)
