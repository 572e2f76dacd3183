"""Reads notes such as readme.txt, and workbooks that describe nothing, for what they say about rights."""

import functools
import hashlib
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path

from viewer.deliveries.findings import Finding, cause_of
from viewer.deliveries.rights import notes, sheets
from viewer.deliveries.rights.notes import Nearness, Note
from viewer.deliveries.rights.remarks import hinting_part, sentences_about_use, speaks_of_rights
from viewer.deliveries.rights.rows import ItemNames, RowRights
from viewer.deliveries.rights.scope_cells import Role, role_of
from viewer.deliveries.rights.statements import Remark, Statement, judge, judge_names
from viewer.deliveries.survey import plain, read_limited
from viewer.formats import workbooks
from viewer.formats.file_names import readable
from viewer.formats.note_text import PICTURES, note_text
from viewer.media.isolation import run_isolated
from viewer.messages import Message, Problem

__all__: list[str] = []

_README = "readme"
_MAX_NOTE_BYTES, _MAX_DOCUMENT_BYTES = 1024**2, 64 * 1024**2
# A longer text is a document, unless its name or its place makes it a note.
_SHORT_NOTE = 500
# One as short as this is a note even where it is named as a book's text or a page's.
_FEW_WORDS = 100
_MAX_NOTE_PAGES = 3
_NUMBERING = re.compile(r"^(?:[(（]?[\d一二三四五六七八九十]{1,3}[)）、.．](?!\d)|[#*•·●■◆※>-]+)\s*")
_CHINESE = re.compile("[\u4e00-\u9fff]")


def read_note_bytes(file: Path) -> bytes:
    """Raises `Problem` for the zeros that a failed copy leaves, which would pass for a note that says nothing."""
    data = read_limited(file, _MAX_NOTE_BYTES)
    if data and (not data.strip(b"\0") or bytes(16) in data):
        raise Problem(Message("it is filled with zeros, as a failed copy leaves a file"))
    return data


def _text_of(file: Path) -> str:
    if plain(file.suffix) == ".txt" and notes.is_named_as_a_note(file):
        data = read_note_bytes(file)
    else:
        data = read_limited(file, _MAX_DOCUMENT_BYTES)
    return run_isolated(note_text, data)


def _text_of_short_pdf(file: Path) -> str | None:
    """Gives None for a longer PDF, which is a book or a handout, and for a damaged one, which says so elsewhere."""
    from viewer.media.scans.whole_pdfs import short_text

    try:
        return run_isolated(short_text, file, _MAX_NOTE_PAGES)
    except Problem:
        return None


