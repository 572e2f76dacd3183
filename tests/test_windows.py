"""What a Windows server needs, as far as any system can show it."""

import ast
import contextlib
import importlib.util
import os
import socket
import types
import urllib.request
from pathlib import Path

import pytest

from tests.own import added, statuses, write_pdf
from tests.support import COURSE, on_sqlite, open_library, serving_with_waitress
from tests.wording import ROOT
from viewer import file_moves
from viewer.cli import windows_task
from viewer.collection import machine, preferences, sqlite_safety
from viewer.collection.backup import back_up_into
from viewer.collection.library import Library
from viewer.collection.loading import Progress, load
from viewer.messages import Problem
from viewer.settings import Settings

DIRECT_CALLS = {("os", "replace"), ("os", "rename"), ("os", "remove"), ("shutil", "move")}


@pytest.fixture
def waitress_port(library):
    with serving_with_waitress(library.home) as process:
        yield process.port


def test_waitress_makes_room_for_a_visitor_and_gives_an_open_range_whole(library, site, clean_courses, waitress_port):
    load(library, [clean_courses], only=[COURSE])
    video, size = site.get(f"/api/courses/{COURSE}").json["sections"][0]["video"], 32 * 1024**2
    for file in library.store.folder.rglob("*.mp4"):
        os.truncate(file, size)

    def opened(path, **headers):
        # Idle connections last two minutes, so this would time out if none were closed.
        return urllib.request.urlopen(
            urllib.request.Request(f"http://127.0.0.1:{waitress_port}{path}", None, headers), timeout=60
        )

    with opened(video, Range="bytes=0-") as paused, contextlib.ExitStack() as idle:
        for _ in range(520):
            idle.enter_context(socket.create_connection(("127.0.0.1", waitress_port)))
        with opened("/health") as reply:
            assert reply.status == 200
        assert (paused.headers["Content-Range"], len(paused.read())) == (f"bytes 0-{size - 1}/{size}", size)


def test_a_file_that_is_held_for_a_moment_fails_no_book_and_no_backup(library, tmp_path, monkeypatch):
    tried = set()

    def held_at_first(change):
        def maybe(path, *rest, **options):
            if (key := (change, str(path))) not in tried and not str(path).endswith(".lock"):
                tried.add(key)
                raise PermissionError(13, "The file is being used by another process")
            return change(path, *rest, **options)

        return maybe

    for name in ("replace", "unlink"):
        monkeypatch.setattr(os, name, held_at_first(getattr(os, name)))
    assert statuses(added(library, write_pdf(tmp_path / "村志.pdf"))) == {"村志": "added"}
    assert (back_up_into(library, tmp_path / "b", Progress()).copied, library.store.unswept()) == (1, [])
    monkeypatch.setattr(os, "unlink", lambda path: held_at_first(print)(len(tried)))
    with pytest.raises(PermissionError):
        file_moves.delete(tmp_path / "村志.pdf", seconds=0.05)


def test_every_rename_and_delete_goes_through_the_one_helper():
    def is_direct(call):
        name, owner = getattr(call.func, "attr", ""), getattr(getattr(call.func, "value", None), "id", "")
        is_of_a_path = name in ("replace", "rename") and len(call.args) == 1 and owner != "dataclasses"
        return is_of_a_path or name in ("unlink", "rmdir", "rmtree") or (owner, name) in DIRECT_CALLS

    sources = (file for file in (ROOT / "viewer").rglob("*.py"))
    calls = ((file.name, node) for file in sources for node in ast.walk(ast.parse(file.read_text("utf-8"))))
    assert {name for name, node in calls if isinstance(node, ast.Call) and is_direct(node)} == {"file_moves.py"}


