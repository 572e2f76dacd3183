"""Backups when a disk is absent or full, a stored file is lost, or the database is damaged."""

import contextlib
import errno
import os
import sqlite3

import pytest
from sqlalchemy import exc, select

from tests.desk import open_desk, work
from tests.own import added, write_pdf
from tests.support import on_sqlite, open_library, shuying
from viewer.collection.backup import BACKUP_QUEUE, back_up, back_up_into, folder, states_in
from viewer.collection.backup.schedule import due_steps
from viewer.collection.change_log import Change
from viewer.collection.fixity import check_fixity, how_to_clear
from viewer.collection.loading import Progress
from viewer.messages import Problem


@pytest.fixture
def desk(tmp_path):
    with open_desk(tmp_path / "home", backup_folder=tmp_path / "mount") as opened:
        added(opened.library, write_pdf(tmp_path / "村志.pdf"))
        yield opened


def back_up_at(desk, **form):
    desk.admin.post("safekeeping/backup", **form)
    work(desk.library, BACKUP_QUEUE)
    return desk.admin.get("/staff/safekeeping").text


def unplug(tmp_path):
    (tmp_path / "mount").rename(tmp_path / "elsewhere")
    (tmp_path / "mount").mkdir()


def test_the_desk_leaves_an_empty_mount_point_empty_until_told_of_a_new_disk(desk, tmp_path):
    assert "与馆藏同盘" in back_up_at(desk)
    back_up(desk.library, tmp_path / "another place.zip", Progress())
    unplug(tmp_path)
    page = back_up_at(desk)
    assert ("没有写入任何内容" in page, "--new-disk" in page, os.listdir(tmp_path / "mount")) == (True, False, [])
    back_up_at(desk, new_disk=1)
    assert len(states_in(tmp_path / "mount")) == 1
    assert desk.admin.get("/staff/log").text.count("备份（") == 3


def test_the_command_warns_of_one_disk_refuses_an_absent_one_and_is_logged(desk, tmp_path):
    command = (desk.library.home, "backup", "--into", tmp_path / "mount")
    assert "同一块硬盘" in shuying(*command).output
    unplug(tmp_path)
    refused = shuying(*command)
    assert (refused.returncode, "--new-disk" in refused.output, os.listdir(tmp_path / "mount")) == (2, True, [])
    assert shuying(tmp_path / "other", "restore", tmp_path / "elsewhere").returncode == 0
    with open_library(tmp_path / "other") as other, other.reading() as session:
        assert "Restoring a backup" in str(session.scalars(select(Change.what)).all())
    assert desk.admin.get("/staff/log").text.count("命令行") == 2


def test_with_a_file_lost_states_are_pruned_but_for_the_last_whole_one_and_not_tried_hourly(desk, tmp_path):
    whole = back_up_into(desk.library, tmp_path / "mount", Progress()).state
    before = set(desk.library.store.folder.rglob("*.pdf"))
    added(desk.library, write_pdf(tmp_path / "族谱.pdf", word="族谱"))
    (set(desk.library.store.folder.rglob("*.pdf")) - before).pop().unlink()
    for _ in range(6):
        assert back_up_into(desk.library, tmp_path / "mount", Progress()).faulty
    assert (len(states := states_in(tmp_path / "mount")), states[-1]) == (4, whole)
    assert "缺少 1 个" in back_up_at(desk)
    with desk.library.writing() as session:
        session.connection().exec_driver_sql("DELETE FROM jobs")
    assert "backup" not in due_steps(desk.library)


@pytest.mark.parametrize(
    ("error", "blamed"),
    [
        (exc.OperationalError("SELECT", (), sqlite3.OperationalError("database or disk is full")), "own disk is full"),
        (OSError(errno.ENOSPC, "full"), "mount cannot be written: the disk is full"),
    ],
)
def test_a_failure_names_the_disk_that_is_full(desk, tmp_path, monkeypatch, error, blamed):
    def fail(*_):
        raise error

    monkeypatch.setattr(folder, "write_state", fail)
    with pytest.raises(Problem, match=blamed):
        back_up_into(desk.library, tmp_path / "mount", Progress())


@on_sqlite
def test_a_damaged_database_is_named_and_displaces_no_sound_state(desk, tmp_path):
    sound = back_up_into(desk.library, tmp_path / "mount", Progress()).state
    with contextlib.closing(sqlite3.connect(desk.library.home / "library.sqlite3")) as database:
        database.executescript(
            "PRAGMA writable_schema = ON; UPDATE sqlite_master SET sql = replace(sql, 'sort_title', 'title') "
            "WHERE name = 'items_by_title'; PRAGMA schema_version = 9999"
        )
    for write in (back_up_into, back_up):
        with pytest.raises(Problem, match="database is damaged"):
            write(desk.library, tmp_path / ("mount" if write is back_up_into else "b.zip"), Progress())
    found = check_fixity(desk.library, Progress())
    assert (states_in(tmp_path / "mount"), found["count"], "restore" in str(how_to_clear(found))) == ([sound], 1, True)
    assert "数据库已损坏" in desk.admin.get("/staff/").text
