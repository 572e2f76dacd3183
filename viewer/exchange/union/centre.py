"""Talks to the centre. Its address, the account and the key go nowhere else, not even into a message."""

import contextlib
import datetime
import hashlib
import html
import http.client
import re
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit
from xml.etree import ElementTree

from viewer.exchange.union import errors
from viewer.formats.encodings import decode
from viewer.messages import Message, Problem, joined_sentences
from viewer.settings import Settings

PATIENCE_SECONDS = 60
_MOST_REPLY_BYTES, _MOST_ERRORS = 1024**2, 20
_CHINA = datetime.timezone(datetime.timedelta(hours=8))
_HIDDEN = "****"


class Request(NamedTuple):
    operation: str
    # N, U or D.
    action: str
    xml: str
    # DOC_FORMAT, where it is not the centre's default.
    form: str = ""


class Refused(Problem):
    """Nothing was changed at the centre. `of_the_service` says that other records would be refused too."""

    def __init__(self, message: Message, *, of_the_service: bool, record_is_gone: bool = False) -> None:
        super().__init__(message)
        self.of_the_service = of_the_service
        self.record_is_gone = record_is_gone


class Unanswered(Problem):
    """The request may or may not have been carried out."""


def missing_settings(settings: Settings) -> list[str]:
    needed = ("union_url", "union_user", "union_password", "union_key", "union_member", "public_url")
    return [f"SHUYING_{name.upper()}" for name in needed if not getattr(settings, name)]


def signature(user: str, key: str, moment: datetime.datetime) -> str:
    text = f"{user}{key}{moment.astimezone(_CHINA):%Y%m%d}"
    return hashlib.md5(text.encode(), usedforsecurity=False).hexdigest().upper()


def _form(settings: Settings, request: Request) -> dict[str, str]:
    return {
        "op": request.operation,
        "LIBRARY": "UCS01",
        "CON_LNG": "chi",
        "USER_NAME": settings.union_user,
        "USER_PASSWORD": settings.union_password,
        "ACTION": request.action,
        "XML_SCHEMA": settings.union_schema.upper(),
        "SN": signature(settings.union_user, settings.union_key, datetime.datetime.now(datetime.UTC)),
        **({"DOC_FORMAT": request.form} if request.form else {}),
        "XML_FULL_REQ": request.xml,
    }


def shown(settings: Settings, request: Request) -> dict[str, str]:
    """The request without its secrets."""
    return _form(settings, request) | dict.fromkeys(("USER_NAME", "USER_PASSWORD", "SN"), _HIDDEN)


def send(settings: Settings, request: Request) -> str:
    """Returns the reply's `olcc`. http.client, because it follows no redirect and tells not sent from not answered."""
    address = urlsplit(settings.union_url)
    kind = http.client.HTTPSConnection if address.scheme == "https" else http.client.HTTPConnection
    with contextlib.ExitStack() as held:
        try:
            connection = held.enter_context(contextlib.closing(kind(address.netloc, timeout=PATIENCE_SECONDS)))
            connection.connect()
        except (OSError, ValueError, http.client.HTTPException):
            message = Message(
                "The centre cannot be reached, so nothing was sent. Check SHUYING_UNION_URL and the network."
            )
            raise Refused(message, of_the_service=True) from None
        try:
            headers = {"Content-Type": "application/x-www-form-urlencoded; charset=UTF-8"}
            connection.request("POST", address.path or "/X", urlencode(_form(settings, request)), headers)
            reply = connection.getresponse()
            data = reply.read(_MOST_REPLY_BYTES)
        except (OSError, ValueError, http.client.HTTPException):
            raise Unanswered(Message("The centre's answer did not arrive.")) from None
    # 302 and 303 may follow a request that was carried out.
    if 300 <= reply.status < 500 and reply.status not in (302, 303):
        message = Message("The address answered with HTTP {status}. Check SHUYING_UNION_URL.", status=reply.status)
        raise Refused(message, of_the_service=True)
    return _read_reply(settings, request, data)


def _elements(data: bytes) -> list[tuple[str, str]]:
    """Gives each element's name and its own text. The centre's document prints a reply that is not well formed."""
    try:
        return [
            (found.tag.lower(), (found.text or "").strip()) for found in ElementTree.fromstring(data.strip()).iter()
        ]
    except (ElementTree.ParseError, ValueError, LookupError):
        # Text that was cut off, with no tag after it, is not taken.
        found = re.findall(r"(?i)<(olcc|error|login)>([^<]*)(?=<)", decode(data))
        return [(name.lower(), html.unescape(text).strip()) for name, text in found]


def _read_reply(settings: Settings, request: Request, data: bytes) -> str:
    elements = _elements(data)
    if answer := next((text for name, text in elements if name == "olcc" and text), None):
        return answer
    said = list(dict.fromkeys(text for name, text in elements if name in ("error", "login") and text))[:_MOST_ERRORS]
    if not said:
        raise Unanswered(Message("The centre's answer could not be read."))
    codes = [int(found[1]) if (found := re.match(r"(\d{1,3})\s*[:：]", text)) else None for text in said]
    explained = [
        Message(
            "{advice} The centre said: {said}",
            advice=errors.explain(request.operation, code) or Message("Ask the centre what this means."),
            said=_without_secrets(settings, text)[:300],
        )
        for code, text in zip(codes, said, strict=True)
    ]
    message = joined_sentences(explained)
    if 98 in codes:
        raise Unanswered(message)
    is_of_login = any(name == "login" for name, _ in elements)
    raise Refused(
        message,
        of_the_service=is_of_login or any(code in errors.OF_THE_SERVICE for code in codes),
        record_is_gone=request.operation == errors.DOCUMENTS and 26 in codes,
    )


def _without_secrets(settings: Settings, text: str) -> str:
    host = urlsplit(settings.union_url).hostname
    for secret in (settings.union_key, settings.union_password, settings.union_user, host):
        text = re.sub(re.escape(secret or _HIDDEN), _HIDDEN, text, flags=re.IGNORECASE)
    return text
