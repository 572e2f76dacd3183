"""The desk's workbooks are read and written by the worker, not by the request."""

import io

import openpyxl
from sqlalchemy import update

from tests.desk import work
from tests.exchange.common import DELIVERED, OWN
from tests.support import open_library
from tests.workbooks import xlsx
from viewer.collection.jobs import Job
from viewer.exchange.workbook_jobs import WORKBOOK_QUEUE

ROWS = [
    ["资源种类编号", "格式编号", "系统号", "题名"],
    ["T1", "F23", "A1", "永州府志"],
    ["T9", "F23", "A2", "无此种类"],
]


def send(desk, data=None, **form):
    return desk.admin.post("workbooks/cdoi-import", workbook=(io.BytesIO(data or xlsx(ROWS)), "登记.xlsx"), **form)


def registered(desk):
    return desk.site.get("/api/cdoi").json["total"]


def rows_of(desk, key):
    data = desk.admin.get(f"/staff/workbooks/{key}/result.xlsx").data
    return list(openpyxl.load_workbook(io.BytesIO(data)).worksheets[0].values)[1:]


def test_a_workbook_is_checked_then_applied_without_a_second_upload_and_exported(desk):
    assert "排队" in send(desk, answer="trial").text
    work(desk.library, WORKBOOK_QUEUE)
    assert ("正式提交这 1 行" in desk.admin.get("/staff/workbooks/1").text, registered(desk)) == (True, 0)
    desk.admin.post("workbooks/1/apply")
    desk.admin.post("workbooks/cdoi-export/DRRegTplt")
    assert registered(desk) == 0
    work(desk.library, WORKBOOK_QUEUE)
    assert [row[3] for row in rows_of(desk, 2)] == [f"{OWN}/T1F23.A1", None]
    assert [f"{OWN}/T1F23.A1" in row for row in rows_of(desk, 3)] == [True]
    assert "登记.xlsx" in desk.admin.get("/staff/identifiers").text
    assert "登记.xlsx" not in desk.admin.get("/staff/deliveries").text
    assert desk.admin.post("deliveries/1/load").status_code == 404


def test_the_figures_of_use_are_exported_for_the_chosen_days(desk):
    desk.site.get("/search?q=不存在")
    desk.admin.post("workbooks/use-export?from=2020-01-01")
    work(desk.library, WORKBOOK_QUEUE)
    reply = desk.admin.get("/staff/workbooks/1/result.xlsx")
    assert "use-2020-01-01-" in reply.headers["Content-Disposition"]
    assert list(openpyxl.load_workbook(io.BytesIO(reply.data))["没有结果的检索"].values)[1:] == [("不存在", 1)]


def test_an_unreadable_workbook_fails_by_name_and_a_waiting_one_is_cancelled(desk):
    send(desk, b"PK\x03\x04 no more")
    send(desk)
    desk.admin.post("workbooks/2/cancel")
    work(desk.library, WORKBOOK_QUEUE)
    assert "登记.xlsx" in desk.admin.get("/staff/workbooks/1").text.partition('role="alert"')[2]
    assert (desk.admin.get("/staff/workbooks/2/progress").json["state"], registered(desk)) == ("cancelled", 0)


def test_an_import_that_was_cut_short_says_so_and_is_not_repeated(desk):
    send(desk)
    with desk.library.writing() as session:
        session.execute(update(Job).values(state="running", attempts=1))
    work(desk.library, WORKBOOK_QUEUE)
    assert ("部分行可能已经生效" in desk.admin.get("/staff/workbooks/1").text, registered(desk)) == (True, 0)


def test_rows_are_registered_under_the_desks_prefix_whatever_the_workers_is(desk):
    send(desk)
    with open_library(desk.library.home, cdoi_prefix=DELIVERED) as of_worker:
        work(of_worker, WORKBOOK_QUEUE)
    assert rows_of(desk, 1)[0][3] == f"{OWN}/T1F23.A1"
