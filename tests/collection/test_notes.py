"""Notes, lists and names in and above an item's folder, for `add` and for `load`."""

import shutil

import docx
import pymupdf
import pytest

from tests.own import added, items, public, said, write_docx, write_pdf, write_picture, write_videos
from tests.support import COURSE, GAZETTEER, PANORAMA, RESTRICTED, TRAVELS, link, open_library, shuying
from tests.workbooks import xlsx
from viewer.collection.loading import load
from viewer.collection.staff import items as desk_items
from viewer.collection.staff import remark_queue
from viewer.deliveries.rights import Remark

UNCLEAR = "家属还在商量"
RTF = r"{\rtf1{\fonttbl{\f0 SimSun;}}\f0 " + "".join(f"\\'{byte:02x}" for byte in UNCLEAR.encode("gbk")) + r"\par}"


@pytest.fixture
def shelf(tmp_path):
    for name in ("甲志", "乙志"):
        write_pdf(tmp_path / "盘" / "资料" / name / f"{name}.pdf", word=name)
    return tmp_path / "盘" / "资料"


@pytest.fixture
def books(disk, root):
    """With no records, and so no stated scope."""
    (root / "01169000.iso").unlink()
    return disk


def write(file, content):
    file.parent.mkdir(parents=True, exist_ok=True)
    if file.suffix == ".docx":
        return write_docx(file, content)
    if file.suffix == ".pdf":
        with pymupdf.open() as document:
            document.new_page().insert_text((50, 80), content, fontname="china-s")
            return document.save(file)
    file.write_bytes(content if isinstance(content, bytes) else content.encode("gb18030"))
    return file


def held(library):
    return {item.id for item in items(library) if item.restricted}


def questions(library):
    with library.reading() as session:
        return remark_queue.waiting_questions(session)


def test_a_note_with_a_pasted_picture_is_asked_about(library, tmp_path):
    for name in ("甲志", "乙志"):
        write_picture(tmp_path / "资料" / name / "1.jpg", name)
        write_docx(tmp_path / "资料" / name / "说明.docx", "缺第3页")
    document = docx.Document(note := tmp_path / "资料" / "甲志" / "说明.docx")
    document.add_picture(str(write_picture(tmp_path / "扫描.png", 1)))
    document.save(note)
    added(library, tmp_path / "资料")
    assert (public(library), len(questions(library))) == ({"乙志"}, 1)


