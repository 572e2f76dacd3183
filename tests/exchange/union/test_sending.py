import datetime
import hashlib

import pytest

from tests.exchange.centre import FIRST, KEY, MEMBER, PASSWORD, USER, running_centre
from tests.exchange.common import AWKWARD, SITE
from tests.support import COURSE, GAZETTEER, POEMS, TRAVELS, VOLUME_1, VOLUME_2, shuying
from viewer.collection.loading import load
from viewer.collection.staff import items
from viewer.exchange.union import errors, sending
from viewer.exchange.union.centre import signature
from viewer.formats.cnmarc import read_records
from viewer.formats.marc_writing import field, to_iso2709


@pytest.mark.parametrize("schema", ["marcxml", "oaixml"])
def test_only_what_changed_is_sent(desk, centre, send, schema, clean_courses):
    load(desk.library, [clean_courses])
    assert (send(union_schema=schema), send.said) == (["doc N"] * 8, [])
    assert centre.holdings[FIRST] == {"a": MEMBER, "l": "HBT01", "n": GAZETTEER}
    assert centre.records[FIRST]["856"][0]["u"] == f"{SITE}/books/{GAZETTEER}"
    items.correct(desk.library, "test", TRAVELS, {"direction": "rtl", "contents": []})
    assert send() == []
    items.correct(desk.library, "test", GAZETTEER, {"title": [AWKWARD]})
    assert (send(), centre.records[FIRST]["200"][0]["a"]) == (["doc U"], AWKWARD.replace("\x01", " "))
    items.set_withdrawn(desk.library, "test", GAZETTEER, True)
    items.delete_item(desk.library, "test", POEMS)
    assert (send(), len(centre.holdings)) == (["hol D"] * 2, 6)
    items.set_withdrawn(desk.library, "test", GAZETTEER, False)
    assert send() == ["hol U"]
    assert (send(union_services="23"), centre.holdings[FIRST]["z"]) == (["hol U"] * 7, "23")
    assert (send(), send.said) == ([], [])


@pytest.mark.parametrize("fault", ["lose", "98:60 秒后服务器执行请求失败"])
def test_a_creation_whose_answer_was_lost_is_not_repeated(desk, centre, send, fault):
    centre.faults = [fault]
    assert send() == ["doc N"]
    assert (send(GAZETTEER), "no answer came" in send.said[0]) == ([], True)
    sending.settle(desk.library, "test", GAZETTEER, f"{MEMBER} {FIRST}" if centre.records else None)
    assert send(GAZETTEER) == (["doc U", "hol U"] if fault == "lose" else ["doc N"])
    assert (len(centre.records), send.said) == (1, [])


def test_lost_answers_never_overwrite_anothers_record_or_leave_a_holding(desk, centre, send):
    centre.faults = ["lose"]
    send(GAZETTEER)
    sending.settle(desk.library, "test", GAZETTEER, f"A100000NLC {FIRST}")
    assert send(GAZETTEER) == ["hol U"]
    sending.settle(desk.library, "test", POEMS, "A100000NLC UCS01000000777")
    centre.faults = ["lose"]
    send(POEMS)
    items.set_withdrawn(desk.library, "test", POEMS, True)
    assert (send(POEMS), list(centre.holdings)) == (["hol D"], [FIRST])


def test_a_control_number_on_a_later_disk_is_used_after_a_refusal(desk, centre, send, root):
    centre.faults = ["27:上传记录与 UCS 系统记录重复"]
    send(GAZETTEER)
    first, *others = read_records((root / "01169000.iso").read_bytes()).records
    first.fields.append(field("049", a="A100000NLC", b="UCS01004942195"))
    (root / "01169000.iso").write_bytes(b"".join(map(to_iso2709, [first, *others])))
    load(desk.library, [root])
    assert (send(GAZETTEER), list(centre.holdings)) == (["hol U"], ["UCS01004942195"])


def test_a_record_that_the_centre_has_gets_only_a_holding_which_volumes_share(desk, centre, send):
    centre.faults = ["27:上传记录与 UCS 系统记录重复"]
    assert (send(VOLUME_1, POEMS), "already has this record" in send.said[0]) == (["doc N"] * 2, True)
    for volume in (VOLUME_1, VOLUME_2):
        desk.admin.post(f"union/items/{volume}", control="$$aA100000NLC$$bUCS01004942195")
    items.correct(desk.library, "test", VOLUME_1, {"title": ["新题名"]})
    assert send(VOLUME_1, VOLUME_2) == ["hol U"]
    items.set_withdrawn(desk.library, "test", VOLUME_1, True)
    assert send(VOLUME_1, VOLUME_2) == ["hol U"]
    items.set_withdrawn(desk.library, "test", VOLUME_2, True)
    assert (send(VOLUME_1, VOLUME_2), "UCS01004942195" in centre.holdings) == (["hol D"], False)


