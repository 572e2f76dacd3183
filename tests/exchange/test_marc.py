import io
import shutil
import subprocess

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.exchange.common import AWKWARD, DELIVERED, SITE, tree_of
from tests.support import COURSE, GAZETTEER, POEMS, RESTRICTED, TRAVELS, on_sqlite, shuying
from viewer.collection.loading import load
from viewer.collection.staff import items
from viewer.formats.cnmarc import Field, Record, read_records
from viewer.formats.marc_writing import to_iso2709, to_marcxml, well_formed
from viewer.formats.xml import document


@pytest.fixture
def corrected(desk, root, tree):
    load(desk.library, [root, tree])
    items.correct(desk.library, "test", GAZETTEER, {"title": [AWKWARD], "summary": ["𠮷" * 6000], "date": ["1999"]})
    items.correct(desk.library, "test", TRAVELS, {"rights": "library"})
    items.set_withdrawn(desk.library, "test", POEMS, True)
    return desk


def test_records_say_what_the_library_now_says(corrected):
    data = corrected.admin.get("/staff/union/export/utf-8").data
    records = {record["001"].data: record for record in pymarc.MARCReader(io.BytesIO(data), force_utf8=True)}
    assert (len(records), POEMS in records) == (8, False)
    book = records[GAZETTEER]
    assert (book["200"]["a"], book["210"]["d"], book["100"]["a"][8:13]) == (
        AWKWARD.replace("\x01", " "),
        "1999",
        "d1999",
    )
    assert "".join(found["a"] for found in book.get_fields("330")) == "𠮷" * 6000
    assert (records[COURSE]["856"]["u"], records[COURSE]["856"]["9"]) == (
        f"{SITE}/courses/{COURSE}",
        f"{DELIVERED}/T7F9.{COURSE}",
    )
    assert len(records[COURSE].get_fields("327")) == 3
    for restricted in (TRAVELS, RESTRICTED):
        assert [
            "互联网" in found["a"] for found in records[restricted].get_fields("310") if "授权范围" in found["a"]
        ] == [False]


@on_sqlite
@pytest.mark.skipif(not shutil.which("yaz-marcdump"), reason="needs Debian's yaz")
@pytest.mark.parametrize(("name", "encoding"), [("a.iso", "utf-8"), ("a.iso", "gb18030"), ("a.xml", "utf-8")])
def test_yaz_reads_the_export_without_a_warning(corrected, tmp_path, name, encoding):
    file = tmp_path / name
    assert (
        shuying(corrected.library.home, "export", "marc", file, "--encoding", encoding, public_url=SITE).returncode == 0
    )
    form = ["-i", "marcxml"] if name == "a.xml" else ["-f", encoding, "-t", "utf-8"]
    dumped = subprocess.run(["yaz-marcdump", *form, file], capture_output=True, encoding="utf-8", check=True)
    assert (dumped.stderr, [line for line in dumped.stdout.splitlines() if line.startswith(("(", "<!--"))]) == ("", [])
    assert (dumped.stdout.count(f"$u {SITE}/"), "𠮷" * 2400 in dumped.stdout) == (8, True)


def test_a_book_with_no_record_gets_one(desk, root):
    (root / "01169000.iso").unlink()
    load(desk.library, [root])
    record = read_records(desk.admin.get("/staff/union/export/gb18030").data).records[0]
    assert {"001", "100", "101", "200", "210", "690", "801", "856"} <= {found.tag for found in record.fields}
    assert (record.first("200"), len(record.first("100")), record.first("100")[26:30]) == ("清溪镇志", 36, "0121")


text = st.text(max_size=8)


@given(
    text,
    st.lists(
        st.builds(
            Field,
            st.sampled_from(["001", "200", "x1", "330"]),
            text,
            st.lists(st.tuples(st.sampled_from("a9甲"), text)),
        )
    ),
)
def test_any_delivered_record_can_be_written(leader, fields):
    record = well_formed(Record(leader, [Field("001", "1", []), *fields]))
    (read,) = pymarc.MARCReader(io.BytesIO(to_iso2709(record)), force_utf8=True)
    values = [value for found in record.fields for _, value in found.subfields]
    assert [part.value for found in read.fields for part in found.subfields] == values
    assert [part.text for part in tree_of(document(to_marcxml(record))).iter("subfield")] == values
