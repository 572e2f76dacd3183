import io
import shutil
import zipfile

import pytest
import rdflib
from PIL import Image

from tests.desk import open_desk, work
from tests.exchange.common import SITE
from tests.immersive import edit_list
from tests.support import (
    GAZETTEER,
    PANORAMA,
    PANORAMA_VIDEO,
    RESTRICTED_RESOURCE,
    TOUR,
    assert_store_is_exact,
    link,
    open_library,
    rules,
    shuying,
)
from viewer.collection.listing import find_item
from viewer.collection.loading import load
from viewer.collection.staff import items
from viewer.formats.immersive import DCTERMS, OWN_NAMESPACE, PROPERTIES
from viewer.formats.office import write_workbook
from viewer.formats.workbooks import read_sheets
from viewer.sample.films import write_film
from viewer.sample.immersive import WORKBOOK


def resource(site, item_id=PANORAMA):
    return site.get(f"/api/immersive/{item_id}").json


def statuses(report):
    return {item_id: outcome.status for item_id, outcome in report.outcomes.items()}


def test_all_35_properties_make_the_round_trip(library, site, tmp_path):
    values = {
        name: [f'{label}一 <&> "𠮷"', f"{label}二\n第二行" if name == "abstract" else f"{label}二"]
        for name, label in PROPERTIES.items()
    }
    values["identifier"][0] = "JH2020000011"
    assert len(values) == 35
    header, row = [*PROPERTIES.values(), *PROPERTIES, "展厅"], [listed[n] for n in (0, 1) for listed in values.values()]
    (tmp_path / "a.xlsx").write_bytes(write_workbook({"a": [header, [*row, "一楼: 东"]]}))
    assert rules(load(library, [tmp_path / "a.xlsx"])) == ["resource-extensions"]
    assert resource(site, "JH2020000011")["properties"] == values
    own = {"device", "interactionMode", "software", "technique"}
    expected = {
        ((OWN_NAMESPACE if name in own else DCTERMS) + name, value) for name in values for value in values[name]
    }
    expected.add((f"{OWN_NAMESPACE}extension", "展厅: 一楼: 东"))
    for name, form in (("a.jsonld", "json-ld"), ("a.rdf", "xml")):
        assert shuying(library.home, "export", "immersive", tmp_path / name, public_url=SITE).returncode == 0
        served = site.get(f"/api/immersive/JH2020000011/record{name[1:]}").data
        for data in ((tmp_path / name).read_bytes(), served):
            graph = rdflib.Graph().parse(data=data, format=form)
            assert {(str(predicate), str(value)) for _, predicate, value in graph} == expected
    (tmp_path / "b.jsonld").write_text(graph.serialize(format="json-ld"), "utf-8")
    (tmp_path / "b.xml").write_text(graph.serialize(format="xml"), "utf-8")
    with open_library(tmp_path / "other") as other:
        for name, ordered in (("a.jsonld", list), ("b.jsonld", sorted), ("a.rdf", list), ("b.xml", sorted)):
            (item_id,) = load(other, [tmp_path / name]).outcomes
            with other.reading() as session:
                item = find_item(session, item_id)
            assert {key: ordered(listed) for key, listed in item.properties.items()} == {
                key: ordered(listed) for key, listed in values.items()
            }
            assert item.presentation["extensions"] == {"展厅": ["一楼: 东"]}


def test_reloading_finds_the_same_items_and_keeps_their_files(library, site, resources):
    edit_list(resources, row=2, 标识符="馆藏/2020 号")
    edit_list(resources, row=3, 标识符="")
    first = load(library, [resources])
    assert (first.succeeded, len(first.outcomes), set(statuses(load(library, [resources])).values())) == (
        True,
        3,
        {"unchanged"},
    )
    shutil.rmtree(resources / "素材")
    edit_list(resources, row=2, 题名="改过的题名")
    edit_list(resources, row=3, 摘要="改过的摘要", 文件="")
    again = load(library, [resources / WORKBOOK])
    assert (list(statuses(again).values()), list(again.outcomes)) == (
        ["unchanged", "updated", "updated"],
        list(first.outcomes),
    )
    assert [site.get(resource(site, item_id)["files"][0]["url"]).status_code for item_id in first.outcomes] == [200] * 3
    edit_list(resources, 文件="另一个.jpg")
    assert statuses(load(library, [resources]))[PANORAMA] == "failed"
    load(library, [resources], replace=True)
    assert resource(site)["files"] == []
    assert_store_is_exact(library)


