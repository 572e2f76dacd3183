import contextlib
import datetime
import http.server
import threading
import urllib.request

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oaipmh_scythe import Scythe
from sqlalchemy import select, update
from werkzeug.serving import make_server

from tests.desk import open_desk, work
from tests.exchange.common import AWKWARD
from tests.exchange.nodes import FUZHOU, PROVINCE, XIAMEN, join, leads, register
from tests.support import TRAVELS, edit_database, serving, shuying, wait_until
from viewer.collection.identifiers import Identifier
from viewer.collection.institutions import Institution
from viewer.collection.loading import load
from viewer.collection.models import Item
from viewer.exchange.node import oai_client, offering
from viewer.exchange.node.harvest_jobs import HARVEST_QUEUE
from viewer.exchange.node.harvesting import harvest_due
from viewer.exchange.node.records import from_dublin_core
from viewer.messages import Message, Problem

pytestmark = pytest.mark.slow

BOOK = "https://fuzhou.example.org/1"


@contextlib.contextmanager
def running(server):
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_port}"
    finally:
        server.shutdown()
        server.server_close()


@pytest.fixture
def city(tmp_path, node):
    """A city with its own server, under `node`."""
    with (
        open_desk(tmp_path / "city", cdoi_prefix=FUZHOU, cdoi_parent="http://127.0.0.1:9/cdoi/") as opened,
        running(make_server("127.0.0.1", 0, opened.app, threaded=True)) as opened.address,
    ):
        opened.account = join(node, "fz", node_url=f"{opened.address}/cdoi/")
        yield opened


def load_with_one_minted(library, disk):
    """The other books keep the identifiers of their delivery, which are under another prefix."""
    edit_database(disk / "01169000", f"UPDATE book SET cdoi = NULL WHERE book_id = '{TRAVELS}'")
    load(library, [disk])
    with library.reading() as session:
        return session.scalars(select(Item).where(Item.cdoi.startswith(FUZHOU))).one()


def harvest_by_schedule(node):
    with node.library.writing() as session:
        session.execute(update(Institution).values(harvest_tried=datetime.datetime(2020, 1, 1)))
    (harvested,) = harvest_due(node.library)
    return harvested.harvest


def test_a_city_registers_the_province_harvests_and_the_top_node_resolves(tmp_path, disk):
    with contextlib.ExitStack() as held:

        def start(name, *arguments, **settings):
            desk = held.enter_context(open_desk(tmp_path / name, **settings))
            desk.address = held.enter_context(serving(tmp_path / name, *arguments, workers=1, **settings)).address
            return desk

        top = start("top", cdoi_node="on")
        with_worker = ("serve", "--port", 0)
        province = start(
            "province", *with_worker, cdoi_node="on", cdoi_prefix=PROVINCE, cdoi_parent=f"{top.address}/cdoi"
        )
        city = start("city", cdoi_prefix=FUZHOU, cdoi_parent=f"{province.address}/cdoi")
        book = load_with_one_minted(city.library, disk)
        register(join(province, "xm", region="350200"), "7", url="https://xiamen.example.org/7")
        join(province, "fz", prefix=FUZHOU, node_url=city.address)
        join(top, "fj", name="福建省图书馆", region="350000", node_url=province.address)

        # The province's own worker harvests, and the top node's command.
        wait_until(lambda: leads(province.site, book.cdoi) == f"{city.address}/books/{book.id}")
        harvested = shuying(top.library.home, "cdoi", "harvest", cdoi_node="on")
        assert (harvested.returncode, "福建省图书馆：新增" in harvested.output) == (0, True)

        def ends_at(start, cdoi):
            try:
                with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                    f"{start.address}/cdoi/{cdoi}"
                ) as reply:
                    return reply.url
            except urllib.error.HTTPError as error:
                return error.code

        assert leads(top.site, book.cdoi) == f"{city.address}/books/{book.id}"
        assert leads(top.site, f"{XIAMEN}/T1F23.7") == "https://xiamen.example.org/7"
        assert ends_at(top, f"{book.cdoi}.t1") == f"{city.address}/books/{book.id}/read/T00001_00"
        assert top.site.get("/api/cdoi", query_string={"q": book.title}).json["items"][-1]["cdoi"].startswith(FUZHOU)
        # Nobody has these, and no two nodes pass them back and forth.
        for unknown in (
            f"{FUZHOU}/T1F23.none",
            f"{FUZHOU[:-1]}9/T1F23.1",
            f"{XIAMEN}/T1F23.8",
            "108.ndlc.2.1100009031010001/T1F23.1",
        ):
            assert (ends_at(top, unknown), ends_at(city, unknown)) == (404, 404)


