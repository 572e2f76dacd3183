"""Deleted and replaced items wait in the bin, where no reader reaches them."""

import datetime

import pytest
from sqlalchemy import select, update

from tests.desk import PASSWORD, Clerk, open_desk
from tests.own import added, items, write_pdf
from tests.support import COURSE, GAZETTEER, PANORAMA, assert_store_is_exact, open_library
from viewer.collection import accounts
from viewer.collection.backup import back_up, restore
from viewer.collection.fixity import check_fixity
from viewer.collection.load_lock import empty_expired_bin
from viewer.collection.loading import Progress, load
from viewer.collection.models import now
from viewer.collection.recycle_bin import BinnedVersion
from viewer.collection.staff import bin_actions
from viewer.collection.staff import items as desk_items


@pytest.fixture
def desk(tmp_path):
    with open_desk(tmp_path / "home", cdoi_prefix="108.ndlc.2.4311009031019000") as opened:
        yield opened


def binned(library):
    with library.reading() as session:
        return list(session.scalars(select(BinnedVersion.key).order_by(BinnedVersion.key)))


def stored(library):
    return [file for file in library.store.folder.rglob("*") if file.is_file()]


def test_each_kind_comes_back_as_it_was_with_its_corrections(desk, clean_disk, clean_courses, clean_resources):
    load(desk.library, [clean_disk, clean_courses, clean_resources])
    desk.admin.post(f"items/{GAZETTEER}", title="清溪新志")
    paths = [f"/api/books/{GAZETTEER}", f"/api/courses/{COURSE}", f"/api/immersive/{PANORAMA}"]
    questions = [*paths, "/api/search?q=的", "/api/books?q=qxxz"]
    before = [desk.site.get(path).json for path in questions]
    pictures = [before[0]["pages"][3]["image"], before[0]["thumbnail"], before[1]["sections"][0]["video"]]
    assert {desk.site.get(path).status_code for path in pictures} == {200}
    for item_id in (GAZETTEER, COURSE, PANORAMA):
        desk.admin.post(f"items/{item_id}/delete", confirm=item_id)
    assert {desk.site.get(path).status_code for path in (*paths, *pictures)} == {404}
    gone = desk.admin.get(f"/staff/items/{GAZETTEER}")
    assert (gone.status_code, "从回收站还原" in gone.text, 'href="/staff/"' in gone.text) == (404, True, True)
    assert ("清溪新志" in desk.admin.get("/staff/bin").text, check_fixity(desk.library, Progress())["count"]) == (
        True,
        0,
    )
    for key in binned(desk.library):
        assert "已还原" in desk.admin.post(f"bin/{key}/restore").text
    assert [desk.site.get(path).json for path in questions] == before
    assert {desk.site.get(path).status_code for path in pictures} == {200}
    assert {outcome.status for outcome in load(desk.library, [clean_disk]).outcomes.values()} == {"unchanged"}
    assert_store_is_exact(desk.library)


def test_a_replaced_version_changes_places_with_the_present_one_and_keeps_a_later_limit(desk, tmp_path):
    added(desk.library, file := write_pdf(tmp_path / "村志.pdf"))
    address = f"/api/books/{items(desk.library)[0].id}"
    old = desk.site.get(address).json["pages"][0]["image"]
    assert desk.site.get(old).status_code == 200
    added(desk.library, write_pdf(file, 4, word="重扫"), replace=True)
    assert desk.site.get(old).status_code != 200
    desk.admin.post(f"bin/{binned(desk.library)[0]}/restore")
    assert [desk.site.get(f"/api/search?q={word}").json["total"] for word in ("愚溪", "重扫")] == [3, 0]
    desk_items.correct(desk.library, "test", items(desk.library)[0].id, {"rights": "library"})
    assert "仅限馆内" in desk.admin.post(f"bin/{binned(desk.library)[0]}/restore").text
    assert [(item.extent, item.restricted) for item in items(desk.library)] == [(4, True)]
    assert_store_is_exact(desk.library)


def test_only_an_administrator_purges_and_time_does_too(desk, tmp_path):
    added(desk.library, write_pdf(tmp_path / "甲.pdf"), write_pdf(tmp_path / "乙.pdf", word="乙"))
    for item in items(desk.library):
        desk_items.delete_item(desk.library, "test", item.id)
    with desk.library.writing() as session:
        accounts.add_user(session, "test", "clerk", PASSWORD, administrator=False)
    clerk, (first, _) = Clerk(desk.app, "clerk"), binned(desk.library)
    asked = [clerk.get("/staff/bin"), clerk.post(f"bin/{first}/purge"), clerk.post(f"bin/{first}/restore")]
    assert [answer.status_code for answer in asked] == [403] * 3
    desk.admin.post(f"bin/{first}/purge")
    assert "已不在回收站" in desk.admin.post(f"bin/{first}/restore").text
    for days, left in ((29, 1), (31, 0)):
        with desk.library.writing() as session:
            session.execute(update(BinnedVersion).values(time=now() - datetime.timedelta(days=days)))
        empty_expired_bin(desk.library)
        assert (len(binned(desk.library)), len(stored(desk.library))) == (left, left)


def test_a_backup_has_the_bin(library, tmp_path):
    added(library, write_pdf(tmp_path / "村志.pdf"))
    desk_items.delete_item(library, "test", items(library)[0].id)
    assert back_up(library, tmp_path / "backup.zip", Progress()) == []
    with open_library(tmp_path / "other") as other:
        settings = other.settings
    assert restore(settings, tmp_path / "backup.zip", Progress()) == []
    with open_library(tmp_path / "other") as other:
        assert bin_actions.bring_back(other, "test", binned(other)[0]).extent == 3
        assert_store_is_exact(other)


def test_an_older_version_keeps_the_limit_of_a_later_one_that_was_deleted(desk, tmp_path):
    added(desk.library, file := write_pdf(tmp_path / "村志.pdf", 4))
    added(desk.library, write_pdf(file, 5))
    desk_items.correct(desk.library, "test", (item_id := items(desk.library)[0].id), {"rights": "library"})
    desk_items.delete_item(desk.library, "test", item_id)
    assert desk.admin.get("/staff/bin").text.count("还原后仅限馆内使用") == 2
    desk.admin.post(f"bin/{binned(desk.library)[0]}/restore")
    assert [(item.extent, item.restricted) for item in items(desk.library)] == [(4, True)]
