import contextlib
import datetime
import shutil
import urllib.request

import pytest
from sqlalchemy import select

from tests.desk import PASSWORD, open_desk, work
from tests.support import (
    GAZETTEER,
    TRAVELS,
    assert_store_is_exact,
    open_library,
    serving,
    shuying,
    variables,
    wait_until,
)
from viewer.collection import accounts, preferences
from viewer.collection.backup import back_up_into, restore, restoring, states_in
from viewer.collection.backup.schedule import BACKUP_QUEUE, due_steps, is_due
from viewer.collection.loading import load
from viewer.collection.models import Item, now
from viewer.collection.staff import items
from viewer.deliveries.progress import Progress
from viewer.messages import Problem
from viewer.settings import read_settings


def stored(folder):
    return {file.relative_to(folder) for file in folder.glob("files/??/*/*")}


def restored_ids(home, source):
    assert restore(read_settings(variables(home)), source, Progress()) == []
    with open_library(home) as library, library.reading() as session:
        assert_store_is_exact(library)
        return set(session.scalars(select(Item.id)))


def test_only_new_files_are_copied_and_an_earlier_state_has_what_was_deleted(library, clean_disk, tmp_path):
    folder = tmp_path / "备份"
    load(library, [clean_disk], only=[GAZETTEER])
    first = back_up_into(library, folder, Progress())
    load(library, [clean_disk], only=[TRAVELS])
    second = back_up_into(library, folder, Progress())
    assert (first.copied, second.copied) == (first.files, second.files - first.files)
    items.delete_item(library, "someone", GAZETTEER)
    assert "新复制了 0 个" in shuying(library.home, "backup", "--into", folder).output
    assert restored_ids(tmp_path / "latest", folder) == {TRAVELS}
    assert restored_ids(tmp_path / "earlier", second.state) == {GAZETTEER, TRAVELS}
    for _ in range(2):
        back_up_into(library, folder, Progress())
    assert (len(states_in(folder)), stored(folder)) == (3, stored(library.home))


def test_the_last_state_of_each_recent_day_is_kept(library, tmp_path):
    for number, day in enumerate([1, 2, 3, 3, 4, 5, 6, 7, 8, 8], 1):
        state = back_up_into(library, tmp_path / "b", Progress()).state
        state.rename(state.with_name(f"{number:06}_2020-01-{day:02}_1200.zip"))
    back_up_into(library, tmp_path / "b", Progress())
    assert [int(state.name[:6]) for state in states_in(tmp_path / "b")] == [11, 10, 9, 8, 7, 6, 5, 4]


def test_a_folder_of_another_library_or_a_home_is_left_alone(library, clean_disk, tmp_path):
    load(library, [clean_disk], only=[GAZETTEER])
    back_up_into(library, tmp_path / "b", Progress())
    with open_library(tmp_path / "other") as other:
        for folder, words in [
            (tmp_path / "b", "another library"),
            (library.home, "other things"),
            (other.home / "b", "within"),
        ]:
            with pytest.raises(Problem, match=words):
                back_up_into(other, folder, Progress())
    restored_ids(tmp_path / "moved", tmp_path / "b")
    with open_library(tmp_path / "moved") as moved:
        assert back_up_into(moved, tmp_path / "b", Progress()).copied == 0


def test_damage_never_enters_the_folder_and_an_interrupted_backup_goes_on(library, clean_disk, tmp_path):
    class Interrupting(Progress):
        def advanced(self, amount=1):
            if len(stored(tmp_path / "b")) == 5:
                raise KeyboardInterrupt

    load(library, [clean_disk], only=[GAZETTEER])
    with pytest.raises(KeyboardInterrupt):
        back_up_into(library, tmp_path / "b", Interrupting())
    with pytest.raises(Problem, match="no finished backup"):
        restored_ids(tmp_path / "early", tmp_path / "b")
    held, lacking = min(stored(tmp_path / "b")), min(stored(library.home) - stored(tmp_path / "b"))
    for name in (held, lacking):
        (library.home / name).write_bytes(b"decayed")
    done = back_up_into(library, tmp_path / "b", Progress())
    assert (done.copied, done.faulty) == (done.files - 6, [lacking.as_posix()])
    assert restore(read_settings(variables(tmp_path / "new")), tmp_path / "b", Progress()) == [lacking.as_posix()]


