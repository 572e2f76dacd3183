"""The settings that an administrator changes. Each form is made from what `settings/declarations.py` declares."""

import contextlib
import ipaddress
from collections.abc import Iterable, Iterator
from typing import Any

from flask import Blueprint, abort, g, redirect, render_template, request, url_for
from werkzeug.wrappers import Response

from viewer.collection.desk_settings import AT_THE_DESK, BY_A_PROGRAM, fixed_by, stored_texts
from viewer.collection.machine import attached_disks, own_interfaces
from viewer.collection.setting_changes import NeedsConfirming, change_settings
from viewer.exchange import circulation
from viewer.messages import Message, Problem
from viewer.settings import PREFIX, lets_the_internet_in
from viewer.web.context import database, library, own_address, release_database
from viewer.web.language import say
from viewer.web.staff.auth import administrators_only, who
from viewer.web.staff.forms import field, flash_errors

__all__: list[str] = []

blueprint = Blueprint("settings", __name__, url_prefix="/settings")
blueprint.before_request(administrators_only)
GROUPS = {
    "library": Message("The library"),
    "inside": Message("Who is inside"),
    "readers": Message("Card holders"),
    "site": Message("The library's site"),
    "loading": Message("Deliveries"),
    "ocr": Message("Recognition and proofreading"),
    "safekeeping": Message("Backup"),
    "kiosk": Message("Kiosks"),
    "cdoi": Message("CDOI identifiers"),
    "node": Message("Registration node"),
    "union": Message("Union catalogue"),
}


def _names_in(group: str) -> list[str]:
    return [name for name, declared in AT_THE_DESK.items() if declared.metadata["group"] == group]


def typed_settings(names: Iterable[str]) -> dict[str, str]:
    """What the form changes. A secret that is left empty stays, and so does what a colleague has changed meanwhile."""
    typed = {}
    for name in names:
        if name not in request.form:
            continue
        # A switch sends "off", and then "on" if it is ticked.
        text = request.form.getlist(name)[-1].replace("\0", "").replace("\r\n", "\n").strip()
        if name == "library_networks":
            text = "\n".join(filter(None, [text, *request.form.getlist("subnet")]))
        if AT_THE_DESK[name].metadata["widget"] == "switch" and text == "off":
            text = ""
        if AT_THE_DESK[name].metadata["secret"]:
            if text or field(f"clear_{name}"):
                typed[name] = text
        elif f"was_{name}" not in request.form or text != field(f"was_{name}"):
            typed[name] = text
    return typed


@contextlib.contextmanager
def asking_first() -> Iterator[None]:
    """Has the form come back with a box to tick."""
    try:
        yield
    except NeedsConfirming:
        g.needs_confirming = True
        raise


def form_rows(names: Iterable[str], typed: dict[str, str]) -> list[dict[str, Any]]:
    settings, stored, rows = library().settings, stored_texts(database()), []
    for name in names:
        declared, value, origin = AT_THE_DESK[name], getattr(settings, name), fixed_by(settings, name)
        row = {**declared.metadata, "name": name, "is_set": bool(value), "fixed": origin and _where_fixed(origin)}
        if not declared.metadata["secret"]:
            shown = "\n".join(map(str, value)) if isinstance(value, tuple) else str(value or "")
            was = shown if origin else stored.get(name, "")
            row |= {"was": was, "text": typed.get(name, was), "default": declared.default}
        rows.append(row)
    return rows


def _where_fixed(origin: str) -> Message:
    if origin == BY_A_PROGRAM:
        return Message("Fixed by the program that started the server.")
    if origin.startswith(PREFIX):
        return Message("Fixed by the server's environment variables. Whoever set the server up can change it there.")
    return Message("Fixed in {file}. Remove its line there to change it here.", file=origin.rpartition(": ")[0])


blueprint.add_app_template_global(own_address)


@blueprint.app_template_global()
def subnets_to_offer() -> list[str]:
    """Those of this computer that are not inside yet."""
    inside = [network for network in library().settings.library_networks if isinstance(network, ipaddress.IPv4Network)]
    subnets = dict.fromkeys(own.network for own in own_interfaces())
    return [str(net) for net in subnets if not any(map(net.subnet_of, inside)) and not lets_the_internet_in((net,))]


@blueprint.app_template_global()
def backup_folders_to_offer() -> list[str]:
    return [str(disk / say("Shuying backup")) for disk in attached_disks()]


def _page(typed: dict[str, str], failed_group: str | None = None) -> str:
    shown = [group for group in GROUPS if group != "node" or library().settings.cdoi_node or failed_group]
    groups = {group: form_rows(_names_in(group), typed) for group in shown}
    return render_template("staff/settings/index.html", groups=groups, headings=GROUPS, failed_group=failed_group)


@blueprint.get("")
def index() -> str:
    return _page({})


@blueprint.post("/<group>")
def save(group: str) -> Response | tuple[str, int]:
    typed = typed_settings(_names_in(group) or abort(404))
    with flash_errors(Message("Saved.")), asking_first(), library().writing() as session:
        change_settings(session, library().settings, who(), typed, confirmed=bool(field("confirmed")))
    if g.get("failed"):
        return _page(typed, group), 400
    library()._read_desk_settings()
    if field("try"):
        _try_circulation(field("test_card"), request.form.get("test_password", ""))
    return redirect(url_for(".index"))


def _try_circulation(card: str, password: str) -> None:
    done = Message("That card would be let in.") if card else Message("The library's system answers. Try a card too.")
    release_database()
    with flash_errors(done):
        if not (settings := library().settings).sip2_server:
            raise Problem(Message("Give the SIP2 server first."))
        try:
            circulation.check_card(settings, card, password) if card else circulation.check_connection(settings)
        except circulation.Unanswered as fault:
            raise Problem(Message("The library's system cannot be used: {cause}.", cause=fault.message)) from None
