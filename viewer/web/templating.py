"""What templates may call."""

from typing import Any
from urllib.parse import urlencode

from flask import Flask, current_app, request, url_for

from viewer.collection.kinds import KINDS
from viewer.collection.listing import Selection, count_items
from viewer.collection.models import Item
from viewer.collection.search.fields import SEARCH_FIELDS, offered_fields
from viewer.collection.search.filters import LINKS, linked_name
from viewer.deliveries.description import LABELS
from viewer.formats.clc import CLASSES
from viewer.messages import Message
from viewer.web import context
from viewer.web.appearance import appearance
from viewer.web.browsers import oldest_supported
from viewer.web.language import current_language, say
from viewer.web.pictures import VERSION_LENGTH, cover_url
from viewer.web.titles import title_of, work_of

_LANGUAGE_NAMES = {
    "chi": Message("Chinese"), "eng": Message("English"), "jpn": Message("Japanese"), "rus": Message("Russian"),
    "tib": Message("Tibetan"), "mon": Message("Mongolian"), "uig": Message("Uyghur"), "kor": Message("Korean"),
}  # fmt: skip


def install(app: Flask) -> None:
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    app.jinja_env.filters.update(
        clock=clock,
        version=lambda stored: stored[:VERSION_LENGTH],
        length_in_words=length,
        language_name=language_name,
        filesizeformat=file_size,
    )
    app.jinja_env.globals.update(
        _=say,
        language=current_language,
        link=context.link,
        item_link=context.item_link,
        is_inside=context.is_inside,
        is_card_holder=context.is_card_holder,
        has_cards=context.has_cards,
        may_read=context.may_read,
        cover_url=cover_url,
        library_name=library_name,
        logo_url=logo_url,
        this_page=this_page,
        description_rows=description_rows,
        subject_names=CLASSES,
        kinds=KINDS,
        kind_names={name: kind.browsing.label for name, kind in KINDS.items()},
        list_link=list_link,
        description_link=_description_link,
        title_of=title_of,
        work_of=work_of,
        kinds_shown=kinds_shown,
        field_labels=_field_labels,
        offered_fields=offered_fields,
        oldest_browsers=oldest_supported(),
    )


def list_link(kind: str, **query: Any) -> str:
    return context.link(f"{Item.of_kind(kind).area}.index", **query)


def _description_link(item: Item, field: str, value: str) -> str | None:
    """Gives the list of the items that share a value of its description, for the fields that have such lists."""
    name = next((name for name, (source, _) in LINKS.items() if source == field), None)
    return list_link(item.kind, **{name: linked_name(field, value)}) if name else None


def _field_labels() -> dict[str, str]:
    return {name: say(field.label) for name, field in SEARCH_FIELDS.items()}


def kinds_shown() -> list[str]:
    """Those that the library has, or while it has nothing, the usual ones."""
    held = [name for name in KINDS if count_items(context.database(), Selection(name))]
    return held or [name for name, kind in KINDS.items() if kind.browsing.is_always_offered]


def clock(seconds: float) -> str:
    """1:05, or 1:02:05."""
    minutes, second = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}" if minutes >= 60 else f"{minutes}:{second:02}"


def length(seconds: float) -> str:
    if round(seconds) < 60:
        return say("{seconds} s", seconds=max(1, round(seconds)))
    hours, minutes = divmod(round(seconds / 60), 60)
    return (
        say("{hours} h {minutes} min", hours=hours, minutes=minutes) if hours else say("{minutes} min", minutes=minutes)
    )


def file_size(size: int) -> str:
    unit, name = next(
        ((unit, name) for unit, name in ((1e12, "TB"), (1e9, "GB"), (1e6, "MB")) if size >= unit), (1e3, "KB")
    )
    return f"{max(0.1, size / unit):.1f} {name}"


def language_name(code: str) -> str:
    return say(_LANGUAGE_NAMES[code]) if code in _LANGUAGE_NAMES else code


def library_name(otherwise: str = "") -> str:
    return appearance().get("name") or context.library().settings.library_name or otherwise or say("Shuying")


def logo_url() -> str:
    if appearance().get("logo"):
        return url_for("appearance.logo", version=appearance()["version"])
    return url_for("send_asset", fingerprint=current_app.extensions["assets"]["seal.svg"].fingerprint, name="seal.svg")


def this_page(**changes: Any) -> str:
    """A link to this page with some of its query changed. None removes a value."""
    kept = {name: value for name, value in request.args.items() if name != "lang"}
    return "?" + urlencode({name: value for name, value in (kept | changes).items() if value not in (None, "")})


def description_rows(item: Item, *hidden: str) -> list[tuple[str, str, list[str]]]:
    """The name, label and values of each field that the item has."""
    rows = []
    for name, label in LABELS.items():
        values = [item.cdoi] if name == "cdoi" and item.cdoi else item.description.get(name)
        if name not in hidden and values:
            if name == "language":
                values = list(map(language_name, values))
            rows.append((name, say(label), values))
    return rows
