"""Keeps video, pictures and other files: copied where they can be, converted where they must be."""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from viewer.collection.loading.holding import PROVISIONAL, reading_version
from viewer.collection.loading.item import ItemLoad, Kept
from viewer.collection.store import sha256_of
from viewer.deliveries.courses.layout import PICTURE_SUFFIXES, weight_of
from viewer.deliveries.courses.reading import loss_finding, unreadable_finding
from viewer.deliveries.survey import plain, problem_unless_gone, read_limited
from viewer.formats.discs import pieces_of
from viewer.formats.projections import Projection
from viewer.media import images
from viewer.media.covers import cover_of
from viewer.media.examining import count_sound_tracks, examine_picture
from viewer.media.isolation import run_isolated
from viewer.media.scans import probe
from viewer.media.videos import convert, probe_video, survey
from viewer.messages import Message, Problem

# The copy's name, the delivered file's SHA-256, and what was learnt from it.
Copy = tuple[str, str, dict[str, Any]]


def _digest_of(path: Path) -> str:
    digests = list(map(sha256_of, pieces_of(path)))
    return hashlib.sha256("".join(digests).encode()).hexdigest() if digests[1:] else digests[0]


class MediaLoad(ItemLoad):
    def keep_file(self, role: str, name: str, path: Path, copy: Callable[[Path], Copy]) -> Kept | None:
        """None, with a finding, if the file cannot be used."""
        self._work_left = sum(map(weight_of, pieces_of(path)))
        try:
            with problem_unless_gone(path):
                path.open("rb").close()
            kept = self.unchanged(role, name, path, lambda: _digest_of(path))
            if kept and self.has_all_its_parts(kept):
                return kept
            noticed = len(self.findings)
            stored, digest, facts = copy(path)
            kept = self.kept(role, name, stored, digest, path, facts)
            # A file that gave trouble is tried again at each load.
            gave_trouble = any(found.severity != "note" for found in self.findings[noticed:])
            return replace(kept, reading=PROVISIONAL) if gave_trouble else kept
        except Problem as problem:
            self.findings.append(unreadable_finding(self.id, path, problem.message))
            return None
        finally:
            self.progress.advanced(self._work_left)

    def has_all_its_parts(self, kept: Kept) -> bool:
        """Whether the other files that were made from it are sound too."""
        return True

    def copy_video(self, path: Path, or_sound: bool = False) -> Copy:
        video, weight = run_isolated(probe_video, path, or_sound), self._work_left

        def advance_to(share: float) -> None:
            step = max(0, self._work_left - weight * (1 - share))
            self._work_left -= step
            self.progress.advanced(step)

        if self._is_dry or (video.picture_plays and video.sound_plays and video.streams_well):
            stored = self.shelf.add_copy(path, ".mp4", advance_to)
            digest = _digest_of(path) if pieces_of(path)[1:] else stored[:64]
            if not self._is_dry:
                faults = run_isolated(survey, self.shelf.folder / stored, progress=lambda _: advance_to(1)).faults
                self.findings += [loss_finding(self.id, path, fault) for fault in faults]
        else:
            target = self.shelf.scratch_file()
            for loss in run_isolated(convert, path, video, target, progress=advance_to):
                self.findings.append(loss_finding(self.id, path, loss))
            if (count := run_isolated(count_sound_tracks, path)) > 1:
                message = Message("Of its {count} sound tracks, only the default one was kept.", count=count)
                self.find("note", "sound-tracks", message, path)
            video, digest = run_isolated(probe_video, target, or_sound), _digest_of(path)
            stored = self.shelf.adopt(target, ".mp4")
        return stored, digest, {"seconds": video.seconds, "width": video.width, "height": video.height}

    def copy_picture(self, path: Path) -> Copy:
        data = read_limited(path, images.MOST_BYTES)
        image = run_isolated(examine_picture, data)
        stored = self.shelf.add_bytes(data, image.suffix)
        return stored, stored[:64], {"width": image.width, "height": image.height}

    def copy_download(self, path: Path) -> Copy:
        suffix = plain(path.suffix)
        stored = self.shelf.add_copy(path, suffix if suffix[1:].isalnum() and suffix.isascii() else ".bin")
        facts: dict[str, Any] = {"filename": path.name.encode(errors="replace").decode()}
        # How many pages a kiosk can show of it.
        with contextlib.suppress(Problem):
            if suffix == ".pdf":
                facts["pages"] = run_isolated(probe, read_limited(path, images.MOST_BYTES)).pdf_pages
            elif suffix in PICTURE_SUFFIXES and run_isolated(examine_picture, read_limited(path, images.MOST_BYTES)):
                facts["pages"] = 1
        return stored, stored[:64], facts

    def cover_from(self, source: Kept, *, panorama: bool = False, projection: Projection | None = None) -> Kept | None:
        """From a video or a picture."""
        earlier, view = self.earlier_files.get(("frame", "001")), list(projection) if projection else None
        is_of_source = earlier and earlier.source_sha256 == source.source_sha256 and earlier.facts.get("of") == view
        if earlier and is_of_source and earlier.reading == reading_version("frame") and self.is_sound(earlier):
            return earlier
        if not source.facts.get("width"):
            return None
        if self._is_dry:
            return replace(source, role="frame", name="001")
        draw = functools.partial(cover_of, panorama=panorama, projection=projection)
        try:
            cover = run_isolated(draw, self.shelf.folder / str(source.stored), source.facts.get("seconds"))
        except (Problem, FileNotFoundError):
            return None
        stored = self.shelf.add_bytes(images.to_jpeg(cover, 90), ".jpg")
        facts = {"width": cover.width, "height": cover.height} | ({"of": view} if view else {})
        return self.kept("frame", "001", stored, source.source_sha256, None, facts)