@pytest.mark.parametrize(("librarian", "runs_as"), [("PC\\admin", "PC\\admin"), ("PC\\馆员", "S-1-5-19")])
def test_the_task_needs_no_password_and_the_firewall_loses_its_block_rules(tmp_path, monkeypatch, librarian, runs_as):
    calls, tasks = [], []

    def run_tool(*words, **_):
        calls.append(" ".join(words))
        tasks.extend(Path(word).read_text("utf-16") for word in words if word.endswith(".xml"))

    monkeypatch.setattr(windows_task, "run_tool", run_tool)
    monkeypatch.setattr(windows_task, "own_account", lambda: "PC\\admin")
    windows_task.install(Path("python.exe"), ["serve"], tmp_path, 8000, librarian)
    is_standard = librarian != runs_as
    assert (f"<UserId>{runs_as}<" in tasks[0], "S4U" not in tasks[0]) == (True, is_standard)
    assert "<Repetition>" in tasks[0].partition("<TimeTrigger>")[2]
    assert any(call.startswith(f"icacls {tmp_path} /grant") for call in calls) is is_standard
    assert any(call.endswith("delete rule name=all dir=in program=python.exe") for call in calls)


def test_wsls_address_is_not_offered_to_readers(monkeypatch):
    def adapter(name, ip):
        address = types.SimpleNamespace(ip=ip, network_prefix=24, is_IPv4=True, nice_name=name)
        return types.SimpleNamespace(nice_name="Hyper-V Virtual Ethernet Adapter", ips=[address])

    adapters = [adapter("vEthernet (WSL)", "172.20.0.1"), adapter("以太网", "192.168.1.9")]
    monkeypatch.setattr(machine.ifaddr, "get_adapters", lambda: adapters)
    assert machine.site_addresses("0.0.0.0", 80) == ["http://192.168.1.9:80/"]


def test_the_versions_with_the_wal_reset_bug_are_known():
    affected = [(3, 40, 1), (3, 44, 5), (3, 45, 1), (3, 50, 6), (3, 51, 2)]
    fixed = [(3, 44, 6), (3, 50, 7), (3, 51, 3), (3, 52, 0)]
    assert list(filter(sqlite_safety.has_wal_reset_bug, affected + fixed)) == affected


@on_sqlite
def test_with_that_bug_only_our_own_checkpoints_run_and_they_keep_the_wal_short(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite_safety, "has_wal_reset_bug", lambda: True)
    monkeypatch.setattr(sqlite_safety, "MAX_WAL_BYTES", 500_000)
    with open_library(tmp_path) as library:
        for number in range(30):
            with library.writing() as session:
                assert session.connection().exec_driver_sql("PRAGMA wal_autocheckpoint").scalar() == 0
                preferences.put(session, f"filler {number}", {"text": "x" * 200_000})
        assert (tmp_path / "library.sqlite3-wal").stat().st_size < 1_500_000


@on_sqlite
@pytest.mark.skipif(os.name == "nt", reason="Windows is asked for the drive's type")
def test_a_home_on_a_network_drive_is_refused(tmp_path, monkeypatch):
    mounts = [
        types.SimpleNamespace(mountpoint=str(at), fstype=kind)
        for at, kind in (("/", "ext4"), (tmp_path / "nas", "cifs"))
    ]
    monkeypatch.setattr(sqlite_safety.psutil, "disk_partitions", lambda all: mounts)
    with pytest.raises(Problem, match="network drive"):
        Library(Settings(tmp_path / "nas" / "home"))
    with open_library(tmp_path / "nas2"):
        assert not (tmp_path / "nas" / "home" / "library.sqlite3").exists()


def test_the_builder_refuses_an_sqlite_with_that_bug(tmp_path):
    spec = importlib.util.spec_from_file_location("builder", ROOT / "scripts/build_windows_zip.py")
    spec.loader.exec_module(builder := importlib.util.module_from_spec(spec))
    for name, version in (("sqlite3.dll", b"3.45.1"), ("newer.dll", b"3.51.3")):
        (tmp_path / name).write_bytes(builder.WINDOWS_64 + b"\0" + version + b"\0")
    with pytest.raises(SystemExit, match=r"3\.45\.1 can corrupt"):
        builder.put_sound_sqlite(tmp_path, None)
    assert builder.put_sound_sqlite(tmp_path, tmp_path / "newer.dll") == "3.51.3"
