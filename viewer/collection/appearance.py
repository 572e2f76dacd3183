"""Stores the library's own name, colour, logo, slogan and footer."""

import base64
import hashlib
import io
import re
from collections.abc import Iterator, Mapping

from PIL import Image, ImageColor
from sqlalchemy.orm import Session

from viewer.collection import preferences
from viewer.collection.revision import cached_by_revision
from viewer.media.images import open_picture
from viewer.messages import Message, Problem

__all__: list[str] = []

_LOGO_SIZE = (640, 160)
# The luminance at which a colour still has WCAG's 4.5:1 against the darkest paper.
_LIGHTEST = 0.135
_MAX_WORDS = 200
WORDS = {
    "slogan": Message("Slogan"),
    "main_site": Message("Address of the library's main site"),
    "address": Message("Street address and telephone, for the footer"),
    "icp": Message("ICP number"),
}


def appearance(session: Session) -> dict[str, str]:
    """Any of `name`, `colour`, `logo` and `WORDS`, and a `version` that changes with them."""
    return cached_by_revision(session, "appearance", lambda: preferences.get(session, "appearance"))


def set_appearance(
    session: Session, name: str, colour: str, logo: bytes | None, words: Mapping[str, str] | None = None
) -> None:
    """An empty `logo` removes it, and None keeps it. Of `WORDS`, those that are not given stay."""
    words = words or {}
    if (site := words.get("main_site")) and not re.fullmatch(r"https?://[^\s/]\S*", site):
        raise Problem(Message("Write the main site's address like https://www.example.org."))
    for field, label in WORDS.items():
        if len(words.get(field, "")) > _MAX_WORDS:
            raise Problem(Message("{field} may have at most {most:,} characters.", field=label, most=_MAX_WORDS))
    if colour and not re.fullmatch("#[0-9a-fA-F]{6}", colour):
        raise Problem(Message("Write the colour like #a8322a."))
    if colour and _luminance(colour) > _LIGHTEST:
        raise Problem(Message("That colour is too light for text to be read in it. Please choose a darker one."))
    before = preferences.get(session, "appearance")
    kept = before.get("logo", "")
    value = {
        **{name: words.get(name, before.get(name, "")) for name in WORDS},
        "name": name[:80],
        "colour": colour.lower(),
        "logo": kept if logo is None else _small_png(logo) if logo else "",
    }
    preferences.put(session, "appearance", value | {"version": hashlib.sha256(repr(value).encode()).hexdigest()[:12]})


def changes_of_appearance(before: dict[str, str], after: dict[str, str]) -> Iterator[Message]:
    for name, label in (("name", Message("The library's name")), ("colour", Message("Colour")), *WORDS.items()):
        if (old := before.get(name, "")) != (new := after[name]):
            yield Message("Setting “{name}”: from {old} to {new}", name=label, old=old or "—", new=new or "—")
    if before.get("logo", "") != after["logo"]:
        yield Message("Changed {field}", field=Message("Logo"))


def _luminance(colour: str) -> float:
    shares = [value / 255 for value in ImageColor.getrgb(colour)]
    linear = [share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4 for share in shares]
    return float(sum(weight * value for weight, value in zip((0.2126, 0.7152, 0.0722), linear, strict=True)))


def _small_png(data: bytes) -> str:
    try:
        open_picture(data)
    except Problem as problem:
        raise Problem(Message("The picture cannot be used: {cause}.", cause=problem.message)) from None
    image, out = Image.open(io.BytesIO(data)).convert("RGBA"), io.BytesIO()
    image.thumbnail(_LOGO_SIZE)
    image.save(out, "PNG")
    return base64.b64encode(out.getvalue()).decode()
