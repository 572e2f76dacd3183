"""One sheet's cells as a person sees them. Every format of workbook fills a `Grid`, so all obey the same rules."""

import re
from typing import Any

from viewer.formats.tables import cell_text
from viewer.message_codes import Code
from viewer.messages import Message, Problem

__all__: list[str] = []

MAX_CELLS = 5_000_000
NO_RESULT = Message("is a formula with no result")
TOO_LONG = Message.coded(Code.DIGITS_LOST, "is a number of which Excel has not kept every digit")
_EXCEL_KEEPS_BELOW = 1e15
_ERROR_VALUE = re.compile(r"#(?:N/A|NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|SPILL!|CALC!|GETTING_DATA|####+)|Err:\d{3}")
_ROUNDED_NUMBER = re.compile(r"\d(?:\.\d+)?E\+[1-9]\d", re.IGNORECASE)
_ZEROS_FORMAT = re.compile(r"(?:\[[^\]]*\])*(0+)(?:\.(0+))?(?:_.|\\ )?(?:;.*)?")
Place = tuple[int, int]


def cell_address(row: int, column: int) -> str:
    """Spells a place that counts from 0 as a spreadsheet does: (1, 27) is AB2."""
    letters, left = "", column + 1
    while left:
        left, letter = divmod(left - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{row + 1}"


def check_span(height: int, width: int) -> None:
    """Refuses a sheet before it is filled: one stray cell at XFD1048576 would make a grid of that size."""
    if height * width > MAX_CELLS:
        raise Problem(
            Message(
                "a sheet spans more than {count:,} cells, as far as {cell}. Delete any stray cell there",
                count=MAX_CELLS,
                cell=cell_address(height - 1, width - 1),
            )
        )


class Grid(list[list[str]]):
    """Rows of text, with what the text alone does not tell."""

    def __init__(self) -> None:
        super().__init__()
        # Why a cell's value cannot be trusted, in words that follow the cell's name.
        self.flaws: dict[Place, Message] = {}
        self.comments: dict[Place, str] = {}
        # False if the format hides number formats and error values from its reader.
        self.is_exact = True
        self._width = 0

    def put(self, row: int, column: int, value: Any, number_format: str = "") -> None:
        text = cell_text(value)
        if not text:
            return
        if type(value) in (int, float):
            text = _with_shown_zeros(text, number_format)
            if abs(value) >= _EXCEL_KEEPS_BELOW:
                self.flag(row, column, TOO_LONG)
        elif _ERROR_VALUE.fullmatch(text):
            self.flag(row, column, Message("is the error value {value}", value=text))
            return
        elif _ROUNDED_NUMBER.fullmatch(text):
            self.flag(row, column, TOO_LONG)
        self._reach(row, column)
        self[row][column] = text

    def flag(self, row: int, column: int, flaw: Message) -> None:
        self._reach(row, column)
        self.flaws[row, column] = flaw

    def comment(self, row: int, column: int, text: str) -> None:
        if text := cell_text(text):
            self._reach(row, column)
            self.comments[row, column] = text

    def merge_down(self, top: int, bottom: int, column: int) -> None:
        """Lets a cell that is merged from `top` to `bottom` speak for each of those rows that has other cells."""
        if top >= len(self) or column >= len(self[top]):
            return
        for row in range(top + 1, min(bottom + 1, len(self))):
            if any(self[row]):
                self._reach(row, column)
                self[row][column] = self[row][column] or self[top][column]
                if flaw := self.flaws.get((top, column)):
                    self.flaws[row, column] = flaw

    def squared(self) -> "Grid":
        for row in self:
            row += [""] * (self._width - len(row))
        return self

    def _reach(self, row: int, column: int) -> None:
        if row >= len(self) or column >= self._width:
            self._width = max(self._width, column + 1)
            check_span(max(len(self), row + 1), self._width)
            self.extend([] for _ in range(row + 1 - len(self)))
        self[row] += [""] * (column + 1 - len(self[row]))


def _with_shown_zeros(text: str, number_format: str) -> str:
    """To whoever typed them, 196011587 in the format 0000000000 is 0196011587, and 2023.1 in 0.00 is 2023.10."""
    form = _ZEROS_FORMAT.fullmatch(number_format)
    if not form:
        return text
    whole, point, decimals = text.partition(".")
    if point:
        decimals = decimals.ljust(len(form[2] or ""), "0")
    return whole.zfill(len(form[1])) + point + decimals
