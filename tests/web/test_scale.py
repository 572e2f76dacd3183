import threading
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import event

from tests import services
from tests.support import COURSE, GAZETTEER, RESTRICTED, RESTRICTED_COURSE, open_library, serving, shuying
from viewer.collection.loading import Progress, load
from viewer.collection.warming import warm
from viewer.media.cache import Cache
from viewer.media.pictures import Pictures
from viewer.web import create_app

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("path", ["/books?", "/api/books?q=示例&", "/courses?", "/api/search?q=山&"])
def test_a_longer_list_takes_no_more_queries(stocked_app, stocked, path):
    engine, statements = stocked_app.extensions["library"].engine, []

    def count(*details):
        statements[-1] += 1

    stocked.get(path)
    event.listen(engine, "before_cursor_execute", count)
    for length in (1, 7):
        statements.append(0)
        assert stocked.get(f"{path}per_page={length}").status_code == 200
    event.remove(engine, "before_cursor_execute", count)
    assert statements[0] >= statements[1] > 0


def test_many_requests_for_one_page_render_it_once(tmp_path, clean_disk):
    renders, scan = [], next(clean_disk.rglob("T00001_00.pdf"))

    class Counted(Pictures):
        def _render(self, file, *how):
            renders.append(file)
            return super()._render(file, *how)

    # Two of them, as two server processes have, with only the cache's folder in common.
    servers = [Counted(Cache(tmp_path, 10**8), 1) for _ in range(2)]
    with ThreadPoolExecutor(12) as readers:
        pictures = set(readers.map(lambda n: servers[n % 2].jpeg(scan, "ab" * 32, "screen"), range(12)))
    for server in servers:
        server.close()
    assert (len(renders), len(pictures)) == (1, 1)


def test_warming_can_be_interrupted_and_resumed(disk, library):
    class Interrupt(Progress):
        def advanced(self, amount=1):
            raise KeyboardInterrupt

    load(library, [disk])
    with pytest.raises(KeyboardInterrupt):
        warm(library, Interrupt())
    second = warm(library)
    assert (second.cached > 0, second.rendered > 0, second.rendered + second.cached) == (True, True, 7 + 81 * 2)
    assert "新生成 0 幅" in shuying(library.home, "warm").stdout


def test_warming_stops_at_the_cap(disk, tmp_path):
    with open_library(tmp_path / "home", cache_mb=1) as library:
        load(library, [disk])
        assert warm(library).full
        library.pictures.cache.trim()
        assert 0 < library.pictures.cache.size() <= 1024**2


def test_only_expensive_requests_meet_the_rate_limit_and_only_from_their_own_address(stocked_library):
    with open_library(stocked_library.home, rate_limit=3) as library:
        client = create_app(library.settings).test_client()
    replies = [client.get("/api/search?q=山") for _ in range(4)]
    assert ([reply.status_code for reply in replies], replies[-1].headers["Retry-After"]) == ([200, 200, 200, 429], "5")
    assert client.get("/books").status_code == 200
    harvest = client.get("/oai?verb=Identify")
    assert (harvest.status_code, harvest.headers["Retry-After"]) == (503, "5")
    assert client.get("/search?q=山", environ_base={"REMOTE_ADDR": "192.0.2.1"}).status_code == 200


def fetch(address, **headers):
    try:
        with urllib.request.urlopen(urllib.request.Request(address, headers=headers), timeout=60) as reply:
            return reply.status, reply.headers, reply.read()
    except urllib.error.HTTPError as error:
        return error.code, error.headers, b""


@pytest.mark.skipif(not services.NGINX, reason="nginx is not installed")
def test_two_copies_behind_nginx_with_one_stopped_under_load(stocked_library, stocked):
    home, behind = (
        stocked_library.home,
        {"trusted_proxies": 1, "accel_redirect": "/_shuying", "library_networks": "10.1.0.0/16"},
    )
    page = stocked.get(f"/api/books/{GAZETTEER}").json["pages"][6]["image"]
    video = stocked.get(f"/api/courses/{COURSE}").json["sections"][0]["video"]
    closed = [
        stocked.get(f"/api/books/{RESTRICTED}").json["pages"][5]["image"],
        stocked.get(f"/api/courses/{RESTRICTED_COURSE}").json["sections"][0]["video"],
    ]
    right = {path: stocked.get(path).data for path in (page, video, "/api/search?q=%E5%B1%B1")}
    with (
        serving(home, **behind) as one,
        serving(home, **behind) as other,
        services.nginx(home, [one.port, other.port]) as address,
    ):
        for path in (page, video):
            _, headers, body = fetch(one.address + path)
            assert (body, fetch(address + headers["X-Accel-Redirect"])[0]) == (b"", 404)
        status, headers, body = fetch(address + video, Range="bytes=0-1")
        assert (status, len(body), headers["Content-Type"], "immutable" in headers["Cache-Control"]) == (
            206,
            2,
            "video/mp4",
            True,
        )
        assert [fetch(address + path, **{"X-Forwarded-For": "10.1.2.3"})[0] for path in closed] == [403, 403]

        under_way = threading.Event()

        def read(turn):
            if turn == 60:
                under_way.set()
            path = list(right)[turn % 3]
            return fetch(address + path)[2] == right[path]

        with ThreadPoolExecutor(6) as readers:
            answers = readers.map(read, range(450))
            assert under_way.wait(60)
            one.terminate()
            assert all(answers)
        one.wait(30)
        assert read(0)