@pytest.mark.parametrize(
    ("access", "restricted"),
    [
        ("", False),
        ("互联网", False),
        ("授权范围：互联网使用", False),
        ("体验区现场体验", True),
        ("不得在互联网使用", True),
        ("公开", False),
        ("不限。", False),
        ("不公开", True),
        ("馆内公开", True),
    ],
)
def test_access_rights_decide(library, site, resources, access, restricted):
    edit_list(resources, 访问权限=access)
    load(library, [resources])
    assert (resource(site)["restricted"], len(resource(site)["files"])) == (restricted, not restricted)


def test_files_are_found_as_windows_names_them_but_never_outside(library, site, resources):
    Image.new("RGB", (90, 60)).save(resources / "素材" / "Flat.PNG")
    write_film(resources / "介绍.avi", [Image.new("RGB", (64, 48))], 25, codecs=("mpeg4",))
    (resources / "坏.jpg").write_bytes(b"no picture")
    (secret := resources.parent / "secret.txt").write_text("elsewhere")
    link(resources / "link.txt", secret)
    edit_list(resources, 文件=f"素材\\flat.png；D:\\交付\\介绍.AVI；坏.jpg；../secret.txt；{secret}；link.txt")
    report = load(library, [resources / WORKBOOK])
    assert (report.succeeded, rules(report)) == (True, ["file-unreadable", "resource-file"])
    files = resource(site)["files"]
    assert [(file["kind"], file["panorama"]) for file in files] == [
        ("picture", False),
        ("video", False),
        ("download", False),
    ]
    assert [site.get(file["url"]).mimetype for file in files] == ["image/jpeg", "video/mp4", "application/octet-stream"]
    web, kiosk = (site.get(f"{frame}/immersive/{PANORAMA}").text for frame in ("", "/kiosk"))
    assert (files[2]["url"] in web, files[2]["url"] in kiosk) == (True, False)
    assert files[1]["url"] in site.get(f"/immersive/{PANORAMA}/2").text


def test_one_bad_row_stops_no_other_and_books_load_beside_them(library, site, resources, disk):
    edit_list(resources, row=2, 题名="")
    edit_list(resources, row=3, 关联=f"某书（{GAZETTEER}）；永州山水记；别处的东西")
    shutil.move(resources, disk / "01169000")
    report = load(library, [disk])
    assert (len(report.outcomes), report.outcomes[PANORAMA_VIDEO].status, report.succeeded) == (10, "failed", False)
    assert f"{WORKBOOK}: Row 3 has no title" in str(report.outcomes[PANORAMA_VIDEO].reason)
    assert [link["id"] for link in resource(site, TOUR)["links"]["relation"]] == [GAZETTEER, "01169000_002", None]


def test_parts_link_both_ways_until_one_is_withdrawn(library, site, resources):
    load(library, [resources])
    assert resource(site)["links"] == {"isPartOf": [{"text": "清溪镇云游", "id": TOUR}]}
    assert {link["id"] for link in resource(site, TOUR)["links"]["hasPart"]} == {PANORAMA, PANORAMA_VIDEO}
    items.set_withdrawn(library, "test", PANORAMA, True)
    assert (site.get(f"/immersive/{PANORAMA}").status_code, PANORAMA in site.get(f"/immersive/{TOUR}").text) == (
        404,
        False,
    )
    assert PANORAMA not in site.get("/api/immersive.jsonld").text


def test_they_are_listed_filtered_searched_and_harvested(stocked):
    def found(query):
        return sorted(item["id"] for item in stocked.get(f"/api/immersive?{query}").json["items"])

    assert found("") == [PANORAMA, PANORAMA_VIDEO, TOUR, RESTRICTED_RESOURCE]
    assert found("device=VR眼镜") == [PANORAMA_VIDEO, TOUR]
    assert found("type=全景图") == found("q=wxtqj") == found("device=手机&interaction=拖动") == [PANORAMA]
    assert "VR眼镜 (1)" in stocked.get("/immersive?interaction=拖动").text
    for path in (
        "/",
        "/search?q=望溪",
        "/kiosk/?shelves=1",
        "/kiosk/immersive",
        "/sitemap.xml",
        "/oai?verb=ListRecords&metadataPrefix=marcxml&set=immersive:K",
    ):
        assert f"/immersive/{PANORAMA}" in stocked.get(path).text, path


