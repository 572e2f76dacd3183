import contextlib
import datetime
import random
import re

import pytest

from tests.cards import SECRET, link, stock
from tests.desk import open_desk
from tests.sip2_server import PASSWORD, library_system
from tests.support import variables
from viewer.exchange import circulation
from viewer.formats import sip2
from viewer.messages import Problem
from viewer.settings import read_settings


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cards")
    with library_system() as (settings, heard), open_desk(folder / "home", entry_secret=SECRET, **settings) as opened:
        opened.heard, opened.page = heard, f"/books/{stock(opened.library, folder / 'own')['持证']}/read/T00001_00"
        yield opened


def sign_in(desk, card, password=PASSWORD, address="192.0.2.1", then="/"):
    client = desk.app.test_client()
    form, sender = {"card": card, "password": password}, {"REMOTE_ADDR": address}
    return client, client.post(f"/sign-in?next={then}", data=form, environ_base=sender)


def test_a_card_opens_the_book_until_its_holder_signs_out_and_nothing_of_it_is_kept(desk, caplog):
    client, reply = sign_in(desk, " Ａ001", then=desk.page)
    assert (reply.location, client.get(desk.page).status_code) == (desk.page, 200)
    copy = desk.app.test_client()
    copy.set_cookie("shuying_reader", client.get_cookie("shuying_reader").value)
    client.post("/sign-out")
    assert copy.get(desk.page).status_code == 403
    assert sign_in(desk, "A001", "0000")[1].status_code == 401
    assert "A001" not in caplog.text
    assert not any(b"A001" in file.read_bytes() for file in desk.library.home.glob("*.*"))


@pytest.mark.parametrize(
    ("card", "password", "status", "words"),
    [
        ("nobody", PASSWORD, 401, "密码不对"),
        ("sly", "0000", 401, "密码不对"),
        ("expired", PASSWORD, 401, "已过期"),
        ("stopped", PASSWORD, 401, "已过期"),
        ("silent", PASSWORD, 503, "暂时无法"),
        ("damaged", PASSWORD, 503, "暂时无法"),
        ("hanging", PASSWORD, 503, "暂时无法"),
    ],
)
def test_any_other_answer_lets_nobody_in(desk, monkeypatch, card, password, status, words):
    monkeypatch.setattr(circulation, "PATIENCE_SECONDS", 0.2 if card == "hanging" else 8)
    client, reply = sign_in(desk, card, password)
    assert (reply.status_code, words in reply.text, client.get(desk.page).status_code) == (status, True, 403)


@pytest.mark.parametrize(("card", "password"), [("A001|AD1234", "x"), ("x", "1\r23"), ("珅AD1234", "x"), ("A001", "")])
def test_what_is_typed_cannot_add_a_field(desk, card, password):
    before = len(desk.heard)
    assert (sign_in(desk, card, password, "192.0.2.2")[1].status_code, len(desk.heard)) == (401, before)


def test_guessing_is_slowed(desk):
    statuses = [sign_in(desk, "A001", password, "192.0.2.3")[1].status_code for password in (*"abcde", PASSWORD)]
    assert statuses == [401] * 5 + [429]


@pytest.mark.parametrize("then", ["//evil.test", "https://evil.test", "/%5Cevil.test"])
def test_signing_in_leads_only_to_this_site(desk, then):
    assert sign_in(desk, "A001", then=then)[1].location == "/"


def test_a_link_is_good_once(desk):
    address, first, second = link(), desk.app.test_client(), desk.app.test_client()
    assert [second.head(address).status_code, first.get(address).status_code, second.get(address).status_code] == [
        200,
        303,
        403,
    ]
    assert [client.get(desk.page).status_code for client in (first, second)] == [200, 403]


@pytest.mark.parametrize(
    "flaw",
    [
        {"seconds": -60},
        {"seconds": 86400},
        {"jti": None},
        {"sub": None},
        {"exp": None},
        {"secret": "x" * 40},
        {"secret": None, "algorithm": "none"},
    ],
    ids=str,
)
def test_a_flawed_link_signs_nobody_in(desk, flaw):
    assert desk.app.test_client().get(link(**flaw)).status_code == 403


def test_the_desk_tries_the_settings_and_without_them_nobody_sees_a_sign_in(tmp_path):
    with library_system() as (settings, _), open_desk(tmp_path) as desk:
        assert (desk.site.get("/sign-in").status_code, "/sign-in" in desk.site.get("/").text) == (404, False)
        for changed, words in (
            ({"sip2_password": "wrong"}, "拒绝了"),
            ({"sip2_no_checksums": "on"}, "校验"),
            ({"sip2_no_checksums": "off", "test_card": "silent", "test_password": "1"}, "CQ"),
            ({"test_card": "A001", "test_password": PASSWORD}, "可以登录"),
        ):
            reply = desk.admin.post("settings/readers", **settings | changed | {"try": "1"})
            assert words in "".join(re.findall('class="notice \\w+"[^>]*>(.*)', reply.text))
        stopped = desk.app.extensions["library"].settings
    with pytest.raises(circulation.Unanswered, match="cannot be reached"):
        circulation.check_connection(stopped)


def test_no_damaged_answer_confirms_a_wrong_password():
    chance, answer = random.Random(5), b"24              01920260101    090000AOx|AA1|AEy|BLY|CQN|"
    for _ in range(3000):
        start = chance.randrange(len(answer))
        damaged = answer[:start] + chance.randbytes(chance.randrange(4)) + answer[start + chance.randrange(9) :]
        with contextlib.suppress(Problem):
            assert not sip2.patron_in(sip2.answer_text(damaged, "24", "gbk"), datetime.date.today()).has_right_password


@pytest.mark.parametrize(("card", "status"), [("silent", 503), ("expired", 401)])
def test_only_a_wrong_password_counts_as_a_guess(desk, card, status):
    assert [sign_in(desk, card, address="192.0.2.4")[1].status_code for _ in range(7)] == [status] * 7


def test_signing_in_leads_back_to_the_search(desk):
    client = desk.app.test_client()
    address = re.search(r'href="(/sign-in[^"]*)', client.get("/search?q=%E5%8F%B6+a").text)[1]
    assert client.post(address, data={"card": "A001", "password": PASSWORD}).location == "/search?q=%E5%8F%B6+a"
    assert client.post(address, headers={"Origin": "http://["}).status_code == 400


def test_the_system_may_be_on_the_highest_port(tmp_path):
    assert read_settings(variables(tmp_path, sip2_server="10.1.0.5:65535")).sip2_server == "10.1.0.5:65535"
