"""The one door for rights: who is inside the library, and what they may be given."""

import ipaddress
import re
from collections.abc import Mapping

from sqlalchemy import Select, select, text

from viewer.collection.models import PUBLISHED, Item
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


def may_read(item: Item, inside: bool) -> bool:
    """Whether an item's content may be handed out. Its description and cover need only that it is published."""
    return item.state == PUBLISHED and (inside or not item.restricted)


def closed_items(inside: bool) -> Select[int]:
    """The keys of the items for which `may_read` is false, for queries that must leave them out."""
    closed = select(Item.key).where(IS_CLOSED)
    return closed.where(Item.state != PUBLISHED) if inside else closed
