"""An institution applies, and confirms by a one-time link with which it makes its administrator."""

import datetime
import re
import secrets
import unicodedata
from collections.abc import Mapping

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from viewer.collection import accounts
from viewer.collection.institutions import APPLIED, CONFIRMED, Institution, Registrant
from viewer.collection.models import now
from viewer.collection.revision import lock_for_write
from viewer.formats.cdoi import parse_prefix
from viewer.messages import Message, Problem
from viewer.settings import parse_address, parse_email

__all__: list[str] = []

INDUSTRIES = {
    "903101": Message("Public library"),
    "903102": Message("University library"),
    "903103": Message("Special library"),
}
LINK_LIFE = datetime.timedelta(days=14)
LINK_IS_CLOSED = Message("This link has been used, or is more than 14 days old. Ask the node for a new one.")
MOST_A_DAY = {"email": 3, "sender": 20, "all": 500}
_MOST_CHARACTERS = 100


def apply(session: Session, typed: Mapping[str, str], address: str) -> Institution:
    institution = _checked(typed)
    institution.sender = accounts.short_digest(address)
    lock_for_write(session)
    for stale in session.scalars(select(Institution).where(Institution.state == APPLIED)).all():
        if not link_is_open(stale):
            session.delete(stale)
    today = select(func.count(Institution.key)).where(Institution.applied > now() - datetime.timedelta(days=1))
    counted = {
        "email": today.where(Institution.email == institution.email),
        "sender": today.where(Institution.sender == institution.sender),
        "all": today,
    }
    if any((session.scalar(query) or 0) >= MOST_A_DAY[scope] for scope, query in counted.items()):
        raise accounts.Throttled(Message("There have been too many applications today. Please try again tomorrow."))
    open_link(institution)
    session.add(institution)
    session.flush()
    return institution


def _checked(typed: Mapping[str, str]) -> Institution:
    region, prefix = ("".join(_narrow(typed.get(key, "")).split()) for key in ("region", "prefix"))
    particulars = checked_particulars(typed)
    if prefix:
        prefix = checked_prefix(prefix)
    elif not re.fullmatch("[1-8][0-9]{5}", region):
        raise Problem(Message("Give the region's code: six digits that begin with its province's, such as 350100."))
    elif typed.get("industry") not in INDUSTRIES:
        raise Problem(Message("Choose the kind of library."))
    return Institution(
        **particulars,
        code=prefix[-16:-4] or region + typed["industry"],
        asked_prefix=prefix,
        node_url=checked_site(typed.get("node_url", "")),
    )


def checked_particulars(typed: Mapping[str, str]) -> dict[str, str]:
    name, contact, phone = (" ".join(typed.get(key, "").split()) for key in ("name", "contact", "phone"))
    email = _narrow(typed.get("email", ""))
    if not name or not contact:
        raise Problem(Message("The institution's name and a contact are required."))
    if any(len(text) > _MOST_CHARACTERS or not text.isprintable() for text in (name, contact, phone)):
        raise Problem(Message("Names and numbers may have at most {most} ordinary characters.", most=_MOST_CHARACTERS))
    try:
        email = parse_email(email.lower())
    except ValueError:
        raise Problem(Message("“{text}” is not an e-mail address.", text=email[:80])) from None
    return {"name": name, "contact": contact, "phone": phone, "email": email}


def _narrow(text: str) -> str:
    """A Chinese input method types digits, @ and dots at full width."""
    return unicodedata.normalize("NFKC", text).replace("。", ".").strip()


def checked_prefix(text: str) -> str:
    try:
        return parse_prefix(_narrow(text))
    except Problem:
        message = Message("“{text}” is not a prefix. One is 108.ndlc.2. and 16 digits.", text=text[:60])
        raise Problem(message) from None


def checked_site(text: str) -> str:
    """People paste the address of their resolver or register as often as that of their site."""
    text = re.sub(r"/(?:cdoi|oai(?:/cdoi)?|staff)/?$", "", _narrow(text))
    if text and not re.fullmatch(r"https?://[\w.:\[\]-]{1,260}(?:/[\w.~%/-]{0,200})?", text, re.ASCII):
        raise Problem(Message("“{address}” is not an address that begins with http:// or https://.", address=text[:80]))
    return text and parse_address(text)


def open_link(institution: Institution) -> None:
    institution.token, institution.token_made = secrets.token_urlsafe(24), now()


def link_is_open(institution: Institution) -> bool:
    return bool(institution.token and institution.token_made and institution.token_made > now() - LINK_LIFE)


def invited_by(session: Session, token: str) -> Institution | None:
    if not re.fullmatch(r"[\w-]{32}", token, re.ASCII):
        return None
    found = session.scalar(select(Institution).where(Institution.token == token))
    return found if found and link_is_open(found) else None


def confirm(session: Session, token: str, name: str, password: str) -> Registrant:
    """Makes the administrator. Given the name of one of the institution's accounts, it takes that one over."""
    lock_for_write(session)
    if not (institution := invited_by(session, token)):
        raise Problem(LINK_IS_CLOSED)
    account = next((found for found in institution.accounts if found.name == accounts.plain_name(name)), None)
    if account:
        accounts.change_account(session, account.in_the_log, account, "password", password)
        account.administrator = True
    else:
        account = add_account(session, institution.name, institution, name, password, administrator=True)
    institution.token = None
    if institution.state == APPLIED:
        institution.state = CONFIRMED
    return account


def add_account(
    session: Session, who: str, institution: Institution, name: str, password: str, *, administrator: bool
) -> Registrant:
    account = Registrant(name=accounts.plain_name(name), administrator=administrator, institution_key=institution.key)
    if (other := session.get(Registrant, account.name)) and other.institution_key != institution.key:
        raise Problem(
            Message(
                "The name {name} is taken. Names are shared by all applicants, so choose another.", name=account.name
            )
        )
    return accounts.add_account(session, who, account, password)
