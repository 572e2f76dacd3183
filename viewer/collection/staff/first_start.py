"""The token with which the first administrator is made. Only the server's own account can read its file."""

import contextlib
import hmac
import secrets

from sqlalchemy import select
from sqlalchemy.orm import Session

from viewer import file_moves
from viewer.collection.accounts import User
from viewer.collection.backup import create_private
from viewer.collection.library import Library

__all__: list[str] = []

_FILE = "setup.token"


def has_accounts(session: Session) -> bool:
    return session.scalar(select(User.name).limit(1)) is not None


def _stored(library: Library) -> str:
    with contextlib.suppress(OSError, ValueError):
        return (library.home / _FILE).read_text("ascii")
    return ""


def open_setup(library: Library) -> str | None:
    """The token, or None once there is an account. Every server on one home gives the same."""
    with library.reading() as session:
        if has_accounts(session):
            close_setup(library)
            return None
    if not _stored(library):
        with create_private(library.home / _FILE) as stream:
            stream.write(secrets.token_urlsafe(18).encode())
    return _stored(library)


def close_setup(library: Library) -> None:
    with contextlib.suppress(OSError):
        file_moves.delete(library.home / _FILE)


def may_set_up(library: Library, session: Session, token: str) -> bool:
    stored = _stored(library)
    return (
        bool(stored)
        and hmac.compare_digest(stored.encode(), token.encode(errors="replace"))
        and not has_accounts(session)
    )
