"""A card holder at home, trial pages behind nginx, and a book within the library's own site."""

import functools
import http.server
import threading

import pytest
from playwright.sync_api import expect

from tests.browser.visitor import PHONE
from tests.cards import SECRET, link, stock
from tests.services import NGINX, nginx
from tests.sip2_server import PASSWORD, library_system
from tests.support import open_library, serving

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def portal(tmp_path_factory):
    folder = tmp_path_factory.mktemp("portal")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield folder, f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="module")
def site(tmp_path_factory, portal):
    folder = tmp_path_factory.mktemp("cards")
    with open_library(folder / "home") as library:
        ids = stock(library, folder / "own")
    others = {"entry_secret": SECRET, "partner_sites": portal[1], "trusted_proxies": 1}
    with library_system() as (settings, _), serving(folder / "home", **settings, **others) as process:
        process.ids, process.home = ids, folder / "home"
        yield process


def test_where_the_trial_ends_a_card_holder_signs_in_and_reads_on(visit, site):
    visitor = visit(f"/books/{site.ids['两样']}", PHONE, site.port)
    visitor.follow("试读")
    for _ in range(2):
        visitor.choose("下一页", "link")
        visitor.expect_page("T00002_00")
    expect(visitor.page.get_by_role("dialog")).to_contain_text("试读到此结束")
    visitor.follow("凭读者证登录")
    visitor.expect_accessible()
    visitor.page.get_by_label("读者证号").fill("A001")
    visitor.page.get_by_label("密码").fill(PASSWORD)
    visitor.follow("登录", "button")
    visitor.expect_page("T00002_00")
    visitor.choose("下一页", "link")
    visitor.expect_page("T00003_00")
    visitor.page.goto(f"/books/{site.ids['持证']}")
    visitor.follow("退出登录", "button")
    visitor.page.go_back()
    expect(visitor.page.get_by_role("link", name="凭读者证登录")).to_be_visible()


def test_a_link_from_the_portal_opens_the_book(visit, site):
    visitor = visit(f"{link()}&next=/books/{site.ids['持证']}/read/T00003_00", PHONE, site.port)
    visitor.expect_page("T00003_00")
    assert "token" not in visitor.page.url


@pytest.mark.skipif(not NGINX, reason="nginx is not installed")
def test_behind_nginx_a_card_holders_page_is_never_kept_for_a_stranger(visit, site):
    with nginx(site.home, [site.port]) as address:
        port, book = int(address.rpartition(":")[2]), f"/books/{site.ids['两样']}"
        holder, stranger = visit(f"{link()}&next={book}", PHONE, port), visit(f"{book}/read/T00002_00", PHONE, port)
        stranger.expect_page("T00002_00")
        statuses = f"""fetch("/api{book}").then(reply => reply.json())
            .then(({{ pages }}) => Promise.all(pages.map(async ({{ image }}) => (await fetch(image)).status)))"""
        assert [holder.page.evaluate(statuses) for _ in range(3)] == [[200] * 4] * 3
        assert stranger.page.evaluate(statuses) == [200, 200, 403, 403]
        stranger.errors[:] = [error for error in stranger.errors if "403" not in error]


def test_the_librarys_site_frames_a_public_book_and_calls_the_api(visit, site, portal):
    ours = f"http://127.0.0.1:{site.port}"
    frame = f'<iframe src="{ours}/books/{site.ids["公开"]}/read" width="500" height="700"></iframe>'
    (portal[0] / "index.html").write_text(f'<link rel="icon" href="data:,">{frame}')
    visitor = visit(portal[1], port=site.port)
    framed = visitor.page.frame_locator("iframe")
    expect(framed.locator(".page img")).to_be_visible()
    framed.get_by_role("link", name="下一页").click()
    expect(framed.locator('[data-page="T00002_00"] img')).to_be_visible()
    assert visitor.page.evaluate(f"fetch('{ours}/api/books').then(reply => reply.json())")["total"] == 5
