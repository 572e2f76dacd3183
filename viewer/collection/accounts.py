"""Keeps accounts and their passwords, and signs people in."""

import contextlib
import datetime
import hashlib
import hmac
import re
import secrets
import unicodedata
from collections.abc import Iterator
from typing import TypeVar

from sqlalchemy import delete, func, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Mapped, Session, mapped_column

from viewer.collection import preferences
from viewer.collection.change_log import record
from viewer.collection.institutions import Registrant
from viewer.collection.library import Library
from viewer.collection.models import Base, now
from viewer.collection.preferences import Preference
from viewer.messages import Message, Problem

__all__ = [
    "LEAST_PASSWORD", "MOST_PASSWORD", "Throttled", "add_user", "find_user", "password_matches", "plain_name", "record",
    "set_password", "sign_in",
]  # fmt: skip


class User(Base):
    __tablename__ = "users"

    name: Mapped[str] = mapped_column(primary_key=True)
    administrator: Mapped[bool]
    password_hash: Mapped[str]
    # Each sign-in carries this, so changing it ends them all.
    token: Mapped[str]


class FailedLogin(Base):
    __tablename__ = "failed_logins"

    key: Mapped[int] = mapped_column(primary_key=True)
    # Digests, kept for a quarter of an hour.
    name: Mapped[str]
    address: Mapped[str]
    time: Mapped[datetime.datetime] = mapped_column(default=now)


class EndedSignIn(Base):
    """A sign-in that was signed out of, kept until its cookies have expired."""

    __tablename__ = "ended_sign_ins"

    id: Mapped[str] = mapped_column(primary_key=True)
    time: Mapped[datetime.datetime] = mapped_column(default=now)


SIGN_IN_LIFETIME = datetime.timedelta(hours=12)
_Account = TypeVar("_Account", User, Registrant)
LEAST_PASSWORD, MOST_PASSWORD = 8, 1000
_WINDOW = datetime.timedelta(minutes=15)
# One address gets few tries at one account. The wider limits stop guessing that is spread over many of either.
_MOST_FAILURES = {"both": 5, "address": 30, "name": 50}


class Throttled(Problem):
    pass


def plain_name(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().lower()


def _hash(password: str, salt: str) -> str:
    digest = hashlib.scrypt(password.encode(errors="replace"), salt=salt.encode(), n=2**15, r=8, p=3, maxmem=2**26)
    return f"scrypt${salt}${digest.hex()}"


def password_matches(user: User | Registrant | None, password: str) -> bool:
    """Takes as long for a name that does not exist."""
    stored = user.password_hash if user else "scrypt$none$"
    return hmac.compare_digest(_hash(password[: MOST_PASSWORD + 1], stored.split("$")[1]), stored)


def set_password(user: User | Registrant, password: str) -> None:
    """Ends every sign-in of the account."""
    if not LEAST_PASSWORD <= len(password) <= MOST_PASSWORD:
        raise Problem(Message("A password needs at least {least} characters.", least=LEAST_PASSWORD))
    user.password_hash, user.token = _hash(password, secrets.token_hex(16)), secrets.token_hex(16)


def find_user(session: Session, name: str) -> User:
    user = session.get(User, plain_name(name))
    if not user:
        raise Problem(Message("There is no account called {name}.", name=name))
    return user


def add_user(session: Session, who: str, name: str, password: str, *, administrator: bool) -> User:
    return add_account(session, who, User(name=plain_name(name), administrator=administrator), password)


def add_account(session: Session, who: str, user: _Account, password: str) -> _Account:
    if not re.fullmatch(r"\w[\w.@-]{0,63}", user.name):
        raise Problem(Message("A name may have up to 64 letters, digits or Chinese characters, and no spaces."))
    if session.get(type(user), user.name):
        raise Problem(Message("There is already an account called {name}.", name=user.name))
    set_password(user, password)
    session.add(user)
    record(session, who, Message("Added the account {name}", name=user.name))
    return user


def change_account(session: Session, who: str, user: User | Registrant, action: str, password: str) -> None:
    """`action` is password, remove or role."""
    if action == "password":
        set_password(user, password)
        record(session, who, Message("Changed the password of {name}", name=user.name))
    elif action == "remove":
        session.delete(user)
        record(session, who, Message("Removed the account {name}", name=user.name))
    else:
        user.administrator = not user.administrator
        record(session, who, Message("Changed the role of {name}", name=user.name))


def sign_in(library: Library, name: str, password: str, address: str) -> User:
    return sign_in_as(library, User, name, password, address)


def sign_in_as(library: Library, kind: type[_Account], name: str, password: str, address: str) -> _Account:
    name = plain_name(name.replace("\0", ""))[:100]
    with counted_attempt(library, short_digest(f"{kind.__tablename__} {name}"), short_digest(address)):
        with library.reading() as session:
            user = session.get(kind, name)
        if not password_matches(user, password) or not user:
            raise Problem(Message("The name or the password is wrong."))
    return user


@contextlib.contextmanager
def counted_attempt(library: Library, name: str, address: str, *unjudged: type[Exception]) -> Iterator[None]:
    """Takes digests. It counts as a failure unless its block ends well, so many guesses at once are all counted.

    An `unjudged` error says nothing against the password, and is not counted.
    """
    same_name, same_address = FailedLogin.name == name, FailedLogin.address == address
    with library.writing() as session:
        session.execute(delete(FailedLogin).where(FailedLogin.time < now() - _WINDOW))
        for scope, test in (("both", same_name & same_address), ("address", same_address), ("name", same_name)):
            if (session.scalar(select(func.count()).where(test)) or 0) >= _MOST_FAILURES[scope]:
                raise Throttled(Message("Too many wrong passwords. Please try again in 15 minutes."))
        session.add(FailedLogin(name=name, address=address, time=(time := now())))
    try:
        yield
    except unjudged:
        with library.writing() as session:
            session.execute(delete(FailedLogin).where(same_name, same_address, FailedLogin.time == time))
        raise
    with library.writing() as session:
        session.execute(delete(FailedLogin).where(same_name, same_address))


def spend_once(library: Library, digest: str) -> bool:
    """False if it was spent within the last day."""
    try:
        with library.writing() as session:
            session.execute(delete(EndedSignIn).where(EndedSignIn.time < now() - 2 * SIGN_IN_LIFETIME))
            session.add(EndedSignIn(id=digest))
    except IntegrityError:
        return False
    return True


def new_sign_in_id() -> str:
    return secrets.token_hex(16)


def is_signed_in(session: Session, sign_in_id: str | None) -> bool:
    return bool(sign_in_id) and not session.get(EndedSignIn, sign_in_id)


def sign_out(library: Library, sign_in_id: str) -> None:
    """Ends one sign-in, so that a copy of its cookie opens nothing. The account's others go on."""
    spend_once(library, sign_in_id)


def short_digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:24]


def secret_key(library: Library) -> str:
    """Signs staff's cookies. It is in the database, so that every copy of the server has the same one."""
    with library.reading() as session:
        if found := preferences.get(session, "secret"):
            return str(found["key"])
    try:
        with library.writing() as session:
            session.add(Preference(name="secret", value={"key": secrets.token_hex(32)}))
    except IntegrityError:
        pass  # Another copy made it first.
    return secret_key(library)
