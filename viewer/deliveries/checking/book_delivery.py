"""A book delivery as a whole: its parts, their names, and its database's shape."""

import re
from pathlib import Path

from viewer.deliveries.books.database import TABLES, book_id
from viewer.deliveries.books.layout import DATABASE_SUFFIXES, WORKBOOK_SUFFIXES, book_folder, is_kind_folder
from viewer.deliveries.books.reading import BookDelivery
from viewer.deliveries.checking.book_batch import rows_without_book, used_twice
from viewer.deliveries.checking.notes import Notes
from viewer.deliveries.rights.sheets import read_workbook
from viewer.deliveries.survey import plain
from viewer.formats import workbooks
from viewer.formats.numerals import whole_number
from viewer.messages import Message, Problem

REQUIRED = {
    table: columns.split()
    for table, columns in {
        "book": "cat_id book_name record_id",
        "catalog": "serial_num ppage_num page_place page_prop",
        "copyright": "book_name",
        "inset": "prior_text_page insetpage_place inset_num",
        "lostpage": "lost_text_page lostpage_place lostpage_num",
        "struct": "fore_cover_num preface1_num content_num preface2_num text_num appendix_num back_cover_num",
        "process": "book_name dpi comp_factor grey_num col_num tiff_num pdf_num txt_num "
        "tiff_mb pdf_mb txt_mb hda_place hdb_place hdc_place",
    }.items()
}
KIND_FOLDERS = {"pdf": "PDF", "tiff": "TIFF", "text": "TXT"}
_SHEETS = (
    "数据总体说明表",
    "保存级对象数据硬盘存储清单",
    "发布级PDF对象数据硬盘存储清单",
    "发布级TXT对象数据硬盘存储清单",
    "图书单册数据量统计表",
)


def absent_columns(delivery: BookDelivery) -> list[str]:
    tables = delivery.database.tables
    return [
        f"{table}.{column}"
        for table, rows in tables.items()
        for column in REQUIRED[table]
        if rows and not any(column in row for row in rows)
    ]


def check_delivery(delivery: BookDelivery, notes: Notes) -> None:
    layout, database = delivery.layout, delivery.database
    root = layout.root
    notes.take(delivery.findings)
    parts = {
        **{f"{folder}/": kind in layout.kinds for kind, folder in KIND_FOLDERS.items()},
        f"{root.name}.mdb": layout.files(DATABASE_SUFFIXES),
        f"{root.name}.iso": delivery.records.files,
        f"{root.name}.xls": layout.files(WORKBOOK_SUFFIXES),
        "readme.txt": any(
            plain(file.name) == "readme.txt" for folder in (root, root.parent) for file in folder.glob("*")
        ),
    }
    notes.listing("part-missing", [name for name, there in parts.items() if not there and layout.whole], root)
    named = re.fullmatch("[0-9]{8}", root.name)
    kinds = {folder.parent.name for folder in map(book_folder, layout.book_folders) if is_kind_folder(folder.parent)}
    wrong = [] if named else [root.name]
    wrong += sorted(kinds - set(KIND_FOLDERS.values()))
    wrong += [
        file.name
        for file in layout.beside
        if named and (file.stem != root.name or file.parent != root or not file.suffix.islower())
    ]
    notes.listing("layout-names", wrong, root)
    if database.file:
        if database.file.suffix.lower() not in (".mdb", ".accdb"):
            notes.add(
                "database-format",
                Message("The database is SQLite, and the standard asks for Access (.mdb)."),
                database.file,
            )
        notes.listing("table-missing", [table for table in TABLES if table not in database.tables], database.file)
        notes.listing("column-missing", absent_columns(delivery), database.file)
        notes.listing("rows-without-book", rows_without_book(delivery) if layout.whole else [], database.file)
    notes.listing("used-twice", list(used_twice(delivery)), database.file or root)


def _names_a_book(number: str, delivery: BookDelivery) -> bool:
    """A row of totals has a count, a dash or words in place of a book's number."""
    return book_id(number) in delivery.ids or bool(re.search("[0-9]{6}", number))


class Statistics:
    """The workbook's 图书单册数据量统计表: each book's count of images and of contents entries."""

    def __init__(self, delivery: BookDelivery, notes: Notes) -> None:
        files = delivery.layout.files(WORKBOOK_SUFFIXES)
        self.file: Path | None = min(files, key=lambda file: file.stem != delivery.layout.root.name, default=None)
        self.counts: dict[str, tuple[int | None, int | None]] | None = None
        self._sheets: dict[str, workbooks.Sheet] = {}
        self._rows: dict[str, dict[str, str]] = {}
        if not self.file:
            return
        try:
            self._sheets = sheets = read_workbook(self.file)
            table = workbooks.read_table(sheets, {"加工编号", "图像合计", "目录条数"}.__contains__)
        except (OSError, Problem):
            return  # The reading of the delivery has said so.
        if lacking := [name for name in _SHEETS if plain(name) not in map(plain, sheets)]:
            notes.add(
                "workbook-mismatch",
                Message("The workbook lacks the sheets {names}.", names=", ".join(lacking)),
                self.file,
            )
        if table is not None:
            rows = [{workbooks.heading_key(heading): cell for heading, cell in row.cells} for row in table]
            self._rows = {book_id(row["加工编号"]): row for row in rows if "加工编号" in row}
            self.counts = {
                book_id(row["加工编号"]): (whole_number(row.get("图像合计")), whole_number(row.get("目录条数")))
                for row in rows
                if "加工编号" in row and "合计" not in row.values() and _names_a_book(row["加工编号"], delivery)
            }
            if strangers := sorted(self.counts.keys() - set(delivery.ids)) if delivery.layout.whole else []:
                notes.add(
                    "workbook-mismatch",
                    Message("The workbook lists books that are not delivered: {names}.", names=", ".join(strangers)),
                    self.file,
                )
