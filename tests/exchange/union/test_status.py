"""What the desk says of an item is what the centre holds."""

import contextlib
import dataclasses
import random
import re

import pytest
from sqlalchemy import text

from tests.exchange.centre import FIRST, MEMBER, running_centre
from tests.support import GAZETTEER, POEMS, TRAVELS, VOLUME_1, VOLUME_2, shuying
from viewer.collection import migrations
from viewer.collection.listing import find_item
from viewer.collection.loading import load
from viewer.collection.staff import items
from viewer.exchange.union import sending
from viewer.exchange.union.ledger import Ledger, centre_key
from viewer.exchange.union.plan import standing, steps_for
from viewer.exchange.union.status import Settled, line_of
from viewer.formats.cnmarc import read_records
from viewer.formats.marc_writing import field, to_iso2709
from viewer.messages import Problem

CURRENT, LOCKED = "已是最新", "92:记录由另一用户锁定"
NLC_1, NLC_2 = "UCS01004942195", "UCS01004942196"
SET = (VOLUME_1, VOLUME_2)


def shown(desk, item_id):
    """Gives the last cell of the item's row."""
    desk.app.extensions["library"].settings = desk.library.settings
    page = desk.admin.get(f"/staff/union?q={item_id}").text
    return " ".join(re.sub("<[^>]+>", " ", page.rpartition('<td class="clause">')[2].partition("</td>")[0]).split())


def test_a_sets_record_follows_its_first_published_volume(desk, centre, send):
    send(VOLUME_1)
    items.set_withdrawn(desk.library, "test", VOLUME_1, True)
    assert [CURRENT in shown(desk, volume) for volume in SET] == [False, False]
    assert (send(VOLUME_1), centre.records[FIRST]["856"][0]["u"].endswith(VOLUME_2)) == (["doc U", "hol U"], True)
    assert [shown(desk, volume) for volume in SET] == ["未列入馆藏", CURRENT]
    items.delete_item(desk.library, "test", VOLUME_1)
    items.correct(desk.library, "test", VOLUME_2, {"summary": ["新提要"]})
    assert (send(VOLUME_2), centre.records[FIRST]["330"]) == (["doc U"], [{"a": "新提要"}])


def test_no_second_record_is_made_when_the_volume_that_sent_the_first_is_deleted(desk, centre, send):
    send(VOLUME_1)
    items.delete_item(desk.library, "test", VOLUME_1)
    assert (send(VOLUME_2), list(centre.records)) == (["doc U", "hol U"], [FIRST])


def test_a_refused_holding_is_shown_on_every_volume_and_tried_once(desk, centre, send):
    sending.settle(desk.library, "test", VOLUME_2, f"A100000NLC {NLC_1}")
    centre.faults = [LOCKED]
    assert send(*SET) == ["hol U"]
    assert ["锁定" in shown(desk, volume) for volume in SET] == [True, True]
    send(VOLUME_2)
    assert [shown(desk, volume) for volume in SET] == ["馆藏已登记"] * 2


def test_a_corrected_number_moves_the_holding_and_ours_is_kept_up_again(desk, centre, send):
    send(*SET)
    sending.settle(desk.library, "test", VOLUME_2, f"A100000NLC {NLC_1}")
    assert CURRENT not in shown(desk, VOLUME_1)
    assert (send(VOLUME_1), list(centre.holdings)) == (["hol U", "hol D"], [NLC_1])
    items.correct(desk.library, "test", VOLUME_1, {"summary": ["新提要"]})
    sending.settle(desk.library, "test", VOLUME_1, f"{MEMBER} {FIRST}")
    assert (send(VOLUME_1), list(centre.holdings)) == (["doc U", "hol U", "hol D"], [FIRST])


