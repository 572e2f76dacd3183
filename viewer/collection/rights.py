"""The one door for rights: who is inside the library, and what they may be given."""

import enum
import ipaddress
import re
from collections.abc import Mapping
from typing import Any

from sqlalchemy import ColumnElement, Select, and_, or_, select, text

from viewer.collection.models import PUBLISHED, Item, Page
from viewer.settings import Settings

__all__ = ["closed_items", "is_inside", "may_read", "visitor_address"]

_PROXY_HEADERS = ("X-Forwarded-For", "Forwarded", "X-Real-IP")
# Where gateways, firewalls and content networks name the visitor.
_ADDRESS_HEADERS = (
    "X-Real-IP", "X-Client-IP", "Client-IP", "X-Cluster-Client-IP", "X-Original-Forwarded-For", "True-Client-IP",
    "CF-Connecting-IP", "Fastly-Client-IP", "Ali-CDN-Real-IP", "Cdn-Src-Ip", "EO-Connecting-IP", "Proxy-Client-IP",
    "WL-Proxy-Client-IP",
)  # fmt: skip
# To outsiders. Spelled as the partial index `items_closed` is, so that finding them does not read every item.
IS_CLOSED = text("(state <> 'published' OR restriction IS NOT NULL)")
_Address = ipaddress.IPv4Address | ipaddress.IPv6Address


def visitor_address(settings: Settings, peer: str | None, headers: Mapping[str, str]) -> str | None:
    """The visitor's own address, or None where it cannot be known."""
    if not settings.trusted_proxies:
        # The request came through a proxy that nobody told us about, so the peer is not the visitor.
        return None if any(name in headers for name in _PROXY_HEADERS) else peer
    # Each trusted proxy added one address at the end. Anything before those is the visitor's own claim.
    chain = headers.get("X-Forwarded-For", "").split(",")
    return chain[-settings.trusted_proxies].strip() if len(chain) >= settings.trusted_proxies else None


def is_inside(settings: Settings, peer: str | None, headers: Mapping[str, str]) -> bool:
    """Whether every address that the request names, beyond the trusted proxies, is in the library's networks.

    A gateway on the library's own network passes outsiders on, so the nearest address alone proves nothing.
    """
    chain = headers.get("X-Forwarded-For", "").split(",")
    visitor_at = len(chain) - settings.trusted_proxies
    proxies = {_parse_address(text) for text in [peer or "", *chain[visitor_at + 1 :]]} - {None}
    named = {_parse_address(text) for text in _addresses_in_other_headers(headers)} - proxies
    named.add(_parse_address(visitor_address(settings, peer, headers) or ""))
    if settings.trusted_proxies:
        named.update(map(_parse_address, chain[:visitor_at]))
    return all(address and any(address in network for network in settings.library_networks) for address in named)


def _addresses_in_other_headers(headers: Mapping[str, str]) -> list[str]:
    listed = [text for name in _ADDRESS_HEADERS if name in headers for text in headers[name].split(",")]
    return listed + re.findall(r"(?i)(?:^|[,;\s])for\s*=([^,;]*)", headers.get("Forwarded", ""))


def _parse_address(text: str) -> _Address | None:
    """Takes the quotes, brackets and port that some proxies add. None for `unknown` and the like."""
    bare = re.sub(r"^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$", r"\1\2", text.strip().strip('"'))
    try:
        address = ipaddress.ip_address(bare)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


class Standing(enum.Enum):
    """Who asks. Only `INSIDE` is true, so that code which asks just that takes a card holder for an outsider."""

    OUTSIDE = enum.auto()
    CARD_HOLDER = enum.auto()
    INSIDE = enum.auto()

    def __bool__(self) -> bool:
        return self is Standing.INSIDE


def may_read(item: Item, inside: bool | Standing, position: int | None = None) -> bool:
    """Whether an item's content may be handed out: all of it, or the page at `position`, from 0.

    Its description and cover need only that it is published.
    """
    is_admitted = bool(inside) or not item.restricted or (inside is Standing.CARD_HOLDER and item.for_readers)
    return item.state == PUBLISHED and (is_admitted or (position is not None and position < (item.trial_pages or 0)))


def closed_items(inside: bool | Standing) -> Select[int]:
    """The keys of the items for which `may_read` is false, for queries that must leave them out."""
    closed = select(Item.key).where(IS_CLOSED)
    if inside is Standing.CARD_HOLDER:
        return closed.where(or_(Item.state != PUBLISHED, ~Item.for_readers))
    return closed.where(Item.state != PUBLISHED) if inside else closed


def is_trial_page(item: Any = Item, page: Any = Page) -> ColumnElement[bool]:
    """As `may_read` has it, for a query that joins the two."""
    return and_(page.item_key == item.key, item.state == PUBLISHED, page.position < item.trial_pages)
