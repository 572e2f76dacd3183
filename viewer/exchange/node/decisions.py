"""What the node's administrator decides about an institution. Each decision is logged."""

import re
from collections.abc import Collection, Mapping

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from viewer.collection.change_log import record
from viewer.collection.identifiers import Identifier
from viewer.collection.institutions import APPLIED, APPROVED, CONFIRMED, REFUSED, SUSPENDED, Institution
from viewer.collection.setting_changes import NeedsConfirming
from viewer.exchange.cdoi import prefixes
from viewer.exchange.node.applications import checked_particulars, checked_prefix, checked_site, link_is_open, open_link
from viewer.formats.folding import fold
from viewer.messages import Message, Problem, joined_sentences

__all__: list[str] = []


def _expect(institution: Institution, *states: str) -> None:
    if institution.state not in states:
        raise Problem(Message("That cannot be done to {name} as it stands now.", name=institution.name))


def namesakes(session: Session, institution: Institution) -> list[Institution]:
    """Other applications that may be the same institution's: by its e-mail address, or its name in its region."""
    return [
        other
        for other in session.scalars(
            select(Institution).where(Institution.key != institution.key).order_by(Institution.key)
        )
        if other.email == institution.email
        or (fold(other.name), other.code[:6]) == (fold(institution.name), institution.code[:6])
    ]


def approve(
    session: Session, who: str, institution: Institution, typed_prefix: str, own_prefix: str, *, confirmed: bool
) -> None:
    _expect(institution, CONFIRMED, REFUSED)
    if not institution.accounts:
        raise Problem(Message("It has not confirmed its application yet."))
    prefix = checked_prefix(typed_prefix)
    owner = prefixes.owner_of(prefix, own_prefix, prefixes.holders(session))
    if prefix == own_prefix or (owner and owner.prefix == prefix):
        name = owner.name if owner else Message("this library")
        raise Problem(Message("The prefix {prefix} belongs to {name}.", prefix=prefix, name=name))
    # One tick confirms them all, so all are said at once.
    doubts = [
        Message(
            "{name} has the prefix {prefix} already, and may be the same institution.",
            name=twin.name,
            prefix=twin.prefix,
        )
        for twin in namesakes(session, institution)
        if twin.prefix
    ][:3]
    if owner:
        doubts.append(
            Message(
                "{prefix} lies in the region of {name}, which may have given it to another institution. Its records "
                "under this prefix would no longer be harvested.",
                prefix=prefix,
                name=owner.name,
            )
        )
    if count := prefixes.count_under(session, prefix):
        doubts.append(
            Message(
                "The register has {count:identifier|identifiers} under {prefix}. The institution could change them.",
                count=count,
                prefix=prefix,
            )
        )
    if doubts and not confirmed:
        raise NeedsConfirming(joined_sentences(doubts))
    institution.state, institution.prefix, institution.reason = APPROVED, prefix, ""
    record(session, who, Message("Approved {name}, with the prefix {prefix}", name=institution.name, prefix=prefix))


def refuse(session: Session, who: str, institution: Institution, reason: str) -> None:
    _expect(institution, APPLIED, CONFIRMED)
    if not reason:
        raise Problem(Message("Give the reason, which the applicant will see."))
    institution.state, institution.reason, institution.token = REFUSED, " ".join(reason.split())[:500], None
    record(session, who, Message("Refused the application of {name}", name=institution.name))


def correct(session: Session, who: str, institution: Institution, typed: Mapping[str, str]) -> None:
    """A link that went to the old e-mail address is closed."""
    particulars = checked_particulars(typed)
    if particulars["email"] != institution.email and link_is_open(institution):
        open_link(institution)
    for name, value in particulars.items():
        setattr(institution, name, value)
    record(session, who, Message("Corrected the particulars of {name}", name=institution.name))


def set_suspended(session: Session, who: str, institution: Institution, *, suspended: bool) -> None:
    """Its identifiers go on resolving."""
    _expect(institution, APPROVED, SUSPENDED)
    institution.state, name = SUSPENDED if suspended else APPROVED, institution.name
    record(
        session, who, Message("Suspended {name}", name=name) if suspended else Message("Reinstated {name}", name=name)
    )


def set_node(
    session: Session, who: str, institution: Institution, site: str, region: str, own_sites: Collection[str]
) -> None:
    """Without a site, nothing is harvested, and the institution maintains its records here."""
    _expect(institution, APPROVED, SUSPENDED)
    site = checked_site(site)
    if site.lower() in (own.lower() for own in own_sites):
        raise Problem(
            Message("{address} is this node's own address. Give that of the institution's Shuying.", address=site)
        )
    if region and not (site and re.fullmatch("(?:[0-9]{2}){1,3}", region)):
        raise Problem(Message("A region is the first 2, 4 or 6 digits of its code, and needs the address of a node."))
    region = re.sub("(?:00)+$", "", region)
    for other in prefixes.holders(session):
        if region and other.region == region and other.key != institution.key:
            raise Problem(Message("{name} already answers for the region {region}.", name=other.name, region=region))
    if (site, region) == (institution.node_url, institution.region):
        return
    institution.node_url, institution.region = site, region
    institution.harvest, institution.harvest_tried = {}, None
    if not site:
        session.execute(
            update(Identifier).where(Identifier.harvested_from == institution.key).values(harvested_from=None)
        )
    message = Message(
        "Set the node of {name} to {site}, for the region {region}",
        name=institution.name,
        site=site or "—",
        region=region or "—",
    )
    record(session, who, message)
