"""A card holder's sign-in: a signed cookie with a random number, and nothing about who they are."""

from flask import current_app, request
from itsdangerous import BadData, URLSafeTimedSerializer
from sqlalchemy.orm import Session
from werkzeug.wrappers import Response

from viewer.collection.accounts import SIGN_IN_LIFETIME, is_signed_in, new_sign_in_id

__all__: list[str] = []

COOKIE = "shuying_reader"


def _signer() -> URLSafeTimedSerializer:
    return URLSafeTimedSerializer(current_app.secret_key or "", salt=COOKIE)


def give_pass(response: Response, *, secure: bool) -> None:
    value, path = _signer().dumps(new_sign_in_id()), request.script_root or "/"
    response.set_cookie(COOKIE, value, path=path, secure=secure, httponly=True, samesite="Lax")


def sign_in_id() -> str | None:
    try:
        return str(_signer().loads(request.cookies.get(COOKIE, ""), max_age=int(SIGN_IN_LIFETIME.total_seconds())))
    except BadData:
        return None


def holds_pass(session: Session) -> bool:
    return is_signed_in(session, sign_in_id())
