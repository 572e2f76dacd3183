"""The remarks that were not understood: the queue of them, and their part in a preview's form."""

from typing import Any

from flask import Blueprint, abort, flash, redirect, render_template, url_for
from sqlalchemy import func, select
from werkzeug.wrappers import Response

from viewer.collection import remarks
from viewer.collection.remarks import RemarkRuling
from viewer.collection.staff import remark_queue
from viewer.collection.staff.remark_queue import Question
from viewer.deliveries.rights import Remark
from viewer.messages import Message, Problem
from viewer.web import arguments
from viewer.web.context import database, library
from viewer.web.language import say
from viewer.web.staff.auth import who
from viewer.web.staff.forms import field, flash_errors

__all__: list[str] = []

blueprint = Blueprint("remarks", __name__, url_prefix="/remarks")
_ANSWERS = {"open": True, "keep": False}
_MAX_SHOWN = 100


@blueprint.app_template_global()
def waiting_remarks() -> list[Question]:
    return remark_queue.waiting_questions(database())


@blueprint.get("")
def index() -> str:
    page, per_page = arguments.paging(30)
    ruled = select(RemarkRuling).order_by(RemarkRuling.time.desc()).limit(per_page).offset((page - 1) * per_page)
    total = database().scalar(select(func.count(RemarkRuling.wording_key))) or 0
    return render_template(
        "staff/items/remarks.html",
        questions=waiting_remarks()[:_MAX_SHOWN],
        rulings=database().scalars(ruled).all(),
        page=page,
        last_page=-(-total // per_page),
    )


@blueprint.post("/<key>/<any(open, keep, undo):answer>")
def act(key: str, answer: str) -> Response:
    if not key.isalnum():
        abort(404)
    with flash_errors():
        if answer == "undo":
            ruling = database().get(RemarkRuling, key)
            text = ruling.text if ruling else None
        else:
            text = next((question.text for question in waiting_remarks() if question.key == key), None)
        if text is None:
            raise Problem(Message("Someone has dealt with this remark already."))
        restrictions = remark_queue.rule(library(), who(), {Remark(key, text): _ANSWERS.get(answer)})
        closed = sum(reason is not None for reason in restrictions.values())
        told = Message(
            "Items with this remark: {opened} open to the internet, {closed} in the library only.",
            opened=len(restrictions) - closed,
            closed=closed,
        )
        flash(say(told), "done")
    return redirect(url_for(".index"))


def questions_in(rows: list[Any] | None) -> list[Question]:
    """Gives the wordings in a preview's rows that nobody has ruled on since."""
    found = [(row["id"], row["title"], [Remark(*parts) for parts in row.get("remarks", [])]) for row in rows or []]
    stored = remarks.as_stored({remark: True for _, _, listed in found for remark in listed})
    ruled = remarks.rulings_on(database(), stored)
    return [question for question in remark_queue.questions_from(found) if question.key not in ruled]


def store_answers(rows: list[Any] | None) -> None:
    """Keeps what a preview's form says of its wordings."""
    asked = ((Remark(question.key, question.text), field(f"remark-{question.key}")) for question in questions_in(rows))
    if answers := {remark: _ANSWERS[answer] for remark, answer in asked if answer in _ANSWERS}:
        remark_queue.rule(library(), who(), answers)
