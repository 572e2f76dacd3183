"""Declares every setting, with its default, its meaning and its form at the desk."""

import ipaddress
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from viewer.formats.cdoi import parse_prefix
from viewer.messages import Message
from viewer.settings.networks import parse_networks
from viewer.settings.values import (
    matching,
    parse_address,
    parse_email,
    parse_folder,
    parse_folders,
    parse_language,
    parse_location,
    parse_origins,
    parse_resolver,
    parse_switch,
    whole_number_from,
)

__all__: list[str] = []

PREFIX = "SHUYING_"
Network = ipaddress.IPv4Network | ipaddress.IPv6Network

# 1 to 65535.
_PORT = r"[1-9]\d{0,3}|[1-5]\d{4}|6[0-4]\d{3}|65[0-4]\d\d|655[0-2]\d|6553[0-5]"


def _form(
    parse: Callable[[str], Any],
    example: str,
    label: Message,
    meaning: Message,
    *,
    group: str | None = None,
    secret: bool = False,
    widget: str = "text",
    choices: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Declares a setting for the desk's form, its checking and the docs. One with no `group` is not at the desk."""
    shown = {"label": label, "meaning": meaning, "group": group, "widget": widget, "choices": choices}
    return {"parse": parse, "example": example, "secret": secret, **shown}


@dataclass(frozen=True)
class Settings:
    # Holds the database, the stored files and the cache.
    home: Path
    database_url: str = field(
        default="",
        metadata=_form(
            str,
            "sqlite:///library.sqlite3",
            Message("Database"),
            Message("An SQLAlchemy URL for SQLite or PostgreSQL. With none, it is SQLite in the home."),
        ),
    )
    library_name: str = field(
        default="",
        metadata=_form(
            str, "永州市图书馆", Message("The library's name"), Message("Shown on every page."), group="library"
        ),
    )
    library_networks: tuple[Network, ...] = field(
        default=(),
        metadata=_form(
            parse_networks,
            "192.168.1.*, 10.1.0.0/24, 192.168.2.10-192.168.2.50",
            Message("The library's networks"),
            Message(
                "Only computers in these may open in-library items. Name the reading rooms and kiosks, and leave out "
                "any gateway or VPN that passes visitors on from outside."
            ),
            group="inside",
            widget="lines",
        ),
    )
    trusted_proxies: int = field(
        default=0,
        metadata=_form(
            whole_number_from(0), "1", Message("Proxies"), Message("How many proxies stand in front of the server.")
        ),
    )
    public_url: str = field(
        default="",
        metadata=_form(
            parse_address,
            "https://books.example.org",
            Message("Public address"),
            Message(
                "Where the public reaches the site, for citations, QR codes and exchanged records. Leave it empty if "
                "the site is only for the library's own network."
            ),
            group="library",
        ),
    )
    language: str = field(
        default="zh",
        metadata=_form(
            parse_language,
            "zh, en",
            Message("Default language"),
            Message("Of commands, and of pages until a visitor chooses another."),
            group="library",
            choices={"zh": "中文", "en": "English"},
        ),
    )
    cache_mb: int = field(
        default=10_240,
        metadata=_form(
            whole_number_from(1),
            "10240",
            Message("Cache"),
            Message("The most that rendered pictures may take up, in megabytes."),
        ),
    )
    kiosk_idle_seconds: int = field(
        default=120,
        metadata=_form(
            whole_number_from(1),
            "120",
            Message("Quiet time, in seconds"),
            Message(
                "A kiosk that nobody touches starts over after this, its countdown included. In a book it is three "
                "times as long."
            ),
            group="kiosk",
        ),
    )
    kiosk_screen_inches: int = field(
        default=43,
        metadata=_form(
            whole_number_from(10),
            "55",
            Message("Screen size, in inches"),
            Message("The kiosks' diagonal, which scales their text. A screen's own address may give another."),
            group="kiosk",
        ),
    )
    accel_redirect: str = field(
        default="",
        metadata=_form(
            parse_location,
            "/_shuying",
            Message("nginx location"),
            Message("The internal nginx location that maps to the home. With it, nginx sends the pictures and video."),
        ),
    )
    rate_limit: int = field(
        default=6000,
        metadata=_form(
            whole_number_from(0),
            "6000",
            Message("Rate limit"),
            Message(
                "How many searches and fresh renderings one address may ask of each server process in a minute. 0 is "
                "no limit."
            ),
        ),
    )
    load_folders: tuple[Path, ...] = field(
        default=(),
        metadata=_form(
            parse_folders,
            "/media, D:\\交付数据",
            Message("Folders that may be read"),
            Message("Whole paths of folders on the server in which the desk may look for deliveries."),
            group="loading",
            widget="lines",
        ),
    )
    upload_mb: int = field(
        default=20_480,
        metadata=_form(
            whole_number_from(1),
            "20480",
            Message("Largest upload, in MB"),
            Message("The largest file that the desk takes."),
            group="loading",
        ),
    )
    workers: int = field(
        default=2,
        metadata=_form(
            whole_number_from(1),
            "2",
            Message("Processes"),
            Message("How many server processes answer readers. Windows has one."),
        ),
    )
    contact_email: str = field(
        default="",
        metadata=_form(
            matching(r"\S+@\S+\.\S+"),
            "digital@example.org",
            Message("Contact e-mail"),
            Message("Given to systems that harvest the catalogue by OAI-PMH."),
            group="library",
        ),
    )
    cdoi_prefix: str = field(
        default="",
        metadata=_form(
            parse_prefix,
            "108.ndlc.2.NNNNNNNNNNNNNNNN",
            Message("The library's CDOI prefix"),
            Message(
                "The registration centre gives each library its own. With it, every item that came without an "
                "identifier gets one, which is permanent and can never be deleted. Leave it empty until your library "
                "has been given one."
            ),
            group="cdoi",
        ),
    )
    cdoi_parent: str = field(
        default="",
        metadata=_form(
            parse_resolver,
            "https://province.example.org/cdoi/",
            Message("The resolver above"),
            Message("Identifiers under another prefix are sent there, added to the end of this address."),
            group="cdoi",
        ),
    )
    union_url: str = field(
        default="",
        repr=False,
        metadata=_form(
            parse_address,
            "http://centre.example.org/X",
            Message("The union catalogue's address"),
            Message("As the centre gave it. With no path, it is /X."),
            group="union",
            secret=True,
        ),
    )
    union_user: str = field(
        default="",
        repr=False,
        metadata=_form(
            matching(r"\S{1,10}"),
            "ABC12001",
            Message("The cataloguer's account"),
            Message("Up to ten characters."),
            group="union",
            secret=True,
        ),
    )
    union_password: str = field(
        default="",
        repr=False,
        metadata=_form(
            str,
            "",
            Message("The cataloguer's password"),
            Message("The password of that account."),
            group="union",
            secret=True,
        ),
    )
    union_key: str = field(
        default="",
        repr=False,
        metadata=_form(
            str,
            "",
            Message("Signing key"),
            Message("The key with which the centre has requests signed."),
            group="union",
            secret=True,
        ),
    )
    union_member: str = field(
        default="",
        metadata=_form(
            matching(r"[A-Z]\d{6}[A-Z]{3}", str.upper),
            "A420000HBT",
            Message("Member code"),
            Message("The library's code at the centre."),
            group="union",
        ),
    )
    union_base: str = field(
        default="",
        metadata=_form(
            matching(r"\w{1,20}"),
            "HBT01",
            Message("Code of the library's own base"),
            Message("If it has one at the centre. It goes into 049$d and 910$l."),
            group="union",
        ),
    )
    union_services: str = field(
        default="",
        metadata=_form(
            matching("0|[123]{1,3}"),
            "23",
            Message("Services offered"),
            Message("For 910$z: 0 for none, or any of 1 (loan), 2 (document delivery) and 3 (copies)."),
            group="union",
        ),
    )
    union_schema: str = field(
        default="marcxml",
        metadata=_form(
            matching("marcxml|oaixml", str.lower),
            "marcxml, oaixml",
            Message("Form of records"),
            Message("marcxml or oaixml, as the centre asks."),
            group="union",
            choices={"marcxml": "marcxml", "oaixml": "oaixml"},
        ),
    )
    removable_disks: bool = field(
        default=False,
        metadata=_form(
            parse_switch,
            "true",
            Message("Offer disks that are plugged in"),
            Message(
                "Lets all staff look through the server's other disks: on Windows every drive but the system's, and "
                "on Linux what is mounted under /media, /run/media or /mnt."
            ),
            group="loading",
            widget="switch",
        ),
    )
    backup_folder: str = field(
        default="",
        metadata=_form(
            parse_folder,
            "F:\\书影备份 (Windows), /media/disk/backup (Linux)",
            Message("Backup folder"),
            Message("The whole path of a folder on another disk. Each backup copies only what is new."),
            group="safekeeping",
        ),
    )
    backup_every_days: int = field(
        default=1,
        metadata=_form(
            whole_number_from(0, 366),
            "1",
            Message("Days between backups"),
            Message("0 backs up only when someone asks."),
            group="safekeeping",
        ),
    )
    backup_states: int = field(
        default=7,
        metadata=_form(
            whole_number_from(1, 366),
            "7",
            Message("Days of backups kept"),
            Message("The folder keeps the library as it was on this many different days."),
            group="safekeeping",
        ),
    )
    fixity_every_days: int = field(
        default=0,
        metadata=_form(
            whole_number_from(0, 366),
            "30",
            Message("Days between checks of the stored files"),
            Message("Each check reads every file, and loads wait for it. 0 checks only when someone asks."),
            group="safekeeping",
        ),
    )
    safekeeping_hour: int = field(
        default=12,
        metadata=_form(
            whole_number_from(0, 23),
            "12",
            Message("Hour of backups and checks"),
            Message("From 0 to 23. If the computer was off then, they run when it is next on."),
            group="safekeeping",
        ),
    )
    ocr_automatic: bool = field(
        default=False,
        metadata=_form(
            parse_switch,
            "true",
            Message("Recognise pages when the server is idle"),
            Message(
                "Needs the recognition extra. A page that a reader's search opens goes first. It keeps one processor "
                "core busy until every page is done."
            ),
            group="ocr",
            widget="switch",
        ),
    )
    suggestions_off: bool = field(
        default=False,
        metadata=_form(
            parse_switch,
            "true",
            Message("Take no suggestions from readers"),
            Message("Web readers can otherwise suggest corrections to a page's text, which wait for staff to accept."),
            group="ocr",
            widget="switch",
        ),
    )
    union_formats: str = field(
        default="",
        metadata=_form(
            matching(r"(?:(?:book|course|immersive)=[a-z0-9]{2,5}[ ,;，；]*)+", str.lower),
            "course=VM, immersive=CF",
            Message("Formats of records"),
            Message("DOC_FORMAT for each kind, as the centre gives it. A kind that is not named goes as a book."),
            group="union",
        ),
    )
    cdoi_node: bool = field(
        default=False,
        metadata=_form(
            parse_switch,
            "true",
            Message("This library is a registration node"),
            Message(
                "For a province, or any library with others under it. Institutions can then apply for a prefix and "
                "register here, and the registers of their own nodes are harvested."
            ),
            group="cdoi",
            widget="switch",
        ),
    )
    cdoi_harvest_minutes: int = field(
        default=60,
        metadata=_form(
            whole_number_from(0, 100_000),
            "60",
            Message("Minutes between harvests"),
            Message("How often each node below is asked for what has changed. 0 asks only on request."),
            group="node",
        ),
    )
    mail_server: str = field(
        default="",
        metadata=_form(
            matching(r"[\w.-]{1,253}(?::[1-9]\d{0,4})?"),
            "smtp.example.org:465",
            Message("Mail server"),
            Message(
                "Sends applicants their links and decisions, and needs the public address. Port 465, the default, is "
                "TLS. With none, the administrator passes each link on."
            ),
            group="node",
        ),
    )
    mail_sender: str = field(
        default="",
        metadata=_form(
            parse_email,
            "cdoi@example.org",
            Message("Sender of e-mail"),
            Message("The address that it comes from, and the name with which to sign in to the mail server."),
            group="node",
        ),
    )
    mail_password: str = field(
        default="",
        repr=False,
        metadata=_form(
            str,
            "",
            Message("Password for e-mail"),
            Message("The password or authorisation code of the sender, if the mail server asks for one."),
            group="node",
            secret=True,
        ),
    )
    download_pages: int = field(
        default=20,
        metadata=_form(
            whole_number_from(0, 100),
            "20",
            Message("Pages to save or print at once"),
            Message(
                "How many pages of a public book a reader may save as one PDF or print, up to 100. 0 turns both off."
            ),
            group="library",
        ),
    )
    sip2_server: str = field(
        default="",
        metadata=_form(
            matching(rf"[\w.-]+:(?:{_PORT})", lambda text: text.replace("：", ":")),
            "10.1.0.5:6001",
            Message("SIP2 server"),
            Message(
                "The address and port at which the library's system answers its self-service machines. With it, card "
                "holders sign in with their card and password."
            ),
            group="readers",
        ),
    )
    sip2_user: str = field(
        default="",
        metadata=_form(
            str,
            "shuying",
            Message("SIP2 account"),
            Message("As the system's supplier gives it. Leave it empty if none is needed."),
            group="readers",
        ),
    )
    sip2_password: str = field(
        default="",
        repr=False,
        metadata=_form(
            str, "", Message("SIP2 password"), Message("The password of that account."), group="readers", secret=True
        ),
    )
    sip2_institution: str = field(
        default="",
        metadata=_form(
            str,
            "YZLIB",
            Message("SIP2 institution"),
            Message("The field AO, if the system asks for one."),
            group="readers",
        ),
    )
    sip2_location: str = field(
        default="",
        metadata=_form(
            str, "WEB", Message("SIP2 location"), Message("The field CP, if the system asks for one."), group="readers"
        ),
    )
    sip2_encoding: str = field(
        default="utf-8",
        metadata=_form(
            matching("utf-8|gbk", str.lower),
            "utf-8, gbk",
            Message("SIP2 encoding"),
            Message("Older systems use GBK."),
            group="readers",
            choices={"utf-8": "UTF-8", "gbk": "GBK"},
        ),
    )
    sip2_no_checksums: bool = field(
        default=False,
        metadata=_form(
            parse_switch,
            "on",
            Message("Send no SIP2 checksums"),
            Message("For a system that refuses messages which have them."),
            group="readers",
            widget="switch",
        ),
    )
    entry_secret: str = field(
        default="",
        repr=False,
        metadata=_form(
            matching(r".{16,}"),
            "at least 16 letters and digits",
            Message("Secret for signed links"),
            Message(
                "With it, the library's portal or WeChat account signs card holders in by a link. Use 32 random "
                "characters, and give them only to whoever runs that."
            ),
            group="readers",
            secret=True,
        ),
    )
    entry_url: str = field(
        default="",
        metadata=_form(
            parse_address,
            "https://www.example.org/shuying",
            Message("Where readers get such a link"),
            Message("The page of the portal to which the sign-in page sends them."),
            group="readers",
        ),
    )
    partner_sites: tuple[str, ...] = field(
        default=(),
        metadata=_form(
            parse_origins,
            "https://www.example.org",
            Message("Sites that may embed"),
            Message("These may show public books and courses in a frame, and call the API. One to a line."),
            group="site",
            widget="lines",
        ),
    )
    # Where each value that is not a default was given, and what looked wrong without being refused.
    _origins: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)
    _warnings: tuple[Message, ...] = field(default=(), repr=False, compare=False)


DECLARED = {setting.name: setting for setting in fields(Settings) if setting.metadata}
