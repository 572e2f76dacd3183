"""Asks the library's own system, over SIP2, whether a card and its password are good. Neither is kept or logged."""

import contextlib
import datetime
import socket
import time
from collections.abc import Callable, Iterator

from viewer.formats import sip2
from viewer.messages import Message, Problem
from viewer.settings import Settings

__all__: list[str] = []

PATIENCE_SECONDS, _MAX_ANSWER_BYTES, _MAX_TYPED = 8.0, 65_536, 64
_CHINESE = "019"
Ask = Callable[[str, dict[str, str], str], str]


class Unanswered(Problem):
    """The fault is the system's or the settings', and not the reader's."""


class Stopped(Problem):
    """The password is right, but the card may not be used."""


@contextlib.contextmanager
def _conversation(settings: Settings) -> Iterator[Ask]:
    """The whole of it has one deadline, so a server that dribbles holds nobody."""
    deadline, sent = time.monotonic() + PATIENCE_SECONDS, 0
    host, _, port = settings.sip2_server.rpartition(":")

    def ask(fixed: str, fields: dict[str, str], code: str) -> str:
        nonlocal sent
        sequence, data = None if settings.sip2_no_checksums else sent, b""
        connection.sendall(sip2.message(fixed, fields, settings.sip2_encoding, sequence))
        sent += 1
        while not data.lstrip(b"\r\n\0").rstrip(b"\0").endswith((b"\r", b"\n")):
            if (left := deadline - time.monotonic()) <= 0:
                raise TimeoutError
            connection.settimeout(left)
            if not (piece := connection.recv(4096)) or len(data := data + piece) > _MAX_ANSWER_BYTES:
                raise Problem(Message("it ended the connection without an answer"))
        return sip2.answer_text(data, code, settings.sip2_encoding)

    try:
        with socket.create_connection((host, int(port)), PATIENCE_SECONDS) as connection:
            account = {"CN": settings.sip2_user, "CO": settings.sip2_password, "CP": settings.sip2_location}
            if settings.sip2_user and not ask("9300", account, "94").startswith("941"):
                raise Problem(Message("it refused the account and password in the settings"))
            yield ask
    except TimeoutError:
        raise Unanswered(Message("it did not answer within {seconds:g} seconds", seconds=PATIENCE_SECONDS)) from None
    except (OSError, UnicodeError):
        raise Unanswered(Message("it cannot be reached at {address}", address=settings.sip2_server)) from None
    except Problem as problem:
        raise Unanswered(problem.message) from None


def check_connection(settings: Settings) -> None:
    with _conversation(settings) as ask:
        if not ask("9900802.00", {}, "98").startswith("98Y"):
            raise Problem(Message("it says that it is offline"))


def check_card(settings: Settings, card: str, password: str) -> None:
    """Raises `Unanswered`, or else `Problem` with what to tell the reader."""
    wrong, now = Problem(Message("The card number or the password is wrong.")), datetime.datetime.now()
    typed = {"AA": card, "AC": "", "AD": password}
    try:
        sip2.message("", typed, settings.sip2_encoding, None)
    except sip2.Unsendable:
        raise wrong from None
    if not (0 < len(card) <= _MAX_TYPED and 0 < len(password) <= _MAX_TYPED):
        raise wrong
    with _conversation(settings) as ask:
        text = ask(f"23{_CHINESE}{now:%Y%m%d    %H%M%S}", {"AO": settings.sip2_institution, **typed}, "24")
    patron = sip2.patron_in(text, now.date())
    if patron.has_right_password is None and patron.is_known is not False:
        raise Unanswered(Message("its answer does not say whether the password is right (the field CQ)"))
    if not patron.has_right_password:
        raise wrong
    if patron.is_known is False or not patron.is_in_good_standing:
        raise Stopped(Message("This card has expired, or is stopped. Please ask at the library."))
