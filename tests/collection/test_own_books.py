"""PDFs and folders of scans, as books."""

import shutil

import pymupdf
import pytest
from PIL import Image

from tests.own import added, items, looks_like, picture, said, statuses, write_pdf, write_picture
from tests.support import assert_store_is_exact, shuying
from viewer.collection.staff.items import correct
from viewer.messages import Problem


def book(site, library, index=0):
    return site.get(f"/api/books/{items(library)[index].id}").json


def column(site, library, name):
    return [page[name] for page in book(site, library)["pages"]]


def texts(site, library):
    found = book(site, library)
    return [site.get(f"/api/books/{found['id']}/pages/{page['name']}").json["text"] for page in found["pages"]]


def test_a_pdf_brings_its_outline_labels_text_and_pictures_and_is_stored_once(library, site, tmp_path):
    toc, labels = [[1, "序", 1], [1, "山川", 3], [2, "愚溪", 4]], "0<</S/r>> 2<</S/D/P<FEFF53774E00002D>>>"
    file = write_pdf(tmp_path / "永州府志.PDF", 4, toc=toc, labels=labels, title="Microsoft Word - 1.doc")
    assert statuses(added(library, file)) == {"永州府志": "added"}
    found = book(site, library)
    assert column(site, library, "printed") == ["i", "ii", "卷一-1", "卷一-2"]
    assert [(e["title"], e["depth"], e["page"]) for e in found["toc"]] == [
        ("序", 0, "T00001_00"), ("山川", 0, "T00003_00"), ("愚溪", 1, "T00004_00"),
    ]  # fmt: skip
    assert site.get("/api/search?q=愚溪第3叶").json["total"] == 1
    for number in (1, 4):
        assert looks_like(site.get(found["pages"][number - 1]["image"]).data, picture(f"愚溪{number}"))
    manifest = site.get(f"/iiif/{found['id']}/manifest").json
    service = manifest["items"][1]["items"][0]["items"][0]["body"]["service"][0]["id"]
    assert looks_like(site.get(f"{service}/full/60,/0/default.jpg").data, picture("愚溪2"))
    assert [kept.stat().st_size for kept in library.store.folder.rglob("*.*") if kept.is_file()] == [
        file.stat().st_size
    ]
    assert statuses(added(library, file)) == {"永州府志": "unchanged"}
    assert_store_is_exact(library)


def test_a_long_pdf_is_indexed_whole_and_keeps_its_text_when_only_its_rights_change(library, site, tmp_path):
    file = write_pdf(tmp_path / "长编.pdf", 520)
    added(library, file, rights="library")
    assert statuses(added(library, file)) == {"长编": "updated"}
    assert [site.get(f"/api/search?q=第{n}叶").json["total"] for n in (1, 256, 257, 513, 520)] == [1] * 5
    added(library, write_pdf(file, 3), replace=True)
    assert [site.get(f"/api/search?q=第{n}叶").json["total"] for n in (3, 4, 520)] == [1, 0, 0]


def test_bad_pdfs_are_named_and_stop_no_other(library, tmp_path):
    folder = tmp_path / "书"
    write_pdf(folder / "加密.pdf", encryption=pymupdf.PDF_ENCRYPT_AES_256, user_pw="x", owner_pw="y")
    write_pdf(folder / "禁止复制.pdf", word="甲", encryption=pymupdf.PDF_ENCRYPT_AES_256, owner_pw="y", permissions=0)
    (folder / "空.pdf").write_bytes(b"")
    (folder / "网页.pdf").write_bytes(b"<html>not found</html>")
    for name in ("a.epub", "b.djvu", "c.ofd", "d.caj", "e.rar", "f.docx"):
        (folder / name).write_bytes(b"x")
    report = added(library, folder)
    assert statuses(report) == {"加密": "failed", "禁止复制": "added", "空": "failed", "网页": "failed"}
    for words in (
        "加密.pdf cannot be read: the PDF is locked by a password. Open it", "空.pdf cannot be read: the file is empty",
        "a.epub. EPUB", "b.djvu. DjVu", "c.ofd. OFD", "d.caj. CAJ", "e.rar. RAR", "f.docx. To make a book",
    ):  # fmt: skip
        assert words in said(report)
    assert (report.succeeded, len(items(library))) == (False, 1)
    assert_store_is_exact(library)