@pytest.mark.parametrize(
    ("place", "content", "opened"),
    [
        ("甲志/随手记.txt", UNCLEAR, {"乙志"}),
        ("甲志/随手记.docx", UNCLEAR, {"乙志"}),
        ("甲志/随手记.rtf", RTF, {"乙志"}),
        ("甲志/其他/随手记.md", f"# {UNCLEAR}", {"乙志"}),
        ("甲志/先别传.txt", "", {"乙志"}),
        ("甲志/授权书.jpg", b"\xff\xd8 a scan", {"乙志"}),
        ("甲志/随手记.doc", b"\xd0\xcf\x11\xe0 cut", {"乙志"}),
        ("甲志.txt", UNCLEAR, set()),
        ("随手记.txt", f"《乙志》{UNCLEAR}", {"甲志"}),
        ("随手记.txt", "只放《乙志》", set()),
        ("台账.xlsx", xlsx([["书名", "备注"], ["甲志", UNCLEAR], ["乙志", "缺第3页"]]), {"乙志"}),
        ("书目.csv", "文件,题名,家属点头\n甲志,甲志,否\n乙志,乙志,", {"乙志"}),
        ("书目.csv", f"文件,授权范围,备注\n甲志,互联网,{UNCLEAR}\n乙志,,{UNCLEAR}", {"甲志"}),
        ("../随手记.txt", "先放一放", set()),
        ("../../随手记.txt", "这一批不要外传", set()),
        ("../../书目.csv", "文件,授权范围\n盘/资料/甲志,仅限馆内\n别的.pdf,仅限馆内", {"乙志"}),
        ("甲志/1.txt", UNCLEAR, {"乙志"}),
        ("甲志/请先阅读.txt", UNCLEAR, {"乙志"}),
        ("甲志/说明.pdf", UNCLEAR, {"乙志"}),
        ("甲志/请先看.pdf", "本批资料仅限馆内使用", {"乙志"}),
        ("甲志/本批资料不要上网.png", b"a picture", {"乙志"}),
        ("甲志/说明.ofd", b"PK", {"乙志"}),
        ("清单/书目.csv", "文件,授权范围\n甲志.pdf,仅限馆内\n乙志.pdf,", {"乙志"}),
        ("授权文件/扫描.pdf", "兹同意", set()),
        ("../20240301.txt", "这批资料仅限馆内使用", set()),
        ("../README.md", "Please keep these off the site until the family agrees.", set()),
        ("../台账.xlsx", xlsx([["书名", "授权范围"], ["甲志（1985年版）", "仅限馆内"]]), set()),
        ("../../说明.txt", "这批先放一放", set()),
        ("甲志/传单.pdf", "永州之野产异蛇", {"甲志", "乙志", "传单"}),
        ("../../购物单.txt", "鸡蛋两斤", {"甲志", "乙志"}),
        ("工资.xlsx", xlsx([["姓名", "工资"], ["某", "三千"]]), {"甲志", "乙志"}),
        ("甲志/说明.txt", "一、缺第3页\n二、300dpi彩色扫描\n扫描：李晓梅", {"甲志", "乙志"}),
        ("甲志/甲志.txt", "县治在潇水之东，旧有禁碑，今不存。" * 60, {"甲志", "乙志"}),
    ],
    ids=range(33),
)
def test_a_note_or_a_list_of_any_name_holds_what_it_is_about(library, shelf, place, content, opened):
    write(shelf / place, content)
    added(library, shelf)
    assert (len(items(library)) >= 2, public(library)) == (True, opened)


def test_a_folder_far_above_limits_and_so_does_one_around_an_archive(library, shelf, tmp_path):
    deep = shutil.copytree(shelf / "甲志", tmp_path / "暂不上网_2024" / "一" / "二")
    archive = shutil.make_archive(tmp_path / "内部资料" / "包", "zip", shelf / "乙志")
    added(library, deep, tmp_path / archive)
    assert (len(items(library)), public(library)) == (2, set())


def test_a_link_with_a_limiting_name_limits_what_it_leads_to(library, shelf, disk, tmp_path):
    (tmp_path / "仅限馆内").mkdir()
    for name, target in (("a", shelf), ("b", disk)):
        link(tmp_path / "仅限馆内" / name, target)
    added(library, tmp_path / "仅限馆内" / "a")
    load(library, [tmp_path / "仅限馆内" / "b"], only=[TRAVELS])
    assert (len(items(library)), public(library)) == (3, set())


@pytest.mark.parametrize("name", ["注意事项.pdf", "张教授授权书签字版.pdf", "主讲人授权.pdf", "课件/讲义.pdf"])
def test_a_pdf_about_rights_is_no_handout(library, clean_courses, tmp_path, name):
    write_videos(clean_courses, tmp_path / "讲坛" / "1 永州.mp4")
    write(tmp_path / "讲坛" / name, "本讲座仅限馆内使用")
    added(library, tmp_path / "讲坛")
    assert [(item.restricted, item.presentation["attachments"]) for item in items(library)] == [(True, [])]


