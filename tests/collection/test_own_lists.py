"""What lists, notes, names and a person's choice say of the library's own material."""

import shutil

import pytest

from tests.own import added, items, public, said, write_pdf, write_picture
from tests.workbooks import xlsx


@pytest.fixture
def folder(tmp_path):
    for name in ("甲", "乙"):
        write_pdf(tmp_path / "资料" / f"{name}.pdf", 3, word=name)
    return tmp_path / "资料"


def write_list(folder, text, encoding="utf-8"):
    (folder / "书目.csv").write_text(text, encoding)


def test_a_list_describes_files_and_folders_however_it_names_them(library, site, folder):
    write_picture(folder / "族谱" / "1.jpg", 1)
    rows = [
        ["地方文献清单"],
        [],
        ["序号", "文件名", "书名", "著者", "出版年", "出版社", "关键词", "内容简介", "正文首页", "架位"],
        ["1", "D:\\馆藏\\资料\\甲.PDF", "永州府志", "吕恩湛修", "1828", "府署", "方志；永州", "十八卷", "2", "A1"],
        ["2", " 乙 ", "零陵县志", "", "", "", "", "", "n/a"],
        ["3", "./族谱/", "唐氏族谱"],
        ["4", "丙.pdf", "没有的书"],
    ]
    (folder / "清单.xlsx").write_bytes(xlsx(rows))
    report = added(library, folder)
    assert public(library) == {"永州府志", "零陵县志", "唐氏族谱"}
    book = next(item for item in items(library) if item.title == "永州府志")
    assert (book.author, book.year, book.publisher) == ("吕恩湛修", 1828, "府署")
    assert (book.description["subjects"], book.description["summary"]) == (["方志", "永州"], ["十八卷"])
    assert [page["printed"] for page in site.get(f"/api/books/{book.id}").json["pages"]] == [None, "1", "2"]
    assert "Row 7 names no file" in said(report)
    assert "架位" in said(report)
    assert "In row 5, 正文首页 is not" in said(report)


@pytest.mark.parametrize(
    ("listed", "rights", "opened"),
    [
        ("文件,授权范围\n甲.pdf,互联网\n乙.pdf,", None, "甲"),
        ("文件,授权范围\n甲.pdf,公开\n乙.pdf,", "library", "甲"),
        ("文件,是否公开\n甲.pdf,是\n乙.pdf,否", None, "甲"),
        ("文件,权限\n甲.pdf,馆内\n乙.pdf,同上", "public", ""),
        ("文件,题名,备注\n甲.pdf,甲,\n乙.pdf,乙,仅限馆内阅览", "public", "甲"),
        ("文件,授权范围\n乙.pdf,互联网\n乙.pdf,馆内", "public", "甲"),
        ("文件,题名\n甲.pdf,甲\n注：以上均仅限馆内使用", "public", ""),
        # A limit on a file that is not here may be a mistyped one.
        ("文件,授权范围\n甲.pdf,互联网\n己.pdf,仅限馆内", "public", "甲"),
        ("文件,授权范围\n资料,仅限馆内\n甲.pdf,互联网", "public", ""),
        ("题名,授权范围\n乙,仅限馆内\n甲,", "public", "甲"),
        ("\0" * 40, "public", ""),
    ],
)
def test_a_limit_or_a_doubt_wins_and_the_choice_counts_where_the_list_says_nothing(
    library, folder, listed, rights, opened
):
    write_list(folder, listed, "gb18030")
    added(library, folder, rights=rights)
    assert (len(items(library)), public(library)) == (2, set(opened))


def test_a_list_is_heeded_beside_one_file_and_beside_an_archive(library, folder, tmp_path):
    write_list(folder, "文件,题名,授权范围\n甲.pdf,府志,\n乙.pdf,县志,仅限馆内")
    assert said(added(library, folder / "甲.pdf")) == ""
    write_pdf(tmp_path / "包" / "丙.pdf", word="丙")
    archive = shutil.make_archive(folder / "第二批", "zip", tmp_path / "包")
    write_list(folder, "文件,题名,授权范围\n丙.pdf,村志,仅限馆内")
    added(library, folder / archive)
    assert [(item.title, item.restricted) for item in items(library)] == [("府志", False), ("村志", True)]


def test_notes_and_names_limit_too(library, folder):
    write_pdf(folder / "仅限馆内" / "丙.pdf", word="丙")
    write_pdf(folder / "丁（仅限馆内）.pdf", word="丁")
    (folder / "说明.txt").write_text("《乙》不得在互联网发布。", "gb18030")
    added(library, folder)
    assert (len(items(library)), public(library)) == (4, {"甲"})


def test_a_choice_holds_until_another_and_a_limit_follows_a_copy_without_its_list(library, folder, tmp_path):
    write_list(folder, "文件,题名,授权范围\n乙.pdf,县志,仅限馆内")
    added(library, folder)
    elsewhere = shutil.copytree(folder, tmp_path / "别处", ignore=shutil.ignore_patterns("*.csv"))
    for rights, opened in ((None, {"甲"}), ("library", set()), (None, set()), ("public", {"甲"})):
        added(library, elsewhere, rights=rights)
        assert (public(library), {item.title for item in items(library)}) == (opened, {"甲", "县志"})
