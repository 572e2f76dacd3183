"""What is known of the computer that the server runs on: its networks and the disks that are plugged in."""

import contextlib
import ipaddress
import os
import re
import sys
from pathlib import Path

import ifaddr

__all__: list[str] = []

_MOUNTS = Path("/proc/self/mounts")
_MOUNTED_UNDER = ("/media", "/run/media", "/mnt")
# Adapters that lead to no other computer.
_VIRTUAL = re.compile(r"(?i)docker|^veth|^br-|^virbr|vmnet|virtualbox|\bwsl\b|default switch")


def own_interfaces() -> list[ipaddress.IPv4Interface]:
    """Each address that another computer could reach this one at, with its subnet."""
    found = []
    with contextlib.suppress(OSError):
        for adapter in ifaddr.get_adapters():
            # On Windows, the name that tells is on each address.
            real = [ip for ip in adapter.ips if not _VIRTUAL.search(f"{adapter.nice_name} {ip.nice_name}")]
            found += [ipaddress.IPv4Interface((ip.ip, ip.network_prefix)) for ip in real if ip.is_IPv4]
    return [own for own in dict.fromkeys(found) if not (own.ip.is_loopback or own.ip.is_link_local)]


def is_loopback(host: str) -> bool:
    return host in ("localhost", "::1", "0.0.0.0") or host.startswith("127.")


def site_addresses(host: str, port: int) -> list[str]:
    """Where other computers reach a server that listens at `host`. Empty if they cannot."""
    address = ipaddress.ip_address(host)
    if address.is_loopback:
        return []
    if address.version == 6:
        return [] if address.is_unspecified else [f"http://[{host}]:{port}/"]
    hosts = [own.ip for own in own_interfaces()] if address.is_unspecified else [address]
    return [f"http://{reached}:{port}/" for reached in hosts]


def attached_disks() -> list[Path]:
    """Windows calls a USB hard disk a fixed one, so there every local drive but the system's counts."""
    if sys.platform == "win32":
        import ctypes
        import string

        removable, fixed, optical = 2, 3, 5
        system = os.environ.get("SYSTEMDRIVE", "C:")[0].upper()
        roots = [f"{letter}:\\" for letter in string.ascii_uppercase if letter != system]
        local = [root for root in roots if ctypes.windll.kernel32.GetDriveTypeW(root) in (removable, fixed, optical)]
        return [Path(root) for root in local if os.path.isdir(root)]
    if sys.platform == "darwin":
        return sorted(path for path in Path("/Volumes").iterdir() if not path.is_symlink())
    try:
        fields = [line.split()[1] for line in _MOUNTS.read_bytes().splitlines()]
    except OSError:
        return []
    points = (os.fsdecode(re.sub(rb"\\([0-7]{3})", lambda found: bytes([int(found[1], 8)]), field)) for field in fields)
    disks = {Path(point) for point in points if point.isprintable()}
    return sorted(disk for disk in disks if any(map(disk.is_relative_to, _MOUNTED_UNDER)) and os.path.isdir(disk))