class SideFiles:
    def __init__(
        self, found: Iterable[Note], names: ItemNames | Callable[[], ItemNames], findings: list[Finding]
    ) -> None:
        """`names` may be a function, since most of a shelf's PDFs say nothing and need none."""
        self._given_names, self._findings = names, findings
        self._readable: list[RowRights] = []
        self._whole_files: list[tuple[Collection[str], Statement]] = []
        # Those among a course's files that are notes, and so are not offered to readers.
        self.withheld: set[Path] = set()
        for note in found:
            try:
                self._read(note)
            except (OSError, Problem) as error:
                self._doubt(note, error)

    @functools.cached_property
    def _names(self) -> ItemNames:
        return self._given_names() if callable(self._given_names) else self._given_names

    @property
    def says_nothing(self) -> bool:
        return not (self._readable or self._whole_files)

    def statements(self, identifier: str) -> list[Statement]:
        whole = [said for about, said in self._whole_files if not about or identifier in about]
        return [*(rights.statement(identifier) for rights in self._readable), *whole]

    def limited(self) -> set[str]:
        return set().union(*(rights.limited() for rights in self._readable))

    def _read(self, note: Note) -> None:
        file = note.file
        if note.nearness is Nearness.HANDOUT and notes.is_named_for_rights(file):
            self._withhold(file)
        if sheets.is_workbook(file.name):
            self._read_workbook(note)
        elif notes.is_pdf(file):
            self._read_pdf(note)
        elif not notes.has_text(file):
            self._ask_about_file(note)
        else:
            self._read_document(note)

    def _read_document(self, note: Note) -> None:
        file, whole = note.file, _text_of(note.file)
        if (text := whole.replace(PICTURES, "")).strip():
            self._read_text(note, text)
            if text != whole and (notes.is_named_as_a_note(file) or notes.is_named_for_rights(file)):
                self._ask_about_file(note)  # A licence may have been pasted in.
        elif notes.is_named_for_rights(file) or (notes.is_named_as_a_note(file) and plain(file.suffix) != ".txt"):
            self._ask_about_file(note)
        elif not file.stem.isascii() and not file.stem.startswith("新建"):
            self._read_text(note, readable(file.stem))  # People leave an empty file whose name is the note.

    def _read_pdf(self, note: Note) -> None:
        """Reads a short one as a note if it is so named, and otherwise only for what it says about use."""
        text = _text_of_short_pdf(note.file)
        if notes.is_named_for_rights(note.file) or (text == "" and notes.is_named_paper(note.file)):
            self._ask_about_file(note)
        if text and notes.is_named_paper(note.file):
            self._read_text(note, text)
        elif text and (lines := sentences_about_use(text)):
            self._read_text(note, "\n".join(lines))

    def _doubt(self, note: Note, error: OSError | Problem) -> None:
        file, is_workbook = note.file, sheets.is_workbook(note.file.name)
        is_telling = sheets.is_named_as_a_list(file) if is_workbook else notes.is_named_as_a_note(file)
        if note.nearness is not Nearness.WITHIN and not is_telling:
            return
        message = Message("{file} cannot be read: {cause}", file=file.name, cause=cause_of(error))
        finding = Finding("warning", "note-unreadable", message, file=file)
        self._findings.append(sheets.unreadable_finding(file, error) if is_workbook else finding)
        source = sheets.source_of(file) if is_workbook else _README
        self._whole_files.append((note.about, sheets.unreadable_statement(source, file)))

    def _ask_about_file(self, note: Note) -> None:
        """For a scan of a licence, or the like. Another file of the same name is another question."""
        if note.nearness is Nearness.HANDOUT:
            self._withhold(note.file)
        if note.nearness is not Nearness.FAR:
            name = readable(note.file.name)
            with open(note.file, "rb") as stream:
                remark = Remark.of(name, name)._replace(key=hashlib.file_digest(stream, "sha256").hexdigest()[:32])
            self._whole_files.append((note.about, Statement(_README, "silent", has_entry=False, remarks=(remark,))))

    def _withhold(self, file: Path) -> None:
        if file not in self.withheld:
            self.withheld.add(file)
            message = Message("This was read as a note about rights, so it is not offered to readers as a handout.")
            self._findings.append(Finding("note", "passed-over", message, file=file))

    def _read_workbook(self, note: Note) -> None:
        file = note.file
        table = workbooks.find_table(sheets.read_named_sheets(file), sheets.is_heading)
        has_rights_column = any(role_of(heading) in (Role.SCOPE, Role.QUESTION) for heading in table.headings)
        is_a_list = note.nearness is Nearness.WITHIN or has_rights_column or sheets.is_named_as_a_list(file)
        is_distant = note.nearness is Nearness.FAR or not is_a_list
        rights = sheets.rights_in(file, sheets.source_of(file), table, self._names, is_distant=is_distant)
        self._readable.append(rights)
        if note.nearness is Nearness.HANDOUT and (has_rights_column or not rights.says_nothing):
            self._withhold(file)

    def _read_text(self, note: Note, text: str) -> None:
        is_strict = _is_strict(note, text)
        lines = [_NUMBERING.sub("", line.strip()) for line in text.splitlines() if line.strip()]
        if not is_strict:
            lines = self._lines_about_rights(note, lines, len(text))
        name = readable(note.file.stem)
        if _CHINESE.search(name) and (hinting_part(name) or judge_names([name]).says == "limits"):
            lines.append(name)
        rights = RowRights(_README, note.file.name, self._names)
        for texts in _joined_where_broken(lines):
            rights.add_note(texts, note.about)
        for line in lines:
            rights.add_unclear(_labelled(line), note.about)
        self._readable.append(rights)
        is_about_rights = any(map(speaks_of_rights, lines)) or notes.is_named_as_a_note(note.file)
        if note.nearness is Nearness.HANDOUT and is_about_rights:
            self._withhold(note.file)

    def _lines_about_rights(self, note: Note, lines: list[str], length: int) -> list[str]:
        """Of a text that may be about anything, gives only what speaks of keeping these items back."""
        if not notes.is_content(note) and (length <= _SHORT_NOTE or notes.is_named_as_a_note(note.file)):
            return [line for line in lines if hinting_part(line) or (_CHINESE.search(line) and speaks_of_rights(line))]
        hinting = [line for line in lines if hinting_part(line)]
        naming = [line for line in hinting if length <= _SHORT_NOTE or self._names.is_named_in(line)]
        return list(dict.fromkeys([*naming, *sentences_about_use("\n".join(lines))]))


def _is_strict(note: Note, text: str) -> bool:
    """Says whether every line must be understood, and not only those that speak of rights."""
    file = note.file
    if notes.is_content(note):
        is_stray = note.nearness in (Nearness.WITHIN, Nearness.BESIDE) or notes.is_numbered(file)
        return is_stray and note.nearness is not Nearness.CONTENT and len(text) <= _FEW_WORDS
    is_named, is_short = notes.is_named_as_a_note(file), len(text) <= _SHORT_NOTE
    if note.nearness is Nearness.FAR:
        return is_named and is_short and bool(_CHINESE.search(text))
    is_own_note = note.nearness is Nearness.WITHIN and plain(file.suffix) != ".pptx"
    return is_own_note or (is_named and is_short) or (bool(_CHINESE.search(text)) and (is_short or is_named))


def _labelled(line: str) -> list[str]:
    label, _, value = (part.strip() for part in re.sub("[：=＝]", ":", line, count=1).partition(":"))
    return [label, value] if value and len(label) <= 12 and not label[-1:].isdecimal() else [line]


def _joined_where_broken(lines: list[str]) -> Iterator[list[str]]:
    """Gives each line, a heading with the line under it, and two lines that limit only when they are joined."""
    for line, following in zip(lines, [*lines[1:], ""], strict=False):
        label, _, value = line.replace("：", ":").partition(":")
        if len(label) <= 12 and value and role_of(label) is Role.NAME:
            yield [label, value]
        elif len(label) <= 6 and not value and role_of(label) is Role.SCOPE:
            yield [label, following]
        elif _states_nothing(line) and _states_nothing(following) and ":" not in following.replace("：", ":"):
            yield [line + following]
        else:
            yield [line]


def _states_nothing(line: str) -> bool:
    return judge(_README, [("", line)]).says == "silent"
