import datetime
import io
import re

import pytest
from PIL import Image

from tests.desk import open_desk
from tests.support import COURSE, GAZETTEER, INSIDE, PANORAMA, RESTRICTED
from viewer.collection.loading import load
from viewer.collection.usage.counts import count_use, most_read

TODAY = datetime.date.today()


@pytest.fixture(scope="module")
def desk(tmp_path_factory, clean_disk, clean_courses, clean_resources):
    with open_desk(tmp_path_factory.mktemp("exhibitions"), library_networks="10.0.0.0/8") as opened:
        load(opened.library, [clean_disk, clean_courses, clean_resources])
        yield opened


@pytest.fixture
def exhibit(desk):
    """Publishes an exhibition of some stops, and gives its key."""
    keys = []

    def publish(*stops, **fields):
        keys.append(key := int(desk.admin.post("exhibitions", title="草稿").request.path.rpartition("/")[2]))
        for number, stop in enumerate(stops):
            assert (
                desk.admin.post(f"exhibitions/add?{stop}", exhibition=key, caption=f"<b>说明{number}").status_code
                == 200
            )
        desk.admin.post(f"exhibitions/{key}", **{"title": "地方史月", "then": "publish"} | fields)
        return key

    yield publish
    for key in keys:
        desk.admin.post(f"exhibitions/{key}/delete")


def stops(desk, **options):
    return desk.site.get("/api/exhibitions", **options).json["items"][0]["stops"]


def test_each_kind_of_stop_has_its_picture_and_leads_to_its_place(desk, exhibit):
    detail = f"item={GAZETTEER}&at=T00001_00&box=0,0,0.5,0.25"
    key = exhibit(detail, f"item={COURSE}&at=1&t=1", f"item={PANORAMA}&at=1", f"item={GAZETTEER}")
    found = stops(desk)
    assert [stop["url"] for stop in found] == [
        f"/books/{GAZETTEER}/read/T00001_00",
        f"/courses/{COURSE}/1?t=1#play",
        f"/immersive/{PANORAMA}?view=1",
        f"/books/{GAZETTEER}",
    ]
    sizes = [Image.open(io.BytesIO(desk.site.get(stop["image"]).data)).size for stop in found[:3]]
    assert sizes[0] == (186, 131)
    assert "&lt;b&gt;说明0" in desk.site.get(f"/exhibitions/{key}").text
    assert all(f"/exhibitions/{key}" in desk.site.get(path).text for path in ("/", f"/books/{GAZETTEER}"))


def test_an_outsider_sees_no_in_library_page_and_a_withdrawn_items_stop_goes(desk, exhibit):
    key = exhibit(f"item={RESTRICTED}&at=T00001_00", f"item={GAZETTEER}&at=T00001_00")
    hidden, shown = (stop["image"] for stop in stops(desk, environ_base=INSIDE))
    assert (desk.site.get(hidden).status_code, stops(desk)[0]["image"]) == (403, None)
    for path in (f"/exhibitions/{key}", "/kiosk/", "/"):
        assert hidden.partition("?")[0].rpartition("/")[0] not in desk.site.get(path).text
    desk.admin.post(f"items/{GAZETTEER}/withdraw")
    left, status = stops(desk), desk.site.get(shown).status_code
    desk.admin.post(f"items/{GAZETTEER}/restore")
    assert ([stop["item"] for stop in left], status) == ([RESTRICTED], 404)


@pytest.mark.parametrize(("starts", "ends", "status"), [(0, 0, 200), (1, 2, 404), (-2, -1, 404)])
def test_it_is_on_from_its_first_day_to_its_last_and_staff_may_preview_it(desk, exhibit, starts, ends, status):
    days = {"starts": TODAY + datetime.timedelta(starts), "ends": TODAY + datetime.timedelta(ends)}
    key = exhibit(f"item={GAZETTEER}", **days)
    for path in (f"/exhibitions/{key}", f"/kiosk/?exhibition={key}"):
        assert (desk.site.get(path).status_code, desk.admin.get(path).status_code) == (status, 200)


def test_a_named_screen_rests_on_its_own(desk, exhibit):
    exhibit(f"item={GAZETTEER}", title="给所有人")
    exhibit(f"item={GAZETTEER}", title="给孩子", screens="少儿、三楼")
    shown = (desk.app.test_client().get(f"/kiosk/?screen={name}").text for name in ("少儿", "大厅"))
    assert [re.findall("<strong>(给.*?)<", page) for page in shown] == [["给孩子"], ["给所有人"]]


def test_stops_are_reordered_and_a_refused_form_keeps_what_was_typed(desk, exhibit):
    key = exhibit(f"item={GAZETTEER}", f"item={COURSE}")
    first, _ = re.findall(r'name="caption-(\d+)"', desk.admin.get(f"/staff/exhibitions/{key}").text)
    desk.admin.post(f"exhibitions/{key}", title="新题", then=f"down {first}", **{f"caption-{first}": "改过"})
    assert [stop["caption"] for stop in stops(desk)] == ["<b>说明1", "改过"]
    refused = desk.admin.post(f"exhibitions/{key}", title="新题", ends="2026-02-30", introduction="长长的前言")
    assert (refused.status_code, "长长的前言" in refused.text, "不是日期" in refused.text) == (400, True, True)


def test_its_views_are_in_the_figures_of_use(desk, exhibit):
    key = exhibit(f"item={GAZETTEER}")
    assert desk.site.post("/api/use", data={"id": f"exhibition:{key}", "reads": 1}).status_code == 204
    assert "<td>地方史月</td><td>1</td>" in desk.admin.get("/staff/use").text


def test_one_visitors_book_does_not_lead_a_shelf(desk):
    for most, (reads, expected) in enumerate(((1, []), (2, [COURSE])), 1):
        with desk.library.writing() as session:
            count_use(session, COURSE, "kiosk", reads=reads, pages=0, seconds=0)
        with desk.library.reading() as session:
            assert [item.id for item in most_read(session, most)] == expected


@pytest.mark.parametrize(
    ("typed", "wanted"),
    [("kangri", ["抗日"]), ("zhanzheng", ["战争"]), ("zhongguolishi", ["中国历史", "中国"])],
)
def test_the_keyboard_offers_everyday_words_and_takes_a_long_input_word_by_word(desk, typed, wanted):
    offered = desk.site.get(f"/api/candidates?q={typed}").json["items"]
    assert [each["text"] for each in offered[: len(wanted)]] == wanted
    assert offered[len(wanted) - 1]["letters"] == len(typed.removesuffix("lishi"))


def test_a_rotated_page_is_shown_rotated(desk, exhibit):
    exhibit(f"item={GAZETTEER}&at=T00001_00&box=0,0,0.5,0.25&turns=1")
    assert Image.open(io.BytesIO(desk.site.get(stops(desk)[0]["image"]).data)).size == (131, 186)


def test_the_form_sent_again_adds_no_second_exhibition_or_stop(desk, exhibit):
    exhibit(f"item={COURSE}")
    for _ in range(2):
        desk.admin.post(f"exhibitions/add?item={GAZETTEER}", title="地方史月")
    assert [stop["item"] for stop in stops(desk)] == [COURSE, GAZETTEER]
