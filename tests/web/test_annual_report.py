import datetime
import io

import openpyxl

from tests.desk import open_desk
from tests.own import added, items, write_pdf
from tests.recordings import write_sound
from viewer.collection.usage.models import Use


def test_the_report_has_the_holdings_and_the_use_against_the_year_before(tmp_path):
    today = datetime.date.today()
    write_pdf(tmp_path / "own" / "村志.pdf", 3)
    write_sound(tmp_path / "own" / "口述.mp3")
    with open_desk(tmp_path / "home") as desk:
        added(desk.library, tmp_path / "own")
        key = next(item.id for item in items(desk.library) if item.kind == "book")
        with desk.library.writing() as session:
            session.add(
                Use(
                    day=today.replace(today.year - 1, day=1), item_id=key, channel="web", reads=7, pages=70, seconds=600
                )
            )
        desk.site.post("/api/use", data={"id": key, "reads": 1, "pages": 2})
        for client, query in ((desk.site, "愚溪"), (desk.site, "=无此词"), (desk.admin, "愚溪")):
            client.get("/search", query_string={"q": query})
        period = f"?from={today.replace(day=1)}&to={today}"
        workbook = openpyxl.load_workbook(io.BytesIO(desk.admin.get(f"/staff/report.xlsx{period}").data))
        assert "<td>=无此词</td>" in desk.admin.get(f"/staff/report{period}").text
    sheets = {sheet.title: list(sheet.values)[1:] for sheet in workbook}
    assert [row[:3] for row in sheets["馆藏总量"]] == [("图书", 1, 3), ("公开课", 1, 0), ("合计", 2, 3)]
    assert sheets["按月"][0] == (f"{today:%Y-%m}", 1, 7, 2, 70, 0, 10, 2, 0)
    assert sheets["按渠道"][0] == ("网页", *sheets["按月"][0][1:])
    assert (sheets["阅读最多"], sheets["没有结果的检索"]) == ([("村志", 1, 2, 0)], [("=无此词", 1)])
