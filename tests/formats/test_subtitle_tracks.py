import random

from viewer.formats.subtitle_tracks import Track, hint_in, languages_of, one_for_each_language, transcript_of
from viewer.formats.subtitles import Cue


def track(*texts):
    return Track([Cue(n * 1000, n * 1000 + 900, text) for n, text in enumerate(texts)])


def texts(cues):
    return [cue.markup for cue in cues]


def test_a_bilingual_file_is_two_languages_and_a_stray_foreign_line_is_not():
    found = languages_of([track("古桥\nThe bridge", "（掌声）", "用 BERT 分词\n1938\nUse BERT")])
    assert {name: texts(cues) for name, cues in found.items()} == {
        "zh": ["古桥", "（掌声）", "用 BERT 分词\n1938"],
        "en": ["The bridge", "Use BERT"],
    }
    assert list(languages_of([track("古桥", "它叫\nBERT", "石板路", "OK")])) == ["zh"]


def test_cues_with_the_same_times_are_one_row():
    twice = Track([Cue(0, 900, "古桥"), Cue(0, 900, "The bridge")])
    assert (texts(transcript_of([twice])), list(languages_of([twice]))) == (["古桥\nThe bridge"], ["zh", "en"])


def test_an_earlier_track_wins_only_its_own_language():
    kept = one_for_each_language([track("Bridge"), track("古桥\nThe bridge"), track("古橋")])
    assert [texts(each.cues) for each in kept] == [["古桥"], ["Bridge"]]


def test_only_the_end_of_a_name_hints_at_a_language():
    assert [hint_in(name) for name in ("讲座.fr", "fre", "讲座（德语）", "Bridges", "de Gaulle.en")] == [
        "fr",
        "fr",
        "de",
        "",
        "",
    ]


def test_a_transcript_has_every_cue_once_and_in_order():
    chance = random.Random(3)
    for _ in range(200):
        starts = [sorted(chance.sample(range(0, 20000, 100), chance.randrange(1, 15))) for _ in range(3)]
        tracks = [
            Track([Cue(start, start + chance.randrange(1, 4000), f"{name}{start}") for start in times])
            for name, times in zip("甲aб", starts, strict=True)
        ]
        rows = transcript_of(tracks)
        assert sorted("\n".join(texts(rows)).split()) == sorted(cue.markup for each in tracks for cue in each.cues)
        assert rows == sorted(rows, key=lambda row: row.start_ms)


def test_a_line_whose_script_does_not_tell_is_known_by_its_place():
    english = languages_of([track("古桥\nThe bridge", "水\nWater", "读作仁\nThe word 仁", "1949\n1949")])["en"]
    assert texts(english) == ["The bridge", "Water", "The word 仁", "1949"]
    assert texts(languages_of([track("你好\nこんにちは", "东京\n東京")])["ja"]) == ["こんにちは", "東京"]