def test_a_number_that_a_later_disk_corrects_moves_the_holding(desk, centre, send, root):
    first, *others = read_records((root / "01169000.iso").read_bytes()).records
    for control in (NLC_1, NLC_2):
        numbered = type(first)(first.leader, [*first.fields, field("049", a="A100000NLC", b=control)])
        (root / "01169000.iso").write_bytes(b"".join(map(to_iso2709, [numbered, *others])))
        load(desk.library, [root])
        send(GAZETTEER)
        assert list(centre.holdings) == [control]


def test_a_mistyped_number_never_overwrites_another_book_of_ours(desk, centre, send):
    send(GAZETTEER)
    centre.faults = ["lose"]
    send(POEMS)
    sending.settle(desk.library, "test", POEMS, f"{MEMBER} {FIRST}")
    assert "doc U" not in send(POEMS, GAZETTEER)
    sending.settle(desk.library, "test", POEMS, f"{MEMBER} UCS01000000002")
    send(POEMS, GAZETTEER)
    assert [holding["n"] for holding in centre.holdings.values()] == [GAZETTEER, POEMS]
    assert (shown(desk, GAZETTEER), shown(desk, POEMS)) == (CURRENT, CURRENT)


def test_a_record_that_is_gone_is_created_again_and_a_holding_that_is_gone_can_be_dismissed(desk, centre, send):
    send(GAZETTEER)
    centre.records.clear()
    items.correct(desk.library, "test", GAZETTEER, {"summary": ["新提要"]})
    assert send(GAZETTEER) == ["doc U"]
    sending.settle(desk.library, "test", GAZETTEER, None)
    assert send(GAZETTEER) == ["doc N"]
    items.set_withdrawn(desk.library, "test", GAZETTEER, True)
    centre.faults = ["21:获取上传记录数据出错"]
    send(GAZETTEER)
    assert 'name="no_holding"' in desk.admin.get(f"/staff/union/items/{GAZETTEER}").text
    desk.admin.post(f"union/items/{GAZETTEER}", no_holding="1")
    assert (send(GAZETTEER), shown(desk, GAZETTEER)) == ([], "未列入馆藏")


def test_a_stop_between_a_request_and_its_answer_leaves_the_item_waiting(desk, send, monkeypatch):
    def send_and_stop(*arguments, real=sending.centre.send):
        real(*arguments)
        raise KeyboardInterrupt

    send(GAZETTEER)
    items.set_withdrawn(desk.library, "test", GAZETTEER, True)
    monkeypatch.setattr(sending.centre, "send", send_and_stop)
    with pytest.raises(KeyboardInterrupt):
        send(GAZETTEER)
    items.set_withdrawn(desk.library, "test", GAZETTEER, False)
    assert CURRENT not in shown(desk, GAZETTEER)


def test_each_centre_and_member_has_its_own_numbers(desk, centre, send):
    send(GAZETTEER)
    test_server = desk.library.settings
    with running_centre() as live:
        send(POEMS, union_url=live.settings["union_url"])
        assert shown(desk, GAZETTEER) == "新建书目"
        items.correct(desk.library, "test", GAZETTEER, {"summary": ["新提要"]})
        send(GAZETTEER)
        assert (live.requests, live.holdings[FIRST]["n"]) == (["doc N"] * 2, POEMS)
    assert send(GAZETTEER, union_url=f"{test_server.union_url}/X") == ["doc U"]
    assert centre_key(dataclasses.replace(test_server, union_user="HBT12002")) == centre_key(test_server)
    assert send(GAZETTEER, union_member="A350000FJT") == ["doc N"]


def test_staff_can_say_that_a_new_address_is_the_same_centre(desk, centre, send):
    send(GAZETTEER)
    key, address = centre_key(desk.library.settings), desk.library.settings.union_url
    desk.library.settings = dataclasses.replace(
        desk.library.settings, union_url=address.replace("127.0.0.1", "localhost")
    )
    assert (shown(desk, GAZETTEER), FIRST in desk.admin.get("/staff/union").text) == ("新建书目", True)
    desk.admin.post("union/earlier", centre=key, answer="here")
    assert (shown(desk, GAZETTEER), send(GAZETTEER)) == (CURRENT, [])


