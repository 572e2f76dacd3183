"""A course's video, subtitles, previews, pictures and attachments, each under a hash of its content."""

import math
from typing import Any

from flask import Blueprint, abort, redirect, request, url_for
from werkzeug.wrappers import Response

from viewer.collection import courses
from viewer.collection.models import Course, Item, Section
from viewer.collection.subtitles import standing_tracks
from viewer.formats.subtitle_tracks import languages_of
from viewer.formats.subtitles import to_webvtt
from viewer.web import arguments
from viewer.web.context import database, described, readable
from viewer.web.files import send_stored
from viewer.web.pictures import VERSION_LENGTH, picture
from viewer.web.responses import FOREVER

blueprint = Blueprint("course_media", __name__, url_prefix="/media/<item_id>")
_SECTION = "/<int(max=9999):number>/<version>"
_MOST_PREVIEWS = 120


def _section_url(endpoint: str, course: Item, section: Section, stored: str | None, **more: Any) -> str | None:
    return stored and url_for(
        f"course_media.{endpoint}", item_id=course.id, number=section.number, version=stored[:VERSION_LENGTH], **more
    )


@blueprint.app_template_global()
def video_url(course: Item, section: Section) -> str | None:
    return _section_url("video", course, section, section.video)


@blueprint.app_template_global()
def subtitles_url(course: Item, section: Section, language: str | None = None) -> str | None:
    return _section_url("subtitles", course, section, section.subtitles, language=language)


@blueprint.app_template_global()
def picture_url(course: Course, stored: str | None) -> str | None:
    return stored and url_for("course_media.illustration", item_id=course.id, version=stored[:VERSION_LENGTH])


@blueprint.app_template_global()
def attachment_url(course: Course, stored: str) -> str:
    return url_for("course_media.attachment", item_id=course.id, version=stored[:VERSION_LENGTH])


def preview_step(section: Section) -> int:
    """Seconds between previews. There are only so many, so that they are soon all in the cache."""
    return max(2, math.ceil((section.seconds or 0) / _MOST_PREVIEWS))


def _section(item_id: str, number: int) -> tuple[Item, Section]:
    course = readable(Item, item_id)
    return course, courses.find_section(database(), course, number) or abort(404)


@blueprint.get(f"{_SECTION}/video.mp4")
def video(item_id: str, number: int, version: str) -> Response:
    course, section = _section(item_id, number)
    if version == str(section.video)[:VERSION_LENGTH]:
        return send_recording(course, section)
    # The address that it had before its sound was converted. A player half way through must not get other bytes.
    is_from_the_start = not request.range or request.range.ranges[0][0] == 0
    is_same_film = courses.was_delivered_as(database(), section, version) and len(version) == VERSION_LENGTH
    return redirect(str(video_url(course, section))) if is_from_the_start and is_same_film else abort(404)


def send_recording(course: Item, section: Section) -> Response:
    return send_stored(course, str(section.video), "video/mp4" if section.width else "audio/mp4")


@blueprint.get(f"{_SECTION}/subtitles.vtt")
def subtitles(item_id: str, number: int, version: str) -> Response:
    course, section = _section(item_id, number)
    language = arguments.text("language") or None
    if version != (section.subtitles or abort(404))[:VERSION_LENGTH]:
        return redirect(str(subtitles_url(course, section, language)))
    return Response(webvtt_of(section, language), mimetype="text/vtt", headers={"Cache-Control": FOREVER})


def webvtt_of(section: Section, language: str | None) -> str:
    """With no language, gives the first track, which is the Chinese or bilingual one."""
    tracks = standing_tracks(database(), section)
    if language:
        return to_webvtt(languages_of(tracks).get(language) or abort(404))
    return to_webvtt(tracks[0].cues if tracks else [])


@blueprint.get(f"{_SECTION}/<int:second>.jpg")
def preview(item_id: str, number: int, version: str, second: int) -> Response:
    course, section = _section(item_id, number)
    if (
        version != str(section.video)[:VERSION_LENGTH]
        or not section.width
        or second % preview_step(section)
        or second > (section.seconds or 0)
    ):
        abort(404)
    return picture(course, str(section.video), str(second))


@blueprint.get("/pictures/<version>.jpg")
def illustration(item_id: str, version: str) -> Response:
    """The banner and portraits belong to the description. The introduction's pictures are content."""
    course = described(Course, item_id)
    shown = course.presentation
    for stored in filter(None, [shown["banner"], *(teacher["portrait"] for teacher in shown["teachers"])]):
        if stored[:VERSION_LENGTH] == version:
            return picture(course, stored, "cover")
    readable(Course, item_id)
    pictures = (name for part in shown["introductions"] for name in part["pictures"] if name)
    return picture(
        course, next((name for name in pictures if name[:VERSION_LENGTH] == version), None) or abort(404), "screen"
    )


def find_attachment(item_id: str, version: str) -> tuple[Course, dict[str, Any]]:
    course = readable(Course, item_id)
    matching = (found for found in course.presentation["attachments"] if found["stored"][:VERSION_LENGTH] == version)
    return course, next(matching, None) or abort(404)


@blueprint.get("/attachments/<version>")
def attachment(item_id: str, version: str) -> Response:
    course, found = find_attachment(item_id, version)
    return send_stored(course, found["stored"], "application/octet-stream", found["filename"])


@blueprint.get("/attachments/<version>/<int(min=1):page>.jpg")
def attachment_page(item_id: str, version: str, page: int) -> Response:
    course, found = find_attachment(item_id, version)
    return picture(course, found["stored"], f"screen-{page - 1}") if page <= (found.get("pages") or 0) else abort(404)
