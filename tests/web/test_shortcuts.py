"""What makes serving fast gives the same answers, and never outlasts a withdrawal or a restriction."""

import contextlib
import functools
import os
import shutil
import socket
import time

import pytest
from werkzeug.test import Client

from tests import services
from tests.support import COURSE, GAZETTEER, INSIDE, RESTRICTED, TRAVELS, open_library, serving, wait_until
from tests.web.test_scale import fetch
from viewer.collection.jobs import Worker
from viewer.collection.loading import load
from viewer.collection.staff.items import correct, set_withdrawn
from viewer.collection.staff.loading_queue import QUEUE
from viewer.web import create_app
from viewer.web.server import THREADS

pytestmark = pytest.mark.slow

FROM_INSIDE = {"X-Forwarded-For": "127.0.0.1"}


def picture_of(site, book, number=5):
    return site.get(f"/api/books/{book}").json["pages"][number]["image"]


def test_a_picture_from_in_front_of_flask_is_as_flask_would_send_it(stocked_app, stocked, monkeypatch):
    flask = Client(stocked_app.wsgi_app._app)
    paths = (picture_of(stocked, GAZETTEER), stocked.get(f"/api/books/{RESTRICTED}").json["thumbnail"])
    slow = [flask.get(path) for path in paths]
    monkeypatch.setattr(stocked_app.wsgi_app, "_app", None)
    for path, expected in zip(paths, slow, strict=True):
        fast = stocked.get(path)
        expected.headers.remove("Date")
        assert (fast.data, dict(fast.headers)) == (expected.data, dict(expected.headers))


def test_a_cached_picture_that_was_cut_short_is_not_handed_to_nginx(tmp_path, clean_disk):
    with open_library(tmp_path, accel_redirect="/_shuying") as library:
        load(library, [clean_disk], only=[GAZETTEER])
        app = create_app(library.settings)
    with contextlib.closing(app.extensions["library"]):
        site = app.test_client()
        whole = site.get(path := picture_of(site, GAZETTEER)).data
        assert "X-Accel-Redirect" in site.get(path).headers
        next(tmp_path.glob("cache/*/*-screen.jpg")).write_bytes(whole[:-100])
        assert site.get(path).data == whole


def test_kept_pages_follow_each_change_language_and_visitor(library, site, clean_disk):
    load(library, [clean_disk], only=[GAZETTEER])
    paths = ["/books", f"/books/{GAZETTEER}/read/T00001_00", "/search?q=码头"]
    assert all("清溪镇志" in site.get(path).text for path in paths * 2)
    correct(library, "test", GAZETTEER, {"title": ["新志"]})
    assert all("新志" in site.get(path).text for path in paths)
    site.set_cookie("lang", "en")
    assert all('<html lang="en"' in site.get(path).text for path in paths)
    other = site.get(f"/books/{GAZETTEER}/read/T00002_00?q=%22%3E").text
    assert "白云山是全镇" in other and "/read/T00001_00" in other and 'href="?q=%22%3E"' in other


def test_results_that_quote_an_in_library_book_are_not_kept_for_outsiders(stocked):
    for _ in range(2):
        assert RESTRICTED + "/read" in stocked.get("/search?q=道", environ_base=INSIDE).text
        assert RESTRICTED + "/read" not in stocked.get("/search?q=道").text


@pytest.mark.skipif(not services.NGINX, reason="nginx is not installed")
def test_behind_nginx_nothing_closed_is_shared_and_closing_takes_hold(library, site, clean_disk):
    load(library, [clean_disk], only=[GAZETTEER, TRAVELS])
    pictures = {book: picture_of(site, book) for book in (GAZETTEER, TRAVELS)}
    settings = {"trusted_proxies": 2, "accel_redirect": "/_shuying", "library_networks": "127.0.0.1"}
    show_cache = "add_header X-Cache $upstream_cache_status;"
    with serving(library.home, **settings) as server, services.nginx(library.home, [server.port], show_cache) as proxy:

        def status(path, **headers):
            return fetch(proxy + path, **headers)[0]

        def is_from_nginx(path):
            return fetch(proxy + path)[1].get("X-Cache") == "HIT"

        search = "/api/search?q=%E5%B1%B1"
        assert GAZETTEER.encode() in fetch(proxy + search)[2]
        for book, close, refusal in (
            (GAZETTEER, lambda: correct(library, "test", GAZETTEER, {"rights": "library"}), 403),
            (TRAVELS, lambda: set_withdrawn(library, "test", TRAVELS, True), 404),
        ):
            assert status(reader := f"/books/{book}/read/T00001_00") == 200
            wait_until(functools.partial(is_from_nginx, pictures[book]))
            close()
            assert status(reader) == refusal and book.encode() not in fetch(proxy + search)[2]
            # Someone inside keeps asking, which must not keep it alive for others.
            time.sleep(1.5)
            status(pictures[book], **FROM_INSIDE)
            time.sleep(2)
            assert status(pictures[book]) == refusal
        for _ in range(4):
            code, headers, _ = fetch(proxy + pictures[GAZETTEER], **FROM_INSIDE)
            assert (code, headers["Cache-Control"], status(pictures[GAZETTEER])) == (200, "private, no-store", 403)
        assert "default-src 'none'" in headers["Content-Security-Policy"]


@pytest.mark.skipif(os.name == "nt", reason="waitress holds no thread for a viewer")
def test_more_paused_viewers_than_working_threads_hold_up_nobody(library, site, clean_courses):
    load(library, [clean_courses], only=[COURSE])
    video = site.get(f"/api/courses/{COURSE}").json["sections"][0]["video"]
    for file in library.store.folder.rglob("*.mp4"):
        os.truncate(file, 64 * 1024**2)
    with serving(library.home, workers=1) as server, contextlib.ExitStack() as held:
        for _ in range(THREADS + 20):
            viewer = held.enter_context(socket.create_connection(("127.0.0.1", server.port), timeout=30))
            viewer.sendall(f"GET {video} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
            assert viewer.recv(12) == b"HTTP/1.1 200"
        assert fetch(f"{server.address}/books")[0] == 200


def test_a_new_books_cover_and_first_pages_are_drawn_in_idle_time(library, site, clean_disk):
    worker = Worker(library, QUEUE)
    worker._idle_work.do_some()
    load(library, [clean_disk], only=[GAZETTEER])
    worker.work(lambda: len(list(library.home.glob("cache/*/*.jpg"))) < 6)
    book = site.get(f"/api/books/{GAZETTEER}").json
    shutil.rmtree(library.store.folder_of(GAZETTEER))
    paths = [book["thumbnail"], *(page["image"] for page in book["pages"][:5]), book["pages"][7]["image"]]
    assert [site.get(path).status_code for path in paths] == [200] * 6 + [500]
