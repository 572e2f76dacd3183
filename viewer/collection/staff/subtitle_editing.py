"""Staff upload, correct and shift a section's subtitles. Each change is one transaction, with its line in the log."""

import contextlib
import dataclasses
from collections.abc import Iterator, Mapping
from pathlib import PurePath

from sqlalchemy import delete
from sqlalchemy.orm import Session

from viewer.collection import subtitles
from viewer.collection.change_log import record
from viewer.collection.courses import find_section
from viewer.collection.library import Library
from viewer.collection.listing import find_item
from viewer.collection.models import Section, SubtitleEdits, now
from viewer.collection.revision import lock_for_write
from viewer.collection.search.index import index_text
from viewer.collection.search.rebuilding import refuse_during_rebuild
from viewer.collection.subtitles import Edits
from viewer.deliveries.courses.reading import MOST_SUBTITLE_BYTES
from viewer.formats.encodings import decode
from viewer.formats.subtitle_formats import parse_subtitles
from viewer.formats.subtitle_tracks import Track, hint_in
from viewer.formats.subtitles import Cue, Subtitles, markup_of
from viewer.messages import Message, Problem

__all__: list[str] = []

MAX_SHIFT_SECONDS, MAX_CUE_CHARACTERS = 3600, 2000


@dataclasses.dataclass
class Editing:
    """A section's subtitles, as the desk shows them."""

    edits: Edits
    # Before corrections and shifting.
    base: list[Track]

    @classmethod
    def of(cls, session: Session, section: Section) -> "Editing":
        edits = subtitles.edits_of(session, subtitles.edits_key(session, section))
        return cls(edits, edits.base(subtitles.delivered_tracks(session, section)))

    @property
    def cues(self) -> list[Cue]:
        return sorted((cue for track in self.base for cue in track.cues), key=lambda cue: cue.start_ms)

    @property
    def version(self) -> str:
        return subtitles.digest_of(self.base)


@contextlib.contextmanager
def _editing(library: Library, who: str, item_id: str, number: int, what: Message) -> Iterator[Editing]:
    with library.writing() as session:
        lock_for_write(session)
        item = find_item(session, item_id)
        if not (item and (section := find_section(session, item, number))):
            raise Problem(Message("This item is no longer in the library."))
        editing = Editing.of(session, section)
        before = dataclasses.replace(editing.edits)
        yield editing
        if editing.edits == before:
            return
        refuse_during_rebuild(library, session)
        item_key, name = subtitles.edits_key(session, section)
        if editing.edits == Edits():
            session.execute(delete(SubtitleEdits).filter_by(item_key=item_key, section=name))
        else:
            session.merge(SubtitleEdits(item_key=item_key, section=name, edits=vars(editing.edits)))
        subtitles.write_cues(session, section, subtitles.delivered_tracks(session, section), editing.edits)
        index_text(session.connection(), item.key)
        item.changed = now()
        record(session, who, what, item.id)


def upload(library: Library, who: str, item_id: str, number: int, name: str, data: bytes, *, adds: bool) -> Subtitles:
    """It takes the place of all others, or if it `adds`, only of those in its own language."""
    if len(data) > MOST_SUBTITLE_BYTES:
        raise Problem(Message("{file} is too large to be subtitles.", file=name))
    try:
        found = parse_subtitles(decode(data))
    except Problem as problem:
        raise Problem(Message("{name}: {cause}", name=name, cause=problem.message)) from None
    if not found.cues:
        raise Problem(Message("{file} holds no subtitles. Choose an SRT, WebVTT or ASS file.", file=name))
    what = Message("Uploaded {file} as subtitles of section {number}", file=name, number=number)
    with _editing(library, who, item_id, number, what) as editing:
        # It keeps its own times beside those that were shifted.
        ahead = editing.edits.shift_for(editing.base) if adds else 0
        cues = [Cue(start - ahead, end - ahead, markup) for start, end, markup in found.cues]
        track, edits = Track(cues, hint_in(PurePath(name).stem)), editing.edits
        others = [other for other in edits.uploads if other != [list(map(list, track.cues)), track.hint]]
        editing.edits = dataclasses.replace(edits, uploads=[track, *others][:12]) if adds else Edits([track], True)
        if ahead:
            editing.edits.shifted = subtitles.timing_of(editing.edits.base(editing.base))
    return found


def correct(library: Library, who: str, item_id: str, number: int, version: str, typed: Mapping[int, str]) -> None:
    """`typed` has the words of some of `Editing.cues`, by their index."""
    what = Message("Corrected the subtitles of section {number}", number=number)
    with _editing(library, who, item_id, number, what) as editing:
        if version != editing.version:
            raise Problem(Message("These subtitles were replaced while you were typing. Nothing was saved."))
        cues, corrected = editing.cues, editing.edits.corrections_in(editing.base)
        for index, words in typed.items():
            if len(words) > MAX_CUE_CHARACTERS:
                raise Problem(Message("A line may have at most {count:,} characters.", count=MAX_CUE_CHARACTERS))
            if index < len(cues):
                corrected[cues[index]] = cues[index].markup if words == cues[index].text else markup_of(words)
        editing.edits.words = [[cue.start_ms, cue.markup, new] for cue, new in corrected.items() if new != cue.markup]


def shift(library: Library, who: str, item_id: str, number: int, seconds: float) -> None:
    """From the times that they came with. Later is positive."""
    if not abs(seconds) <= MAX_SHIFT_SECONDS:
        raise Problem(Message("Give a number of seconds, from -{most} to {most}.", most=MAX_SHIFT_SECONDS))
    what = Message("Shifted the subtitles of section {number} by {seconds} s", number=number, seconds=seconds)
    with _editing(library, who, item_id, number, what) as editing:
        editing.edits.shift_ms = round(seconds * 1000)
        editing.edits.shifted = subtitles.timing_of(editing.base) if editing.edits.shift_ms else ""


def undo(library: Library, who: str, item_id: str, number: int) -> None:
    what = Message("Went back to the delivered subtitles of section {number}", number=number)
    with _editing(library, who, item_id, number, what) as editing:
        editing.edits = Edits()
