"""Access databases. This is the only module that reads with pyopenvba."""

import csv
import io
import shutil
import struct
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

from viewer.messages import Message, Problem

RawTables = dict[str, list[dict[str, Any]]]
_VERSION_OFFSET = 0x14
_PAGE_BYTES, _INDEX_COUNTS_OFFSET, _MOST_INDEXES = 4096, 0x2F, 10_000
_MDBTOOLS_SECONDS = 120


def is_access(header: bytes) -> bool:
    return header[4:19] in (b"Standard Jet DB", b"Standard ACE DB")


def read_access(file: Path, wanted: Callable[[str], bool]) -> RawTables:
    data = file.read_bytes()
    if data[_VERSION_OFFSET : _VERSION_OFFSET + 1] == b"\0":
        return _read_access_97(file, wanted)
    from pyopenvba import AccessDatabase

    class Guarded(AccessDatabase):  # type: ignore[misc]
        def definition(self, page: int) -> Any:
            """The reader believes a damaged count of indexes, and would fill the memory with billions."""
            if max(struct.unpack_from("<II", data, page * _PAGE_BYTES + _INDEX_COUNTS_OFFSET)) > _MOST_INDEXES:
                raise ValueError(f"page {page}")
            return super().definition(page)

    tables: RawTables = {}
    try:
        database = Guarded(data)
        for name in filter(wanted, database.table_names()):
            table = database.table(name)
            tables[name] = [dict(row) for row in table.rows()]
            # A truncated file gives fewer rows and no error.
            if len(tables[name]) < table.row_count:
                raise Problem(
                    Message(
                        "table {table} should have {expected} rows, but only {found} can be read",
                        table=name,
                        expected=table.row_count,
                        found=len(tables[name]),
                    )
                )
    except Problem:
        raise
    except Exception as error:  # A damaged file can fail anywhere inside the reader.
        raise Problem(Message("it is damaged, cut short or locked by a password ({cause})", cause=str(error))) from None
    return tables


def _read_access_97(file: Path, wanted: Callable[[str], bool]) -> RawTables:
    advice = Message("it is in Access 97 format. Open it in Access and save it as Access 2000 or later")
    if not (shutil.which("mdb-tables") and shutil.which("mdb-export")):
        raise Problem(advice)

    def run(*command: str) -> str:
        return subprocess.run(
            command, capture_output=True, check=True, timeout=_MDBTOOLS_SECONDS, encoding="utf-8", errors="replace"
        ).stdout

    path = str(file.absolute())
    try:
        names = filter(wanted, run("mdb-tables", "-1", path).splitlines())
        return {name: list(csv.DictReader(io.StringIO(run("mdb-export", "--", path, name)))) for name in names}
    except (subprocess.SubprocessError, csv.Error):
        raise Problem(advice) from None
