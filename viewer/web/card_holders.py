"""A card holder signs in, with the card or by a link from the library's portal, and out again."""

import hmac
import logging
import re
import threading
import time
import unicodedata
from urllib.parse import quote

import jwt
from flask import Blueprint, abort, current_app, g, redirect, render_template, request, url_for
from werkzeug.wrappers import Response

from viewer.collection import accounts
from viewer.exchange import circulation
from viewer.messages import Message, Problem
from viewer.web import arguments, card_pass
from viewer.web.context import has_cards, in_kiosk, is_card_holder, is_inside, library, release_database, sender_address
from viewer.web.errors import Refusal
from viewer.web.limits import count_expensive
from viewer.web.staff.auth import StaffCookies

__all__: list[str] = []

log = logging.getLogger(__name__)
blueprint = Blueprint("card_holders", __name__)
MAX_LINK_SECONDS, _CLOCK_SLACK = 3600, 5
# Each process waits on the library's system with so many threads. The others stay free for readers.
_ASKING = threading.BoundedSemaphore(3)


def _host_in(address: str) -> str:
    return re.sub(r"^\w+://|(?::\d+)?(?:/.*)?$", "", address).lower()


@blueprint.before_request
def _only_where_set_up() -> None:
    g.private = True
    sent_from = request.headers.get("Origin")
    if not has_cards():
        abort(404)
    if request.method == "POST" and sent_from and _host_in(sent_from) != _host_in(request.root_url):
        raise Refusal(400, Message("This form has expired. Go back, reload the page and try again."))


@blueprint.app_template_global()
def sign_in_url(then: str | None = None) -> str | None:
    """None for someone who cannot sign in, or has nothing to gain."""
    if not has_cards() or in_kiosk() or is_card_holder() or is_inside():
        return None
    query = quote(request.query_string, safe="%=&+") if request.blueprint != blueprint.name else ""
    return url_for("card_holders.sign_in", next=then or request.script_root + request.path + "?" * bool(query) + query)


def _destination() -> str:
    return arguments.path_on_site("next") or url_for("home.show")


def _signed_in() -> Response:
    response = redirect(_destination(), 303)
    card_pass.give_pass(response, secure=StaffCookies().get_cookie_secure(current_app))
    return response


def _keyed(text: str) -> str:
    """A plain digest of a card's number could be undone by trying them all."""
    return hmac.new(str(current_app.secret_key).encode(), text.encode(errors="replace"), "sha256").hexdigest()[:32]


@blueprint.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> Response | tuple[str, int]:
    problem, status = None, 200
    if request.method == "POST" and library().settings.sip2_server:
        try:
            _check(
                unicodedata.normalize("NFKC", request.form.get("card", "")).strip(), request.form.get("password", "")
            )
            return _signed_in()
        except circulation.Unanswered as fault:
            log.warning("the library's system could not check a card: %s", fault.message)
            problem, status = Message("The library's system cannot check cards just now. Please try again later."), 503
        except Problem as refusal:
            problem, status = refusal.message, 429 if isinstance(refusal, accounts.Throttled) else 401
    return render_template("site/sign_in.html", problem=problem, settings=library().settings), status


def _check(card: str, password: str) -> None:
    count_expensive()
    release_database()
    if not _ASKING.acquire(blocking=False):
        raise circulation.Unanswered(Message("other sign-ins are still waiting for it"))
    try:
        names = _keyed(f"card {card.upper()}"), _keyed(sender_address())
        with accounts.counted_attempt(library(), *names, circulation.Unanswered, circulation.Stopped):
            circulation.check_card(library().settings, card, password)
    finally:
        _ASKING.release()


@blueprint.get("/enter")
def enter() -> Response:
    secret = library().settings.entry_secret or abort(404)
    count_expensive()
    if request.method == "HEAD":  # A program that only looks at a link must not spend it.
        return Response()
    try:
        options = {"require": ["sub", "exp", "jti"]} | {
            f"verify_{name}": False for name in ("sub", "jti", "iat", "aud")
        }
        claims = jwt.decode(arguments.text("token", 2000), secret, ["HS256"], options, leeway=_CLOCK_SLACK)  # type: ignore[arg-type]
        is_brief = float(claims["exp"]) <= time.time() + MAX_LINK_SECONDS + _CLOCK_SLACK
        fault = "" if claims["sub"] and claims["jti"] and is_brief else "an empty claim, or over an hour"
    except (jwt.PyJWTError, ValueError, OverflowError) as error:
        fault = type(error).__name__
    if not fault and accounts.spend_once(library(), _keyed(f"link {claims['jti']}")):
        return _signed_in()
    if is_card_holder():  # Back, or a reload.
        return redirect(_destination(), 303)
    log.info("a signed link was refused: %s", fault or "already used")
    advice = Message(
        "It has been used, has expired, or is not the library's. Please open it again from the library's site."
    )
    raise Refusal(403, advice, Message("This link does not sign you in"))


@blueprint.post("/sign-out")
def sign_out() -> Response:
    if sign_in_id := card_pass.sign_in_id():
        accounts.sign_out(library(), sign_in_id)
    response = redirect(url_for("home.show"), 303)
    response.delete_cookie(card_pass.COOKIE, path=request.script_root or "/")
    return response
