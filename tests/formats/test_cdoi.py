import contextlib
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import shuying
from viewer.formats.cdoi import Cdoi, Leaf, Moment, Numbered, Serial, parse
from viewer.formats.cdoi_meaning import parts_of
from viewer.messages import Problem

PREFIX = "108.ndlc.2.1100009031010001"
SET, PERIODICAL, PICTURE, AUDIO = "T1F23.0196011586", "T2F23.010000015", "T5F13.019025685", "T6F19.019025686"
FIFTH = {"volume": Numbered(5)}
EXAMPLES = {
    "T1F24.004233482": {"type": 1, "format": 24, "system_number": "004233482"},
    "T7F9.QTVAW1106080933": {"type": 7, "format": 9, "system_number": "QTVAW1106080933"},
    "T1F23O1.0196011586": {"source": 1},
    "T1F2301.0196011586": {"format": 2301, "source": None},
    "T1F23.0196011589": {},
    SET: {"system_number": "0196011586"},
    f"{SET}m5": FIFTH,
    f"{SET}m5a1": {"volume": Numbered(5, 1)},
    f"{SET}m5a2": {"volume": Numbered(5, 2)},
    f"{SET}m5.t1": FIFTH | {"page": Leaf("T", 1)},
    f"{SET}m5.t1a1": FIFTH | {"page": Leaf("T", 1, 1)},
    f"{SET}m5.t1a2": FIFTH | {"page": Leaf("T", 1, 2)},
    f"{SET}m5.t10.1": FIFTH | {"page": Leaf("T", 10), "figure": Numbered(1)},
    f"{SET}m5.t10.1a1": FIFTH | {"page": Leaf("T", 10), "figure": Numbered(1, 1)},
    f"{SET}.c2": {"page": Leaf("C", 2)},
    f"{SET}.a1a1": {"page": Leaf("A", 1, 1)},
    f"{SET}.y2008": {"page": Leaf("Y", 2008)},
    PERIODICAL: {"type": 2},
    f"{PERIODICAL}.y2008": {"serial": Serial(2008)},
    f"{PERIODICAL}.y2008a1": {"serial": Serial(2008, run=1)},
    f"{PERIODICAL}.y2008a2": {"serial": Serial(2008, run=2)},
    f"{PERIODICAL}.y2008b": {"serial": Serial(2008, bound=True)},
    f"{PERIODICAL}.y2008i6": {"serial": Serial(2008, 6)},
    f"{PERIODICAL}.y2008i6a1": {"serial": Serial(2008, 6, run=1)},
    f"{PERIODICAL}.y2008i6a2": {"serial": Serial(2008, 6, run=2)},
    f"{PERIODICAL}.y2008s1": {"serial": Serial(2008, supplement=1)},
    f"{PERIODICAL}.y2008i6.y2.3": {"serial": Serial(2008, 6), "page": Leaf("Y", 2), "figure": Numbered(3)},
    PICTURE: {"type": 5, "format": 13},
    f"{PICTURE}m2": {"volume": Numbered(2)},
    f"{PICTURE}m2a1": {"volume": Numbered(2, 1)},
    AUDIO: {"type": 6, "format": 19},
    f"{AUDIO}m2": {"volume": Numbered(2)},
    f"{AUDIO}m2a1": {"volume": Numbered(2, 1)},
    f"{AUDIO}m2.001525": {"volume": Numbered(2), "time": Moment(925)},
    f"{AUDIO}m2.001525a1": {"volume": Numbered(2), "time": Moment(925, 1)},
    f"{AUDIO}.000000": {"time": Moment(0)},
}


@pytest.mark.parametrize(("suffix", "parts"), EXAMPLES.items())
def test_the_standards_examples(suffix, parts):
    cdoi, expected = parse(f"{PREFIX}/{suffix}"), dict.fromkeys(["volume", "serial", "page", "figure", "time"]) | parts
    assert {name: getattr(cdoi, name) for name in expected} == expected
    assert str(cdoi) == parts_of(cdoi, "zh")["cdoi"] == f"{PREFIX}/{suffix}"


def test_width_case_and_a_lead_make_no_difference():
    assert str(parse(f" CDOI: {PREFIX.upper()}／t1f23．０１９６０１１５８６m5.T1 ")) == f"{PREFIX}/{SET}m5.t1"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (PREFIX, "no /"),
        (f"{PREFIX[:-1]}/{SET}", "16-digit"),
        (f"{PREFIX}/F23.1", "type and format"),
        (f"{PREFIX}/T0F23.1", "type and format"),
        (f"{PREFIX}/T1F23", "system number"),
        (f"{PREFIX}/T1F23.一二", "system number"),
        (f"{PREFIX}/{SET}m0", "volumes are numbered"),
        (f"{PREFIX}/{SET}.", "cannot stand"),
        (f"{PREFIX}/{SET}.t0", "cannot stand"),
        (f"{PREFIX}/{SET}.t1.t2", "cannot stand"),
        (f"{PREFIX}/{SET}.1", "cannot stand"),
        (f"{PREFIX}/{AUDIO}.006100", "cannot stand"),
        (f"{PREFIX}/{SET}.001525", "T1 has no part"),
        (f"{PREFIX}/{SET}.y2008i6", "T1 has no part"),
        (f"{PREFIX}/{AUDIO}.t1", "T6 has no part"),
        (f"{PREFIX}/{SET}" + "1" * 300, "longer than"),
    ],
)
def test_a_malformed_one_gives_its_reason(text, reason):
    with pytest.raises(Problem, match=reason):
        parse(text)


number = st.integers(1, 99_999)
maybe = st.none() | number


@given(
    st.builds(Cdoi, st.just(PREFIX), st.just(1), number, st.from_regex(r"[0-9A-Z]{1,12}", fullmatch=True), maybe,
              volume=st.none() | st.builds(Numbered, number, maybe),
              page=st.builds(Leaf, st.sampled_from("ABCDTYZ"), number, maybe),
              figure=st.none() | st.builds(Numbered, number, maybe))
)  # fmt: skip
def test_printing_and_parsing_round_trip(cdoi):
    assert parse(str(cdoi)) == cdoi


@given(st.sampled_from([SET, PERIODICAL, AUDIO, "T9F1.1"]), st.text("0123.mayisbtT", max_size=14))
def test_whatever_parses_prints_as_itself(work, rest):
    with contextlib.suppress(Problem):
        assert parse(text := f"{PREFIX}/{work}{rest}").key == text.lower()


def test_the_command(tmp_path):
    done = shuying(tmp_path, "cdoi", "parse", f"{PREFIX}/{SET}m5.t10.1")
    parts = json.loads(done.stdout)
    assert (done.returncode, parts["institution"]["region"], parts["format_name"]) == (0, "110000", "PDF")
    assert {"part": "t10", "meaning": "正文第 10 页"} in parts["explanation"]
    done = shuying(tmp_path, "cdoi", "parse", "108/x")
    assert (done.returncode, "16 位机构代码" in done.stderr) == (1, True)