def test_a_homes_own_account_outlasts_a_restore_that_fails_and_one_that_works(
    library, clean_disk, tmp_path, monkeypatch
):
    load(library, [clean_disk], only=[GAZETTEER])
    back_up_into(library, tmp_path / "b", Progress())
    with open_desk(tmp_path / "new") as desk:

        def restore_at_the_desk(path):
            desk.admin.post("safekeeping/restore", path=str(path))
            return wait_until(lambda: (page := desk.admin.get("/staff/safekeeping")).status_code == 200 and page.text)

        desk.admin.post("settings/kiosk", kiosk_idle_seconds=77)
        with monkeypatch.context() as patch:
            patch.setattr(restoring, "reindex", lambda *_: (tmp_path / "absent").read_bytes())
            restore_at_the_desk(tmp_path / "b")
        assert desk.site.get("/api/books").json["total"] == 0
        restore_at_the_desk(f'"{tmp_path / "b"}"')
        assert desk.site.get("/api/books").json["total"] == 1
        assert accounts.sign_in(desk.library, "admin", PASSWORD, "here").administrator
        assert 'value="77"' in desk.admin.get("/staff/settings").text


def test_the_desk_backs_up_on_schedule_and_warns_of_an_absent_disk_and_an_old_backup(clean_disk, tmp_path):
    with open_desk(tmp_path / "home") as desk:
        desk.admin.post("settings/safekeeping", backup_folder=tmp_path / "b", fixity_every_days=30)
        wait_until(lambda: desk.library.settings.backup_folder)
        assert due_steps(desk.library) == []
        load(desk.library, [clean_disk], only=[GAZETTEER])
        assert due_steps(desk.library) == ["backup", "fixity"]
        BACKUP_QUEUE.idle_work(desk.library).do_some()
        work(desk.library, BACKUP_QUEUE)
        page = desk.admin.get("/staff/safekeeping").text
        assert (page.count("定时任务"), "同一块硬盘" in page, due_steps(desk.library)) == (2, True, [])
        with desk.library.writing() as session:
            earlier = {"time": (now() - datetime.timedelta(days=9)).isoformat()}
            preferences.put(session, "backup", preferences.get(session, "backup") | earlier)
        shutil.rmtree(tmp_path / "b")
        (tmp_path / "b").mkdir()
        overview = desk.admin.get("/staff/").text
        assert ("已有 9 天" in overview, "请插上备份硬盘" in overview) == (True, True)


@pytest.mark.parametrize(("day", "hour", "due"), [(1, 23, False), (2, 11, False), (2, 12, True), (3, 8, True)])
def test_a_daily_job_is_due_from_its_hour_or_when_the_computer_is_next_on(day, hour, due):
    def utc(day, hour):
        return datetime.datetime(2026, 6, day, hour).astimezone(datetime.UTC).replace(tzinfo=None)

    assert is_due(utc(1, 15), 1, 12, utc(day, hour)) == due
    assert not is_due(utc(1, 15), 0, 12, utc(day, hour))


def test_the_next_start_takes_back_a_restore_that_the_desk_began_and_a_kill_ended(tmp_path):
    with open_desk(tmp_path / "home") as desk:
        settings = desk.library.settings
    (settings.home / "restoring.txt").write_text("40")
    with contextlib.closing(restoring._Home(settings)) as home:
        home.claim()
        home.clear()
    with serving(settings.home) as server, urllib.request.urlopen(f"{server.address}/staff/login") as reply:
        assert "恢复中途被打断" in reply.read().decode()
    with open_library(settings.home) as library:
        assert accounts.sign_in(library, "admin", PASSWORD, "here").administrator
