from flask import Blueprint, abort

from viewer.collection.courses import cues_of, find_section, sections_of
from viewer.collection.models import Course
from viewer.collection.search.chapters import chapters_of
from viewer.collection.search.query import NO_SEAM
from viewer.collection.search.seams import seams_between
from viewer.web.api.items import Json, item_json, list_json
from viewer.web.context import database, described, readable
from viewer.web.course_media import attachment_url, picture_url, subtitles_url, video_url
from viewer.web.exchange.cdoi import section_cdoi
from viewer.web.search_arguments import asked_wording

blueprint = Blueprint("courses", __name__)


def _summary(course: Course) -> Json:
    teachers = [
        teacher | {"portrait": picture_url(course, teacher["portrait"])} for teacher in course.presentation["teachers"]
    ]
    return item_json(course) | {"teachers": teachers, "section_count": course.extent, "duration": course.seconds}


@blueprint.get("/courses")
def index() -> Json:
    return list_json("course", _summary)


@blueprint.get("/courses/<item_id>")
def show(item_id: str) -> Json:
    course = described(Course, item_id)
    return _summary(course) | {
        "description": course.description,
        "banner": picture_url(course, course.presentation["banner"]),
        "sections": [
            {
                "number": section.number,
                "title": section.title,
                "chapters": [
                    {"title": title, "depth": depth}
                    for depth, title in course.presentation.get("chapters", {}).get(str(section.number), [])
                ],
                "duration": section.seconds,
                "width": section.width,
                "height": section.height,
                "cdoi": section_cdoi(course, section.number),
                "video": video_url(course, section),
                "subtitles": subtitles_url(course, section),
            }
            for section in sections_of(database(), course)
            if section.video
        ],
        "attachments": [
            {"name": found["filename"], "size": found["size"], "url": attachment_url(course, found["stored"])}
            for found in course.presentation["attachments"]
        ],
    }


@blueprint.get("/courses/<item_id>/<int(max=9999):number>/find")
def find(item_id: str, number: int) -> Json:
    """Every cue of one section that has the query, by its place in the transcript."""
    course, query = readable(Course, item_id), asked_wording().query
    section = find_section(database(), course, number) or abort(404)
    chapter = chapters_of(database(), course).get(number) if query.crosses_ends else None
    first, seams = (chapter.passages[0], seams_between(database(), *chapter.passages)) if chapter else (0, {})
    hits = [
        {"cue": index, "start": cue.start_ms / 1000, "spans": spans}
        for index, cue in enumerate(cues_of(database(), section))
        if (spans := query.spans_in(cue.text, seams.get(first + index, NO_SEAM)))
    ]
    return {"total": len(hits), "items": hits}
