"""Needs the extra [ocr], and fails without it."""

import contextlib
import operator
import os
import subprocess
import sys

import pytest

from tests.desk import open_desk, work
from tests.own import added, items
from tests.printed import BOOK, LINES, TEXT, page_json, printed, write_book
from tests.support import command, open_library, shuying, wait_until
from viewer.collection.jobs import Worker
from viewer.collection.loading import load
from viewer.collection.ocr import running
from viewer.collection.ocr.jobs import OCR_QUEUE
from viewer.collection.ocr.running import Recognition, count_waiting
from viewer.deliveries.progress import Progress
from viewer.media import isolation, recognition
from viewer.web import create_app

ROWS, COLUMNS = printed(), printed(vertical=True)


def waiting(library):
    with library.reading() as session:
        return count_waiting(session)


def scans(count):
    return [ROWS.pdf(has_layer=False) + b"%%%d\n" % number for number in range(count)]


def test_the_command_places_delivered_text_and_gives_text_where_there_is_none(library, site, tmp_path):
    wrong = TEXT.replace("异蛇", "导它")
    pdfs = [page.pdf(has_layer=False) for page in (ROWS, COLUMNS)]
    disk = write_book(tmp_path / "disk", [*pdfs, pdfs[1] + b"\n", ROWS.pdf(has_layer=True)], [wrong, wrong, None, TEXT])
    assert load(library, [disk]).succeeded
    assert site.get("/api/search?q=产异蛇").json["total"] == 1
    done = shuying(library.home, "--lang", "en", "ocr", BOOK)
    assert done.returncode == 0
    assert "3 recognised, 1 with a text layer of their own, 0 failed. 1 became searchable" in done.output
    for number, page in ((1, ROWS), (2, COLUMNS)):
        found = page_json(site, number, q="导它 白章触草")
        assert (found["text"], found["machine_made"]) == (wrong, False)
        assert page.covered(found["boxes"]) == ["异蛇", "白章", "触草"]
    made = page_json(site, 3, q="太医")
    assert [line[:2] for line in made["text"].split()] == [line[:2] for line in LINES]
    assert (made["machine_made"], COLUMNS.covered(made["boxes"])) == (True, ["太医"])
    assert site.get("/api/search?q=产异蛇").json["total"] == 2
    assert "0 recognised" in shuying(library.home, "--lang", "en", "ocr").output

    # It outlasts a reload and a backup, and gives way to text that is delivered later.
    assert load(library, [write_book(disk, [], [TEXT])]).succeeded
    assert shuying(library.home, "backup", "--into", tmp_path / "safe").returncode == 0
    assert shuying(tmp_path / "restored", "restore", tmp_path / "safe").returncode == 0
    with open_library(tmp_path / "restored") as restored:
        app = create_app(restored.settings)
        assert page_json(app.test_client(), 3, q="太医") == made
        app.extensions["library"].close()
    assert load(library, [write_book(disk, [], [None, None, wrong])]).succeeded
    later = page_json(site, 3, q="导它")
    assert (later["machine_made"], COLUMNS.covered(later["boxes"])) == (False, ["异蛇"])


def test_a_killed_run_resumes_and_a_lost_file_is_named(library, site, tmp_path):
    assert load(library, [write_book(tmp_path / "disk", scans(8))]).succeeded
    with subprocess.Popen(**command(library.home, "ocr")) as process:
        wait_until(lambda: waiting(library) < 8, 240)
        process.kill()
    left = waiting(library)
    assert left > 1
    next(file for file in library.store.folder.rglob("*.pdf") if file.read_bytes().endswith(b"%7\n")).unlink()
    done = shuying(library.home, "--lang", "en", "ocr")
    assert done.returncode == 1
    assert f"{left - 1} recognised" in done.output and "T00008_00 was not recognised" in done.output
    assert site.get("/api/search?q=永州").json["total"] == 7
    assert shuying(library.home, "ocr", "no-such-book").returncode == 2


def test_a_page_may_wait_for_the_processor_longer_than_a_decoder_may_take(library, tmp_path, monkeypatch):
    assert load(library, [write_book(tmp_path / "disk", scans(1))]).succeeded
    monkeypatch.setattr(isolation, "MAX_SECONDS", 0.01)
    for module in (recognition, running):
        monkeypatch.setattr(module, "run_isolated", operator.call)
    with contextlib.closing(Recognition(library)) as started:
        started.run([], Progress(), 1)
    assert (started.tally.recognised, started.tally.failures) == (1, [])


