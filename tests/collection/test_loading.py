"""What a load makes of a disk, tidy or not."""

import shutil

import pytest
from PIL import Image

from tests.support import GAZETTEER, POEMS, PRIMER, SMALL_BOOKS, TRAVELS, VOLUME_1, VOLUME_2, edit_database, link, rules
from viewer.collection.loading import load
from viewer.sample import write_books


def everything(client):
    listed = client.get("/api/books").json["items"]
    books = [client.get(f"/api/books/{item['id']}").json for item in listed]
    return books, client.get(f"/api/books/{GAZETTEER}/pages/T00001_00").json


def test_a_clean_disk(stocked):
    book = stocked.get(f"/api/books/{GAZETTEER}").json
    assert (book["title"], book["date"], book["year"], book["direction"]) == ("清溪镇志", "２００９年５月", 2009, "ltr")
    assert [page["label"] for page in book["pages"]] == [
        "封面",
        "封二",
        "前附页 1",
        "前附页 2",
        "目录 1",
        "目录 2",
        "1",
        "2",
        "插页",
        "插页",
        "3",
        "4",
        "5",
        "6",
        "封三",
        "封底",
    ]
    assert [(entry["title"], entry["depth"]) for entry in book["toc"][:4]] == [
        ("目录", 0),
        ("地理", 0),
        ("山川", 1),
        ("位置", 2),
    ]
    assert stocked.get(f"/api/books/{POEMS}").json["direction"] == "rtl"
    assert stocked.get(f"/api/books/{PRIMER}").json["missing"] == [{"place": "T", "first": 3, "last": 3, "lost": True}]
    assert [volume["id"] for volume in stocked.get(f"/api/books/{VOLUME_2}").json["volumes"]] == [VOLUME_1, VOLUME_2]


def other_cases_and_litter(root):
    for file in list(root.rglob("*.*")):
        file.rename(file.with_name(file.name.swapcase()))
    for folder in list(root.glob("*/*/")):
        (folder / "Thumbs.db").write_bytes(b"litter")
        (folder / "._T00001_00.pdf").write_bytes(b"litter")
    (root / "PDF").rename(root / "pdf文件")


def other_encodings(root):
    for number, file in enumerate(sorted(root.rglob("*.txt"))):
        file.write_bytes(
            file.read_text("utf-8").replace("\n", "\r\n").encode(["gb18030", "utf-16", "utf-8-sig"][number % 3])
        )
    records = root / "01169000.iso"
    records.write_bytes(records.read_bytes().decode().replace("\x1d", "\x1d\r\n").encode("gb18030"))


def untidy_tables(root):
    edit_database(
        root,
        """
        UPDATE catalog SET page_place = lower(page_place) || ' ', ppage_num = printf('%05d', ppage_num),
                           serial_num = serial_num || '.0', book_id = ' ' || replace(book_id, '_', '＿');
        CREATE TABLE shuffled AS SELECT * FROM catalog ORDER BY chapter_name;
        DROP TABLE catalog; ALTER TABLE shuffled RENAME TO CATALOG; DROP TABLE inset; DROP TABLE process;
        INSERT INTO book (book_id) VALUES (NULL), (' '), ('加工编号');
    """,
    )


def descriptions_beside_the_readme(root):
    for name in ("01169000.db", "01169000.iso"):
        (root / name).rename(root.parent / name)


def kinds_within_books(root):
    for folder in list(root.glob("*/*/")):
        (root / folder.name).mkdir(exist_ok=True)
        folder.rename(root / folder.name / folder.parent.name)


def pages_in_folders_within_the_book(root):
    for file in list(root.glob("PDF/*/T*.pdf")):
        (file.parent / "正文").mkdir(exist_ok=True)
        file.rename(file.parent / "正文" / file.name)
    (root / "PDF" / TRAVELS).rename(root / "PDF" / f"{TRAVELS}_重扫")


def records_somewhere_else(root):
    (root.parent / "资料" / "书目数据").mkdir(parents=True)
    (root / "01169000.iso").rename(root.parent / "资料" / "书目数据" / "地方文献书目.iso.txt")


def zipped(root):
    shutil.make_archive(root.parent / "第一批", "zip", root)
    shutil.rmtree(root)


@pytest.mark.parametrize(
    "spoil",
    [
        other_cases_and_litter,
        other_encodings,
        untidy_tables,
        descriptions_beside_the_readme,
        kinds_within_books,
        pages_in_folders_within_the_book,
        records_somewhere_else,
        zipped,
    ],
)
def test_an_untidy_disk_gives_the_same_library_as_a_clean_one(spoil, disk, root, library, site, stocked):
    spoil(root)
    report = load(library, [disk])
    assert (report.succeeded, report.findings) == (True, [])
    assert everything(site) == everything(stocked)