def test_a_cut_off_pdf_says_so_and_does_not_displace_the_sound_one(library, site, tmp_path):
    file = write_pdf(tmp_path / "村志.pdf", 8)
    added(library, file)
    file.write_bytes(file.read_bytes()[: file.stat().st_size * 2 // 3])
    report = added(library, file)
    assert (statuses(report), "cut short" in said(report)) == ({"村志": "failed"}, True)
    assert column(site, library, "damaged") == [False] * 8
    assert statuses(added(library, file, replace=True)) == {"村志": "updated"}
    assert column(site, library, "damaged")[::7] == [False, True]
    assert_store_is_exact(library)


def test_pictures_of_any_format_are_one_book_in_order_and_upright(library, site, tmp_path):
    folder = tmp_path / "零陵族谱"
    jpeg = write_picture(folder / "页 2.JPG", 2)
    for name, seed in (("封面.jpg", 0), ("页 3.png", 3), ("页 10.tif", 10), ("页 11.jp2", 11), ("封底.jpg", 12)):
        write_picture(folder / name, seed)
    write_picture(folder / "页 2.tif", 2)
    (exif := Image.Exif())[274] = 6
    picture(1).rotate(90, expand=True).save(folder / "页 1.jpeg", exif=exif)
    (folder / "页 3.TXT").write_text("唐氏世系", "gb18030")
    report = added(library, folder)
    found = book(site, library)
    for page, seed in zip(found["pages"], (0, 1, 2, 3, 10, 11, 12), strict=True):
        assert (page["width"], page["height"]) == (120, 160)
        assert looks_like(site.get(page["image"]).data, picture(seed)), seed
    assert column(site, library, "label") == ["封面", "1", "2", "3", "4", "5", "封底"]
    assert texts(site, library)[3] == "唐氏世系"
    assert jpeg.read_bytes() in [file.read_bytes() for file in library.store.folder.rglob("*.jpg")]
    assert "页 2.tif. These are other copies" in said(report)


def test_a_many_page_tiff_is_a_book_with_its_text(library, site, tmp_path):
    write_picture(tmp_path / "书" / "村史.tif", 1, save_all=True, append_images=[picture(2), picture(3)])
    (tmp_path / "书" / "村史.txt").write_text("一\f二\f三\f", "utf-8")
    assert statuses(added(library, tmp_path / "书")) == {"村史": "added"}
    assert looks_like(site.get(column(site, library, "image")[2]).data, picture(3))
    assert texts(site, library) == ["一", "二", "三"]
    assert statuses(added(library, tmp_path / "书")) == {"村史": "unchanged"}


def test_numbered_one_page_pdfs_and_bare_volumes(library, site, tmp_path):
    for volume in "一二":
        for number in (1, 2, 10):
            write_pdf(tmp_path / "唐氏族谱" / f"卷{volume}" / f"{number}.pdf", 1, word=f"{volume}{number}")
    added(library, tmp_path / "唐氏族谱")
    found = book(site, library)
    assert ([volume["title"] for volume in found["volumes"]], found["page_count"]) == (
        ["唐氏族谱 卷一", "唐氏族谱 卷二"],
        3,
    )


def test_a_page_that_is_put_in_moves_texts_with_their_pictures_and_losing_one_needs_a_word(library, site, tmp_path):
    folder = tmp_path / "族谱"
    for number in (1, 3):
        write_picture(folder / f"{number}.jpg", number)
    (text := folder / "3.txt").write_text("第三页", "utf-8")
    added(library, folder)
    text.unlink()
    write_picture(folder / "2.jpg", 2)
    (folder / "4.jpg").write_bytes((folder / "1.jpg").read_bytes()[:700])
    assert "4.jpg This page cannot be shown" in said(added(library, folder))
    assert texts(site, library) == [None, None, "第三页", None]
    for name in ("1.jpg", "4.jpg"):
        (folder / name).unlink()
    assert "add it again with --replace" in said(added(library, folder))
    added(library, folder, replace=True)
    assert texts(site, library) == [None, "第三页"]
    assert_store_is_exact(library)


def test_the_same_thing_makes_no_second_item_and_a_changed_one_updates_it(library, tmp_path):
    first = write_pdf(tmp_path / "甲" / "村志.pdf")
    other = write_pdf(tmp_path / "乙" / "村志.pdf", word="潇水")
    shutil.copy(first, tmp_path / "甲" / "村志 - 副本.pdf")
    assert "This is a copy of 村志.pdf" in said(added(library, first.parent, other.parent))
    renamed = shutil.copy(other, tmp_path / "scan001.pdf")
    assert statuses(added(library, renamed)) == {"村志": "unchanged"}
    assert statuses(added(library, write_pdf(first, 4))) == {"村志": "updated"}
    for gone in (other, renamed):
        gone.unlink()
    assert statuses(added(library, write_pdf(tmp_path / "丙" / "村志.pdf", 5, word="潇水"))) == {"村志": "updated"}
    assert [item.extent for item in items(library)] == [4, 5]
    assert statuses(added(library, write_pdf(tmp_path / "丁" / "村志.pdf", word="湘江"))) == {"村志": "added"}
    assert_store_is_exact(library)


def test_a_scanners_name_that_is_used_again_is_another_book(library, tmp_path):
    added(library, write_pdf(tmp_path / "scan0001.pdf"))
    report = added(library, write_pdf(tmp_path / "scan0001.pdf", word="潇水"))
    assert (len(items(library)), "both stay" in said(report)) == (2, True)
    assert statuses(added(library, write_pdf(tmp_path / "scan0001.pdf", 4, word="潇水"))) == {"scan0001": "updated"}
    assert [item.extent for item in items(library)] == [3, 4]


def test_printed_page_1_outlasts_adding_again_and_can_be_undone(library, site, tmp_path):
    added(library, write_pdf(tmp_path / "村志.pdf", 4))
    item_id = items(library)[0].id
    correct(library, "test", item_id, {"first_page": "3"})
    added(library, write_pdf(tmp_path / "村志.pdf", 5))
    assert column(site, library, "label") == ["前附页 1", "前附页 2", "1", "2", "3"]
    assert site.get(f"/books/{item_id}/read?printed=2").location.endswith("/T00004_00")
    correct(library, "test", item_id, {"first_page": None})
    assert column(site, library, "printed") == list("12345")


def test_each_command_leaves_the_others_files_and_points_to_it(library, disk, tmp_path):
    with pytest.raises(Problem, match="shuying load"):
        added(library, disk / "01169000" / "PDF")
    write_pdf(tmp_path / "资料" / "a01.pdf")
    write_pdf(tmp_path / "资料" / "村志.pdf", word="潇水")
    (tmp_path / "资料" / "书目.csv").write_text("文件,题名,作者\na01.pdf,永州府志,吕恩湛\n", "utf-8")
    done = shuying(library.home, "--lang", "en", "load", tmp_path / "资料")
    assert (done.returncode, "shuying add" in done.output, items(library)) == (2, True, [])
    done = shuying(library.home, "--lang", "en", "add", tmp_path / "资料")
    assert (done.returncode, "--rights public" in done.output) == (0, True)
    assert [(item.title, item.restricted) for item in items(library)] == [("永州府志", True), ("村志", True)]
