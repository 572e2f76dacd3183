"""Every setting, with its default and meaning. A variable wins over `settings.toml` in the home."""

import ipaddress
import os
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import platformdirs

from viewer.formats.cdoi import parse_prefix
from viewer.formats.encodings import GARBLED, decode
from viewer.messages import LANGUAGES, Message, Problem

PREFIX = "SHUYING_"
Network = ipaddress.IPv4Network | ipaddress.IPv6Network


def _networks(text: str) -> tuple[Network, ...]:
    return tuple(ipaddress.ip_network(part, strict=False) for part in re.split(r"[\s,;，；]+", text) if part)


def _whole_number(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if int(text) < least:
            raise ValueError(text)
        return int(text)

    return parse


def _language(text: str) -> str:
    if text.lower()[:2] not in LANGUAGES:
        raise ValueError(text)
    return text.lower()[:2]


def _address(text: str) -> str:
    if not re.fullmatch(r"https?://[^\s/?#]+[^\s?#]*", text):
        raise ValueError(text)
    return text.rstrip("/")


def _location(text: str) -> str:
    if not re.fullmatch(r"(?:/[\w.-]+)+/?", text, re.ASCII):
        raise ValueError(text)
    return text.rstrip("/")


def _folders(text: str) -> tuple[Path, ...]:
    folders = tuple(Path(part.strip()).expanduser() for part in re.split("[,;，；]", text) if part.strip())
    if not all(folder.is_absolute() for folder in folders):
        raise ValueError(text)
    return folders


def _matching(pattern: str, spell: Callable[[str], str] = str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if not re.fullmatch(pattern, spell(text), re.ASCII):
            raise ValueError(text)
        return spell(text)

    return parse


def _resolver(text: str) -> str:
    """The identifier is added to its end."""
    _address(text.partition("?")[0])
    return text if "?" in text else text.rstrip("/") + "/"


def _form(parse: Callable[[str], Any], example: str, *, secret: bool = False) -> dict[str, Any]:
    return {"parse": parse, "example": example, "secret": secret}


@dataclass(frozen=True)
class Settings:
    # Holds the database, the stored files and the cache.
    home: Path
    # An SQLAlchemy URL. Empty means SQLite in the home.
    database_url: str = field(default="", metadata=_form(str, "sqlite:///library.sqlite3"))
    # Shown on every page.
    library_name: str = field(default="", metadata=_form(str, "永州市图书馆"))
    # The networks that count as inside the library. With none, nobody is inside.
    library_networks: tuple[Network, ...] = field(default=(), metadata=_form(_networks, "192.168.0.0/16, 10.1.0.0/24"))
    # How many proxies stand in front of the server.
    trusted_proxies: int = field(default=0, metadata=_form(_whole_number(0), "1"))
    # The address at which the public reaches the site.
    public_url: str = field(default="", metadata=_form(_address, "https://books.example.org"))
    # The language of commands, and of pages until a visitor chooses another.
    language: str = field(default="zh", metadata=_form(_language, "zh, en"))
    # The most that rendered pictures may take up, in megabytes.
    cache_mb: int = field(default=10_240, metadata=_form(_whole_number(1), "10240"))
    # Quiet time before a kiosk starts over, its warning included. In the reader it is three times this.
    kiosk_idle_seconds: int = field(default=120, metadata=_form(_whole_number(1), "120"))
    # The diagonal of the kiosks' screens, which scales their interface. A screen's launcher may give its own.
    kiosk_screen_inches: int = field(default=43, metadata=_form(_whole_number(10), "55"))
    # The internal nginx location that maps to the home. If set, nginx sends the pictures and video.
    accel_redirect: str = field(default="", metadata=_form(_location, "/_shuying"))
    # How many searches and fresh renderings one address may ask of each server process in a minute. 0 is no limit.
    rate_limit: int = field(default=6000, metadata=_form(_whole_number(0), "6000"))
    # The folders in which the desk may look for deliveries, such as where disks are attached.
    load_folders: tuple[Path, ...] = field(default=(), metadata=_form(_folders, "/media, /mnt"))
    # The largest zip that the desk takes, in megabytes.
    upload_mb: int = field(default=20_480, metadata=_form(_whole_number(1), "20480"))
    # How many server processes answer readers.
    workers: int = field(default=2, metadata=_form(_whole_number(1), "2"))
    # The address that OAI-PMH gives harvesters.
    contact_email: str = field(default="", metadata=_form(_matching(r"\S+@\S+\.\S+"), "digital@example.org"))
    # The library's own CDOI prefix. With none, no identifier is minted.
    cdoi_prefix: str = field(default="", metadata=_form(parse_prefix, "108.ndlc.2.3501009031010001"))
    # Where identifiers under another prefix are sent.
    cdoi_parent: str = field(default="", metadata=_form(_resolver, "https://province.example.org/cdoi/"))
    # The union catalogue's address, the cataloguer's account and password, and the signing key.
    union_url: str = field(default="", repr=False, metadata=_form(_address, "http://centre.example.org/X", secret=True))
    union_user: str = field(default="", repr=False, metadata=_form(_matching(r"\S{1,10}"), "ABC12001", secret=True))
    union_password: str = field(default="", repr=False, metadata=_form(str, "", secret=True))
    union_key: str = field(default="", repr=False, metadata=_form(str, "", secret=True))
    # The library's member code, the code of its own base if it has one, and the services that it offers (910$z).
    union_member: str = field(default="", metadata=_form(_matching(r"[A-Z]\d{6}[A-Z]{3}", str.upper), "A420000HBT"))
    union_base: str = field(default="", metadata=_form(_matching(r"\w{1,20}"), "HBT01"))
    union_services: str = field(default="", metadata=_form(_matching("0|[123]{1,3}"), "23"))
    # The form in which records are sent.
    union_schema: str = field(
        default="marcxml", metadata=_form(_matching("marcxml|oaixml", str.lower), "marcxml, oaixml")
    )


def default_home() -> Path:
    return platformdirs.user_data_path("shuying", appauthor=False)


def read_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    home = Path(environment.get(f"{PREFIX}HOME") or default_home()).expanduser().absolute()
    known = {setting.name: setting for setting in fields(Settings) if setting.metadata}
    file = home / "settings.toml"
    given = {name: (text, f"{file}: {name}") for name, text in _read_file(file).items()}
    if unknown := sorted(given.keys() - known.keys() - {"home"}):
        raise Problem(
            Message(
                "{file}: there is no setting called {name}. The settings are: {known}.",
                file=str(file),
                name=unknown[0],
                known=", ".join(known),
            )
        )
    values = {}
    for name, setting in known.items():
        variable = PREFIX + name.upper()
        text, origin = (environment[variable], variable) if variable in environment else given.get(name, ("", ""))
        if GARBLED in text:
            raise Problem(
                Message("{setting} has characters that could not be decoded. Type its value again.", setting=origin)
            )
        if text.strip():
            try:
                values[name] = setting.metadata["parse"](text.strip())
            except (ValueError, Problem):
                raise Problem(
                    Message(
                        "{setting} cannot be “{value}”. Write it like this: {example}",
                        setting=origin,
                        value="****" if setting.metadata["secret"] else text,
                        example=setting.metadata["example"],
                    )
                ) from None
    return Settings(home=home, **values)


def _read_file(file: Path) -> dict[str, str]:
    try:
        table = tomllib.loads(decode(file.read_bytes()))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except tomllib.TOMLDecodeError as error:
        advice = Message(
            "{file} cannot be read: {cause}. Write each line as name = 'value', with plain ASCII quotation marks.",
            file=str(file),
            cause=str(error),
        )
        raise Problem(advice) from None
    except OSError as error:
        raise Problem(Message("{file} cannot be read: {cause}", file=str(file), cause=str(error))) from None
    return {
        name.upper().removeprefix(PREFIX).lower(): ",".join(map(str, value)) if isinstance(value, list) else str(value)
        for name, value in table.items()
    }
