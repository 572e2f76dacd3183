"""What an approved institution can do at its node, and what it cannot."""

import io
import re

from tests.desk import PASSWORD, Clerk, work
from tests.exchange.nodes import FUZHOU, PROVINCE, XIAMEN, Registrant, join, leads, register
from tests.support import RESTRICTED
from viewer.collection.loading import load
from viewer.exchange.workbook_jobs import WORKBOOK_QUEUE
from viewer.formats.office import write_workbook
from viewer.formats.workbooks import read_sheets

BOOK = "https://fuzhou.example.org/1"


def send(node, person, rows, **form):
    """Gives the path of the finished job."""
    reply = person.post("workbooks/import", workbook=(io.BytesIO(write_workbook({"a": rows})), "a.xlsx"), **form)
    work(node.library, WORKBOOK_QUEUE)
    return reply.request.path


def test_an_institution_reaches_only_its_own_identifiers(node):
    fuzhou, xiamen = join(node, "fz"), join(node, "xm", name="厦门市图书馆", region="350200")
    register(fuzhou, "1", url=BOOK)
    register(node.admin, "1", "省志", path="identifiers/register", url=BOOK)
    assert f"{XIAMEN}/T1F23.1 " in register(xiamen, "1", "鹭江志").text
    for other in (f"{FUZHOU}/T1F23.1", f"{PROVINCE}/T1F23.1"):
        attempts = [
            xiamen.post("amend", cdoi=other, title="改"),
            xiamen.post("address", cdoi=other.upper(), action="DEL", old=BOOK),
            xiamen.get(f"/registry/amend?cdoi={other}"),
        ]
        assert [(reply.status_code, "只能维护" in reply.text) for reply in attempts] == [(400, True)] * 3
        job = send(node, xiamen, [["唯一标识符", "需替换的url", "替换后的url", "操作类型"], [other, BOOK, "", "DEL"]])
        assert "只能维护" in xiamen.get(job).text
        assert leads(node.site, other) == BOOK
    assert [title in xiamen.get("/registry/").text for title in ("鹭江志", "闽都记", "省志")] == [True, False, False]
    assert fuzhou.get(job).status_code == node.admin.get(job.replace("registry", "staff")).status_code == 404
    fuzhou.post("address", cdoi=f"{FUZHOU}/T1F23.1", action="MOD", old=BOOK, new=f"{BOOK}0")
    assert leads(node.site, f"{FUZHOU}/T1F23.1") == f"{BOOK}0"
    assert "fz (福州市图书馆)" in node.admin.get("/staff/log").text


def test_an_institution_reaches_nothing_of_the_desk(node, clean_disk):
    load(node.library, [clean_disk])
    person = join(node, "admin")
    # Even with its cookie under the desk's name.
    cookie = person.client.get_cookie("shuying_registry", path="/registry").value
    person.client.set_cookie("shuying_staff", cookie, path="/staff")
    assert person.get("/staff/").location == "/staff/login"
    assert person.get(f"/books/{RESTRICTED}/read").status_code == 403
    assert node.admin.get("/registry/").location == "/registry/login"
    person.post("accounts/add", name="helper", password=PASSWORD)
    assert Clerk(node.app, "helper").entry.status_code == 401


def test_every_page_of_the_registry_needs_a_sign_in_and_every_post_its_token(node):
    person = join(node, "fz")
    rules = [rule for rule in node.app.url_map.iter_rules() if rule.rule.startswith("/registry")]
    assert len(rules) > 15
    for rule in rules:
        path = re.sub(r"<any\('?([\w-]+).*?>", r"\1", re.sub("<(?!any)[^>]+>", "1", rule.rule))
        for method in rule.methods & {"GET", "POST"}:
            if not rule.endpoint.startswith(("registry.auth", "registry.applying")):
                assert node.site.open(path, method=method).location == "/registry/login", path
            if method == "POST":
                assert person.client.post(path).status_code == 400, path


