"""The desk's list of other names: typed, imported and exported."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from sqlalchemy import select
from werkzeug.wrappers import Response

from viewer.collection.change_log import record
from viewer.collection.other_names import MAX_NAMES, NameGroup, add_groups, names_in
from viewer.collection.staff.name_lists import read_name_list
from viewer.formats.folding import fold
from viewer.formats.office import write_workbook
from viewer.formats.workbooks import MOST_BYTES
from viewer.messages import Message, Problem
from viewer.web import arguments
from viewer.web.context import database, library
from viewer.web.language import say
from viewer.web.reports import workbook_download
from viewer.web.staff.auth import who
from viewer.web.staff.forms import field, flash_errors

__all__: list[str] = []

blueprint = Blueprint("other_names", __name__, url_prefix="/names")
_MAX_NOTES = 5


def _groups() -> list[NameGroup]:
    return list(database().scalars(select(NameGroup).order_by(NameGroup.key.desc())))


@blueprint.get("")
def index() -> str:
    wanted = fold(arguments.text("q"))
    groups = [group for group in _groups() if any(wanted in fold(name) for name in group.names)]
    page, per_page = arguments.paging(50)
    return render_template(
        "staff/other_names/index.html",
        groups=groups[(page - 1) * per_page : page * per_page],
        total=len(groups),
        page=page,
        last_page=-(-len(groups) // per_page),
    )


@blueprint.post("")
def add() -> Response | str:
    with flash_errors():
        _store([names_in([line]) for line in field("names").split("\n") if line.strip()])
        return redirect(url_for(".index"))
    return index()  # With what was typed.


@blueprint.post("/import")
def import_list() -> Response:
    with flash_errors():
        if not (file := request.files.get("workbook")):
            raise Problem(Message("Choose a workbook."))
        try:
            groups, notes = read_name_list(file.read(MOST_BYTES + 1))
        except Problem as problem:
            name = (file.filename or "").replace("\0", "")[:100]
            raise Problem(Message("{file} cannot be read: {cause}", file=name, cause=problem.message)) from None
        _store(groups)
        for note in notes[:_MAX_NOTES]:
            flash(say(note)[:200], "problem")
        if notes[_MAX_NOTES:]:
            flash(say("{count:more row|more rows} could not be taken.", count=len(notes) - _MAX_NOTES), "problem")
    return redirect(url_for(".index"))


@blueprint.post("/<int(max=2147483647):key>")
def change(key: int) -> Response:
    with flash_errors(Message("Saved.")), library().writing() as session:
        if not (group := session.get(NameGroup, key)):
            raise Problem(Message("Someone has deleted this line already."))
        was = "、".join(group.names)
        if field("answer") == "delete":
            session.delete(group)
            record(session, who(), Message("Deleted the other names {names}", names=was))
        else:
            group.names = names_in([field("names")])
            record(session, who(), Message("Changed the other names {names}", names=was))
    return redirect(url_for(".index", q=arguments.text("q") or None, page=arguments.text("page") or None))


@blueprint.get("/export.xlsx")
def export() -> Response:
    rows = [group.names for group in reversed(_groups())]
    others = range(1, min(MAX_NAMES, max(map(len, rows), default=2)))
    header = [say("Main name"), *(say("Other name {number}", number=number) for number in others)]
    return workbook_download(write_workbook({say("Other names"): [header, *rows]}), "other-names", say("Other names"))


def _store(groups: list[list[str]]) -> None:
    with library().writing() as session:
        added = add_groups(session, groups)
        outcome = Message("Other names: {new:line|lines} added, {known:,} already listed", **added._asdict())
        if added.new:
            record(session, who(), outcome)
    flash(say(outcome), "done")
