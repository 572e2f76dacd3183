"""Keeps each kind of a course's files: copied where it can be, converted where it must be."""

import contextlib
import os
from pathlib import Path
from typing import Any

from viewer.collection.loading.item import ItemLoad, Kept
from viewer.collection.store import sha256_of
from viewer.deliveries.courses import reading
from viewer.deliveries.courses.layout import PICTURE_SUFFIXES, CourseFile, weight_of
from viewer.deliveries.findings import cause_of
from viewer.deliveries.survey import plain, read_limited
from viewer.formats.word import read_word
from viewer.media import images
from viewer.media.converting import convert
from viewer.media.scans import probe
from viewer.media.videos import frame_at, probe_video
from viewer.messages import Message, Problem

_COVER_HEIGHT = 614


class CourseFiles(ItemLoad):
    def keep(self, role: str, number: int, file: CourseFile) -> Kept | None:
        """None, with a finding, if the file cannot be used."""
        name, path = f"{number:03}", file.path
        self._work_left = weight_of(path)
        try:
            _check_readable(path)
            kept = self.unchanged(role, name, path, lambda: sha256_of(path))
            if kept and all(
                self.is_sound(self.earlier_files.get(("illustration", stored))) for stored in _pictures_of(kept)
            ):
                return kept
            keeper = {
                "video": self._video,
                "subtitles": self._subtitles,
                "introduction": self._introduction,
                "attachment": self._attachment,
            }.get(role, self._picture)
            stored, digest, facts = keeper(file)
            return self.kept(role, name, stored, digest, path, facts)
        except Problem as problem:
            self.findings.append(reading.unreadable_finding(self.id, path, problem.message))
            return None
        finally:
            self.progress.advanced(self._work_left)

    def _advance_to(self, share: float, weight: float) -> None:
        step = max(0, self._work_left - weight * (1 - share))
        self._work_left -= step
        self.progress.advanced(step)

    def _video(self, file: CourseFile) -> tuple[str, str, dict[str, Any]]:
        video, weight = probe_video(file.path), self._work_left
        if video.picture_plays and video.sound_plays and video.streams_well:
            stored = self.shelf.add_copy(file.path, ".mp4", lambda share: self._advance_to(share, weight))
            digest = stored[:64]
        else:
            target = self.shelf.scratch_file()
            convert(file.path, video, target, lambda share: self._advance_to(share, weight))
            video, digest = probe_video(target), sha256_of(file.path)
            stored = self.shelf.adopt(target, ".mp4")
        facts = {
            "from": file.kind,
            "seconds": video.seconds,
            "width": video.width,
            "height": video.height,
            "words": file.words,
        }
        return stored, digest, facts

    def _subtitles(self, file: CourseFile) -> tuple[str, str, dict[str, Any]]:
        stored = self.shelf.add_bytes(read_limited(file.path, reading.MOST_SUBTITLE_BYTES), ".srt")
        return stored, stored[:64], {}

    def _picture(self, file: CourseFile) -> tuple[str, str, dict[str, Any]]:
        data = read_limited(file.path, images.MOST_BYTES)
        image = images.open_picture(data)
        stored = self.shelf.add_bytes(data, image.info["suffix"])
        return stored, stored[:64], {"width": image.width, "height": image.height}

    def _attachment(self, file: CourseFile) -> tuple[str, str, dict[str, Any]]:
        suffix = plain(file.path.suffix)
        stored = self.shelf.add_copy(file.path, suffix if suffix[1:].isalnum() and suffix.isascii() else ".bin")
        facts: dict[str, Any] = {"filename": file.path.name.encode(errors="replace").decode()}
        # How many pages a kiosk can show of it.
        with contextlib.suppress(Problem):
            if suffix == ".pdf":
                facts["pages"] = probe(read_limited(file.path, images.MOST_BYTES)).pdf_pages
            elif suffix in PICTURE_SUFFIXES and images.open_picture(read_limited(file.path, images.MOST_BYTES)):
                facts["pages"] = 1
        return stored, stored[:64], facts

    def _introduction(self, file: CourseFile) -> tuple[str, str, dict[str, Any]]:
        """The document itself is kept too: one that cannot be converted is offered for download."""
        stored, digest, facts = self._attachment(file)
        try:
            document = read_word(read_limited(file.path, images.MOST_BYTES))
        except Problem as problem:
            self.find(
                "warning",
                "introduction-unreadable",
                Message(
                    "This introduction cannot be shown on the page: {cause}. It is offered for download instead.",
                    cause=problem.message,
                ),
                file.path,
            )
            return stored, digest, facts
        pictures: list[str | None] = []
        for data in document.pictures:
            try:
                pictures.append(self.shelf.add_bytes(data, images.open_picture(data).info["suffix"]))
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
                file.path,
            )
        return stored, digest, facts | {"html": document.html, "pictures": pictures}

    def illustrations(self, introductions: list[Kept]) -> list[Kept]:
        names = dict.fromkeys(name for kept in introductions for name in _pictures_of(kept))
        return [self.kept("illustration", name, name, name[:64], None, {}) for name in names]

    def cover_from(self, video: Kept) -> Kept | None:
        earlier = self.earlier_files.get(("frame", "001"))
        if earlier and earlier.source_sha256 == video.source_sha256 and self.is_sound(earlier):
            return earlier
        try:
            # A tenth of the way in is past the fade from black, and often still the title.
            frame = frame_at(self.shelf.folder / str(video.stored), min(video.facts["seconds"] / 10, 30), _COVER_HEIGHT)
        except (Problem, FileNotFoundError):
            return None
        stored = self.shelf.add_bytes(images.to_jpeg(frame, 90), ".jpg")
        return self.kept(
            "frame", "001", stored, video.source_sha256, None, {"width": frame.width, "height": frame.height}
        )


def _pictures_of(kept: Kept) -> list[str]:
    return [name for name in kept.facts.get("pictures", []) if name]


def _check_readable(file: Path) -> None:
    """One file that will not open is a `Problem`; a disk that has gone is an `OSError`, and stops the item."""
    try:
        file.open("rb").close()
    except OSError as error:
        os.listdir(file.parent)
        raise Problem(cause_of(error)) from None
