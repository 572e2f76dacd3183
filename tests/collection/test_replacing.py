"""One of the library's own items is replaced only on proof, or on a person's word."""

import shutil

import pymupdf
import pytest
from PIL import Image

from tests.own import added, items, public, said, statuses, write_pdf, write_picture
from tests.support import assert_store_is_exact
from viewer.collection.staff import items as desk_items

FOOTER = "本书由示例市图书馆数字化制作，版权所有，未经许可不得转载、复制或用于商业用途。" * 2


def write_typeset(file, *texts):
    file.parent.mkdir(parents=True, exist_ok=True)
    with pymupdf.open() as document:
        for text in texts:
            page = document.new_page()
            page.insert_text((70, 100), text, fontname="china-s", fontsize=9)
            page.insert_textbox((30, 760, 560, 830), FOOTER, fontname="china-s")
        document.save(file)
    return file


def write_scans(folder, seeds):
    shutil.rmtree(folder, ignore_errors=True)
    for number, seed in enumerate(seeds, 1):
        write_picture(folder / f"{number}.png", seed)
    return folder


def test_files_that_differ_only_between_the_sampled_slices_are_two_items(library, tmp_path):
    for name in ("原件", "脱敏"):
        page = Image.new("L", (600, 800), 200)
        page.paste(0 if name == "脱敏" else 90, (100, 40, 500, 60))
        (tmp_path / "盘" / name / "族谱").mkdir(parents=True)
        page.save(tmp_path / "盘" / name / "族谱" / "1.tif")
    (tmp_path / "盘" / "书目.csv").write_text("文件,题名,授权范围\n脱敏/族谱,脱敏本,互联网", "utf-8")
    for batch in ([tmp_path / "盘"], [tmp_path / "盘" / "原件"]):
        assert "copy of" not in said(added(library, *batch, rights=None))
        assert (len(items(library)), public(library)) == (2, {"脱敏本"})


@pytest.mark.parametrize(
    ("later", "status"),
    [
        ([1, 2, 3, 4, 9], "updated"),
        ([8, 9, 1, 2, 3, 4, 5], "updated"),
        ([1, 2, 7, 8, 9], "added"),
        ([6, 7, 8, 9, 10], "added"),
    ],
)
def test_in_one_place_most_pages_must_still_be_there(library, tmp_path, later, status):
    added(library, write_scans(tmp_path / "族谱", [1, 2, 3, 4, 5]))
    report = added(library, write_scans(tmp_path / "族谱", later), rights=None)
    assert (statuses(report), "It looks like 族谱" in said(report)) == ({"族谱": status}, status == "added")
    assert [item.restricted for item in items(library)] == ([False] if status == "updated" else [False, True])


def test_pages_that_were_saved_again_look_the_same(library, tmp_path):
    added(library, folder := write_scans(tmp_path / "族谱", [1, 2, 3]))
    for file in list(folder.iterdir()):
        Image.open(file).save(file.with_suffix(".jpg"), quality=95, subsampling=0)
        file.unlink()
    assert statuses(added(library, folder)) == {"族谱": "updated"}


def test_footers_notices_and_repeated_pages_prove_nothing(library, tmp_path):
    notices = ["版权声明", "阅读须知", "插页", "插页", "插页"]
    added(library, write_typeset(tmp_path / "资料.pdf", *notices, "零陵县志"))
    assert statuses(added(library, write_typeset(tmp_path / "资料.pdf", *notices, "唐氏族谱"))) == {"资料": "added"}
    longer = write_typeset(tmp_path / "资料.pdf", *notices, "唐氏族谱", "续")
    assert statuses(added(library, longer)) == {"资料": "updated"}


def test_a_picture_that_other_items_have_too_proves_nothing(library, tmp_path):
    for name, seed in (("甲", 11), ("乙", 12), ("丙", 13)):
        added(library, write_scans(tmp_path / name, [1, 2, seed]))
    assert statuses(added(library, write_scans(tmp_path / "丙", [1, 2, 14]))) == {"丙": "added"}


