"""A section's subtitles: those that were delivered, with staff's changes laid over them.

Its rows in `cues` are the transcript that follows from both, and are what is searched.
"""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import delete, insert
from sqlalchemy.orm import Session

from viewer.collection.courses import cues_of
from viewer.collection.models import CueRow, Section, StoredFile, SubtitleEdits
from viewer.formats.subtitle_tracks import Track, one_for_each_language, transcript_of
from viewer.formats.subtitles import Cue

__all__: list[str] = []

# A corrected cue is known again by its words, within this distance.
_REACH_MS = 30_000


@dataclass
class Edits:
    # Uploaded tracks, the latest first, and whether the delivered ones are set aside.
    uploads: list[Any] = field(default_factory=list)
    replaces_all: bool = False
    # Each correction: the cue's start, its markup before, and its markup now. An empty one takes the cue out.
    words: list[Any] = field(default_factory=list)
    shift_ms: int = 0
    # The times that were shifted. Subtitles that come with other times are not.
    shifted: str = ""

    def base(self, delivered: list[Track]) -> list[Track]:
        return one_for_each_language([*_tracks(self.uploads), *([] if self.replaces_all else delivered)])

    def shift_for(self, base: list[Track]) -> int:
        return self.shift_ms if self.shifted == timing_of(base) else 0

    def corrections_in(self, base: list[Track]) -> dict[Cue, str]:
        same: dict[str, list[Cue]] = {}
        for cue in (cue for track in base for cue in track.cues):
            same.setdefault(cue.markup, []).append(cue)
        found = {}
        for start, before, after in self.words:
            near = [(abs(cue.start_ms - start), cue) for cue in same.get(before, [])]
            if near and min(near)[0] <= _REACH_MS:
                found[min(near)[1]] = after
        return found

    def lapses_on(self, delivered: list[Track]) -> bool:
        """Whether any of them no longer fits."""
        base = self.base(delivered)
        return len(self.corrections_in(base)) < len(self.words) or self.shift_for(base) != self.shift_ms

    def laid_over(self, delivered: list[Track]) -> list[Track]:
        base = self.base(delivered)
        shift, corrected = self.shift_for(base), self.corrections_in(base)

        def changed(cue: Cue) -> Cue:
            return Cue(max(0, cue.start_ms + shift), max(1, cue.end_ms + shift), corrected.get(cue, cue.markup))

        tracks = (track._replace(cues=[cue for cue in map(changed, track.cues) if cue.markup]) for track in base)
        return [track for track in tracks if track.cues]


def _tracks(stored: list[Any]) -> list[Track]:
    return [Track(list(map(Cue._make, cues)), hint) for cues, hint in stored]


def digest_of(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def timing_of(tracks: list[Track]) -> str:
    return digest_of([cue.start_ms for track in tracks[:1] for cue in track.cues])


def edits_key(session: Session, section: Section) -> tuple[int, str]:
    video = session.get(StoredFile, (section.item_key, "video", f"{section.number:03}"))
    return section.item_key, str((video and video.facts.get("filename")) or section.number)


def edits_of(session: Session, key: tuple[int, str]) -> Edits:
    return Edits(**row.edits) if (row := session.get(SubtitleEdits, key)) else Edits()


def delivered_tracks(session: Session, section: Section) -> list[Track]:
    if section.tracks is not None:
        return _tracks(section.tracks)
    return [Track(cues)] if (cues := cues_of(session, section)) else []


def standing_tracks(session: Session, section: Section) -> list[Track]:
    """Gives those that readers get. Chinese comes first."""
    delivered = delivered_tracks(session, section)
    return delivered if section.tracks is None else edits_of(session, edits_key(session, section)).laid_over(delivered)


def write_cues(session: Session, section: Section, delivered: list[Track], edits: Edits) -> None:
    """The caller indexes the item's text afterwards."""
    standing = edits.laid_over(delivered)
    rows = transcript_of(standing)
    is_plain = edits == Edits() and [track.cues for track in delivered] == ([rows] if rows else [])
    section.tracks = None if is_plain and not any(track.hint for track in delivered) else list(delivered)
    section.subtitles = digest_of(standing) if rows else None
    session.execute(delete(CueRow).where(CueRow.section_key == section.key))
    if rows:
        session.connection().execute(insert(CueRow), [{"section_key": section.key, **cue._asdict()} for cue in rows])