def test_the_desk_loads_a_filled_template_and_corrections_outlast_a_reload(tmp_path, resources):
    with open_desk(tmp_path / "home") as desk:
        (header,), notes = read_sheets(desk.admin.get("/staff/deliveries/immersive-template.xlsx").data).values()
        with zipfile.ZipFile(upload := io.BytesIO(), "w") as archive:
            archive.writestr(
                "表.xlsx", write_workbook({"a": [header, ["展厅", "", PANORAMA, *[""] * 32, "a.jpg"]], "b": notes})
            )
            archive.write(resources / "素材" / "望溪亭.jpg", "a.jpg")
        desk.admin.post("deliveries/upload", zip=(io.BytesIO(upload.getvalue()), "a.zip"))
        work(desk.library)
        assert "展厅" in desk.admin.get("/staff/deliveries/1").text
        desk.admin.post("deliveries/1/load")
        work(desk.library)
        assert resource(desk.site)["files"][0]["panorama"]
        desk.admin.post(
            f"items/{PANORAMA}", **{"dc.title": "新题名", "dc.device": "洞穴\n头盔", "dc.accessRights": "仅限馆内"}
        )
        report = load(desk.library, [resources])
        now = resource(desk.site)
        assert (now["title"], now["properties"]["type"], now["restricted"]) == ("新题名", ["全景图"], True)
        assert "仅限馆内" in str(report.outcomes[PANORAMA].restriction)
        assert desk.site.get("/api/immersive?device=头盔").json["total"] == 1
        desk.admin.post(f"items/{PANORAMA}", rights="public")
        desk.admin.post(f"items/{PANORAMA}/undo", undo="dc.title")
        assert (resource(desk.site)["title"], resource(desk.site)["restricted"]) == ("望溪亭全景", False)


def test_a_short_list_changes_only_its_own_columns(library, site, resources):
    edit_list(resources, 文件="望溪亭.jpg，亭顶.obj")
    load(library, [resources])
    before = resource(site)
    assert [file["name"] for file in before["files"]] == ["望溪亭.jpg", "亭顶.obj"]
    rows = f"标识符,题名,摘要,授权范围,设备\n{PANORAMA},新题名,,仅限馆内,洞穴\n{PANORAMA},新题名,,,头盔\n"
    (resources / "改.txt").write_text(rows, "utf-16")
    assert load(library, [resources / "改.txt"]).succeeded
    del before["properties"]["abstract"]
    changed = {"title": ["新题名"], "accessRights": ["仅限馆内"], "device": ["洞穴", "头盔"]}
    assert (resource(site)["properties"], resource(site)["restricted"]) == (before["properties"] | changed, True)


def test_rows_that_share_a_title_keep_their_ids_in_any_order(library, resources):
    rows, found = ["大厅,素材/望溪亭.jpg", "大厅,素材/远景.jpg"], []
    for ordered in (rows, rows[::-1]):
        (resources / "a.csv").write_text("\n".join(["题名,文件", *ordered]), "utf-8")
        found.append(statuses(load(library, [resources / "a.csv"])))
    assert (len(found[0]), found[1]) == (2, dict.fromkeys(found[0], "unchanged"))


@pytest.mark.parametrize("second", ["M1,,仅限馆内", "M1,另一题名,仅限馆内"])
def test_a_limit_on_a_second_row_or_under_a_longer_heading_is_not_lost(library, site, tmp_path, second):
    (tmp_path / "a.csv").write_text(f"标识符,题名,访问权限说明\nM1,大厅,\n{second}", "utf-8")
    load(library, [tmp_path / "a.csv"])
    assert resource(site, "M1")["restricted"]


def test_staffs_edits_neither_open_a_resource_unasked_nor_leave_its_picture_as_the_cover(library, site, resources):
    for access in ("仅限馆内", ""):
        edit_list(resources, 访问权限=access)
        load(library, [resources])
    items.correct(library, "test", PANORAMA, {"dc.rights": ["版权归本馆所有"]})
    assert resource(site)["restricted"]
    cover = resource(site, TOUR)["thumbnail"]
    items.correct(library, "test", TOUR, {"rights": "library"})
    assert site.get(cover).status_code == 404
    items.correct(library, "test", TOUR, {"rights": None})
    assert site.get(cover).status_code == 200