def test_changes_and_withdrawals_flow_upwards_and_foreign_prefixes_do_not(node, city, disk, monkeypatch):
    monkeypatch.setattr(offering, "RECORDS_A_REPLY", 3)
    book, cdoi = load_with_one_minted(city.library, disk), f"{FUZHOU}/T1F23.ZM1m5a1"
    details = {
        "author": AWKWARD.replace("\x01", ""),
        "isbn": "978-7-5084-6571-5",
        "record_id": "01",
        "summary": "山\n水",
    }
    register(city.admin, "ZM1", path="identifiers/register", url=f"{BOOK} {BOOK}b", k1="5-7", **details)
    first = harvest_due(node.library)[0].harvest["last"]
    assert (first["refused"], list(first["prefixes"])) == (0, ["108.ndlc.2.4311009031019000"])
    assert harvest_due(node.library) == []

    def records(library):
        with library.reading() as session:
            rows = session.scalars(select(Identifier).where(Identifier.cdoi.startswith(FUZHOU)))
            return {row.cdoi: (row.details, row.covers) for row in rows}

    assert records(node.library) == records(city.library)
    assert node.site.get("/api/cdoi").json["total"] == first["added"]
    assert "收割自下级节点" in node.admin.post("identifiers/amend", cdoi=cdoi, title="改").text
    assert register(city.account, "2").status_code == 403

    with city.library.writing() as session:
        for table in (Identifier, Item):
            session.execute(update(table).values(changed=datetime.datetime(2020, 1, 1)))
    city.admin.post("identifiers/address", cdoi=cdoi, action="DEL", old=BOOK)
    city.admin.post(f"items/{book.id}/withdraw")
    later = harvest_by_schedule(node)["last"]
    assert (later["changed"], later["unchanged"]) == (2, 0)
    assert (leads(node.site, cdoi), leads(node.site, book.cdoi)) == (f"{BOOK}b", 410)
    assert node.site.get("/api/cdoi").json["total"] == first["added"] - 1
    city.admin.post(f"items/{book.id}/restore")
    harvest_by_schedule(node)
    assert leads(node.site, book.cdoi) == f"{city.address}/books/{book.id}"
    city.admin.post(f"items/{book.id}/delete", confirm=book.id)
    harvest_by_schedule(node)
    assert leads(node.site, book.cdoi) == 410

    with Scythe(f"{city.address}/oai/cdoi") as other_harvester:
        headers = {found.identifier.rpartition(":")[2]: found.deleted for found in other_harvester.list_identifiers()}
    assert (len(headers), headers[book.cdoi], headers[cdoi]) == (first["added"] + first["foreign"], True, False)


def test_a_registered_page_and_run_of_a_held_book_resolve_and_are_withdrawn_above(node, city, disk):
    book = load_with_one_minted(city.library, disk)
    for pages in ("T2", "T1-2"):
        register(city.admin, book.cdoi.rpartition(".")[2], book.title, path="identifiers/register", k2=pages)
    parts = [f"{book.cdoi}.t2", f"{book.cdoi}.t1a1"]
    pages = [f"{city.address}/books/{book.id}/read/T0000{number}_00" for number in (2, 1)]
    harvest_due(node.library)
    assert [leads(node.site, part) for part in parts] == pages
    for action, answers in (("withdraw", [410, 410]), ("restore", pages), ("delete", [410, 410])):
        with city.library.writing() as session:
            for table in (Identifier, Item):
                session.execute(update(table).values(changed=datetime.datetime(2020, 1, 1)))
        city.admin.post(f"items/{book.id}/{action}", confirm=book.id)
        harvest_by_schedule(node)
        assert [leads(node.site, part) for part in parts] == answers


