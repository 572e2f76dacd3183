"""Registered pages and runs."""

import dataclasses

import pytest

from tests.exchange.common import OWN
from tests.exchange.nodes import FUZHOU, leads
from tests.support import COURSE, VOLUME_1, VOLUME_2, edit_database
from viewer.collection.identifiers import registered
from viewer.collection.loading import load
from viewer.collection.staff import items
from viewer.exchange.cdoi import workbooks
from viewer.exchange.cdoi.registering import register
from viewer.exchange.cdoi.resolving import resolve
from viewer.formats.cdoi import parse
from viewer.formats.office import write_workbook
from viewer.formats.workbooks import read_sheets
from viewer.messages import Problem
from viewer.settings.values import parse_resolver


def register_part(library, cdoi, **values):
    cdoi = parse(cdoi)
    values |= {"type": str(cdoi.type), "format": str(cdoi.format), "system_number": cdoi.system_number, "title": "选篇"}
    with library.writing() as session:
        return register(session, OWN, "test", values).cdoi


@pytest.fixture
def work(desk, root):
    edit_database(root, "UPDATE book SET cdoi = NULL")
    load(desk.library, [root])
    return desk.site.get(f"/api/books/{VOLUME_1}").json["cdoi"].removesuffix("m1")


def test_a_page_that_a_held_book_lacks_is_refused(desk, work):
    items.set_withdrawn(desk.library, "test", VOLUME_2, True)
    for values, reason in (
        ({"k1": "1", "k2": "T999"}, "has no page.* t999"),
        ({"k1": "2", "k2": "T1-999"}, "has no page.* t999"),
        ({"k1": "1", "k2": "T999", "k3": "1,2"}, "has no page.* t999"),
        ({"k2": "T1"}, "several volumes"),
    ):
        with pytest.raises(Problem, match=reason):
            register_part(desk.library, work, **values)
    assert register_part(desk.library, work, k1="2", k2="T1", k3="1,999") == f"{work}m2.t1.1a1"
    # Another library may hold the third.
    assert register_part(desk.library, work, k1="3", k2="T999") == f"{work}m3.t999"


def test_a_moment_that_a_held_course_lacks_is_refused(desk, tree):
    (tree / "20169000.iso").unlink()
    load(desk.library, [tree])
    course = f"{OWN}/T7F21.{COURSE}"
    for values in ({"k1": "9"}, {"k1": "2", "k2": "00:00:01-01:00:00"}):
        with pytest.raises(Problem, match="has no page, section or moment"):
            register_part(desk.library, course, **values)
    assert leads(desk.site, register_part(desk.library, course, k1="2", k2="00:00:01-00:00:03")).endswith("/2?t=1")


def test_parts_are_exported_and_found_while_their_volume_is_published(desk, work):
    page, run = register_part(desk.library, work, k1="1", k2="T2"), register_part(desk.library, work, k1="1-2")

    def offered():
        with desk.library.reading() as session:
            rows = read_sheets(workbooks.export(session, "", addresses=False))["DRRegTplt"]
        exported = {row[21]: row[20] for row in rows if row[21] in (page, run)}
        assert {row["cdoi"] for row in desk.site.get("/api/cdoi?q=选篇").json["items"]} == set(exported)
        return exported

    assert offered() == {page: f"/books/{VOLUME_1}/read/T00002_00", run: f"/books/{VOLUME_1}"}
    items.set_withdrawn(desk.library, "test", VOLUME_1, True)
    assert offered() == {run: f"/books/{VOLUME_2}"}
    items.delete_item(desk.library, "test", VOLUME_2)
    assert (offered(), leads(desk.site, run)) == ({}, 410)


def test_a_run_keeps_its_range_when_it_is_brought_in(node):
    def bring(suffix, k1="", k2="", stated=""):
        cdoi = f"{FUZHOU}/{suffix}"
        rows = [["题名", "K1值", "K2值", "唯一标识符", "粒度范围"], ["丛书", k1, k2, cdoi, stated]]
        (done,) = workbooks.apply_workbook(
            node.library, "test", "a", write_workbook({"a": rows}), prefix=FUZHOU, institution=True
        )
        with node.library.reading() as session:
            row = registered(session, parse(cdoi))
        return done.result.status, row and row.covers

    assert bring("T1F23.1m5a1", "m5a1", stated="5,7-9") == ("done", "5,7-9")
    assert bring("T1F23.1m5a2", "第5-7册") == ("done", "5-7")
    assert bring("T1F23.1m5.t1a1", "5", "T1-24") == ("done", "1-24")
    assert bring("T2F23.1.y2008i6a1", stated="6-8") == ("done", "6-8")
    assert bring("T6F19.1m1.001525", stated="001525-002000") == ("done", "001525-002000")
    assert bring("T1F23.1m5a3", stated="6-7") == bring("T1F23.1m5", stated="5-7") == ("refused", None)
    assert [bring("T1F23.1m5a4", stated=stated) for stated in ("", "5-6", "5-9")] == [
        ("done", ""),
        ("done", "5-6"),
        ("duplicate", "5-6"),
    ]


@pytest.mark.parametrize(
    ("typed", "leads_to"),
    [
        ("https://p.example.org", "https://p.example.org/cdoi/"),
        ("https://p.example.org:8443/", "https://p.example.org:8443/cdoi/"),
        ("https://p.example.org/cdoi", "https://p.example.org/cdoi/"),
        ("https://p.example.org/?id=", "https://p.example.org/?id="),
        ("https://p.example.org/{cdoi}", "https://p.example.org/"),
    ],
)
def test_a_parents_plain_site_address_works(library, typed, leads_to):
    settings, cdoi = dataclasses.replace(library.settings, cdoi_parent=parse_resolver(typed)), f"{FUZHOU}/T1F23.1"
    with library.reading() as session:
        assert resolve(session, settings, parse(cdoi)).address == leads_to + cdoi