def test_a_note_among_handouts_is_heeded_and_never_offered(library, site, clean_courses, tmp_path):
    folder = tmp_path / "讲坛"
    write_videos(clean_courses, folder / "1 永州.mp4")
    write_docx(folder / "课件" / "讲义.docx", "柳宗元被贬永州，不得回京。" * 60)
    write_docx(folder / "课件" / "附件2.docx", "主讲人同意网上公开")
    write_picture(folder / "课件" / "幻灯片1.jpg", 1)

    def course():
        return site.get(f"/api/courses/{items(library)[0].id}").json

    assert "附件2.docx This was read as a note about rights" in said(added(library, folder))
    assert ([file["name"] for file in course()["attachments"]], bool(course()["thumbnail"])) == (["讲义.docx"], True)
    slide = course()["thumbnail"]
    write_docx(folder / "课件" / "讲义.docx", "柳宗元被贬永州。" * 90, header="内部资料")
    added(library, folder)
    assert (course()["restricted"], course()["thumbnail"], site.get(slide).status_code) == (True, None, 404)
    desk_items.correct(library, "test", course()["id"], {"rights": "public"})
    assert (course()["attachments"], course()["thumbnail"]) == ([], slide)


def test_an_in_library_course_shows_a_real_cover_and_no_frame(library, clean_courses, tmp_path):
    write_videos(clean_courses, tmp_path / "课" / "甲" / "1 一.mp4", tmp_path / "课" / "乙" / "1 二.mp4")
    write_picture(tmp_path / "课" / "甲" / "海报.jpg", 1)
    added(library, tmp_path / "课", rights=None)
    assert {item.title: bool(item.cover) for item in items(library)} == {"甲": True, "乙": False}


def test_conforming_deliveries_ask_nothing_even_without_their_records(library, books, tree, resources):
    next(tree.glob("*.iso")).unlink()
    report = load(library, [books, tree, resources])
    asked = {key for key, outcome in report.outcomes.items() if outcome.remarks}
    assert (asked, [found for found in report.findings if found.rule == "remark-outweighed"]) == (set(), [])


@pytest.mark.parametrize(
    ("place", "content"),
    [
        (f"01169000/PDF/{TRAVELS}/注意事项.txt", UNCLEAR),
        (f"01169000/TXT/{TRAVELS}/随手记.docx", UNCLEAR),
        ("随手记.txt", f"{TRAVELS}{UNCLEAR}"),
        ("授权清单.xlsx", xlsx([["题名", "授权范围"], ["永州山水记", "馆内"], ["清溪镇志", "互联网"]])),
    ],
    ids=range(4),
)
def test_a_note_or_a_licence_list_holds_a_delivered_book(library, books, place, content):
    write(books / place, content)
    load(library, [books])
    assert (TRAVELS in held(library), GAZETTEER in held(library)) == (True, False)
    assert {item.kind for item in items(library)} == {"book"}


def test_names_limit_a_delivery_whatever_its_records_say(library, disk, root, tree, resources, tmp_path):
    (root / "PDF" / TRAVELS).rename(root / "PDF" / f"{TRAVELS}（不公开）")
    (above := tmp_path / "内部资料").mkdir()
    load(library, [disk, tree.rename(above / tree.name), resources.rename(above / resources.name)])
    assert {TRAVELS, RESTRICTED, COURSE, PANORAMA} <= held(library)
    assert GAZETTEER not in held(library)


def test_a_record_that_allows_the_internet_outweighs_a_note_and_says_so_once(library, disk):
    write(disk / "随手记.txt", UNCLEAR)
    assert said(load(library, [disk])).count(f"“{UNCLEAR}” in 随手记.txt was not understood") == 1
    assert held(library) == {RESTRICTED}


def test_a_ruling_holds_for_every_item_and_every_later_one_and_can_be_taken_back(library, shelf, tmp_path):
    write(shelf / "甲志" / "一.txt", UNCLEAR)
    write(shelf / "乙志" / "二.txt", f"{UNCLEAR}。")
    write(shelf / "书目.csv", "文件,备注\n乙志,先放一放")
    added(library, shelf)
    first, second = (Remark(question.key, question.text) for question in questions(library))
    assert [(sorted(found.files), len(found.items)) for found in questions(library)] == [
        (["一.txt", "二.txt"], 2),
        (["书目.csv"], 1),
    ]
    remark_queue.rule(library, "test", {first: True})
    assert (public(library), [bool(item.cover) for item in items(library) if item.restricted]) == ({"甲志"}, [False])
    remark_queue.rule(library, "test", {second: False})
    write_pdf(shelf / "甲志" / "丙志.pdf", word="丙")
    report = added(library, shelf)
    assert sorted(outcome.status for outcome in report.outcomes.values()) == ["added", "unchanged", "unchanged"]
    assert (public(library), questions(library)) == ({"甲志", "丙志"}, [])
    remark_queue.rule(library, "test", {first: None})
    assert (public(library), len(questions(library))) == (set(), 1)


