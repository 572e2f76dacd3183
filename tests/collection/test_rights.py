import pytest

from tests.support import GAZETTEER, RESTRICTED, edit_database, rules
from viewer.collection.loading import load
from viewer.collection.rights import is_inside
from viewer.settings import read_settings


def restricted(report):
    return [key for key, outcome in report.outcomes.items() if outcome.restriction]


def rewrite(root, old, new):
    records = root / "01169000.iso"
    records.write_bytes(records.read_bytes().replace(old.encode(), new.encode()))


def test_the_summary_says_why(disk, library):
    report = load(library, [disk])
    assert restricted(report) == [RESTRICTED]
    assert "馆内局域网使用" in str(report.outcomes[RESTRICTED].restriction)


def test_no_statement_is_public(disk, root, library):
    (root / "01169000.iso").unlink()
    report = load(library, [disk])
    assert (restricted(report), rules(report, GAZETTEER)) == ([], ["record-missing"])


def test_an_unreadable_record_restricts_only_its_own_book(disk, root, library):
    records = root / "01169000.iso"
    records.write_bytes(b"x" * 60 + records.read_bytes()[60:])
    report = load(library, [disk])
    assert (restricted(report), rules(report)) == ([GAZETTEER, RESTRICTED], ["marc-unreadable"])


def test_a_limited_record_that_matches_nothing_restricts_the_book_that_has_none(disk, root, library):
    edit_database(root, f"UPDATE book SET record_id = 'mistyped', book_name = '老子' WHERE book_id = '{RESTRICTED}'")
    assert restricted(load(library, [disk])) == [RESTRICTED]


def test_a_note_in_bookinfo_counts(disk, root, library):
    with (root / "PDF" / GAZETTEER / "bookinfo.txt").open("a", encoding="utf-8") as note:
        note.write("附注：授权范围：不得在互联网使用\n")
    assert restricted(load(library, [disk])) == [GAZETTEER, RESTRICTED]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("附注：授权范#：本市", [GAZETTEER, RESTRICTED]),
        ("授权范#：本市", [GAZETTEER, RESTRICTED]),
        ("pub_house=清溪#", [RESTRICTED]),
    ],
)
def test_a_broken_byte_in_bookinfo_restricts_where_it_may_hide_a_limit(disk, root, library, line, expected):
    with (root / "PDF" / GAZETTEER / "bookinfo.txt").open("ab") as note:
        note.write(line.encode().replace(b"#", b"\xff"))
    assert restricted(load(library, [disk])) == expected


def test_a_disk_that_is_silent_never_widens_rights(disk, root, library):
    load(library, [disk])
    rewrite(root, "授权范围：馆内局域网使用", "据通行本排印")
    report = load(library, [disk])
    assert (restricted(report), rules(report)) == ([RESTRICTED], ["rights-kept"])
    (root / "01169000.iso").unlink()
    assert restricted(load(library, [disk])) == [RESTRICTED]


def test_a_corrected_catalogue_may_come_alone(disk, root, library, tmp_path):
    (tmp_path / "alone").mkdir()
    (tmp_path / "alone/01169000.iso").write_bytes(
        (root / "01169000.iso").read_bytes().replace("互联网".encode(), "局域网".encode())
    )
    assert rules(load(library, [tmp_path / "alone"])) == ["marc-alone"]
    load(library, [disk])
    assert len(restricted(load(library, [tmp_path / "alone"]))) == 7


def test_a_new_permission_widens_rights_and_says_so(disk, root, library):
    load(library, [disk])
    rewrite(root, "馆内局域网", "互联网")
    report = load(library, [disk])
    assert (restricted(report), rules(report, RESTRICTED)) == ([], ["remark-outweighed", "rights-widened"])


@pytest.mark.parametrize(
    ("networks", "proxies", "peer", "headers", "inside"),
    [
        ("10.1.0.0/16", 0, "10.1.2.3", {}, True),
        ("10.1.0.0/16", 0, "::ffff:10.1.2.3", {}, True),
        ("10.1.0.0/16，fd00::/8", 0, "fd00::1", {}, True),
        ("", 0, "127.0.0.1", {}, False),
        ("10.1.0.0/16", 0, "10.2.0.1", {"X-Forwarded-For": "10.1.2.3"}, False),
        ("10.1.0.0/16", 0, "10.1.2.3", {"X-Forwarded-For": "10.1.2.3"}, False),
        ("10.1.0.0/16", 0, "10.1.2.3", {"Forwarded": "for=10.1.2.3"}, False),
        ("10.1.0.0/16", 1, "127.0.0.1", {"X-Forwarded-For": "192.0.2.9, 10.1.2.3"}, False),
        ("10.1.0.0/16", 1, "10.1.0.1", {"X-Forwarded-For": "10.1.2.3, 192.0.2.9"}, False),
        ("10.1.0.0/16", 1, "10.1.0.1", {}, False),
        ("10.1.0.0/16", 2, "10.1.0.1", {"X-Forwarded-For": "10.1.2.3"}, False),
        ("10.1.0.0/16", 1, "10.1.0.1", {"X-Forwarded-For": "unknown"}, False),
    ],
)
def test_who_is_inside(networks, proxies, peer, headers, inside, tmp_path):
    settings = read_settings(
        {"SHUYING_HOME": str(tmp_path), "SHUYING_LIBRARY_NETWORKS": networks, "SHUYING_TRUSTED_PROXIES": str(proxies)}
    )
    assert is_inside(settings, peer, headers) is inside
