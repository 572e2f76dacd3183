"""What the parts of a CDOI mean, as JSON and in words."""

from typing import Any

from viewer.formats.cdoi import FORMATS, LEVELS, Cdoi
from viewer.messages import Message

TYPES = {
    1: Message("Book"), 2: Message("Periodical"), 3: Message("Thesis"), 4: Message("Newspaper"),
    5: Message("Picture"), 6: Message("Audio"), 7: Message("Video"), 8: Message("Web archive"),
}  # fmt: skip
_INDUSTRIES = {
    "903101": Message("a public library"),
    "903102": Message("a university library"),
    "903103": Message("a special library"),
}
_PLACES = {
    "A": Message("Cover"), "B": Message("Front matter"), "C": Message("Contents"), "D": Message("Preliminaries"),
    "T": Message("Main text"), "Y": Message("Back matter"), "Z": Message("Back cover"),
}  # fmt: skip


def parts_of(cdoi: Cdoi, language: str) -> dict[str, Any]:
    country, programme, node, code = cdoi.prefix.split(".")
    return {
        "cdoi": str(cdoi),
        "prefix": cdoi.prefix,
        "suffix": str(cdoi).partition("/")[2],
        "country": country,
        "programme": programme,
        "node": node,
        "institution": {"code": code, "region": code[:6], "industry": code[6:12], "number": code[12:]},
        "type": cdoi.type,
        "type_name": TYPES[cdoi.type].say(language) if cdoi.type in TYPES else None,
        "format": cdoi.format,
        "format_name": FORMATS.get(cdoi.format),
        "source": cdoi.source,
        "system_number": cdoi.system_number,
        **{level: (part := getattr(cdoi, level)) and part._asdict() for level in LEVELS},
        "explanation": [{"part": part, "meaning": meaning.say(language)} for part, meaning in explain(cdoi)],
    }


def explain(cdoi: Cdoi) -> list[tuple[str, Message]]:
    """Each part as it is written, and its meaning."""
    lead, _, code = cdoi.prefix.rpartition(".")
    unlisted = Message("not in the standard's table")
    industry = _INDUSTRIES.get(code[6:12]) or Message("industry {code}", code=code[6:12])
    lines = [
        (lead, Message("China's national digital library")),
        (
            code,
            Message(
                "Institution {number} in region {region}, {industry}",
                number=code[12:],
                region=code[:6],
                industry=industry,
            ),
        ),
        (f"T{cdoi.type}", Message("Type: {name}", name=TYPES.get(cdoi.type, unlisted))),
        (f"F{cdoi.format}", Message("Format: {name}", name=FORMATS.get(cdoi.format, unlisted))),
    ]
    if cdoi.source:
        lines.append((f"O{cdoi.source}", Message("From another system that uses the same system number")))
    lines.append((cdoi.system_number, Message("System number")))
    for level, meaning in _levels(cdoi).items():
        if run := getattr(cdoi, level).run:
            meaning = Message("Run {run} of those that begin at: {start}", run=run, start=meaning)
        lines.append((cdoi.level(level), meaning))
    return lines


def _levels(cdoi: Cdoi) -> dict[str, Message]:
    words = {}
    if cdoi.volume:
        words["volume"] = Message("Volume, picture, track or section {number}", number=cdoi.volume.number)
    if serial := cdoi.serial:
        words["serial"] = Message("The year {year}", year=serial.year)
        if serial.issue:
            words["serial"] = Message("Issue {number} of {year}", number=serial.issue, year=serial.year)
        elif serial.supplement:
            words["serial"] = Message("Supplement {number} of {year}", number=serial.supplement, year=serial.year)
        elif serial.bound:
            words["serial"] = Message("The bound volume of {year}", year=serial.year)
    if cdoi.page:
        words["page"] = Message("{place}, page {number}", place=_PLACES[cdoi.page.place], number=cdoi.page.number)
    if cdoi.figure:
        words["figure"] = Message("Figure or formula {number}", number=cdoi.figure.number)
    if cdoi.time:
        clock = cdoi.level("time")
        words["time"] = Message("From {time}", time=f"{clock[:2]}:{clock[2:4]}:{clock[4:6]}")
    return words
