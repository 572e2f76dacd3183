"""Registers resources that are held elsewhere, and the library's own items that have no identifier yet."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Literal, NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from viewer.collection.change_log import record
from viewer.collection.identifiers import Address, Identifier, in_work, register_item, registered
from viewer.collection.library import Library
from viewer.collection.models import Item
from viewer.collection.revision import lock_for_write
from viewer.exchange.cdoi import granularity, parts
from viewer.exchange.cdoi.allocation import allocate, with_former_titles
from viewer.exchange.cdoi.granularity_codes import without_codes
from viewer.formats import cdoi as grammar
from viewer.formats.cdoi import Cdoi
from viewer.formats.cdoi_meaning import TYPES
from viewer.formats.encodings import GARBLED
from viewer.formats.folding import fold, letters_only
from viewer.formats.isbn import is_isbn, is_issn
from viewer.messages import LANGUAGES, Message, Problem

__all__ = [
    "DETAILS",
    "STATUSES",
    "Result",
    "amend",
    "checked_address",
    "find_registered",
    "own_prefix",
    "register",
    "register_own_items",
]  # fmt: skip

DETAILS = (
    "record_id",
    "title",
    "author",
    "isbn",
    "issn",
    "language",
    "publisher",
    "date",
    "relations",
    "source",
    "summary",
)
STATUSES = {
    "done": Message("done"),
    "sound": Message("can be done"),
    "duplicate": Message("already there"),
    "refused": Message("refused"),
}
MAX_CHARACTERS, _MOST_ADDRESS = 20_000, 2000
_TYPE_CODES = {fold(name.say(language)): code for code, name in TYPES.items() for language in LANGUAGES}
_FORMAT_CODES = {name.lower(): code for code, name in reversed(grammar.FORMATS.items())} | {
    "jpeg": 13,
    "mp4": 21,
    "tiff": 30,
}


class Result(NamedTuple):
    status: Literal["done", "sound", "duplicate", "refused"]
    cdoi: str
    message: Message


def own_prefix(library: Library) -> str:
    if not library.settings.cdoi_prefix:
        raise Problem(Message("Nothing can be registered until SHUYING_CDOI_PREFIX gives the library's own prefix."))
    return library.settings.cdoi_prefix


def checked_address(text: str) -> str:
    if len(text) > _MOST_ADDRESS or not (
        re.fullmatch(r"(?i)https?://[\w\[][\w.:\[\]-]*(?:[/?#]\S*)?", text) and text.isprintable()
    ):
        raise Problem(Message("“{address}” is not an address that begins with http:// or https://.", address=text[:80]))
    return text


def register(
    session: Session,
    prefix: str,
    who: str,
    values: Mapping[str, str],
    *,
    other_source: bool = True,
    former_titles: bool = False,
) -> Result:
    """Takes `type`, `format`, `system_number`, `k1` to `k3`, `url` and `DETAILS`. A wrong one is a `Problem`.

    Without `other_source`, a system number that is taken is one too, and no O number is allocated. With
    `former_titles`, as for a workbook that may have been sent before, a title from before a correction is a duplicate.
    """
    lock_for_write(session)
    values = _without_blanks(values)
    # A row of an export says which identifier it has, whatever its title is by now.
    if values.get("cdoi"):
        return _already(find_registered(session, values["cdoi"]))
    values = without_codes(values)
    details = _checked_details(values)
    addresses = _urls(values)
    wanted, covers = granularity.narrow(_work(prefix, values), _levels(values))
    cdoi, same = allocate(session, wanted, covers, details, former_titles=former_titles)
    if same:
        return _already(same)
    if cdoi.source and not other_source and not in_work(session, cdoi):
        message = Message(
            "{title} has this system number. If this is another resource, say so below and register again. To "
            "correct that record, use Edit in the list.",
            title=in_work(session, wanted)[0].details["title"],
        )
        raise Problem(message)
    row = _add(session, who, cdoi, covers or _range(cdoi, values), details, addresses)
    if cdoi.source:
        return Result(
            "done",
            row.cdoi,
            Message("Another resource has this system number, so it is O{number}.", number=cdoi.source),
        )
    return Result("done", row.cdoi, Message("Registered."))


def _levels(values: Mapping[str, str]) -> tuple[str, str, str]:
    return values.get("k1", ""), values.get("k2", ""), values.get("k3", "")


def _range(cdoi: Cdoi, values: Mapping[str, str]) -> str:
    return parts.range_of(cdoi, values.get("covers", ""), _levels(values))


def _without_blanks(values: Mapping[str, str]) -> dict[str, str]:
    return {name: value for name, value in values.items() if value not in ("无", "暂无", "/", "-", "—")}


def _urls(values: Mapping[str, str]) -> list[str]:
    listed = re.split(r"[\s;；,，、]+(?=https?:|$)", values.get("url", ""))
    return [checked_address(url) for url in dict.fromkeys(listed) if url]


def _add(session: Session, who: str, cdoi: Cdoi, covers: str, details: dict[str, str], urls: list[str]) -> Identifier:
    parts.refuse_missing(session, cdoi, covers)
    row = Identifier.of(cdoi)
    row.covers, row.addresses = covers, [Address(url=url) for url in urls]
    row.describe(details)
    session.add(row)
    record(session, who, Message("Registered {cdoi}", cdoi=row.cdoi))
    return row


def _already(row: Identifier) -> Result:
    message = Message(
        "Already registered, as {title}. Its record and addresses were left as they are.", title=row.details["title"]
    )
    return Result("duplicate", row.cdoi, message)


def find_registered(session: Session, text: str) -> Identifier:
    if not (row := registered(session, cdoi := grammar.parse_or_explain(text))):
        raise Problem(Message("{cdoi} is not registered here.", cdoi=str(cdoi)))
    return row


def refuse_harvested(row: Identifier) -> None:
    if row.harvested_from:
        raise Problem(Message("This record is harvested from a node below. Correct it there."))


def refuse_foreign(prefix: str, values: Mapping[str, str]) -> None:
    """An institution reaches only the identifiers under its own prefix."""
    if values.get("cdoi") and grammar.parse_or_explain(values["cdoi"]).prefix != prefix:
        raise Problem(Message("Only identifiers that begin {prefix} can be changed here.", prefix=prefix))


def take_over(session: Session, who: str, values: Mapping[str, str]) -> Result:
    """Registers an identifier that a node with other software has made, exactly as it is."""
    lock_for_write(session)
    cdoi = grammar.parse_or_explain(values["cdoi"])
    values, same = _without_blanks(values), registered(session, cdoi)
    # An earlier release brought runs in without their ranges.
    if same and not (same.covers or same.harvested_from) and (covers := _range(cdoi, values)):
        parts.refuse_missing(session, cdoi, covers)
        same.covers = covers
        record(session, who, Message("Corrected the record of {cdoi}", cdoi=same.cdoi))
        return Result("done", same.cdoi, Message("Already registered. Its range was added."))
    if same:
        return _already(same)
    details = _checked_details({**values, "system_number": cdoi.system_number})
    row = _add(session, who, cdoi, _range(cdoi, values), details, _urls(values))
    return Result("done", row.cdoi, Message("Registered."))


def amend(session: Session, who: str, values: Mapping[str, str]) -> Result:
    """Corrects the description of a resource that is held elsewhere. Its identifier stays."""
    row = find_registered(session, values.get("cdoi", ""))
    if row.item_id:
        raise Problem(Message("This library holds the resource, so its identifier leads to its page here."))
    refuse_harvested(row)
    row.describe(with_former_titles(row, _checked_details({**values, "system_number": row.system_number})))
    record(session, who, Message("Corrected the record of {cdoi}", cdoi=row.cdoi))
    return Result("done", row.cdoi, Message("Saved."))


def _checked_details(values: Mapping[str, str]) -> dict[str, str]:
    if not values.get("title") or not values.get("system_number"):
        raise Problem(Message("The title and the system number are required."))
    if any(len(value) > MAX_CHARACTERS for value in values.values()):
        raise Problem(Message("A value is longer than {most:,} characters.", most=MAX_CHARACTERS))
    if any(GARBLED in value for value in values.values()):
        raise Problem(Message("Some characters could not be decoded. Save the workbook again as .xlsx."))
    for name, is_right in (("isbn", is_isbn), ("issn", is_issn)):
        if values.get(name) and not is_right(values[name]):
            raise Problem(
                Message(
                    "The {name} {value} has a wrong length or check digit. Leave it empty if there is none.",
                    name=name.upper(),
                    value=values[name][:40],
                )
            )
    return {name: values.get(name, "") for name in DETAILS}


def _work(prefix: str, values: Mapping[str, str]) -> Cdoi:
    def code(name: str, mark: str, names: dict[str, int], table: Mapping[int, object]) -> int | None:
        text = fold(values.get(name, ""))
        found = re.search(rf"(?<![a-z0-9]){mark}([0-9]{{1,3}})(?![0-9])|^([0-9]{{1,3}})$", text)
        number = names.get(letters_only(text)) or (found and int(found[1] or found[2]))
        return number if number in table else None

    kind, form = code("type", "t", _TYPE_CODES, TYPES), code("format", "f", _FORMAT_CODES, grammar.FORMATS)
    if not kind or not form:
        raise Problem(
            Message(
                "The type must be 图书, 期刊, 论文, 报纸, 图片, 音频, 视频 or 网页采集 (T1 to T8), and the format "
                "one such as PDF (F1 to F37)."
            )
        )
    number = unicodedata.normalize("NFKC", values["system_number"])
    if not re.fullmatch("[0-9A-Za-z][0-9A-Za-z_-]{0,99}", number):
        raise Problem(
            Message(
                "A system number has only letters, digits, _ and -, so it cannot be “{number}”.", number=number[:100]
            )
        )
    if re.search(r"m\d+(?:a\d+)?$", number):
        raise Problem(
            Message("An m and a number at the end would mean a volume. Put the volume in K1, or write a capital M.")
        )
    return Cdoi(prefix, kind, form, number)


def register_own_items(library: Library, who: str) -> int:
    """For items that were loaded before the prefix was set. Returns how many got an identifier."""
    prefix, lacking = own_prefix(library), (Item.cdoi.is_(None), Item.extent > 0)
    count = 0
    while True:
        with library.writing() as session:
            lock_for_write(session)
            items = session.scalars(select(Item).where(*lacking).order_by(Item.id).limit(200)).all()
            for item in items:
                register_item(session, item, prefix)
                record(session, who, Message("Registered {cdoi}", cdoi=item.cdoi or ""), item.id)
        if not items:
            return count
        count += len(items)
