"""The forms that register, correct and give an address to one identifier, at the desk and in the registry."""

from flask import flash, g, redirect, render_template, request, url_for
from werkzeug.wrappers import Response

from viewer.exchange.cdoi import registering
from viewer.exchange.cdoi.addresses import maintain
from viewer.formats.cdoi import FORMATS
from viewer.formats.cdoi_meaning import TYPES
from viewer.web.context import database, library
from viewer.web.language import say
from viewer.web.staff.forms import field, flash_errors

__all__: list[str] = []


def answer_form(action: str, who: str, institutions_prefix: str | None = None) -> Response | tuple[str, int]:
    """An institution registers under its own prefix, and reaches no other."""
    typed = {name: field(name) for name in request.form} if request.method == "POST" else request.args.to_dict()
    with flash_errors():
        if institutions_prefix:
            registering.refuse_foreign(institutions_prefix, typed)
        if request.method == "POST":
            done = _carry_out(action, who, institutions_prefix, typed)
            flash(f"{done.cdoi} · {say(done.message)}"[:600], "done" if done.status == "done" else "problem")
            return redirect(url_for(".index", q=done.cdoi))
        if action == "amend":
            typed |= registering.find_registered(database(), typed.get("cdoi", "")).details
    template = "staff/identifiers/address.html" if action == "address" else "staff/identifiers/record.html"
    page = render_template(template, types=TYPES, formats=FORMATS, typed=typed, is_new=action == "register")
    return page, 400 if g.get("failed") else 200


def _carry_out(action: str, who: str, prefix: str | None, values: dict[str, str]) -> registering.Result:
    with library().writing() as session:
        if action == "register":
            prefix = prefix or registering.own_prefix(library())
            return registering.register(session, prefix, who, values, other_source="other" in values)
        return (registering.amend if action == "amend" else maintain)(session, who, values)