def test_access_gives_the_same_book_as_sqlite(tmp_path, library, site, stocked):
    write_books(tmp_path / "disk", SMALL_BOOKS[:1], database=".accdb")
    load(library, [tmp_path / "disk"])
    assert site.get(f"/api/books/{GAZETTEER}").json == stocked.get(f"/api/books/{GAZETTEER}").json


def test_one_books_folder_still_finds_its_description(root, library, site):
    report = load(library, [root / "PDF" / TRAVELS])
    assert (report.succeeded, list(report.outcomes)) == (True, [TRAVELS])
    assert site.get(f"/api/books/{TRAVELS}").json["year"] == 1986


def test_without_a_database_books_load_from_bookinfo(disk, root, library, site):
    (root / "01169000.db").unlink()
    assert load(library, [disk]).succeeded
    book = site.get(f"/api/books/{TRAVELS}").json
    assert (book["title"], book["author"], book["toc"]) == ("永州山水记", "(唐)柳宗元著", [])


def test_an_unreadable_database_is_named_and_stops_no_book(disk, root, library):
    (root / "01169000.db").write_bytes(b"not a database")
    report = load(library, [disk])
    assert {outcome.status for outcome in report.outcomes.values()} == {"added"}
    assert (report.succeeded, report.findings[0].file.name) == (False, "01169000.db")
    assert "Access or SQLite file with the tables book, catalog" in str(report.findings[0].message)


def test_a_bad_page_keeps_its_place_and_a_bad_book_stops_no_other(disk, root, library, site):
    page = root / "PDF" / GAZETTEER / "T00001_00.pdf"
    page.write_bytes(page.read_bytes()[:2000])
    shutil.rmtree(root / "PDF" / TRAVELS)
    report = load(library, [disk])
    assert [key for key, outcome in report.outcomes.items() if outcome.status == "failed"] == [TRAVELS]
    assert rules(report, GAZETTEER) == ["page-unreadable"]
    assert [page["name"] for page in site.get(f"/api/books/{GAZETTEER}").json["pages"] if page["damaged"]] == [
        "T00001_00"
    ]
    assert "已损坏" in site.get(f"/books/{GAZETTEER}/read/T00001_00").text
    assert "清溪镇" in site.get(f"/api/books/{GAZETTEER}/pages/T00001_00").json["text"]
    assert site.get(f"/api/books/{TRAVELS}").status_code == 404


def test_masters_are_converted_with_their_parts_in_order_and_cuttings_skipped(tmp_path, library, site):
    folder = write_books(tmp_path / "disk", [SMALL_BOOKS[4]], kinds=("TIFF", "TXT")) / "TIFF" / GAZETTEER
    (folder / "T00002_00.tif").unlink()
    (folder / "〓").mkdir()
    for name in ("T00002_0002", "T00002_0001", "〓/T00099_00"):
        Image.new("L", (300, 400), 200).save(folder / f"{name}.tif")
    assert load(library, [tmp_path / "disk"]).findings == []
    book = site.get(f"/api/books/{GAZETTEER}").json
    assert [page["name"] for page in book["pages"] if page["name"][0] == "T"][:4] == [
        "T00001_00",
        "T00002_0001",
        "T00002_0002",
        "T00003_00",
    ]
    assert (book["direction"], site.get(book["pages"][0]["image"]).mimetype) == ("rtl", "image/jpeg")
    assert "T00002_0001" in [entry["page"] for entry in book["toc"]]
    assert "春曉" in site.get(f"/api/books/{GAZETTEER}/pages/T00002_0001").json["text"]
    assert site.get(f"/books/{GAZETTEER}/read/T00002_00").status_code == 200


def test_a_link_out_of_the_delivery_is_not_followed(disk, root, library, site, tmp_path):
    (tmp_path / "other.txt").write_text("elsewhere")
    page = root / "TXT" / GAZETTEER / "T00001_00.txt"
    page.unlink()
    link(page, tmp_path / "other.txt")
    assert rules(load(library, [disk])) == ["link-outside"]
    assert site.get(f"/api/books/{GAZETTEER}/pages/T00001_00").json["text"] is None


def test_volumes_catalogued_apart_are_linked_by_title(disk, root, library, site):
    edit_database(root, f"UPDATE book SET record_id = '77' WHERE book_id = '{VOLUME_2}'")
    load(library, [disk])
    assert [volume["volume"] for volume in site.get(f"/api/books/{VOLUME_1}").json["volumes"]] == [1, 2]


def test_two_databases_that_disagree_are_reported(disk, root, library):
    shutil.copy(root / "01169000.db", root / "01169000（修正）.db")
    edit_database(root, f"UPDATE book SET book_name = '旧名' WHERE book_id = '{TRAVELS}'")
    (finding,) = load(library, [disk]).findings
    assert f"describe {TRAVELS} differently, and 01169000.db was used" in str(finding.message)