@pytest.mark.parametrize("where", ["here", "elsewhere"])
def test_an_earlier_releases_records_wait_until_staff_say_where_they_went(desk, centre, send, where):
    send(GAZETTEER, VOLUME_1)
    with desk.library.writing() as session:
        rows = [standing(session, item_id) for item_id in (GAZETTEER, VOLUME_1)]
        assert steps_for(session, desk.library.settings, rows[0]) == []
        for statement in (
            "DROP TABLE union_acknowledgements",
            "DROP TABLE union_records",
            "CREATE TABLE union_records (item_id TEXT PRIMARY KEY, origin TEXT, control TEXT, record_digest TEXT, "
            "holding_digest TEXT, unanswered BOOLEAN, failure JSON)",
            *(
                f"INSERT INTO union_records VALUES ('{row.item_id}', '{row.origin}', '{row.control}', "
                f"'{row.record_digest.split()[0]}', '{row.holding_digest}', false, NULL)"
                for row in rows
            ),
            f"INSERT INTO union_records (item_id, unanswered) VALUES ('{POEMS}', true), ('{TRAVELS}', false)",
            "UPDATE alembic_version SET version_num = '0013'",
        ):
            session.execute(text(statement))
    migrations.upgrade(desk.library.engine, "0014")
    with desk.library.writing() as session:
        session.execute(text(f"UPDATE alembic_version SET version_num = '{migrations.known_revisions()[-1]}'"))
    with pytest.raises(Problem, match="which centre"):
        send()
    page = desk.admin.get("/staff/union").text
    assert (CURRENT in page, "旧版本" in page) == (False, True)
    if where == "here":
        settings = centre.settings | {"public_url": desk.library.settings.public_url}
        assert shuying(desk.library.home, "union", "earlier", where, **settings).returncode == 0
    else:
        desk.admin.post("union/earlier", centre="", answer=where)
    expected = ([], 1) if where == "here" else (["doc N"] * 3, 0)
    assert (send(GAZETTEER, VOLUME_2, POEMS), len(send.said)) == expected


def test_an_error_goes_when_its_cause_has(desk, centre, send):
    centre.faults = ["31:质量核查未通过"]
    send(GAZETTEER)
    assert "质量核查" in shown(desk, GAZETTEER)
    items.correct(desk.library, "test", GAZETTEER, {"isbn": ["978-7-5084-6571-5"]})
    assert shown(desk, GAZETTEER) == "新建书目"
    # Of the service: another item is answered, or the setting is put right.
    centre.faults = ["06:库无法访问"]
    send(GAZETTEER)
    assert "库无法访问" in shown(desk, GAZETTEER)
    send(POEMS)
    assert shown(desk, GAZETTEER) == "新建书目"
    send(GAZETTEER, union_key="wrong")
    assert "验证码" in shown(desk, GAZETTEER)
    send(POEMS, union_key=centre.settings["union_key"])
    assert shown(desk, GAZETTEER) == "新建书目"
    # What was refused no longer needs sending.
    items.set_withdrawn(desk.library, "test", POEMS, True)
    centre.faults = [LOCKED]
    send(POEMS)
    items.set_withdrawn(desk.library, "test", POEMS, False)
    assert shown(desk, POEMS) == CURRENT