def test_elsewhere_the_earlier_files_must_be_gone(library, tmp_path):
    added(library, first := write_pdf(tmp_path / "2019" / "手册.pdf", 5))
    second = write_pdf(tmp_path / "2023" / "手册.pdf", 6)
    assert statuses(added(library, second)) == {"手册": "added"}
    second.unlink()
    assert statuses(added(library, write_pdf(tmp_path / "2024" / "手册（修订）.pdf", 7))) == {"手册": "updated"}
    assert ([item.extent for item in items(library)], first.exists()) == ([5, 7], True)


@pytest.mark.parametrize("opener", ["choice", "list", "staff"])
def test_a_permission_for_an_excerpt_does_not_open_the_whole_book(library, tmp_path, opener):
    file = write_pdf(tmp_path / "志" / "府志.pdf", 2)
    if opener == "list":
        (listed := tmp_path / "志" / "书目.csv").write_text("文件,授权范围\n府志.pdf,互联网", "utf-8")
    added(library, file, rights="public" if opener == "choice" else None)
    if opener == "list":
        listed.unlink()
    if opener == "staff":
        desk_items.correct(library, "test", items(library)[0].id, {"rights": "public"})
    added(library, write_pdf(file, 3), rights=None)
    assert [(item.extent, item.restricted) for item in items(library)] == [(3, False)]
    added(library, write_pdf(file, 40), rights=None)
    assert [(item.extent, item.restricted) for item in items(library)] == [(40, True)]


@pytest.mark.parametrize("is_added_first", [False, True])
def test_a_person_can_say_that_it_replaces_its_look_alike(library, tmp_path, is_added_first):
    added(library, file := write_pdf(tmp_path / "村志.pdf"))
    desk_items.correct(library, "test", (first := items(library)[0].id), {"publisher": ["村委会"]})
    write_pdf(file, 2, word="重扫")
    if is_added_first:
        assert "add it again with --replace" in said(added(library, file, rights=None))
    for status in ("updated", "unchanged"):
        assert statuses(added(library, file, rights=None, replace=True)) == {"村志": status}
        found = [(item.id, item.extent, item.publisher, item.restricted) for item in items(library)]
        assert found == [(first, 2, "村委会", True)]
    assert_store_is_exact(library)


def test_a_permission_does_not_creep_through_many_small_updates(library, tmp_path):
    added(library, file := write_pdf(tmp_path / "村志.pdf", 4))
    for pages, is_restricted in ((7, False), (7, False), (13, True)):
        added(library, write_pdf(file, pages), rights=None)
        assert [(item.extent, item.restricted) for item in items(library)] == [(pages, is_restricted)]


@pytest.mark.parametrize("by_staff", [False, True])
def test_a_second_item_that_was_kept_in_stays_so_when_it_replaces_the_first(library, tmp_path, by_staff):
    added(library, write_pdf(tmp_path / "a" / "村志.pdf", 4))
    added(library, file := write_pdf(tmp_path / "b" / "村志.pdf", 6), rights="public" if by_staff else "library")
    if by_staff:
        desk_items.correct(library, "test", items(library)[1].id, {"rights": "library", "title": ["改过"]})
    added(library, file, rights="public" if by_staff else None, replace=True)
    found = [(item.title, item.extent, item.restricted) for item in items(library)]
    assert found == [("改过" if by_staff else "村志", 6, True)]


def test_a_file_that_a_list_leaves_out_is_not_added_through_its_copy(library, tmp_path):
    shutil.copy(write_pdf(tmp_path / "盘" / "甲.pdf"), tmp_path / "盘" / "甲志全本.pdf")
    (tmp_path / "盘" / "书目.csv").write_text("文件,是否添加\n甲志全本.pdf,否", "utf-8")
    added(library, tmp_path / "盘")
    assert items(library) == []
