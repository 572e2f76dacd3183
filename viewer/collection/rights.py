"""The one door for rights: who is inside the library, and what they may be given."""

import ipaddress
from collections.abc import Mapping

from sqlalchemy import Select, select, text

from viewer.collection.models import PUBLISHED, Item
from viewer.settings import Settings

_PROXY_HEADERS = ("X-Forwarded-For", "Forwarded", "X-Real-IP")


def visitor_address(settings: Settings, peer: str | None, headers: Mapping[str, str]) -> str | None:
    """The visitor's own address, or None where it cannot be known."""
    if not settings.trusted_proxies:
        # The request came through a proxy that nobody told us about, so the peer is not the visitor.
        return None if any(name in headers for name in _PROXY_HEADERS) else peer
    # Each trusted proxy added one address at the end. Anything before those is the visitor's own claim.
    chain = headers.get("X-Forwarded-For", "").split(",")
    return chain[-settings.trusted_proxies].strip() if len(chain) >= settings.trusted_proxies else None


def is_inside(settings: Settings, peer: str | None, headers: Mapping[str, str]) -> bool:
    try:
        address = ipaddress.ip_address(visitor_address(settings, peer, headers) or "")
    except ValueError:
        return False
    address = getattr(address, "ipv4_mapped", None) or address
    return any(address in network for network in settings.library_networks)


def may_read(item: Item, inside: bool) -> bool:
    """Whether an item's content may be handed out. Its description and cover need only that it is published."""
    return item.state == PUBLISHED and (inside or not item.restricted)


def closed_items(inside: bool) -> Select[int]:
    """The keys of the items for which `may_read` is false, for queries that must leave them out."""
    # Spelled as the partial index `items_closed` is, so that finding them does not read every item.
    closed = select(Item.key).where(text("(state <> 'published' OR restriction IS NOT NULL)"))
    return closed.where(Item.state != PUBLISHED) if inside else closed
