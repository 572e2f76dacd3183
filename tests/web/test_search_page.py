import html
import io
import re
from urllib.parse import unquote

import openpyxl
import pytest

from tests.desk import open_desk
from tests.texts import found, put_book, put_course
from viewer.formats.office import write_workbook


def chips(page):
    """Gives each link that has a count, by its words."""
    links = re.findall(r'<a href="([^"]*)"[^>]*>([^<]*) <span>(\d+)</span>', page)
    return {words: (int(count), html.unescape(address)) for address, words, count in links}


def offered(site, path="/search", **arguments):
    """Gives what the page offers, having checked that each offer finds as much as it says."""
    counts = {}
    for words, (count, address) in chips(site.get(path, query_string=arguments).text).items():
        assert f"共 {count} 条结果" in site.get(path + address if address[0] == "?" else address).text, words
        counts[words] = count
    return counts


def options(page, name):
    select = re.search(f'<select name="{name}">(.*?)</select>', page, re.DOTALL)
    return [label.strip() for label in re.findall(r'value="[^"]+"[^>]*>([^<]*)', select[1])] if select else None


@pytest.mark.parametrize("path", ["/search", "/kiosk/search"])
def test_the_page_says_which_forms_it_took(library, site, path):
    put_book(library, "book", ["民国27年。", "民國二十七年。", "民國二十七年，即1938年。", "民国二十八年。"])
    put_book(library, "closed", ["民国廿七年"], restricted=True)
    assert offered(site, path, q="民国27年") == {"民国27年": 1, "民国二十七年": 2, "1938年": 1}
    assert "共 3 条结果" in site.get(f"{path}?q=民国27年").text
    assert offered(site, path, q="民国27年", exact=1) == {"包括年份和数字的其他写法": 3}


def test_a_shared_reign_name_offers_each_meaning(library, site):
    put_book(library, "book", ["至元五年。", "1339年。"])
    assert offered(site, q="至元五年") == {"至元五年": 1, "蒙古至元五年（1268）": 1, "元后至元五年（1339）": 2}


def test_other_spellings_and_near_pages_are_offered_and_marked(library, site):
    put_book(library, "book", ["虎邱山。", "虎丘。", "如王守仁之未派。"])
    assert offered(site, q="虎丘") == {"虎邱": 1}
    assert offered(site, q="王守仁之宗派") == {"包括只差一个字的结果": 1}
    page = site.get("/search?q=王守仁之宗派&near=1").text
    assert "差一字</small> 如<mark>王守仁之未派</mark>" in page
    assert "%E6%9C%AA" in re.search('href="(/books/book/read[^"]*)"', page)[1]
    assert "差一字<" not in site.get("/search?q=王守仁之未派&near=1").text


def test_no_result_offers_what_would_find_some_and_only_advice_that_applies(library, site):
    put_book(library, "book", ["太湖。", "石板街。"], year=1900)
    assert offered(site, q="太湖 黄河") == {"只查“太湖”": 1}
    assert offered(site, q="太湖", without="湖") == {"不排除“湖”": 1}
    assert offered(site, q="太湖", era="ming") == {"改为检索全部馆藏": 1}
    advice = ("拼音只能", "减少几个字", "只能在馆内")

    def advised(query):
        page = site.get("/search", query_string={"q": query}).text
        return [words for words in advice if words in page]

    assert [advised(query) for query in ("黄河", "huanghe", "黄河入海")] == [[], ["拼音只能"], ["减少几个字"]]
    put_book(library, "closed", ["长江"], restricted=True)
    assert advised("黄河") == ["只能在馆内"]


def test_results_and_lists_are_narrowed_by_era_subject_and_book(library, site):
    for item_id, year, subject in (("甲", 1229, "K"), ("乙", 1911, "K"), ("丙", 1912, "I"), ("丁", 1985, "K")):
        put_book(library, item_id, ["太湖"] * (1 + (year == 1911)), year=year, subject=subject)
    page = site.get("/search?q=太湖&subject=K").text
    assert options(page, "era") == ["宋 (1)", "清 (2)", "1980 年代 (1)"]
    assert options(page, "in") == ["乙 (2)", "甲 (1)", "丁 (1)"]
    assert '<input type="hidden" name="subject" value="K">' in page.split("</form>")[0]
    assert found(site, q="太湖", era="1910") == [("丙", 1)]
    assert len(found(site, q="太湖", decade="1910")) == 3
    assert options(site.get("/books").text, "era") == ["宋 (1)", "清 (1)", "1910 年代 (1)", "1980 年代 (1)"]
    assert options(site.get("/books?decade=1910").text, "decade") == ["1910 年代 (2)"]
    assert site.get("/search?q=太湖&era=atlantis").status_code == 400


