"""Puts right in idle time, from their stored files, the videos that an earlier release loaded.

MP3 sound becomes AAC, HDR is tone-mapped, and text tracks within a video become its subtitles.
"""

import contextlib
import logging
import time
from typing import Any

from filelock import FileLock, Timeout
from sqlalchemy import and_, or_, select

from viewer.collection import subtitles
from viewer.collection.library import Library
from viewer.collection.load_lock import sweep
from viewer.collection.loading.holding import reading_version
from viewer.collection.models import Immersive, Item, Section, StoredFile, now
from viewer.collection.revision import lock_for_write
from viewer.collection.search.index import index_text
from viewer.collection.store import Shelf
from viewer.formats.subtitle_formats import parse_subtitles
from viewer.formats.subtitle_tracks import Track, hint_in, one_for_each_language
from viewer.media.isolation import run_isolated
from viewer.messages import Problem

__all__: list[str] = []

log = logging.getLogger(__name__)
_DONE = "remastered"


def remaster(library: Library, seconds: float = float("inf")) -> bool:
    """Works for about that long, or for one video. Returns whether any is left."""
    deadline = time.monotonic() + seconds
    is_old = (and_(StoredFile.role == role, StoredFile.reading < reading_version(role)) for role in ("video", "media"))
    waiting = select(Item.id, StoredFile).join(StoredFile).where(or_(*is_old), StoredFile.stored.endswith(".mp4"))
    waiting = waiting.where(StoredFile.facts[_DONE].as_string().is_(None)).limit(1)
    while time.monotonic() < deadline:
        with library.reading() as session:
            if not session.execute(waiting).first():
                return False
        try:
            with FileLock(library.home / "load.lock", blocking=False):
                with library.reading() as session:
                    found = session.execute(waiting).first()
                if found and not _remaster_file(library, *found):
                    return False
                sweep(library)
        except Timeout:
            break
    return True


def _remaster_file(library: Library, item_id: str, file: StoredFile) -> bool:
    """False if the disk failed, as a full one does. The work then waits for the next start."""
    from viewer.media.videos import convert, probe_video, text_tracks

    path, shelf = library.store.path(item_id, str(file.stored)), Shelf(library.store, item_id)
    stored, tracks = str(file.stored), []
    try:
        with contextlib.suppress(FileNotFoundError):
            scripts = run_isolated(text_tracks, path).scripts if file.role == "video" else []
            tracks = [Track(parse_subtitles(script).cues, hint_in(language)) for language, script in scripts]
            video = run_isolated(probe_video, path, True)
            if not (video.picture_plays and video.sound_plays):
                run_isolated(convert, path, video, target := shelf.scratch_file(), progress=lambda _: None)
                stored = shelf.adopt(target, ".mp4")
                shelf.flush()
    except Problem as problem:
        log.warning("%r: %s could not be converted, and is served as it was: %s", item_id, stored, problem)
    except OSError as error:
        log.warning("%r: %s could not be converted: %s", item_id, stored, error)
        return False
    _write(library, file, stored, tracks)
    return True


def _write(library: Library, file: StoredFile, stored: str, tracks: list[Track]) -> None:
    with library.writing() as session:
        lock_for_write(session)
        item, before = session.get_one(Item, file.item_key), str(file.stored)
        row = session.get_one(StoredFile, (file.item_key, file.role, file.name))
        row.facts = row.facts | {_DONE: "yes"}
        if stored != before:
            library.store.mark(item.id, [before])
            row.stored, row.size, item.changed = stored, library.store.path(item.id, stored).stat().st_size, now()
            _rename_in_presentation(item, before, stored)
        for section in session.scalars(select(Section).filter_by(item_key=item.key, video=before)).all():
            section.video = stored
            delivered = subtitles.delivered_tracks(session, section)
            if tracks or any(len(track.by_language()) > 1 for track in delivered):
                edits = subtitles.edits_of(session, subtitles.edits_key(session, section))
                subtitles.write_cues(session, section, one_for_each_language([*delivered, *tracks]), edits)
                index_text(session.connection(), item.key)


def _rename_in_presentation(item: Item, before: str, stored: str) -> None:
    """An immersive resource lists its files there, and again among its values as delivered."""

    def renamed(presentation: dict[str, Any]) -> dict[str, Any]:
        media = [shown | {"stored": stored} if shown["stored"] == before else shown for shown in presentation["media"]]
        return presentation | {"media": media}

    if isinstance(item, Immersive):
        item.presentation = renamed(item.presentation)
        if item.uncorrected:
            item.uncorrected = item.uncorrected | {"presentation": renamed(item.uncorrected["presentation"])}
