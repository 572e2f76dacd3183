"""Courses: the list, a course's own page, and the player."""

import math
import re

from flask import Blueprint, abort, render_template, url_for
from markupsafe import Markup

from viewer.collection import courses
from viewer.collection.kinds import KINDS
from viewer.collection.models import Course, Item
from viewer.collection.search.text import Hit
from viewer.collection.subtitles import standing_tracks
from viewer.formats.numerals import whole_number
from viewer.formats.subtitle_tracks import LANGUAGE_NAMES, languages_of
from viewer.formats.word import with_pictures
from viewer.web import arguments, course_media
from viewer.web.context import database, described, in_kiosk, link, may_read, readable
from viewer.web.kinds import Shown
from viewer.web.language import say
from viewer.web.lists import render_list
from viewer.web.search import marked
from viewer.web.templating import clock

__all__ = ["blueprint", "index", "render_player", "show", "watch"]

blueprint = Blueprint("courses", __name__)


@blueprint.get("/courses")
def index() -> str:
    return render_list("courses/list.html", "course", KINDS["course"].browsing.facets)


@blueprint.get("/courses/<item_id>")
def show(item_id: str) -> str:
    course = described(Course, item_id)
    introductions = [
        # It was cleaned when it was loaded.
        Markup(
            with_pictures(
                _for_this_frame(part["html"]), [course_media.picture_url(course, name) for name in part["pictures"]]
            )
        )
        for part in (course.presentation["introductions"] if may_read(course) else [])
    ]
    return render_template(
        "courses/course.html",
        course=course,
        sections=courses.sections_of(database(), course),
        introductions=introductions,
    )


@blueprint.get("/courses/<item_id>/<int(max=9999):number>")
def watch(item_id: str, number: int) -> str:
    return render_player(readable(Course, item_id), number)


def render_player(course: Item, number: int) -> str:
    """An immersive resource's ordinary videos are sections too."""
    sections = courses.sections_of(database(), course)
    section = next((found for found in sections if found.number == number and found.video), None) or abort(404)
    languages = languages_of(standing_tracks(database(), section))
    return render_template(
        "player/player.html",
        course=course,
        sections=sections,
        section=section,
        following=next((found for found in sections if found.number > number and found.video), None),
        cues=courses.cues_of(database(), section),
        languages={name: LANGUAGE_NAMES[name] for name in languages},
        language_of_line={
            line: name for name, cues in languages.items() for cue in cues for line in cue.text.split("\n")
        },
        start=_start_time(),
        preview_step=course_media.preview_step(section),
    )


def _for_this_frame(html: str) -> str:
    """No link may lead out of a kiosk."""
    return re.sub(r'</?a(?: \w+="[^"]*")*>', "", html) if in_kiosk() else html


def _start_time() -> float | None:
    """`?t=` in seconds, or as 1:23."""
    try:
        seconds = sum(
            float(part) * 60**power
            for power, part in enumerate(reversed(arguments.text("t", 30).rstrip("s").split(":")))
        )
    except ValueError:
        return None
    return max(0, seconds) if math.isfinite(seconds) else None


def place_path(course: Course, at: str) -> str | None:
    if not at:
        return None
    second = whole_number(arguments.text("t"))
    return url_for("courses.watch", item_id=course.id, number=arguments.number("at", 1, 9999), t=second)


def shown_hits(course: Course, hits: list[Hit], query: str) -> list[Shown]:
    titles = {section.number: section.title for section in courses.sections_of(database(), course)}
    return [
        Shown(
            link("courses.watch", item_id=course.id, number=hit.section, t=hit.start, q=query),
            f"{say('Section {number}', number=hit.section)} {clock(hit.start or 0)}",
            titles[hit.section or 0],
            marked(hit),
        )
        for hit in hits
    ]