def test_a_book_is_narrowed_by_chapter_and_a_course_by_section(library, site):
    texts = ["卷一 山 太湖", "太湖。" + "水" * 20 + "桥梁 太湖", "太湖", "卷二 人物 太湖"]
    put_book(library, "book", texts, [("山", 0, 1), ("湖泊", 1, 1), ("桥梁", 1, 2), ("人物", 0, 4)])
    assert options(site.get("/search?q=太湖&in=book").text, "chapter") == ["山 (3)", "湖泊 (2)", "桥梁 (2)", "人物 (1)"]
    assert found(site, q="太湖", chapter=3, **{"in": "book"}) == [("book", 2), ("book", 3)]
    assert site.get("/search?q=太湖&in=book&chapter=9").status_code == 404
    put_course(library, "course", [["太湖"], ["别的", "太湖"]])
    assert found(site, q="太湖", chapter=2, **{"in": "course"}) == [("course", (2, 1))]


def sheet_of(response):
    return list(openpyxl.load_workbook(io.BytesIO(response.data)).active.values)


def test_the_export_has_what_one_may_read_as_text_and_says_where_it_stops(library, site, monkeypatch):
    put_book(library, "book", ["=1+1 <b>太湖</b>", "太湖石"], [("山水", 0, 1)], title="吴郡志", date="1229")
    put_book(library, "closed", ["太湖"], restricted=True)
    _, first, _ = sheet_of(reply := site.get("/search.xlsx?q=太湖"))
    assert unquote(reply.headers["Content-Disposition"]).endswith("检索结果 太湖.xlsx")
    assert first[:6] == ("吴郡志", None, "1229", "山水", "第 1 页", "=1+1 <b>太湖</b>")
    assert site.get(first[6]).status_code == 200
    assert site.get("/search.xlsx?q=太湖&in=closed").status_code == 403
    monkeypatch.setattr("viewer.web.search_export.MAX_EXPORTED_HITS", 1)
    assert "共 2 条，以上是前 1 条" in sheet_of(site.get("/search.xlsx?q=太湖"))[2][0]
    assert [site.get("/search.xlsx?q=太湖").status_code for _ in range(8)][-1] == 429


@pytest.fixture
def desk(tmp_path):
    with open_desk(tmp_path / "home") as opened:
        yield opened


def test_other_names_are_typed_offered_changed_and_deleted(desk):
    put_book(desk.library, "book", ["甪直镇。", "甫里鎮。", "甫里先生。"])
    assert "新增 1 条，1 条已有" in desk.admin.post("names", names="甪直、甫里 六直\n甫裏=甪直").text
    assert offered(desk.site, q="甪直") == {"甫里": 2, "任一名称": 3}
    assert offered(desk.site, q="甪直镇")["甫里镇"] == 1
    refused = desk.admin.post("names", names="甲 乙\n只有一个").text
    assert "2 至 30 个" in refused
    assert "只有一个</textarea>" in refused
    desk.admin.post("names/1", names="甪直 先生")
    assert offered(desk.site, q="甪直") == {"先生": 1, "任一名称": 2}
    desk.admin.post("names/1", answer="delete")
    assert offered(desk.site, q="甪直") == {}


LISTED = [["甪直", "甫里"], ["范仲淹", "范文正", "希文"]]
HEADED = [
    ["本地别名表"],
    [],
    ["序号", "名称", "别名", "备注"],
    [1, "甪直", "甫里", "古镇"],
    [2, "范仲淹", "范文正、希文"],
]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (write_workbook({"表": LISTED}), "新增 2 条"),
        (write_workbook({"表": HEADED}), "未导入：序号、备注"),
        ("甪直,甫里,\r\n\r\n孤名\r\n范仲淹,范文正,希文".encode("gbk"), "第 3 行未导入"),
    ],
    ids=["bare", "headed", "csv"],
)
def test_other_names_are_imported_as_people_save_them(desk, data, said):
    assert said in desk.admin.post("names/import", workbook=(io.BytesIO(data), "别名.xlsx")).text
    exported = desk.admin.get("/staff/names/export.xlsx")
    assert [[name for name in row if name] for row in sheet_of(exported)[1:]] == LISTED
    assert "新增 0 条，2 条已有" in desk.admin.post("names/import", workbook=(io.BytesIO(exported.data), "a.xlsx")).text


def test_a_damaged_list_is_refused_by_name(desk):
    assert "坏.xlsx 无法读取" in desk.admin.post("names/import", workbook=(io.BytesIO(b"PK\3\4"), "坏.xlsx")).text
