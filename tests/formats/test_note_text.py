import contextlib
import io
import quopri
import zipfile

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


def escaped(text, encoding="gbk"):
    return "".join(f"\\'{byte:02x}" for byte in text.encode(encoding))


@pytest.mark.parametrize(
    ("rtf", "lines"),
    [
        (r"\uc1\u8226?" + escaped(WORDS), ["•" + WORDS]),
        (r"\uc2" + "".join(f"\\u{ord(sign)}{escaped(sign)}" for sign in "仅限") + escaped("馆内"), ["仅限馆内"]),
        (r"\u20165_\u38480_{\uc0\u39302 \u20869 }\u-10174?\u-8265?", ["仅限馆内𠮷"]),
        (r"\ansicpg950 " + escaped("僅限館內", "big5"), ["僅限館內"]),
        (r"{\fonttbl{\f1\fnil\fcharset136 PMingLiU;}}\f1 " + escaped("僅限館內", "big5"), ["僅限館內"]),
        (r"\'83H\'cf" + "\r\n" + r"\'de\'f0^", ["僅限館"]),
        (r"甲\cell 乙\tab 丙" + "\\\n丁", ["甲", "乙 丙", "丁"]),
        (r"{\shp{\*\shpinst{\sp{\sn shapeType}{\sv 202}}{\shptxt 2" + escaped(WORDS) + "}}}", ["2" + WORDS]),
        (r"{\*\shpinst{\sp{\sn gtextUNICODE}{\sv " + escaped(WORDS) + "}}}", [WORDS]),
        (r"甲\par{\*\atnauthor 张三}{\*\annotation not online}{\*\unknown 0a1b}", ["甲", "not online"]),
    ],
    ids=range(10),
)
def test_no_words_of_an_rtf_file_are_lost(rtf, lines):
    assert list(filter(None, note_text(f"{{\\rtf1 {rtf}}}".encode()).splitlines())) == lines


def test_an_rtf_file_that_is_cut_short_is_not_taken_for_the_whole():
    with pytest.raises(Problem, match="cut short"):
        note_text(rb"{\rtf1 first line\par")


def package(parts):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for name, content in ({"word/document.xml": "<w:p><w:t>缺页</w:t></w:p>"} | parts).items():
            archive.writestr(name, content)
    return out.getvalue()


WEB_ARCHIVE = (
    b'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\nContent-Type: text/html\n'
    b"Content-Transfer-Encoding: quoted-printable\n\n%s\n--b--\n" % quopri.encodestring(f"<p>{WORDS}</p>".encode())
)


@pytest.mark.parametrize(
    "data",
    [
        package({"word/afchunk.htm": f"<html><p>{WORDS}"}),
        package({"afchunk.mht": WEB_ARCHIVE}),
        package({"word/afchunk2.docx": package({"word/document.xml": WORDS})}),
        package({"word/diagrams/data1.xml": f"<a:p><a:t>{WORDS}</a:t></a:p>"}),
        package({"word/header1.xml": f"<wp:posOffset>1143000</wp:posOffset><w:t>{WORDS}</w:t>".encode("utf-16")}),
        WEB_ARCHIVE,
        f'<meta charset="utf-8"><div>{WORDS}</div>'.encode(),
    ],
    ids=range(7),
)
def test_all_that_word_shows_is_read(data):
    assert set(note_text(data).split()) - {"缺页"} == {WORDS}
