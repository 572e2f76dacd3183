"""A table of contents as lines that staff can edit: `number | title | author | page`, indented by depth."""

from collections.abc import Collection, Mapping
from typing import Any

from viewer.collection.pasted_contents import with_pasted_rows
from viewer.formats.numerals import whole_number
from viewer.formats.pagenames import PageName
from viewer.messages import Message, Problem

_INDENT = "  "


def _escaped(text: object) -> str:
    return " ".join(str(text or "").replace("|", "¦").splitlines())


def to_text(entries: list[list[Any]]) -> str:
    """A book's entries have five parts. A course's have a section's number and title."""
    lines = []
    for entry in entries:
        depth, parts = (entry[3], [*entry[:3], entry[4]]) if len(entry) == 5 else (0, entry)
        lines.append(_INDENT * depth + " | ".join(map(_escaped, parts)).strip())
    return "\n".join(lines)


def _lines(text: str) -> list[tuple[int, int, list[str]]]:
    """Each filled line's number, indent and parts."""
    lines = text.replace("｜", "|").expandtabs(len(_INDENT)).splitlines()
    return [
        (
            number,
            len(line[: len(line) - len(line.lstrip())].replace("\u3000", _INDENT)) // len(_INDENT),
            [part.strip().replace("¦", "|") for part in line.split("|")],
        )
        for number, line in enumerate(lines, 1)
        if line.strip()
    ]


def book_entries(text: str, pages: Collection[str], by_printed: Mapping[str, str] | None = None) -> list[list[Any]]:
    """`by_printed` gives the page for each printed number, where pages are not named by those."""
    entries: list[list[Any]] = []
    for line, indent, parts in _lines(with_pasted_rows(text, of_book=True)):
        parts = {2: ["", parts[0], "", parts[-1]], 3: [*parts[:2], "", parts[-1]]}.get(len(parts), parts)
        if len(parts) != 4 or not any(parts[:2]):
            raise Problem(Message("Line {line} of the contents should be like: 第一章 | 山川 | 作者 | 12", line=line))
        printed = whole_number(parts[3])
        named = str(PageName.parse(parts[3] if printed is None else f"T{printed}"))
        if by_printed is not None and (printed is not None or parts[3] in by_printed):
            named = by_printed.get(parts[3] if printed is None else str(printed), "?")
        page = next((name for name in pages if name.startswith(named)), None)
        if parts[3] and not page:
            raise Problem(
                Message("Line {line} of the contents: the book has no page {page}.", line=line, page=parts[3])
            )
        entries.append(
            [parts[0] or None, parts[1], parts[2] or None, min(indent, entries[-1][3] + 1 if entries else 0), page]
        )
    return entries


def section_titles(text: str, numbers: Collection[int]) -> list[list[Any]]:
    entries = []
    for line, _, parts in _lines(with_pasted_rows(text, of_book=False)):
        if len(parts) != 2 or whole_number(parts[0]) not in numbers:
            raise Problem(
                Message(
                    "Line {line} of the outline should be the number of a section and its title, like: 1 | 桃花源记",
                    line=line,
                )
            )
        entries.append([whole_number(parts[0]), parts[1] or None])
    return entries
