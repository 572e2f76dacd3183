"""Which prefix an institution gets, and which institution answers for a prefix."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from viewer.collection.identifiers import Identifier
from viewer.collection.institutions import Institution
from viewer.settings import Settings

__all__: list[str] = []

_USUAL_LEAD = "108.ndlc.2"
PUBLIC_LIBRARY = "903101"


def holders(session: Session) -> Sequence[Institution]:
    return session.scalars(select(Institution).where(Institution.prefix.is_not(None))).all()


def owner_of(prefix: str, own_prefix: str, institutions: Sequence[Institution]) -> Institution | None:
    """The institution that has the prefix, or else the node with the narrowest region that takes it in."""
    if prefix == own_prefix:
        return None
    if exact := next((found for found in institutions if found.prefix == prefix), None):
        return exact
    around = [found for found in institutions if found.region and prefix[-16:].startswith(found.region)]
    return max(around, key=lambda found: len(found.region), default=None)


def count_under(session: Session, prefix: str) -> int:
    return session.query(Identifier.key).filter(Identifier._is_under(prefix)).count()


def suggested_prefix(session: Session, settings: Settings, institution: Institution) -> str:
    """Numbers within a region and industry are given in order, from 0001."""
    if institution.asked_prefix:
        return institution.asked_prefix
    lead = f"{settings.cdoi_prefix.rpartition('.')[0] or _USUAL_LEAD}.{institution.code}"
    taken = {settings.cdoi_prefix, *(found.prefix for found in holders(session))}
    free = (prefix for number in range(1, 10_000) if (prefix := f"{lead}{number:04}") not in taken)
    return next((prefix for prefix in free if not count_under(session, prefix)), "")


def suggested_region(institution: Institution) -> str:
    """A province's or city's public library answers for the libraries under it: 350100 gives 3501."""
    region, industry = institution.code[:6], institution.code[6:]
    if not institution.node_url or industry != PUBLIC_LIBRARY or not region.endswith("00"):
        return ""
    return region[:2] if region.endswith("0000") else region[:4]
