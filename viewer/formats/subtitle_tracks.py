"""Subtitles in several languages, which may be a file for each or the lines of one bilingual file."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from viewer.formats.subtitles import Cue

__all__: list[str] = []

LANGUAGE_NAMES = {
    "zh": "中文", "en": "English", "ja": "日本語", "ko": "한국어", "ru": "Русский", "bo": "藏文", "ug": "维吾尔文",
    "mn": "蒙古文", "fr": "Français", "de": "Deutsch", "es": "Español",
}  # fmt: skip
# A line is in the first of these that it has.
_SCRIPTS = {
    "ja": "\u3041-\u30fa", "ko": "\uac00-\ud7af", "zh": "\u3400-\u9fff", "bo": "\u0f00-\u0fff", "ug": "\u0600-\u06ff",
    "mn": "\u1800-\u18af", "ru": "\u0400-\u04ff", "en": "A-Za-z",
}  # fmt: skip
_LATIN = {"fr": "fr[ae]?|french|法[语文]", "de": "deu?|ger|german|德[语文]", "es": "es|spa|spanish|西班牙[语文]"}
_BILINGUAL_SHARE = 0.4
# With its language, if it has letters.
Line = tuple[str | None, str]


class Track(NamedTuple):
    cues: list[Cue]
    # Its language if that is in Latin letters and is not English, which the letters do not tell.
    hint: str = ""

    def by_language(self) -> dict[str, list[Cue]]:
        """A line in another script is a second language only where many moments have one."""
        moments = together(self.cues)
        lines = [[(self._language_of(line), line) for line in cue.markup.split("\n")] for cue in moments]
        counts = Counter(name for of_cue in lines for name in dict(of_cue) if name)
        main, *others = [name for name, _ in counts.most_common(2)] or ["zh"]
        both = sum({main, *others} <= dict(of_cue).keys() for of_cue in lines)
        if not others or both < len(moments) * _BILINGUAL_SHARE:
            return {main: self.cues}
        found: dict[str, list[Cue]] = {main: [], others[0]: []}
        orders = (tuple(name for name, _ in each) for each in lines if dict(each).keys() >= found.keys())
        [(usual, _)] = Counter(orders).most_common(1)
        for cue, told in zip(moments, lines, strict=True):
            of_cue = self._by_place(told, usual)
            for name, cues in found.items():
                if own := [line for language, line in of_cue if (language if language in found else main) == name]:
                    cues.append(cue._replace(markup="\n".join(own)))
        return found

    def _by_place(self, told: list[Line], usual: tuple[str | None, ...]) -> list[Line]:
        """東京大学 and “仁 means kindness” are told by their place. Bare figures are in both languages."""
        lines = [line for _, line in told]
        if not any(name for name, _ in told):
            return [(name, line) for name in dict.fromkeys(usual) for line in dict.fromkeys(lines)]
        if len(told) != len(usual):
            return told
        placed = list(zip(usual, lines, strict=True))
        letters = _SCRIPTS | {"ja": _SCRIPTS["ja"] + _SCRIPTS["zh"], self.hint: _SCRIPTS["en"]}
        return placed if all(name and re.search(f"[{letters[name]}]", line) for name, line in placed) else told

    def _language_of(self, markup: str) -> str | None:
        text = Cue(0, 0, markup).text
        name = next((name for name, letters in _SCRIPTS.items() if re.search(f"[{letters}]", text)), None)
        return self.hint if name == "en" and self.hint else name


def hint_in(name: str) -> str:
    """From the end of a file's name, or a track's tag."""
    return next((code for code, words in _LATIN.items() if re.search(f"(?i)(?<![a-z])(?:{words})\\W*$", name)), "")


def together(cues: Iterable[Cue]) -> list[Cue]:
    """Makes one cue of those with the same times."""
    moments: dict[tuple[int, int], list[str]] = {}
    for cue in cues:
        moments.setdefault((cue.start_ms, cue.end_ms), []).append(cue.markup)
    return [Cue(*times, "\n".join(dict.fromkeys(lines))) for times, lines in moments.items()]


def one_for_each_language(tracks: Iterable[Track]) -> list[Track]:
    """An earlier track wins its language. Chinese then comes first."""
    kept: list[Track] = []
    taken: set[str] = set()
    for track in (track for track in tracks if track.cues):
        languages = track.by_language()
        free = [track._replace(cues=cues) for name, cues in languages.items() if name not in taken]
        kept += [track] if len(free) == len(languages) else free
        taken.update(languages)
    return sorted(kept, key=lambda track: "zh" not in track.by_language())


def languages_of(tracks: Iterable[Track]) -> dict[str, list[Cue]]:
    found = {name: cues for track in tracks for name, cues in track.by_language().items()}
    return {name: found[name] for name in LANGUAGE_NAMES if name in found}


def transcript_of(tracks: Sequence[Track]) -> list[Cue]:
    """One row for each moment. A translation goes under the row that it overlaps most, if there is one."""
    rows = together(tracks[0].cues) if tracks else []
    for track in tracks[1:]:
        alone, first = [], 0
        for cue in track.cues:
            while first < len(rows) and rows[first].end_ms <= cue.start_ms:
                first += 1
            shared = [min(row.end_ms, cue.end_ms) - max(row.start_ms, cue.start_ms) for row in rows[first : first + 8]]
            if shared and max(shared) > 0:
                best = first + shared.index(max(shared))
                rows[best] = rows[best]._replace(markup=f"{rows[best].markup}\n{cue.markup}")
            else:
                alone.append(cue)
        rows = sorted([*rows, *alone], key=lambda row: row.start_ms)
    return rows
