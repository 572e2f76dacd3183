import dataclasses
import re

from tests.desk import work
from tests.exchange.centre import FIRST
from tests.support import GAZETTEER, serving, wait_until
from viewer.collection.jobs import progress
from viewer.exchange.union.send_jobs import UNION_QUEUE


def test_a_send_is_a_job_that_ends_with_what_the_centre_accepted(desk, centre):
    assert desk.admin.get("/staff/union").text.count("新建书目") == 6
    assert ("data-progress" in desk.admin.post("union/send").text, centre.requests) == (True, [])
    assert 'class="notice problem' in desk.admin.post("union/send", id=GAZETTEER).text
    centre.faults = [None, "31:质量核查未通过"]
    work(desk.library, UNION_QUEUE)
    page = desk.admin.get("/staff/union").text
    assert ("新书目 5 条" in page, "失败 1 条" in page, FIRST in page) == (True, True, True)
    desk.admin.post("union/send")
    work(desk.library, UNION_QUEUE)
    page = desk.admin.get("/staff/union").text
    assert (page.count("已是最新"), "新书目 1 条" in page, "质量核查" in page) == (7, True, False)


def test_a_cancelled_send_counts_what_was_accepted_before(desk, centre, monkeypatch):
    monkeypatch.setattr(progress, "_REPORT_SECONDS", -1)
    path = re.search(r'data-progress="/staff/([^"]+)/progress', desk.admin.post("union/send").text)[1]
    answer, seen = centre.answer, []

    def cancel_at_the_second(form):
        if len(centre.requests) == 2:
            seen.append(desk.admin.get(f"/staff/{path}/progress").json)
            desk.admin.post(f"{path}/cancel")
        return answer(form)

    centre.answer = cancel_at_the_second
    work(desk.library, UNION_QUEUE)
    page = desk.admin.get("/staff/union").text
    assert (seen[0]["state"], seen[0]["percent"] > 0) == ("running", True)
    assert (len(centre.records), "已取消" in page, "新书目 2 条" in page) == (2, True, True)


def test_a_failure_of_the_service_fails_the_job(desk, centre):
    centre.faults = ["06:库无法访问"]
    desk.admin.post("union/send")
    work(desk.library, UNION_QUEUE)
    page = desk.admin.get("/staff/union").text
    assert ('class="tag failed"' in page, "库无法访问" in page, len(centre.requests)) == (True, True, 1)


def test_a_send_that_waits_goes_to_no_other_centre_and_an_unknown_item_starts_none(desk, centre):
    assert "data-progress" not in desk.admin.post("union/send", id="none").text
    desk.admin.post("union/send")
    desk.library.settings = dataclasses.replace(desk.library.settings, union_member="A350000FJT")
    work(desk.library, UNION_QUEUE)
    assert centre.requests == []


def test_the_servers_worker_sends(desk, centre):
    desk.admin.post("union/send", id=GAZETTEER)
    settings = centre.settings | {"public_url": desk.library.settings.public_url}
    with serving(desk.library.home, "serve", "--port", 0, workers=1, **settings):
        wait_until(lambda: centre.records)
