import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.own import write_docx
from viewer.formats.note_text import note_text
from viewer.messages import Problem

WORDS = "仅限馆内使用"


def test_a_word_file_gives_its_header_too(tmp_path):
    file = write_docx(tmp_path / "a.docx", "第一行", "甲 & 乙", header=WORDS)
    assert sorted(filter(None, note_text(file.read_bytes()).splitlines())) == sorted(["第一行", "甲 & 乙", WORDS])


@pytest.mark.parametrize(
    "data",
    [
        WORDS.encode("gb18030"),
        WORDS.encode("utf-16"),
        "<html><style>p { color: red }</style><p>仅限<b>馆内</b>使用</p>".encode(),
        (r"{\rtf1{\fonttbl{\f0 SimSun;}}" + "".join(f"\\'{byte:x}" for byte in WORDS.encode("gbk")) + "}").encode(),
        (r"{\rtf1{\*\generator WPS}" + "".join(f"\\u{ord(sign) - 65536}?" for sign in WORDS) + "}").encode(),
    ],
    ids=range(5),
)
def test_it_goes_by_the_content(data):
    assert note_text(data).strip() == WORDS


@given(st.sampled_from([b"{\\rtf", b"PK\3\4", b"<html>", b""]), st.text("\\{}u'0189-af<>/ 馆", max_size=60))
def test_any_bytes_give_text_that_can_be_stored_or_a_problem(start, rest):
    with contextlib.suppress(Problem):
        text = note_text(start + rest.encode())
        assert text.encode().decode() == text