def test_a_stop_neither_waits_for_the_page_under_way_nor_fails_it(library, tmp_path):
    class StoppedAtSecondPage(Progress):
        pages = 0

        def working_on(self, name):
            self.pages += 1
            if self.pages == 2:
                raise KeyboardInterrupt

    assert load(library, [write_book(tmp_path / "disk", scans(2))]).succeeded
    with contextlib.closing(Recognition(library)) as started, pytest.raises(KeyboardInterrupt):
        started.run([], StoppedAtSecondPage(), 2)
    assert (waiting(library), started.tally.failures) == (2, [])


def test_the_desk_recognises_a_folder_of_scans(tmp_path):
    (tmp_path / "家谱").mkdir()
    for name in ("1.jpg", "2.png"):
        COLUMNS.image.save(tmp_path / "家谱" / name)
    with open_desk(tmp_path / "home") as desk:
        added(desk.library, tmp_path / "家谱")
        desk.admin.post("ocr", item=items(desk.library)[0].id)
        work(desk.library, OCR_QUEUE)
        assert "2 pages done, 2 became searchable" in desk.admin.get("/staff/ocr?lang=en").text
        assert desk.site.get("/api/search?q=永州之野").json["total"] == 2


def test_once_turned_on_the_page_that_a_search_opened_goes_first(tmp_path):
    with open_desk(tmp_path / "home", ocr_automatic="true") as desk:
        assert load(desk.library, [write_book(tmp_path / "disk", scans(3), [TEXT] * 3)]).succeeded
        assert page_json(desk.site, 3, q="永州")["pending"]
        jobs = Worker(desk.library, OCR_QUEUE)
        jobs.work(lambda: waiting(desk.library) == 3)
        assert [page_json(desk.site, n, q="永州")["boxes"] is not None for n in (1, 2, 3)] == [False, False, True]
        jobs.work(lambda: waiting(desk.library) > 0)
        jobs._idle_work.make_way()
        assert ROWS.covered(page_json(desk.site, 1, q="永州")["boxes"]) == ["永州"]


def test_nothing_is_recognised_in_idle_time_until_it_is_turned_on(library, site, tmp_path):
    assert load(library, [write_book(tmp_path / "disk", scans(1), [TEXT])]).succeeded
    assert not page_json(site, q="永州")["pending"]
    rounds, jobs = iter([True, True, False]), Worker(library, OCR_QUEUE)
    jobs.work(rounds.__next__)
    assert waiting(library) == 1


@pytest.mark.parametrize(("spoiled", "verdict"), [("", "which meets"), ("之以其而死", "which is below")])
def test_the_check_estimates_the_texts_accuracy(tmp_path, spoiled, verdict):
    text = TEXT.translate(dict.fromkeys(map(ord, spoiled), "口"))
    said = shuying(
        tmp_path / "home", "--lang", "en", "check", "--json", write_book(tmp_path / "disk", scans(1), [text])
    )
    assert verdict in said.output and "only an estimate" in said.output


@pytest.mark.skipif(sys.platform != "linux", reason="needs strace")
def test_nothing_is_sent_fetched_or_written_outside_the_home(library, tmp_path):
    assert load(library, [write_book(tmp_path / "disk", scans(1))]).succeeded
    run = command(library.home, "ocr")
    run["env"] = {name: value for name, value in run["env"].items() if not name.startswith(("ORT_", "XDG_"))}
    run["env"] |= {"PYTHONDONTWRITEBYTECODE": "1", "HOME": str(tmp_path / "user")}
    (tmp_path / "user").mkdir()
    calls = "trace=connect,sendto,sendmsg,sendmmsg,openat,creat,mkdir,mkdirat,sched_setscheduler"
    run["args"] = ["strace", "-f", "-o", tmp_path / "calls", "-e", calls, *run["args"]]
    assert subprocess.run(**run).returncode == 0
    traced = (tmp_path / "calls").read_text().splitlines()
    assert any(".onnx" in call for call in traced) and any("SCHED_IDLE" in call for call in traced)
    assert [call for call in traced if "AF_INET" in call] == []
    writes = [call for call in traced if any(word in call for word in ("O_CREAT", "O_WRONLY", "mkdir", "creat("))]
    # The progress bar's lock is a semaphore, which is no file on any disk.
    allowed = (str(library.home), os.devnull, "/dev/shm/sem.")
    assert [call for call in writes if not any(place in call for place in allowed)] == []
