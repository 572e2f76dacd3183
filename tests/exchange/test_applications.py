import contextlib
import datetime
import email
import email.policy
import socket

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from sqlalchemy import update

from tests.desk import PASSWORD, Clerk
from tests.exchange.common import SITE
from tests.exchange.nodes import FUZHOU, PROVINCE, Registrant, apply, confirm, join, link_in, register
from viewer.collection.institutions import Institution


@contextlib.contextmanager
def mail_server(node, password="secret"):
    """Yields the letters that it takes."""
    letters = []

    class Inbox:
        async def handle_DATA(self, server, session, envelope):
            letters.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return "250 OK"

    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=(given.login, given.password) == (b"cdoi@example.org", b"secret"), handled=False)

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    server = Controller(
        Inbox(),
        "127.0.0.1",
        port,
        server_hostname="mail",
        authenticator=check,
        auth_require_tls=False,
        ready_timeout=30,
    )
    server.start()
    try:
        node.admin.post(
            "settings/node", mail_server=f"127.0.0.1:{port}", mail_sender="cdoi@example.org", mail_password=password
        )
        yield letters
    finally:
        server.stop()


def test_a_library_that_is_no_node_shows_none_of_it(desk):
    assert [desk.site.get(f"/registry/{page}").status_code for page in ("", "apply", "login")] == [404] * 3
    assert desk.admin.get("/staff/institutions").status_code == 404
    pages = desk.admin.get("/staff/settings").text + desk.site.get("/cdoi/").text
    assert not any(word in pages for word in ("/institutions", "/registry", "mail_server"))
    desk.admin.post("settings/cdoi", cdoi_node="on")
    assert desk.site.get("/registry/apply").status_code == 200
    assert "mail_server" in desk.admin.get("/staff/settings").text


def test_an_application_is_confirmed_by_e_mail_and_its_decision_is_sent(node):
    with mail_server(node) as letters:
        sent = apply(node, name="<b>福州</b>", email="ＦＺ＠example。org", region="３５０１００")
        assert "已发往 fz@example.org" in sent.text
        assert "token=" not in sent.text
        body = letters[0].get_content()
        assert (letters[0]["To"], f"{SITE}/registry/confirm" in body, "福州" in body) == ("fz@example.org", True, False)
        assert node.admin.post(f"institutions/{sent.key}/approve", prefix=FUZHOU).status_code == 400
        # As a mail scanner does.
        assert "&lt;b&gt;福州" in node.site.get(f"/registry/{link_in(body)}").text
        person = confirm(node, link_in(body), "fz")
        assert "等待本节点审批" in person.entry.text
        assert confirm(node, link_in(body), "second").entry.status_code == 404
        assert register(person, "1").status_code == 403
        assert "&lt;b&gt;福州" in node.admin.get("/staff/").text
        node.admin.post(f"institutions/{sent.key}/approve", prefix=FUZHOU)
        assert FUZHOU in letters[1].get_content()
    assert f"{FUZHOU}/T1F23.1" in register(person, "1").text


def test_mail_that_fails_leaves_the_link_with_the_administrator(node):
    with mail_server(node, password="wrong") as letters:
        sent = apply(node)
    assert (letters, "转交" in sent.text) == ([], True)
    page = node.admin.get(f"/staff/institutions/{sent.key}").text
    assert "不接受发件邮箱的密码" in page
    assert "没有接收这封邮件" in node.admin.post(f"institutions/{sent.key}/link").text
    assert confirm(node, link_in(page), "fz").entry.status_code == 404


def test_a_refusal_is_shown_and_a_link_expires(node):
    key = apply(node).key
    person = confirm(node, link_in(node.admin.get(f"/staff/institutions/{key}").text), "fz")
    assert node.admin.post(f"institutions/{key}/refuse", reason="").status_code == 400
    node.admin.post(f"institutions/{key}/refuse", reason="不在本省")
    assert "不在本省" in person.get("/registry/").text
    assert person.post("accounts/add", name="helper", password=PASSWORD).status_code == 403
    link = link_in(node.admin.get(f"/staff/institutions/{apply(node).key}").text)
    with node.library.writing() as session:
        session.execute(update(Institution).values(token_made=datetime.datetime(2020, 1, 1)))
    assert node.site.get(f"/registry/{link}").status_code == 404


