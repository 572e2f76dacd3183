"""Keeps each kind of a course's files."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from viewer.collection.loading.holding import reading_version
from viewer.collection.loading.item import Kept
from viewer.collection.loading.media import Copy, MediaLoad
from viewer.deliveries.courses import reading
from viewer.deliveries.courses.layout import CourseFile
from viewer.deliveries.description import OWN_PREFIX
from viewer.deliveries.survey import problem_unless_gone, read_limited
from viewer.formats.subtitle_tracks import hint_in
from viewer.formats.word import read_word, with_picture_size
from viewer.media import images
from viewer.media.examining import examine_picture
from viewer.media.isolation import run_isolated
from viewer.media.videos import text_tracks
from viewer.messages import Message, Problem


class CourseFiles(MediaLoad):
    def keep(self, role: str, number: int, file: CourseFile) -> Kept | None:
        def video(path: Path) -> Copy:
            stored, digest, facts = self.copy_video(path, or_sound=self.id.startswith(OWN_PREFIX))
            return stored, digest, facts | {"from": file.kind, "words": file.words} | self._tracks_within(path)

        copiers: dict[str, Callable[[Path], Copy]] = {
            "video": video,
            "subtitles": self._subtitles,
            "introduction": self._introduction,
            "attachment": self.copy_download,
        }
        return self.keep_file(role, f"{number:03}", file.path, copiers.get(role, self.copy_picture))

    def has_all_its_parts(self, kept: Kept) -> bool:
        parts = [
            *(("illustration", name) for name in _pictures_of(kept)),
            *(("track", name) for name in tracks_of(kept)),
        ]
        return all(self.is_sound(self.earlier_files.get(part)) for part in parts)

    def _tracks_within(self, path: Path) -> dict[str, Any]:
        found = run_isolated(text_tracks, path)
        if found.unread:
            message = Message(
                "{count:track|tracks} of subtitles within it could not be used, being pictures of words or empty. "
                "Subtitles can be uploaded at the desk.",
                count=found.unread,
            )
            self.find("note", "subtitles-language", message, path)
        tracks = {self._add_track(script.encode()): hint_in(language) for language, script in found.scripts}
        return {"tracks": list(map(list, tracks.items()))} if tracks else {}

    def with_translations(self, kept: Kept, files: list[CourseFile]) -> Kept:
        """A section's subtitles in other languages go with its first."""
        tracks = []
        for file in files:
            try:
                with problem_unless_gone(file.path):
                    data = read_limited(file.path, reading.MOST_SUBTITLE_BYTES)
                    self.findings += reading.subtitle_findings(self.id, file.path, reading.read_subtitles(file.path))
                tracks.append([self._add_track(data), hint_in(file.path.stem)])
            except Problem as problem:
                self.findings.append(reading.unreadable_finding(self.id, file.path, problem.message))
        facts = {name: value for name, value in kept.facts.items() if name != "tracks"}
        return replace(kept, facts=facts | ({"tracks": tracks} if tracks else {}))

    def _add_track(self, data: bytes) -> str:
        earlier = self.earlier_files.get(("track", hashlib.sha256(data).hexdigest() + ".srt"))
        return earlier.name if earlier and self.is_sound(earlier) else self.shelf.add_bytes(data, ".srt")

    def track_files(self, holders: list[Kept]) -> list[Kept]:
        names = dict.fromkeys(name for kept in holders for name in tracks_of(kept))
        return [self.kept("track", name, name, name[:64], None, {}) for name in names]

    def _subtitles(self, path: Path) -> Copy:
        stored = self.shelf.add_bytes(read_limited(path, reading.MOST_SUBTITLE_BYTES), ".srt")
        # A new reading of the same file must change the item too.
        return stored, stored[:64], {"reading": reading_version("subtitles")}

    def _introduction(self, path: Path) -> Copy:
        """The document itself is kept too: one that cannot be converted is offered for download."""
        stored, digest, facts = self.copy_download(path)
        try:
            document = read_word(read_limited(path, images.MOST_BYTES))
        except Problem as problem:
            self.find(
                "warning",
                "introduction-unreadable",
                Message(
                    "This introduction cannot be shown on the page: {cause}. It is offered for download instead.",
                    cause=problem.message,
                ),
                path,
            )
            return stored, digest, facts
        html = document.html
        pictures: list[str | None] = []
        for number, data in enumerate(document.pictures):
            try:
                picture = run_isolated(examine_picture, data)
                pictures.append(self.shelf.add_bytes(data, picture.suffix))
                html = with_picture_size(html, number, picture.width, picture.height)
            except Problem:
                pictures.append(None)
        if None in pictures:
            self.find(
                "warning",
                "introduction-pictures",
                Message(
                    "{count:picture|pictures} in a form that browsers cannot show, such as WMF or EMF, had to be "
                    "left out.",
                    count=pictures.count(None),
                ),
                path,
            )
        return stored, digest, facts | {"html": html, "pictures": pictures}

    def illustrations(self, introductions: list[Kept]) -> list[Kept]:
        names = dict.fromkeys(name for kept in introductions for name in _pictures_of(kept))
        return [self.kept("illustration", name, name, name[:64], None, {}) for name in names]


def _pictures_of(kept: Kept) -> list[str]:
    return [name for name in kept.facts.get("pictures", []) if name]


def tracks_of(kept: Kept | None) -> dict[str, str]:
    """Gives the stored name and language hint of each further track of subtitles that came with a file."""
    return dict(kept.facts.get("tracks", [])) if kept else {}