def test_volumes_of_one_record_are_one_record_with_one_holding(desk, centre, send):
    def held():
        return [(holding["n"], holding["i"]) for holding in centre.holdings.values()]

    assert (send(VOLUME_2), centre.records[FIRST]["200"][0]["a"]) == (["doc N"], "古文选读")
    assert (send(VOLUME_1, VOLUME_2), held()) == ([], [(VOLUME_1, "v.1-2")])
    items.set_withdrawn(desk.library, "test", VOLUME_1, True)
    assert (send(VOLUME_1, VOLUME_2), held()) == (["doc U", "hol U"], [(VOLUME_2, "v.2")])
    items.set_withdrawn(desk.library, "test", VOLUME_1, False)
    assert (send(VOLUME_1, VOLUME_2), held()) == (["doc U", "hol U"], [(VOLUME_1, "v.1-2")])
    for volume in (VOLUME_1, VOLUME_2):
        items.delete_item(desk.library, "test", volume)
    assert (send(VOLUME_1, VOLUME_2), held()) == (["hol D"], [])


def test_no_volume_is_created_while_anothers_answer_is_lost(desk, centre, send):
    centre.faults = ["lose"]
    send(VOLUME_1)
    items.set_withdrawn(desk.library, "test", VOLUME_1, True)
    assert (send(VOLUME_2), "no answer came" in send.said[0]) == ([], True)


def test_the_call_number_and_a_courses_format_are_sent(desk, centre, send, root, clean_courses):
    first, *others = read_records((root / "01169000.iso").read_bytes()).records
    first.fields.append(field("905", d="K296.4", e="12"))
    (root / "01169000.iso").write_bytes(b"".join(map(to_iso2709, [first, *others])))
    load(desk.library, [root, clean_courses])
    send(GAZETTEER, COURSE, union_formats="course=vm")
    assert (centre.holdings[FIRST]["b"], centre.formats) == ("K296.4/12", [None, "VM"])


def test_the_documents_own_login_error_is_a_refusal_and_all_errors_are_shown(centre, send):
    centre.faults = ["<login>\n<error>User name WWW-X does not exist.\n</login>"]
    assert (send(), "WWW-X does not exist" in send.said[0]) == (["doc N"], True)
    centre.faults = ["30:缺少 200b 字段</error><error>31:质量核查未通过"]
    assert send(GAZETTEER) == ["doc N"]
    assert "200b" in send.said[0] and "quality check" in send.said[0]


def test_a_control_number_alone_is_not_sent_under_our_own_code(desk, send):
    sending.settle(desk.library, "test", POEMS, "UCS01000000777")
    assert (send(POEMS), "049$a" in send.said[0]) == ([], True)


def test_a_record_beyond_the_limits_is_not_sent(desk, send):
    items.correct(desk.library, "test", GAZETTEER, {"summary": ["长" * 16_000]})
    assert (send(GAZETTEER, POEMS), "45,000" in send.said[0]) == (["doc N"], True)


def test_a_centre_that_is_down_got_nothing_so_the_creation_is_sent_later(centre, send):
    with running_centre() as closed:
        pass
    assert (send(union_url=closed.settings["union_url"]), len(send.said)) == ([], 1)
    assert len(send(union_url=centre.settings["union_url"])) == 6


def test_no_secret_reaches_the_terminal_the_log_or_a_page(desk, centre):
    def run(*arguments, **changed):
        return shuying(desk.library.home, "union", *arguments, public_url=SITE, **centre.settings | changed)

    dry = run("send", "--dry-run")
    assert (dry.returncode, dry.stdout.count("op=update-doc-ucs"), centre.requests) == (0, 6, [])
    refused = run("send", union_password="wrong" + PASSWORD)
    assert (refused.returncode, "SHUYING_UNION_USER" in refused.output, centre.requests) == (1, True, ["doc N"])
    pages = [desk.admin.get(path).text for path in ("/staff/union", f"/staff/union/items/{GAZETTEER}", "/staff/log")]
    # The desk has the right password, so that error is not its own.
    assert "账号不存在" not in pages[0]
    centre.faults = [f"01:用户名 {USER} 不存在"]
    run("send")
    pages.append(desk.admin.get("/staff/union").text)
    assert "账号不存在" in pages[-1]
    misspelt = run("send", union_url=f"ftp://{KEY}")
    seen = "".join(
        [
            dry.output,
            refused.output,
            misspelt.output,
            *pages,
            repr(desk.library.settings),
            (desk.library.home / "shuying.log").read_text("utf-8"),
        ]
    )
    today = signature(USER, KEY, datetime.datetime.now(datetime.UTC))
    assert [
        secret for secret in (USER, PASSWORD, KEY, today, f"127.0.0.1:{centre.server_port}") if secret in seen
    ] == []


def test_the_signature_has_the_date_in_china():
    moment = datetime.datetime(2012, 11, 29, 16, 0, tzinfo=datetime.UTC)
    assert signature("user", "key", moment) == hashlib.md5(b"userkey20121130").hexdigest().upper()


def test_every_listed_code_is_explained():
    shared = [*range(1, 14), 15, 46, 81, 82, 87, 88, 89, 92, 97, 98, 99]
    assert all(errors.explain(errors.DOCUMENTS, code) for code in [*shared, *range(21, 32)])
    assert all(errors.explain(errors.HOLDINGS, code) for code in [*shared, *range(21, 29)])
    assert str(errors.explain(errors.DOCUMENTS, 27)) != str(errors.explain(errors.HOLDINGS, 27))
