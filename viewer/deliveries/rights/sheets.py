"""The workbooks that lie beside a delivery. Any of them may limit an item, whatever else it is for."""

import re
from collections.abc import Iterable
from pathlib import Path

from viewer.deliveries.findings import Finding, cause_of, some_of
from viewer.deliveries.rights.rows import ItemNames, RowRights, identifiers_in
from viewer.deliveries.rights.scope_cells import Role, role_of
from viewer.deliveries.rights.statements import Cell, Statement
from viewer.deliveries.survey import plain, read_limited
from viewer.formats import workbooks
from viewer.formats.encodings import GARBLED
from viewer.media.isolation import run_isolated
from viewer.messages import Message, Problem

__all__: list[str] = []

Sheets = dict[str, workbooks.Sheet]
_PLAIN_HEADINGS = re.compile("序号|备注|附注|说明|.{0,4}(?:编号|标识[号符])|bookid|id")
_NAMED_FOR_RIGHTS = re.compile("提交说明|元数据|著录|版权|授权|馆内|局域网")
_NAMED_AS_A_LIST = re.compile("书目|目录|清单|著录|元数据|授权|版权|说明|list|catalog|metadata")


def is_named_as_a_list(file: Path) -> bool:
    return bool(_NAMED_AS_A_LIST.search(plain(file.stem)))


def is_workbook(name: str) -> bool:
    return plain(name).endswith(workbooks.SUFFIXES)


def read_workbook(file: Path) -> Sheets:
    """Raises `Problem` or `OSError` if it cannot be read, as when noise would pass for CSV."""
    data = read_limited(file, workbooks.MOST_BYTES)
    sheets = run_isolated(workbooks.read_sheets, data)
    if (rows := sheets.get("")) is not None:
        text = "".join(map("".join, rows))
        if not text:
            raise Problem(Message("the file is empty"))
        has_columns = any(len(row) > 1 for row in rows) or plain(file.suffix) in (".csv", ".tsv")
        if not has_columns or len(re.findall(f"[{GARBLED}\x00-\x08\x0e-\x1f]", text)) > max(3, len(text) / 20):
            raise Problem(Message("it is damaged, or is not a workbook"))
    return sheets


def read_named_sheets(file: Path) -> Sheets:
    """Puts the file's name before each sheet's, because either may state a limit."""
    return {f"{file.stem}/{name}": sheet for name, sheet in read_workbook(file).items()}


def is_heading(key: str) -> bool:
    """Says whether a `heading_key` is one that tells something about rights, or names the item."""
    is_plain_limit = role_of(key) is Role.QUESTION and "否" not in key
    return (
        len(key) <= 10
        and not is_plain_limit
        and (role_of(key) is not Role.NOTE or bool(_PLAIN_HEADINGS.fullmatch(key)))
    )


def source_of(file: Path) -> str:
    """Names a workbook as a source of rights. A copy that is saved again in another format is the same source."""
    return f"workbook:{plain(file.stem).encode(errors='replace').decode()}"


def cells_of(row: workbooks.SheetRow) -> list[Cell]:
    return [*row.cells, *(("", comment) for comment in row.comments)]


def rights_in(
    file: Path, source: str, table: workbooks.Table, names: ItemNames, *, is_distant: bool = False
) -> RowRights:
    """Reads a workbook whose rows name their items by number or title."""
    rights = RowRights(source, file.name, names, is_distant=is_distant)
    for row in table.rows:
        rights.add_row(names.of_row([text for _, text in row.cells]), cells_of(row), row.flaws)
    rights.add_notes_of(table)
    if not is_named_as_a_list(file):
        rights.forget_unrelated()
    return rights


def idle_findings(file: Path, rights: RowRights) -> list[Finding]:
    message = Message("This workbook names no item and states no limit, so nothing in it was used.")
    return [Finding("note", "passed-over", message, file=file)] if rights.says_nothing else []


def unreadable_statement(source: str, file: Path) -> Statement:
    return Statement(source, "unreadable", Message("{file} may hold a limit, and cannot be read", file=file.name))


def unreadable_finding(file: Path, error: OSError | Problem) -> Finding:
    message = Message("The workbook cannot be read: {cause}.", cause=cause_of(error))
    return Finding("warning", "workbook-unreadable", message, file=file)


def garbled_findings(file: Path, table: workbooks.Table) -> list[Finding]:
    rows = [row.number for row in table.rows if any(GARBLED in cell for _, cell in row.cells)]
    message = Message("Row {row} has characters that could not be decoded, which show as \ufffd.", row=some_of(rows))
    found = [Finding("warning", "workbook-garbled", message, file=file)] if rows else []
    for row in table.rows:
        for heading, flaw in row.flaws:
            message = Message(
                "In row {row}, the cell under {heading} {flaw}.", row=row.number, heading=heading, flaw=flaw
            )
            found.append(Finding("warning", "workbook-cell", message, file=file))
    return found


def unknown_columns(file: Path, headings: Iterable[str]) -> list[Finding]:
    names = list(dict.fromkeys(headings))
    message = Message(
        "These columns were not understood, and were read only for limits on use: {names}.", names=some_of(names)
    )
    return [Finding("note", "columns-unknown", message, file=file, cases=tuple(names))] if names else []


def unmatched_rows(file: Path, numbers: list[int]) -> list[Finding]:
    message = Message("Row {row} cannot be matched with an item. Give it the item's number.", row=some_of(numbers))
    return [Finding("warning", "workbook-unmatched", message, file=file)] if numbers else []


def is_near(file: Path, root: Path) -> bool:
    """Says whether a file lies within a delivery's folder, or just beside it."""
    return file.parent == root.parent or file.is_relative_to(root)


class Strays:
    """The workbooks that lie apart from every delivery, and the items that each one names."""

    def __init__(self, files: Iterable[Path]) -> None:
        self._files = [file for file in files if is_workbook(file.name)]
        self._named: dict[Path, set[str] | None] = {}

    def about(self, root: Path, ids: Iterable[str]) -> list[Path]:
        """Gives those that name one of `ids`, and those near `root` that are named for rights or cannot be read."""
        wanted, found = set(ids), []
        for file in self._files:
            named = self._ids_in(file)
            may_limit = named is None or _NAMED_FOR_RIGHTS.search(file.name)
            if (may_limit and is_near(file, root)) or wanted & (named or set()):
                found.append(file)
        return found

    def _ids_in(self, file: Path) -> set[str] | None:
        if file not in self._named:
            try:
                cells = [cell for sheet in read_workbook(file).values() for row in sheet for cell in row]
            except (OSError, Problem):
                self._named[file] = None
            else:
                self._named[file] = set().union(*map(identifiers_in, cells))
        return self._named[file]
