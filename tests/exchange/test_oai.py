import datetime
import json
import re

import pytest
from oaipmh_scythe import Scythe
from sqlalchemy import update

from tests.exchange.common import AWKWARD, SITE, tree_of
from tests.support import COURSE, GAZETTEER, POEMS, RESTRICTED, TRAVELS, serving
from viewer.collection.loading import load
from viewer.collection.models import PUBLISHED, Book, Item
from viewer.collection.staff import items
from viewer.web.exchange import discovery

LEAD = "oai:books.example.org:"


def ask(site, query):
    reply = site.get(f"/oai?{query}")
    assert (reply.status_code, reply.mimetype) == (200, "text/xml")
    return tree_of(reply.data)


def listed(site, query):
    root = ask(site, f"verb=ListIdentifiers&metadataPrefix=oai_dc&{query}")
    return {found.findtext("identifier").rpartition(":")[2]: found.get("status") for found in root.iter("header")}


def test_a_harvester_takes_the_whole_collection(desk, root, tree):
    load(desk.library, [root, tree])
    with desk.library.writing() as session:
        session.add_all(
            Book(
                id=f"b{n}",
                state=PUBLISHED,
                title="书",
                sort_title="",
                extent=1,
                description={"title": ["书"]},
                sources={},
                fingerprint="",
            )
            for n in range(230)
        )
    items.correct(desk.library, "test", GAZETTEER, {"title": [AWKWARD]})
    items.set_withdrawn(desk.library, "test", POEMS, True)
    items.delete_item(desk.library, "test", TRAVELS)
    with serving(desk.library.home, public_url=SITE) as server, Scythe(f"{server.address}/oai") as harvester:
        assert harvester.identify().deletedRecord == "persistent"
        assert {"book", "book:K", "course"} <= {found.setSpec for found in harvester.list_sets()}
        for form in harvester.list_metadata_formats():
            harvested = list(harvester.list_records(metadata_prefix=form.metadataPrefix))
            records = {record.header.identifier.removeprefix(LEAD): record for record in harvested}
            assert len(records) == len(harvested) == 239
            assert {name for name, record in records.items() if record.deleted} == {POEMS, TRAVELS}
        assert len(list(harvester.list_identifiers(set_="book"))) == 237
        book = harvester.get_record(LEAD + GAZETTEER).metadata
        assert (book["title"][0], book["identifier"][0]) == (AWKWARD.replace("\x01", " "), f"{SITE}/books/{GAZETTEER}")
        assert harvester.get_record(LEAD + RESTRICTED).metadata["rights"] == ["仅限馆内使用"]


def test_dates_select_what_changed(desk, root):
    load(desk.library, [root])
    with desk.library.writing() as session:
        session.execute(update(Item).values(changed=datetime.datetime(2020, 5, 1, 12, 0, 0, 500)))
    assert len(listed(desk.site, "from=2020-05-01&until=2020-05-01")) == 7
    assert len(listed(desk.site, "from=2020-05-01T12:00:00Z&until=2020-05-01T12:00:00Z")) == 7
    assert listed(desk.site, "from=2020-05-01T12:00:01Z") == listed(desk.site, "until=2020-04-30") == {}
    items.delete_item(desk.library, "test", POEMS)
    items.correct(desk.library, "test", GAZETTEER, {"author": "某"})
    assert listed(desk.site, "from=2020-05-02") == {POEMS: "deleted", GAZETTEER: None}
    load(desk.library, [root])
    assert listed(desk.site, "from=2020-05-02") == {POEMS: None, GAZETTEER: None}


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("", "badVerb"),
        ("verb=identify", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&%3C=1", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=GetRecord&metadataPrefix=oai_dc", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&set=a&set=b", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&resumptionToken=x", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&from=2020-02-30", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&from=2020-01-02&until=2020-01-01", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&from=2020-01-01&until=2020-01-02T00:00:00Z", "badArgument"),
        *(
            (f"verb=ListRecords&resumptionToken={token}", "badResumptionToken")
            for token in ("x", "%00", "中", "WzEsMiwzXQ", "")
        ),
        ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
        ("verb=ListRecords&metadataPrefix=mods", "cannotDisseminateFormat"),
        (f"verb=GetRecord&metadataPrefix=mods&identifier=oai:localhost:{GAZETTEER}", "cannotDisseminateFormat"),
        ("verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:localhost:%00", "idDoesNotExist"),
        (f"verb=ListMetadataFormats&identifier={GAZETTEER}", "idDoesNotExist"),
        ("verb=ListRecords&metadataPrefix=oai_dc&set=maps", "noRecordsMatch"),
    ],
)
def test_errors(stocked, query, code):
    root = ask(stocked, query)
    assert root.find("error").get("code") == code
    assert bool(root.find("request").attrib) == (code not in ("badVerb", "badArgument"))


def test_a_form_may_be_posted(stocked):
    assert tree_of(stocked.post("/oai", data={"verb": "Identify"}).data).findtext("Identify/protocolVersion") == "2.0"


def test_the_sitemap_lists_what_is_published(desk, root, monkeypatch):
    load(desk.library, [root])
    items.set_withdrawn(desk.library, "test", POEMS, True)

    def places(address):
        return [found.text for found in tree_of(desk.site.get(address.removeprefix(SITE)).data).iter("loc")]

    whole = places(re.search(r"Sitemap: (\S+)", desk.site.get("/robots.txt").text)[1])
    assert sum("/books/" in address for address in whole) == 6
    assert {desk.site.get(address.removeprefix(SITE)).status_code for address in whole} == {200}
    monkeypatch.setattr(discovery, "ITEMS_A_SITEMAP", 4)
    assert [address for part in places("/sitemap.xml") for address in places(part)] == whole


def test_item_pages_describe_themselves(desk, root, tree):
    load(desk.library, [root, tree])
    items.correct(desk.library, "test", GAZETTEER, {"title": [AWKWARD]})
    for path, kind, title in ((f"/books/{GAZETTEER}", "Book", AWKWARD), (f"/courses/{COURSE}", "Course", None)):
        page = desk.site.get(path).text
        data = json.loads(re.search(r'ld\+json">(.*?)</script>', page)[1])
        assert (data["@type"], data["url"], data["name"]) == (kind, SITE + path, title or data["name"])
        assert f'<meta property="og:image" content="{SITE}/covers/' in page
        assert "<b>" not in page
