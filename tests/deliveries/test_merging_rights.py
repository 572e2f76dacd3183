from hypothesis import given
from hypothesis import strategies as st

from viewer.deliveries.rights import Statement, carry_over, judge, merge_statements
from viewer.deliveries.rights.statements import RIGHTS_READING
from viewer.messages import Message

SOURCES = st.sampled_from(["record", "database", "bookinfo:pdf", "workbook:a"])
SAYS = st.sampled_from(["allows", "limits", "silent", "unreadable"])
DISKS = st.dictionaries(SOURCES, SAYS)


def statements(disk):
    return [Statement(source, says, Message("{names}", names=says)) for source, says in disk.items()]


def after(*disks):
    standing = []
    for disk in disks:
        standing = carry_over(standing, statements(disk))
    return {statement.source: statement.says for statement in standing}, merge_statements(standing)


@given(DISKS)
def test_a_limit_wins_and_a_doubt_closes_unless_the_record_states_a_scope(disk):
    is_closed = "limits" in disk.values() or ("unreadable" in disk.values() and disk.get("record") != "allows")
    assert bool(merge_statements(statements(disk)).restriction) == is_closed


@given(DISKS, DISKS)
def test_only_a_source_itself_lifts_its_limit_or_its_doubt(first, second):
    standing, _ = after(first, second)
    for source in first.keys() - second.keys():
        assert standing.get(source, "silent") == first[source]


@given(st.lists(st.dictionaries(SOURCES, st.sampled_from(["silent", "unreadable"])), max_size=4))
def test_no_run_of_silent_or_damaged_disks_opens_a_limited_item(disks):
    assert after({"database": "limits"}, *disks)[1].restriction


@given(DISKS, DISKS)
def test_loading_a_disk_twice_changes_nothing(first, second):
    assert after(first, second, second)[0] == after(first, second)[0]


def test_a_statement_of_an_older_reading_is_judged_again():
    stored = judge("database", [("备注", "仅限馆内")]).to_json() | {"cell": ["书名", "仅限馆内阅览的书目"]}
    assert Statement.from_json(stored).says == "limits"
    assert Statement.from_json(stored | {"reading": RIGHTS_READING - 1}).says == "silent"
