"""Plans one immersive resource."""

import contextlib
from pathlib import Path
from typing import Any

from sqlalchemy import delete
from sqlalchemy.orm import Session

from viewer.collection import models
from viewer.collection.covers import Candidate, choose_cover
from viewer.collection.immersive import index_resource, projection_in
from viewer.collection.loading.item import Kept
from viewer.collection.loading.media import Copy, MediaLoad
from viewer.collection.loading.plan import ItemPlan
from viewer.collection.search.names import sort_key
from viewer.deliveries.courses.layout import PICTURE_SUFFIXES, VIDEO_SUFFIXES
from viewer.deliveries.immersive import sources
from viewer.deliveries.immersive.reading import ImmersiveDelivery, Resource, file_key, statements_in
from viewer.deliveries.survey import plain, read_limited
from viewer.formats.projections import MONO, OTHER, SIDE_BY_SIDE, TOP_BOTTOM, Projection
from viewer.media import images
from viewer.media.isolation import run_isolated
from viewer.media.projection_clues import clues_in_picture, clues_in_video
from viewer.messages import Message, Problem

MEDIA = "media"
_EYES = {
    MONO: Message("for one eye"),
    TOP_BOTTOM: Message("from the upper of its two eyes' views"),
    SIDE_BY_SIDE: Message("from the left of its two eyes' views"),
}


class ImmersiveLoad(MediaLoad):
    kind, model = "immersive", models.Immersive

    def plan(self, delivery: ImmersiveDelivery) -> ItemPlan:
        resource = delivery.resource(self.id, self._earlier_sources(statements_in))
        self.title = resource.title
        if resource.refusal:
            raise Problem(
                Message("{file}: {message}", file=delivery.layout.file.name, message=resource.refusal.message)
            )
        self.findings += resource.findings
        files = self._keep_files(resource)
        projections = [projection_in(resource.properties, kept.facts) for kept in files]
        media = [_shown(number, kept, bool(projections[number - 1])) for number, kept in enumerate(files, 1)]
        self._say_how_shown(files, projections)
        rights = self._rights(resource.statements)
        candidates = (
            Candidate((kept, projection), is_content=shown["kind"] == "picture" and not shown["panorama"])
            for kept, shown, projection in zip(files, media, projections, strict=True)
            if shown["kind"] != "download"
        )
        chosen = choose_cover(candidates, restricted=bool(rights.restriction))
        source, projection = chosen.picture if chosen else (None, None)
        cover = self.cover_from(source, panorama=bool(projection), projection=projection) if source else None
        is_content = bool(chosen and chosen.is_content)

        def write_parts(session: Session, item: models.Immersive) -> None:
            index_resource(session, item)
            # As sections, its videos have the routes and the player that a course's have.
            session.execute(delete(models.Section).where(models.Section.item_key == item.key))
            for shown in (shown for shown in media if shown["kind"] == "video"):
                shape = {name: shown[name] for name in ("number", "seconds", "width", "height")}
                session.add(models.Section(item_key=item.key, title=shown["name"], video=shown["stored"], **shape))

        columns = self.described_columns(sources.description_of(self.id, resource.properties), rights, cover) | {
            "author": sources.author_of(resource.properties),
            "sort_title": sort_key(self.title),
            "extent": 1,
            "properties": resource.properties,
            "presentation": {"media": media, "extensions": resource.extensions, "cover_is_content": is_content},
            "sources": resource.to_json(),
        }
        return self._planned(columns, [*files, *filter(None, [cover])], write_parts)

    def _say_how_shown(self, files: list[Kept], projections: list[Projection | None]) -> None:
        for kept, projection in zip(files, projections, strict=True):
            name = kept.facts["filename"]
            if projection and projection != (360, MONO):
                message = Message(
                    "{file} is shown as {degrees}°, {eyes}. If that is wrong, "
                    "say what it is in 格式, such as 360度单眼.",
                    file=name,
                    degrees=projection.degrees,
                    eyes=_EYES[projection.eyes],
                )
                self.find("note", "projection", message)
            elif kept.facts.get("degrees") == OTHER:
                self.find(
                    "note", "projection", Message("{file} is shown flat: it is no whole or half sphere.", file=name)
                )

    def _keep_files(self, resource: Resource) -> list[Kept]:
        """A list that names no file leaves them as they are, and so does one whose files were left behind."""
        shown = self.earlier.presentation["media"] if isinstance(self.earlier, models.Immersive) else []
        earlier = {found["key"]: self.earlier_files[MEDIA, found["key"]] for found in shown}
        if not resource.files:
            return list(earlier.values())
        named = {file_key(name): path for name, path in resource.files.items()}
        if (left := resource.files_left(earlier)) < len(earlier):
            self.refuse_shrinking(
                Message(
                    "It has {had:file|files}, and this list would leave it with {left}.", had=len(earlier), left=left
                )
            )
        kept = (
            (path and self.keep_file(MEDIA, key, path, self._copy)) or earlier.get(key) for key, path in named.items()
        )
        return list(filter(None, kept))

    def _copy(self, path: Path) -> Copy:
        suffix = plain(path.suffix)
        kind = "picture" if suffix in PICTURE_SUFFIXES else "video" if suffix in VIDEO_SUFFIXES else "download"
        try:
            copy = {"picture": self.copy_picture, "video": self.copy_video, "download": self.copy_download}[kind]
            stored, digest, facts = copy(path)
            facts |= _projection_clues(path, kind, facts)
        except Problem as problem:
            message = Message(
                "This file cannot be shown: {cause}. It is offered for download instead.", cause=problem.message
            )
            self.find("error", "file-unreadable", message, path)
            kind, (stored, digest, facts) = "download", self.copy_download(path)
        return stored, digest, facts | {"kind": kind, "filename": path.name.encode(errors="replace").decode()}


def _projection_clues(path: Path, kind: str, facts: dict[str, Any]) -> dict[str, Any]:
    """From the delivered file, since converting a video drops its metadata."""
    with contextlib.suppress(Problem):
        if kind == "video":
            return run_isolated(clues_in_video, path, facts["seconds"])
        if kind == "picture":
            return run_isolated(clues_in_picture, read_limited(path, images.MOST_BYTES))
    return {}


def _shown(number: int, kept: Kept, is_panorama: bool) -> dict[str, Any]:
    return kept.facts | {
        "number": number,
        "key": kept.name,
        "name": Path(kept.facts["filename"]).stem,
        "stored": kept.stored,
        "size": kept.size,
        "panorama": is_panorama,
    }
