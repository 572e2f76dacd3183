import pytest

from viewer.formats.note_text import note_text
from viewer.formats.subtitle_formats import parse_subtitles
from viewer.formats.workbooks import read_sheets


@pytest.mark.parametrize(
    "read",
    [
        lambda text: note_text(f"<html>{text}".encode()),
        lambda text: parse_subtitles(f"WEBVTT\n\n00:01.000 --> 00:02.000\n{text}").cues[0].text,
        lambda text: read_sheets(f"<html><table><tr><td>{text}</table>".encode())["1"][0][0],
    ],
    ids=["note", "subtitles", "workbook"],
)
def test_a_reference_to_no_character_is_garbled_and_the_rest_is_read(read):
    assert read(f"&#39302;&#{'9' * 5000};内") == "馆\ufffd内"
