"""Staff upload, correct and shift a section's subtitles beside its video."""

import math
import unicodedata
from pathlib import Path

from flask import Blueprint, abort, flash, g, redirect, render_template, request, url_for
from werkzeug.wrappers import Response

from viewer.collection.courses import find_section, sections_of
from viewer.collection.models import Course, Item, Section
from viewer.collection.staff import subtitle_editing
from viewer.collection.staff.subtitle_editing import Editing
from viewer.deliveries.courses.reading import MOST_SUBTITLE_BYTES, subtitle_findings
from viewer.formats.file_names import readable
from viewer.formats.numerals import whole_number
from viewer.formats.subtitle_tracks import LANGUAGE_NAMES, languages_of
from viewer.messages import Message, Problem
from viewer.web import arguments
from viewer.web.context import database, library
from viewer.web.course_media import send_recording, webvtt_of
from viewer.web.language import say
from viewer.web.staff.auth import who
from viewer.web.staff.forms import field, flash_errors
from viewer.web.staff.items import item_or_404

__all__: list[str] = []

blueprint = Blueprint("subtitles", __name__, url_prefix="/items/<identifier>/subtitles")
_CUES_IN_A_PAGE = 100


def _section(identifier: str, number: int) -> tuple[Item, Section]:
    item = item_or_404(identifier)
    return item, (isinstance(item, Course) and find_section(database(), item, number)) or abort(404)


@blueprint.get("")
def open_at(identifier: str) -> Response:
    playing = [section.number for section in sections_of(database(), item_or_404(identifier)) if section.video]
    number = whole_number(arguments.text("section")) or next(iter(playing), 1)
    return redirect(url_for(".edit", identifier=identifier, number=min(number, 9999)))


@blueprint.route("/<int(max=9999):number>", methods=["GET", "POST"])
def edit(identifier: str, number: int) -> Response | tuple[str, int]:
    item, section = _section(identifier, number)
    page = arguments.number("page", 1, 9999)
    if request.method == "POST":
        with flash_errors(Message("Saved.")):
            _act(item.id, number, field("action"))
        if not g.get("failed"):
            return redirect(url_for(".edit", identifier=item.id, number=number, page=field("then") or page))
    editing = Editing.of(database(), section)
    cues = list(enumerate(editing.cues))
    last_page = max(1, math.ceil(len(cues) / _CUES_IN_A_PAGE))
    page = min(page, last_page)
    corrected = editing.edits.corrections_in(editing.base)
    return render_template(
        "staff/items/subtitles.html",
        item=item,
        section=section,
        sections=[other for other in sections_of(database(), item) if other.video],
        editing=editing,
        cues=cues[(page - 1) * _CUES_IN_A_PAGE : page * _CUES_IN_A_PAGE],
        corrected={cue: cue._replace(markup=markup).text for cue, markup in corrected.items()},
        lapsed=len(editing.edits.words) - len(corrected),
        shift_ms=editing.edits.shift_for(editing.base),
        languages={name: LANGUAGE_NAMES[name] for name in languages_of(editing.base)},
        page=page,
        last_page=last_page,
    ), 409 if g.get("failed") else 200


def _act(item_id: str, number: int, action: str) -> None:
    where = library(), who(), item_id, number
    if action == "upload":
        if not (file := request.files.get("file")):
            raise Problem(Message("Choose a file."))
        name, data = readable(file.filename or "")[:200], file.read(MOST_SUBTITLE_BYTES + 1)
        found = subtitle_editing.upload(*where, name, data, adds=bool(field("adds")))
        for finding in subtitle_findings(item_id, Path(name), found):
            flash(say("{name}: {cause}", name=name, cause=finding.message)[:600], "problem")
    elif action == "shift":
        subtitle_editing.shift(*where, _seconds(field("seconds")))
    elif action == "undo":
        subtitle_editing.undo(*where)
    else:
        names = {name: whole_number(name.removeprefix("cue-")) for name in request.form if name.startswith("cue-")}
        # Only what was changed here is saved, so that two people may work on one section.
        typed = {
            index: field(name)
            for name, index in names.items()
            if index is not None and field(name) != field(f"was-{index}")
        }
        subtitle_editing.correct(*where, field("version"), typed)


def _seconds(typed: str) -> float:
    try:
        return float(unicodedata.normalize("NFKC", typed).replace("−", "-").replace("。", ".").rstrip("s秒 ") or 0)
    except ValueError:
        return math.nan


@blueprint.get("/<int(max=9999):number>/<version>.mp4")
def recording(identifier: str, number: int, version: str) -> Response:
    """Staff see it even while the course is withdrawn."""
    return send_recording(*_section(identifier, number))


@blueprint.get("/<int(max=9999):number>.vtt")
def download(identifier: str, number: int) -> Response:
    return Response(webvtt_of(_section(identifier, number)[1], arguments.text("language") or None), mimetype="text/vtt")