def test_its_administrator_manages_only_its_own_accounts_until_it_is_suspended(node):
    fuzhou = join(node, "fz")
    join(node, "xm", region="350200")
    fuzhou.post("accounts/add", name="小林", password=PASSWORD, role="operator")
    operator = Registrant(node.app, "小林")
    assert register(operator, "1", url=BOOK).status_code == 200
    assert operator.post("accounts/change", name="fz", action="remove").status_code == 403
    fuzhou.post("accounts/change", name="xm", action="password", password="another password")
    assert Registrant(node.app, "xm").entry.status_code == 200
    operator.post("accounts/own-password", old=PASSWORD, password="another password")
    node.admin.post(f"institutions/{fuzhou.key}/suspend")
    assert (register(operator, "2").status_code, leads(node.site, f"{FUZHOU}/T1F23.1")) == (403, BOOK)
    node.admin.post(f"institutions/{fuzhou.key}/reinstate")
    assert register(operator, "2").status_code == 200
    fuzhou.post("accounts/change", name="小林", action="remove")
    assert operator.get("/registry/").status_code == 302


def test_a_workbook_is_checked_and_applied_and_may_bring_identifiers_from_other_software(node):
    person = join(node, "fz")
    register(node.admin, "9", "省志", path="identifiers/register")
    rows = [
        ["资源种类编号", "格式编号", "系统号", "题名", "URL", "唯一标识符"],
        ["T1", "F23", "001", "闽都记", BOOK, ""],
        ["", "", "", "三山志", f"{BOOK}2", f"{FUZHOU}/T1F23O2.ZM7m3"],
        ["", "", "", "鹭江志", BOOK, f"{XIAMEN}/T1F23.1"],
    ]
    job = send(node, person, rows, answer="trial")
    wanted = [f"{FUZHOU}/T1F23.001", f"{FUZHOU}/T1F23O2.ZM7m3", f"{XIAMEN}/T1F23.1"]
    assert [leads(node.site, cdoi) for cdoi in wanted] == [404] * 3
    person.post(f"{job.removeprefix('/registry/')}/apply")
    work(node.library, WORKBOOK_QUEUE)
    assert [leads(node.site, cdoi) for cdoi in wanted] == [BOOK, f"{BOOK}2", 404]
    job = person.post("workbooks/export").request.path
    work(node.library, WORKBOOK_QUEUE)
    exported = str(read_sheets(person.get(f"{job}/result.xlsx").data))
    assert [title in exported for title in ("闽都记", "三山志", "省志")] == [True, True, False]


def test_a_workbook_sent_again_after_corrections_registers_nothing_and_a_check_names_taken_numbers(node):
    person, heading = join(node, "fz"), ["资源种类编号", "格式编号", "系统号", "题名"]
    first = [heading, ["图书", "PDF", "00124", "文史资料"], ["图书", "PDF", "", "无号"]]
    send(node, person, first)
    assert "1 行被拒绝" in person.get("/registry/").text
    for title in ("文史资料（第一辑）", "闽侯文史资料"):
        person.post("amend", cdoi=f"{FUZHOU}/T1F23.00124", title=title)
    send(node, person, [*first, ["图书", "PDF", "00124", "文史资料（第一辑）"]])
    assert node.site.get("/api/cdoi").json["total"] == 1
    rows = [heading, ["图书", "PDF", "7", "新书"], ["图书", "PDF", "00124", "另一本书"]]
    checked = person.get(send(node, person, rows, answer="trial")).text
    assert ("第 3 行的系统号" in checked, checked.count("将另得一个")) == (True, 1)


def test_a_part_that_is_not_registered_leads_to_what_is(node):
    person = join(node, "fz")
    register(person, "125", k1="1-3")
    register(person, "126", "三山志")
    shown = node.site.get(f"/cdoi/{FUZHOU}/T1F23.125m2")
    assert (shown.status_code, f"{FUZHOU}/T1F23.125m1a1" in shown.text, "三山志" in shown.text) == (404, True, False)
    assert "福州市图书馆" in node.site.get(f"/cdoi/{FUZHOU}/T1F23.126").text


def test_a_copy_of_the_cookie_is_no_use_after_signing_out(node):
    fuzhou = join(node, "fz")
    copies = list(fuzhou.client._cookies.values())
    assert fuzhou.get("/registry/").status_code == 200
    fuzhou.post("logout")
    for cookie in copies:
        fuzhou.client.set_cookie(cookie.key, cookie.value, path=cookie.path)
    assert fuzhou.get("/registry/").location == "/registry/login"
