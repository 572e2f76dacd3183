import pytest
from hypothesis import given
from hypothesis import strategies as st

from viewer.formats.subtitles import Cue, parse_srt, to_webvtt

CLEAN = "1\n00:00:01,500 --> 00:00:03,000\n山不在高\n\n2\n00:01:04,000 --> 00:01:05,250\n有仙\n则名\n"
CUES = [Cue(1500, 3000, "山不在高"), Cue(64000, 65250, "有仙\n则名")]
SPELLINGS = {
    "clean": CLEAN,
    "no blank lines": CLEAN.replace("\n\n", "\n"),
    "a blank line everywhere": CLEAN.replace("\n", "\n\n"),
    "no numbers": CLEAN[2:].replace("\n2\n", "\n"),
    "out of order": "\n".join(reversed([f"{block.strip()}\n" for block in CLEAN.split("\n\n")])),
    "short times": "0:01.5 --> 0:03\n山不在高\n\n1:04-->00:01:005,25\n有仙\n则名",
    "full width": CLEAN.translate(str.maketrans("0123456:,", "０１２３４５６：，")),
    "other arrows": CLEAN.replace("-->", "->", 1).replace("-->", "——>"),
    "colon before the fraction": CLEAN.replace(",", ":"),
    "positions": CLEAN.replace("03,000", "03,000  X1:1 X2:2"),
    "styles": CLEAN.replace("山不在高", '{\\an8}<FONT color="#fff">山不在高</font>').replace("仙\n", "仙\\N"),
    "WebVTT": to_webvtt(CUES),
    "an empty cue": CLEAN + "\n3\n00:02:00,000 --> 00:02:01,000\n\n",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_cues(spelling):
    found = parse_srt(SPELLINGS[spelling])
    assert (found.cues, found.unreadable) == (CUES, [])


@pytest.mark.parametrize(
    "timing", ["00:00:03,000 -->", "--> 00:00:04,000", "00:0x:03,000 --> 00:00:04,000", "没有时间"]
)
def test_an_unreadable_cue_is_reported_by_line_and_joins_no_other(timing):
    found = parse_srt(CLEAN.replace("\n2\n", f"\n2\n{timing}\n丢了\n\n3\n"))
    assert (found.cues, found.unreadable) == (CUES, [6])


def test_a_cue_that_ends_too_soon_is_kept():
    found = parse_srt("00:00:05,000 --> 00:00:01,000\n倒了")
    assert (found.cues, found.backwards) == ([Cue(5000, 7000, "倒了")], [1])


def test_text_stays_text():
    (cue,) = parse_srt("0:01 --> 0:02\n<I>a</I> <script> R&notes x --> y").cues
    assert cue.markup == "<i>a</i> &lt;script&gt; R&amp;notes x --&gt; y"
    assert cue.text == "a <script> R&notes x --> y"


@given(
    st.lists(st.tuples(st.integers(0, 10**7), st.text("山水1９ab，", min_size=1, max_size=5))),
    st.sampled_from(["\n", "\n\n"]),
)
def test_no_cue_is_lost_even_if_it_says_only_a_number(timed, gap):
    cues = sorted((Cue(start, start + 900, text) for start, text in timed), key=lambda cue: cue.start_ms)
    blocks = to_webvtt(cues).removeprefix("WEBVTT\n").strip().split("\n\n")
    assert parse_srt(gap.join(f"{n}\n{block}" for n, block in enumerate(blocks) if block)).cues == cues


@given(
    st.lists(
        st.sampled_from(["1", "\n", "\n", "00:00:01,000", " --> ", "<b>", "{", "字", ":", "&#0;", "\u2028", "²", "٣"])
    ).map("".join)
)
def test_any_text_gives_valid_webvtt(text):
    cues = parse_srt(text).cues
    assert all(cue.start_ms < cue.end_ms and cue.text.strip() for cue in cues)
    assert to_webvtt(cues).count("-->") == to_webvtt(cues).count("\n\n") == len(cues)
