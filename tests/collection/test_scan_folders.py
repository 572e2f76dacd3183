"""Folders of pages as other software leaves them."""

import pillow_heif

from tests.own import added, items, looks_like, picture, said, write_picture

SUPERSTAR = ["cov001", "bok001", "leg001", "FOW001", "!00001", "000007", "000008", "att001", "cov002"]


def pages_of(library, site):
    return site.get(f"/api/books/{items(library)[0].id}").json["pages"]


def test_superstar_names_give_the_order_and_the_printed_numbers(library, site, tmp_path):
    for name in SUPERSTAR:
        write_picture(tmp_path / "村志" / f"{name}.pdg", name, format="JPEG")
    assert added(library, tmp_path / "村志").succeeded
    pages = pages_of(library, site)
    assert all(looks_like(site.get(p["image"]).data, picture(name)) for p, name in zip(pages, SUPERSTAR, strict=True))
    assert [(page["name"][0], page["printed"]) for page in pages if page["printed"]] == [("T", "7"), ("T", "8")]
    assert (pages[0]["label"], pages[4]["label"], pages[-1]["label"]) == ("封面", "目录", "封底")


def test_a_page_in_superstars_own_format_is_named_with_what_to_do(library, tmp_path):
    write_picture(tmp_path / "村志" / "000001.pdg", 1, format="PNG")
    (tmp_path / "村志" / "000002.pdg").write_bytes(b"HH\x02\x00" + bytes(200))
    assert "000002.pdg This page cannot be shown: it is in 超星's own" in said(added(library, tmp_path / "村志"))


def test_photographs_from_a_phone_are_pages_and_a_cut_one_is_named(library, site, tmp_path):
    (folder := tmp_path / "村志").mkdir()
    for number in (1, 2, 3):
        pillow_heif.from_pillow(picture(number)).save(folder / f"IMG_000{number}.HEIC", quality=90)
    (folder / "IMG_0003.HEIC").write_bytes((folder / "IMG_0003.HEIC").read_bytes()[:300])
    assert "IMG_0003.HEIC This page cannot be shown" in said(added(library, folder))
    assert all(looks_like(site.get(p["image"]).data, picture(n)) for n, p in enumerate(pages_of(library, site)[:2], 1))


def test_other_pictures_among_superstar_names_leave_the_order_alone(library, site, tmp_path):
    names = [*SUPERSTAR[:6], "000007(1)", *SUPERSTAR[6:8], "地图", "cov002"]
    for name in names:
        write_picture(tmp_path / "村志" / f"{name}.jpg", name)
    added(library, tmp_path / "村志")
    pages = zip(pages_of(library, site), names, strict=True)
    assert all(looks_like(site.get(page["image"]).data, picture(name)) for page, name in pages)