class Trial:
    """Does random things to a library, and judges what it says by the stand-ins' contents alone."""

    WORKS = ((GAZETTEER,), (POEMS,), SET)

    def __init__(self, library, centres, seed):
        self.library, self.centres, self.random = library, centres, random.Random(seed)
        self.published = {item_id for work in self.WORKS for item_id in work}
        self.deleted, self.count = set(), 0
        self.switch()

    def switch(self):
        self.centre = self.random.choice(self.centres)
        self.library.settings = dataclasses.replace(self.library.settings, **self.centre.settings)

    def lines(self):
        with self.library.reading() as session:
            ledger = Ledger(session, centre_key(self.library.settings))
            listed = [i for work in self.WORKS for i in work if ledger.item(i) or ledger.row(i)]
            return {item_id: line_of(ledger, self.library.settings, item_id) for item_id in listed}

    def send(self, *ids):
        with contextlib.suppress(Problem):  # For an item that is neither published nor known to this centre.
            list(sending.send_changes(self.library, "test", ids))
        self.centre.faults.clear()

    def created_for(self, work):
        return [control for control, fields in self.centre.records.items() if fields["049"][0]["c"] in work]

    def look_up_lost_answers(self):
        lines = self.lines()
        for work in self.WORKS:
            for item_id in (item_id for item_id in work if item_id in lines and lines[item_id].sent.unanswered):
                found = self.created_for(work)
                sending.settle(self.library, "test", item_id, f"{MEMBER} {found[-1]}" if found else None)

    def act(self):
        work = self.random.choice([*self.WORKS, SET])
        item_id, self.count = self.random.choice(work), self.count + 1
        action = self.random.choices(
            ["send", "correct", "withdraw", "number", "switch", "look", "delete"], [9, 3, 4, 2, 1, 2, 0.3]
        )[0]
        if action == "send":
            self.centre.faults = self.random.choices([None, "lose", LOCKED, "06:库无法访问"], [6, 1, 1, 1], k=3)
            self.send(item_id)
        elif action == "switch":
            self.switch()
        elif action == "look":
            self.look_up_lost_answers()
        elif item_id in self.deleted:
            return
        elif action == "correct":
            items.correct(self.library, "test", item_id, {"summary": [f"提要{self.count}"]})
        elif action == "withdraw":
            items.set_withdrawn(self.library, "test", item_id, item_id in self.published)
            self.published ^= {item_id}
        elif action == "delete":
            items.delete_item(self.library, "test", item_id)
            self.published.discard(item_id)
            self.deleted.add(item_id)
        else:
            self.look_up_lost_answers()
            others = [f"A100000NLC UCS010049{self.WORKS.index(work)}000{n}" for n in (1, 2)]
            ours = [f"{MEMBER} {control}" for control in self.created_for(work)]
            sending.settle(self.library, "test", item_id, self.random.choice([*others, *ours]))

    def check(self):
        lines = self.lines()
        for work in self.WORKS:
            assert len(self.created_for(work)) <= 1
            out = [item_id for item_id in work if item_id in self.published]
            held = {control: found for control, found in self.centre.holdings.items() if found["n"] in work}
            for line in (lines[item_id] for item_id in work if item_id in lines and lines[item_id].settled):
                assert not line.trouble
                assert list(held) == ([line.sent.control] if out else [])
                if out:
                    volumes = "v." + "-".join(str(SET.index(volume) + 1) for volume in out) if work == SET else None
                    assert (held[line.sent.control]["n"], held[line.sent.control].get("i")) == (out[0], volumes)
                if line.settled is Settled.RECORD:
                    self.check_record(self.centre.records[line.sent.control], out[0])

    def check_record(self, fields, item_id):
        with self.library.reading() as session:
            summary = find_item(session, item_id).description.get("summary", [])
        assert fields["856"][0]["u"].endswith(item_id)
        assert [note["a"] for note in fields.get("330", [])] == summary


@pytest.mark.parametrize("seed", range(3))
def test_random_sequences_never_make_the_desk_say_what_is_not_so(desk, centre, seed):
    with running_centre() as live:
        trial = Trial(desk.library, [centre, live], seed)
        for _ in range(60):
            trial.act()
            trial.check()
        trial.look_up_lost_answers()
        for work in trial.WORKS:
            for item_id in work:
                trial.send(item_id)
        trial.check()
        assert all(line.settled for line in trial.lines().values())