def test_a_remark_follows_a_copy_that_has_no_note(library, shelf, tmp_path):
    note = write(shelf / "甲志" / "一.txt", UNCLEAR)
    added(library, shelf)
    note.unlink()
    added(library, shelf)
    assert public(library) == {"乙志"}


def test_the_command_lists_each_wording_once_and_accepts_them_with_a_flag(library, shelf):
    write(shelf / "书目.csv", f"文件,备注\n甲志,{UNCLEAR}\n乙志,{UNCLEAR}")
    listed = shuying(library.home, "--lang", "en", "add", shelf, "--rights", "public").stdout
    assert (listed.count(f"  {UNCLEAR}\n"), "In 书目.csv, of " in listed, public(library)) == (1, True, set())
    accepted = shuying(library.home, "--lang", "en", "add", shelf, "--accept-remarks").stdout
    assert ("in the library only" in accepted, public(library)) == (False, {"甲志", "乙志"})


def test_what_staff_rule_is_stored_even_where_the_disk_agrees(library, disk, root):
    load(library, [disk])
    assert desk_items.correct(library, "test", RESTRICTED, {"rights": "library"}) == ["rights"]
    records = root / "01169000.iso"
    records.write_bytes(records.read_bytes().replace("馆内局域网".encode(), "互联网".encode()))
    assert "Rights widened" not in said(load(library, [disk]))
    assert held(library) == {RESTRICTED}


@pytest.mark.parametrize("opener", ["choice", "list", "staff"])
def test_adding_again_for_the_library_restricts_and_holds(library, shelf, opener):
    if opener == "list":
        write(shelf / "书目.csv", "文件,授权范围\n甲志,互联网\n乙志,互联网")
    added(library, shelf, rights={"choice": "public", "list": None, "staff": "library"}[opener])
    for item in items(library) if opener == "staff" else ():
        desk_items.correct(library, "test", item.id, {"rights": "public"})
    assert len(public(library)) == 2
    for rights, opened in (("library", 0), ("library", 0), (None, 0), ("public", 2)):
        added(library, shelf, rights=rights)
        assert len(public(library)) == opened


def test_adding_again_for_the_library_restricts_what_a_list_has_opened_since(library, shelf):
    added(library, shelf, rights="library")
    write(shelf / "书目.csv", "文件,授权范围\n甲志,互联网")
    for rights, opened in ((None, {"甲志"}), ("library", set())):
        added(library, shelf, rights=rights)
        assert public(library) == opened


@pytest.mark.parametrize("place", ["授权文件/说明.txt", "01169000/说明.pdf", f"01169000/PDF/{TRAVELS}/20240301.txt"])
def test_a_limit_beside_a_delivery_holds_in_any_format(library, disk, place):
    write(disk / place, "本批资料仅限馆内使用")
    load(library, [disk], only=[TRAVELS])
    assert held(library) == {TRAVELS}


def test_nothing_around_the_home_is_read_for_an_upload(tmp_path):
    write(tmp_path / "仅限馆内" / "说明.txt", "这一批不要外传")
    with open_library(tmp_path / "仅限馆内" / "home") as library:
        for folder, name in ((library.home / "uploads" / "1", "甲志"), (library.home.parent / "uploads" / "1", "乙志")):
            added(library, write_pdf(folder / f"{name}.pdf", word=name))
        assert (len(items(library)), public(library)) == (2, {"甲志"})