def test_a_node_does_not_take_over_what_is_registered_here(node, city):
    node.admin.post(f"institutions/{city.account.key}/node", node_url="", region="")
    for number, title in (("1", "闽都记"), ("2", "三山志")):
        register(city.account, number, title, url=BOOK)
        register(city.admin, number, "闽都记", path="identifiers/register", url=f"{BOOK}0")
    node.admin.post(f"institutions/{city.account.key}/node", node_url=city.address, region="")
    work(node.library, HARVEST_QUEUE)
    assert [leads(node.site, f"{FUZHOU}/T1F23.{number}") for number in "12"] == [f"{BOOK}0", BOOK]
    assert "另一种资源《三山志》" in node.admin.get(f"/staff/institutions/{city.account.key}").text


def reply_with(*records, token=""):
    def record(cdoi, title, address):
        values = f"<dc:title>{title}</dc:title><dc:identifier>{address}</dc:identifier>"
        return (
            f"<record><header><identifier>oai:a:{cdoi}</identifier></header>"
            f'<metadata><dc xmlns:dc="http://purl.org/dc/elements/1.1/">{values}</dc></metadata></record>'
        )

    return (
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><responseDate>2026-01-01T00:00:00Z</responseDate>'
        f"<ListRecords>{''.join(record(*found) for found in records)}<resumptionToken>{token}</resumptionToken>"
        "</ListRecords></OAI-PMH>"
    ).encode()


def test_a_node_that_misbehaves_is_named_and_costs_nothing(node, monkeypatch):
    monkeypatch.setattr(oai_client, "MOST_BYTES", 10_000)
    answers = []

    class Child(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            status, body = answers.pop(0) if len(answers) > 1 else answers[0]
            self.send_response(status)
            self.send_header("Retry-After", "0")
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(body)

    def harvest(*given):
        answers[:] = given
        state = harvest_due(node.library, everything=True)[0].harvest
        return str(Message.from_json(state["failure"])) if state["failure"] else state["last"]

    join(node, "university", name="福州大学图书馆", prefix=f"{FUZHOU[:-6]}020001")
    with running(http.server.HTTPServer(("127.0.0.1", 0), Child)) as address:
        fuzhou = join(node, "fz", node_url=address)
        mixed = reply_with(
            *((f"{prefix}/T1F23.1", "书", BOOK) for prefix in (FUZHOU, FUZHOU, "108.ndlc.2.3501029031010001")),
            *((f"{prefix}/T1F23.1", "书", BOOK) for prefix in (PROVINCE, XIAMEN, f"{FUZHOU[:-6]}020001")),
            (f"{FUZHOU}/T1F23.2", "书", "javascript:alert(1)"),
            (f"{FUZHOU}/T1F23.3", "", BOOK),
            ("nonsense", "书", BOOK),
        )
        tally = harvest((503, b""), (200, mixed))
        assert [tally[name] for name in ("added", "unchanged", "foreign", "refused")] == [2, 1, 3, 3]
        assert "略过了 3 条" in fuzhou.get("/registry/").text
        for answer, said in [
            ((404, b""), "offers no register"),
            ((302, b""), "HTTP 302"),
            ((503, b""), "HTTP 503"),
            ((200, b"<html>hello"), "not OAI-PMH"),
            ((200, b'<!DOCTYPE a [<!ENTITY b "c">]>' + mixed), "not OAI-PMH"),
            ((200, mixed[:-30]), "not OAI-PMH"),
            ((200, b" " * 20_000), "too large"),
            ((200, reply_with(token="again")), "does not come to an end"),
        ]:
            assert said in harvest(answer)
    assert "cannot be reached: nothing answers" in harvest()
    assert "福州市图书馆" in node.admin.get("/staff/").text.partition('class="to-do"')[2].partition("</ol>")[0]
    assert leads(node.site, f"{FUZHOU}/T1F23.1") == BOOK


@given(st.integers(0, 500), st.integers(0, 20), st.binary(max_size=12))
def test_a_spoilt_reply_is_read_or_refused(start, length, put):
    sound = reply_with((f"{FUZHOU}/T1F23.1", "书", BOOK))
    with contextlib.suppress(Problem):
        for name, values in oai_client.read_reply(sound[:start] + put + sound[start + length :]).records:
            record = from_dublin_core(name, values)
            assert record.details["title"]
            assert all(address.lower().startswith("http") for address in record.addresses)
