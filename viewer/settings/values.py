"""Reads the value of a setting from its text. Each parser raises `ValueError` for what will not do."""

import re
from collections.abc import Callable
from pathlib import Path

from viewer.messages import LANGUAGES

__all__: list[str] = []


def whole_number_from(least: int, most: int = 10**12) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not least <= int(text) <= most:
            raise ValueError(text)
        return int(text)

    return parse


def parse_language(text: str) -> str:
    if text.lower()[:2] not in LANGUAGES:
        raise ValueError(text)
    return text.lower()[:2]


def parse_address(text: str) -> str:
    if not re.fullmatch(r"https?://[^\s/?#]+[^\s?#]*", text):
        raise ValueError(text)
    return text.rstrip("/")


def parse_location(text: str) -> str:
    if not re.fullmatch(r"(?:/[\w.-]+)+/?", text, re.ASCII):
        raise ValueError(text)
    return text.rstrip("/")


def typed_path(text: str) -> Path:
    """Without the quotation marks that Windows copies with a path, and with E: as the whole drive."""
    try:
        return Path(re.sub(r"^([A-Za-z]:)$", r"\1/", text.strip().strip('"“”'))).expanduser()
    except RuntimeError:
        raise ValueError(text) from None


def parse_folder(text: str) -> str:
    if not typed_path(text).is_absolute():
        raise ValueError(text)
    return str(typed_path(text))


def parse_switch(text: str) -> bool:
    if text.lower() not in ("1", "0", "true", "false", "yes", "no", "on", "off"):
        raise ValueError(text)
    return text.lower() in ("1", "true", "yes", "on")


def parse_folders(text: str) -> tuple[Path, ...]:
    folders = tuple(typed_path(part) for part in re.split("[,;，；\n]", text) if part.strip())
    if not all(folder.is_absolute() for folder in folders):
        raise ValueError(text)
    return folders


def matching(pattern: str, spell: Callable[[str], str] = str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if not re.fullmatch(pattern, spell(text), re.ASCII):
            raise ValueError(text)
        return spell(text)

    return parse


def parse_resolver(text: str) -> str:
    """Gives the address that an identifier ends, or stands in as {cdoi}. A plain site is taken to run Shuying."""
    address = parse_address(text.partition("?")[0])
    if "?" in text or "{cdoi}" in text:
        return text
    return address + ("/" if address.count("/") > 2 else "/cdoi/")


def parse_email(text: str) -> str:
    """One plain address, which can stand in a header as it is."""
    return matching(r"[\w+'-](?:[\w.+'-]{0,63})@[\w-]{1,63}(?:\.[\w-]{1,63}){1,8}")(text)


def parse_origins(text: str) -> tuple[str, ...]:
    """Takes each address's scheme and host, as a browser names its origin."""
    origins = []
    for address in filter(None, re.split(r"[\s,，;；、]+", text.lower())):
        if not (found := re.fullmatch(r"(https?://[a-z\d][a-z\d.-]*(?::\d{1,5})?)(?:/\S*)?", address, re.ASCII)):
            raise ValueError(address)
        origins.append(found[1].removesuffix(":443" if address.startswith("https") else ":80"))
    return tuple(dict.fromkeys(origins))
