"""Keeps video, pictures and other files: copied where they can be, converted where they must be."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from viewer.collection.loading.item import ItemLoad, Kept
from viewer.collection.store import sha256_of
from viewer.deliveries.courses.layout import PICTURE_SUFFIXES, weight_of
from viewer.deliveries.courses.reading import unreadable_finding
from viewer.deliveries.survey import plain, problem_unless_gone, read_limited
from viewer.media import images
from viewer.media.converting import convert
from viewer.media.covers import cover_of
from viewer.media.scans import probe
from viewer.media.videos import probe_video
from viewer.messages import Problem

# The copy's name, the delivered file's SHA-256, and what was learnt from it.
Copy = tuple[str, str, dict[str, Any]]


class MediaLoad(ItemLoad):
    def keep_file(self, role: str, name: str, path: Path, copy: Callable[[Path], Copy]) -> Kept | None:
        """None, with a finding, if the file cannot be used."""
        self._work_left = weight_of(path)
        try:
            with problem_unless_gone(path):
                path.open("rb").close()
            kept = self.unchanged(role, name, path, lambda: sha256_of(path))
            if kept and self.has_all_its_parts(kept):
                return kept
            stored, digest, facts = copy(path)
            return self.kept(role, name, stored, digest, path, facts)
        except Problem as problem:
            self.findings.append(unreadable_finding(self.id, path, problem.message))
            return None
        finally:
            self.progress.advanced(self._work_left)

    def has_all_its_parts(self, kept: Kept) -> bool:
        """Whether the other files that were made from it are sound too."""
        return True

    def copy_video(self, path: Path) -> Copy:
        video, weight = probe_video(path), self._work_left

        def advance_to(share: float) -> None:
            step = max(0, self._work_left - weight * (1 - share))
            self._work_left -= step
            self.progress.advanced(step)

        if video.picture_plays and video.sound_plays and video.streams_well:
            stored = self.shelf.add_copy(path, ".mp4", advance_to)
            digest = stored[:64]
        else:
            target = self.shelf.scratch_file()
            convert(path, video, target, advance_to)
            video, digest = probe_video(target), sha256_of(path)
            stored = self.shelf.adopt(target, ".mp4")
        return stored, digest, {"seconds": video.seconds, "width": video.width, "height": video.height}

    def copy_picture(self, path: Path) -> Copy:
        data = read_limited(path, images.MOST_BYTES)
        image = images.open_picture(data)
        stored = self.shelf.add_bytes(data, image.info["suffix"])
        return stored, stored[:64], {"width": image.width, "height": image.height}

    def copy_download(self, path: Path) -> Copy:
        suffix = plain(path.suffix)
        stored = self.shelf.add_copy(path, suffix if suffix[1:].isalnum() and suffix.isascii() else ".bin")
        facts: dict[str, Any] = {"filename": path.name.encode(errors="replace").decode()}
        # How many pages a kiosk can show of it.
        with contextlib.suppress(Problem):
            if suffix == ".pdf":
                facts["pages"] = probe(read_limited(path, images.MOST_BYTES)).pdf_pages
            elif suffix in PICTURE_SUFFIXES and images.open_picture(read_limited(path, images.MOST_BYTES)):
                facts["pages"] = 1
        return stored, stored[:64], facts

    def cover_from(self, source: Kept, *, panorama: bool = False) -> Kept | None:
        """From a video or a picture."""
        earlier = self.earlier_files.get(("frame", "001"))
        if earlier and earlier.source_sha256 == source.source_sha256 and self.is_sound(earlier):
            return earlier
        try:
            cover = cover_of(self.shelf.folder / str(source.stored), source.facts.get("seconds"), panorama=panorama)
        except (Problem, FileNotFoundError):
            return None
        stored = self.shelf.add_bytes(images.to_jpeg(cover, 90), ".jpg")
        return self.kept(
            "frame", "001", stored, source.source_sha256, None, {"width": cover.width, "height": cover.height}
        )
