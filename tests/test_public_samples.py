"""Files that other people made. They are not part of the project: SHUYING_TEST_SAMPLES names their folder."""

import os
from pathlib import Path

import pytest
from PIL import Image

from viewer.deliveries.courses.reading import read_subtitles
from viewer.formats.cnmarc import read_records
from viewer.formats.tables import read_tables
from viewer.formats.word import read_word
from viewer.formats.workbooks import read_sheets
from viewer.media.direction import reads_vertically
from viewer.media.scans import probe, render

SAMPLES = Path(os.environ.get("SHUYING_TEST_SAMPLES", "absent"))
pytestmark = pytest.mark.skipif(not SAMPLES.is_dir(), reason="no public samples here")


@pytest.mark.parametrize(
    ("name", "count", "cue", "start", "words"),
    [
        ("gbk", 3, 2, 4500, "还有更多的中文"),
        ("zh-clean-13", 60, 2, None, "（贴纸弹出）"),
        ("zh-missing-blank-line-14", 61, 59, None, "当碰到新问题时, 来解决问题."),
        ("zh-missing-blank-line-15", 72, 64, None, "大多数模型都获得了目前最先进的结果"),
        *(
            (name, 3, 1, 0, "This is the first")
            for name in ("utf16le", "utf16be", "with_byte_order_mark", "missing_sequence")
        ),
        ("no_hours_and_millis", 3, 2, 2000, "This is the second"),
        ("with_tags", 14, 6, 15567, "This is a lines."),
        ("missing_timecode", 2, 2, 7204567, "This is the third"),
    ],
)
def test_subtitles(name, count, cue, start, words):
    found = read_subtitles(SAMPLES / "srt" / f"{name}.srt")
    assert (len(found.cues), found.unreadable) == (count, [6, 14, 18] if name == "missing_timecode" else [])
    assert found.cues[cue - 1].text.startswith(words)
    assert start in (None, found.cues[cue - 1].start_ms)


@pytest.mark.parametrize(
    ("name", "count", "code", "value"),
    [
        ("cnmarc-gbk.iso", 10, "f", "国家统计局编"),
        ("cnmarc-utf8.iso", 10, "f", "国家统计局编"),
        ("unimarc-bnf-utf8.mrc", 6, "b", "Texte imprimé"),
    ],
)
def test_records(name, count, code, value):
    found = read_records((SAMPLES / "marc" / name).read_bytes())
    assert (len(found.records), found.unreadable, found.records[0].first("200", code)) == (count, [], value)


def test_databases_and_workbooks():
    assert len(read_tables(SAMPLES / "mdb/overflowTestV2000.mdb", ["table1"])["table1"]) == 7
    assert {"128512", "a😀a"} <= {
        v for row in read_tables(SAMPLES / "mdb/testEmoticonsV2010.accdb", ["data"])["data"] for v in row.values()
    }
    assert read_sheets((SAMPLES / "doc/chinese-provinces.xls").read_bytes())["provinces"][1][1] == "安徽省"


@pytest.mark.parametrize(
    ("name", "pictures", "words"),
    [("61490.doc", 0, "居中的大标题"), ("two_images.doc", 2, "<img"), ("VariousPictures.docx", 5, "<img")],
)
def test_word(name, pictures, words):
    document = read_word((SAMPLES / "doc" / name).read_bytes())
    assert (len(document.pictures), words in document.html) == (pictures, True)


@pytest.mark.parametrize("name", ["v01_024.jpg", "v01_025.jpg", "siku-mulu-1.png", "qizheng-tuibu-110.png"])
def test_woodblock_pages_read_vertically(name):
    with Image.open(SAMPLES / "scans" / name) as page:
        assert reads_vertically([page])


@pytest.mark.parametrize(
    ("name", "size"), [("pike-jp2", (120, 44)), ("pike-flate-jp2", (120, 44)), ("lichtenstein", (512, 512))]
)
def test_scans(name, size):
    data = (SAMPLES / "scans" / f"{name}.pdf").read_bytes()
    assert (probe(data).width, probe(data).height) == render(data, "full").size == size
