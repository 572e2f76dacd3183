"""Lets signed-in staff open in-library items from anywhere.

The desk's cookie goes only to the desk. This second one goes to the whole site, and opens nothing at the desk.
"""

import hashlib
import hmac

from flask import Response, current_app, request
from itsdangerous import BadData, URLSafeTimedSerializer
from sqlalchemy.orm import Session

from viewer.collection.accounts import User, is_signed_in

__all__: list[str] = []

COOKIE = "shuying_pass"


def _signer() -> URLSafeTimedSerializer:
    return URLSafeTimedSerializer(current_app.secret_key or "", salt=COOKIE)


def _mark(user: User) -> str:
    return hashlib.sha256(user.token.encode()).hexdigest()[:24]


def give_pass(response: Response, user: User | None, sign_in_id: str = "", *, secure: bool) -> None:
    """Takes it back where there is no user."""
    path = request.script_root or "/"
    if user:
        value = _signer().dumps([user.name, _mark(user), sign_in_id])
        response.set_cookie(COOKIE, value, path=path, secure=secure, httponly=True, samesite="Lax")
    elif COOKIE in request.cookies:
        response.delete_cookie(COOKIE, path=path)


def holds_pass(session: Session) -> bool:
    try:
        most_seconds = int(current_app.permanent_session_lifetime.total_seconds())
        name, mark, sign_in_id = _signer().loads(request.cookies.get(COOKIE, ""), max_age=most_seconds)
    except (BadData, ValueError):
        return False
    user = session.get(User, name)
    return bool(user and hmac.compare_digest(_mark(user), mark) and is_signed_in(session, sign_in_id))