def test_bad_applications_are_explained_and_many_are_refused(node):
    for typed, said in [
        ({"name": " "}, "必须填写"),
        ({"name": "馆" * 101}, "最多 100"),
        ({"email": "a@example.org\nBcc: b@example.org"}, "不是电子邮箱"),
        ({"region": "3501"}, "六位"),
        ({"industry": "1"}, "请选择图书馆类型"),
        ({"prefix": "108.ndlc"}, "不是前缀"),
        ({"node_url": "file:///books"}, "http://"),
    ]:
        reply = apply(node, **typed)
        assert (reply.status_code, said in reply.text, reply.key) == (400, True, None), typed
    assert [apply(node).status_code for _ in range(4)] == [200, 200, 200, 429]
    assert [apply(node, email=f"{n}@example.org").status_code for n in range(18)] == [200] * 17 + [429]


def test_prefixes_are_given_in_order_and_never_twice(node):
    applicants = [("福州市图书馆", "350100"), ("福州市少年儿童图书馆", "350 100"), ("福建省少年儿童图书馆", "350000")]
    prefixes = [join(node, f"a{n}", name=name, region=region).prefix for n, (name, region) in enumerate(applicants)]
    assert prefixes == [FUZHOU, FUZHOU[:-1] + "2", PROVINCE[:-1] + "2"]
    key = apply(node, prefix=FUZHOU).key
    confirm(node, link_in(node.admin.get(f"/staff/institutions/{key}").text), "late")
    for prefix, holder in ((FUZHOU, "福州市图书馆"), (PROVINCE, "本馆")):
        assert f"属于{holder}" in node.admin.post(f"institutions/{key}/approve", prefix=prefix, confirmed="on").text


def test_only_an_administrator_of_the_node_decides(node):
    apply(node)
    node.admin.post("accounts/add", name="clerk", password=PASSWORD, role="operator")
    clerk = Clerk(node.app, "clerk")
    replies = [
        clerk.get("/staff/institutions/1"),
        clerk.post("institutions/1/approve"),
        clerk.post("institutions/1/link"),
    ]
    assert [reply.status_code for reply in replies] == [403] * 3


def test_a_new_link_lets_an_administrator_who_forgot_the_password_back_in(node):
    before = join(node, "fz")
    link = link_in(node.admin.post(f"institutions/{before.key}/link").text)
    join(node, "xm", region="350200")
    assert confirm(node, link, "xm", "another password").entry.status_code == 400
    assert Registrant(node.app, "xm").entry.status_code == 200
    assert FUZHOU in confirm(node, link, "fz", "another password").entry.text
    assert before.get("/registry/").location == "/registry/login"


def test_a_second_prefix_for_one_institution_must_be_confirmed(node):
    first = join(node, "fz")
    key = apply(node, email="colleague@example.org").key
    page = node.admin.get(f"/staff/institutions/{key}").text
    assert f'href="/staff/institutions/{first.key}"' in page
    assert "不能重名" in confirm(node, link_in(page), "fz").entry.text
    confirm(node, link_in(page), "colleague")
    asked = node.admin.post(f"institutions/{key}/approve", prefix=f"{FUZHOU[:-1]}2")
    assert (asked.status_code, f"已有前缀 {FUZHOU}" in asked.text) == (400, True)
    assert node.admin.post(f"institutions/{key}/approve", prefix=f"{FUZHOU[:-1]}2", confirmed="on").status_code == 200


def test_correcting_an_e_mail_address_closes_the_link_that_went_to_the_old_one(node):
    key = apply(node).key
    old = link_in(node.admin.get(f"/staff/institutions/{key}").text)
    assert node.admin.post(f"institutions/{key}/correct", name="闽侯馆", contact="办公室", email="x").status_code == 400
    page = node.admin.post(f"institutions/{key}/correct", name="闽侯馆", contact="办公室", email="mh@example.org").text
    assert node.site.get(f"/registry/{old}").status_code == 404
    assert "mh@example.org" in node.site.get(f"/registry/{link_in(page)}").text


def test_a_node_is_not_set_to_harvest_itself(node):
    refused = node.admin.post(f"institutions/{join(node, 'fz').key}/node", node_url=f"{SITE}/cdoi/")
    assert (refused.status_code, "本节点自己的网址" in refused.text) == (400, True)
