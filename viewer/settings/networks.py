"""IP networks as people write them: with a length or a mask, with stars, or as a range."""

import ipaddress
import re
import unicodedata

__all__: list[str] = []

Network = ipaddress.IPv4Network | ipaddress.IPv6Network
_MOST_PUBLIC = {4: 2**16, 6: 2**96}
_PRIVATE = [
    ipaddress.ip_network(network)
    for network in ("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "127.0.0.0/8", "100.64.0.0/10", "fc00::/7")
]


def _parts(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text).replace("。", ".")
    text = re.sub(r"[ \t]*(?:[-‐–—~〜]+|至|到)[ \t]*", "-", text)
    text = re.sub(r"[ \t]*/[ \t]*|[ \t]+(?=255\.\d)", "/", text)
    return [part for part in re.split(r"[\s,;、]+", text) if part]


def parse_networks(text: str) -> tuple[Network, ...]:
    """Raises `ValueError` for any part that is none."""
    return tuple(network for part in _parts(text) for network in _networks_of(part))


def _networks_of(part: str) -> list[Network]:
    if starred := re.fullmatch(r"((?:\d+\.){1,3})[*xX](?:\.[*xX]){0,2}", part):
        known = starred[1].split(".")[:-1]
        if part.count(".") > 3:
            raise ValueError(part)
        return [ipaddress.ip_network(f"{'.'.join([*known, '0', '0', '0'][:4])}/{8 * len(known)}")]
    if "-" not in part:
        return [ipaddress.ip_network(part, strict=False)]
    first, _, last = part.partition("-")
    if last.isdecimal():
        last = f"{first.rpartition('.')[0]}.{last}"
    try:
        return list(ipaddress.summarize_address_range(ipaddress.ip_address(first), ipaddress.ip_address(last)))
    except TypeError:
        raise ValueError(part) from None


def bare_network_addresses(text: str) -> list[str]:
    """Those like 192.168.1.0, which name one computer and were almost surely meant as its network."""
    return [part for part in _parts(text) if re.fullmatch(r"\d+\.\d+\.\d+\.0", part)]


def lets_the_internet_in(networks: tuple[Network, ...]) -> bool:
    """Whether they hold more public addresses than even a university has."""
    for version, most in _MOST_PUBLIC.items():
        own = [network for network in networks if network.version == version]
        if sum(network.num_addresses for network in own if not _is_private(network)) > most:
            return True
    return False


def _is_private(network: Network) -> bool:
    return any(network.network_address in private and network.broadcast_address in private for private in _PRIVATE)
