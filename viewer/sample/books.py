"""Writes a book delivery as the standard lays it out."""

import multiprocessing
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from PIL import Image

from viewer.formats.dates import year_of
from viewer.formats.pagenames import PageName
from viewer.media.masters import picture_to_pdf
from viewer.sample.catalogue import Cell, FieldText, marc_record, write_database
from viewer.sample.composition import Composition, SampleBook, compose
from viewer.sample.explanations import readme, workbook
from viewer.sample.lettering import with_text_layer

COLUMNS = {
    table: names.split()
    for table, names in {
        "book": "book_id cat_id book_name author pub_house pub_date isbn record_id barcode cdoi weizhi",
        "catalog": "book_id serial_num chapter_num chapter_name author page_num ppage_num page_place page_prop",
        "copyright": "book_id book_name author record_id copyright_place",
        "inset": "book_id prior_text_page insetpage_place inset_num",
        "lostpage": "book_id lost_text_page lostpage_place lostpage_num",
        "struct": "book_id fore_cover_num preface1_num preface1_start_page content_num content_start_page preface2_num "
        "preface2_start_page text_num text_start_page appendix_num appendix_start_page back_cover_num",
        "process": "book_id book_name dpi comp_factor grey_num col_num tiff_num pdf_num txt_num tiff_mb pdf_mb txt_mb "
        "hdA_place hdB_place hdC_place",
    }.items()
}
_COMPRESSION = 20
# Less drawing than this is done before other processes could start.
_PIXELS_WORTH_SHARING = 100_000_000
Drawing = tuple[Callable[[], Image.Image], int, Path | None, Path | None]


def write_books(
    disk: Path,
    books: Sequence[SampleBook],
    *,
    batch: str = "01169000",
    kinds: Sequence[str] = ("PDF", "TXT"),
    database: str = ".accdb",
) -> Path:
    """Returns the delivery's root. Books are numbered from `{batch}_001`, and volumes of one work share a record."""
    root = disk / batch
    root.mkdir(parents=True)
    rows: dict[str, list[list[Cell]]] = {table: [] for table in COLUMNS}
    records: dict[str, bytes] = {}
    drawings: list[Drawing] = []
    for serial, book in enumerate(books, 1):
        identifier, made = f"{batch}_{serial:03}", compose(book)
        record_id = f"0160{batch[4:6]}{serial - (book.volume or 1) + 1:04}"
        records.setdefault(record_id, marc_record(_record_fields(book, record_id, batch, made)))
        for table, added in _rows(book, identifier, record_id, made).items():
            rows[table] += [[identifier, *row] for row in added]
        drawings += _write_folders(root, identifier, book, made, kinds)
    if sum(book.size[0] * book.size[1] for book in books) * len(drawings) > _PIXELS_WORTH_SHARING * len(books):
        with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
            list(pool.map(_draw, drawings))
    else:
        list(map(_draw, drawings))
    sizes = {kind: [_bytes_in(root / kind / str(row[0])) for row in rows["process"]] for kind in ("TIFF", "PDF", "TXT")}
    for row, *each in zip(rows["process"], *sizes.values(), strict=True):
        row[9:12] = [round(size / 1024**2) for size in each]
    write_database(root / f"{batch}{database}", COLUMNS, rows)
    (root / f"{batch}.xlsx").write_bytes(workbook(rows, sizes))
    (root / f"{batch}.iso").write_bytes(b"".join(records.values()))
    (disk / "readme.txt").write_text(readme(root, rows, sizes), "utf-8")
    return root


def _bytes_in(folder: Path) -> int:
    return sum(file.stat().st_size for file in folder.glob("*"))


def _write_folders(
    root: Path, identifier: str, book: SampleBook, made: Composition, kinds: Sequence[str]
) -> list[Drawing]:
    bookinfo = f"book_id={identifier}\nbook_name={book.title}\nauthor={book.author}\nfile_number={len(made.pages)}\n"
    folders = {kind: root / kind / identifier for kind in kinds}
    for folder in folders.values():
        folder.mkdir(parents=True)
        (folder / "bookinfo.txt").write_text(bookinfo, "utf-8")
    drawings: list[Drawing] = []
    for name, leaf in made.pages.items():
        text, pdf, tiff = (
            folders[kind] / f"{name}.{kind[:3].lower()}" if kind in folders else None for kind in ("TXT", "PDF", "TIFF")
        )
        if text:
            text.write_text(leaf.text, "utf-8")
        if pdf or tiff:
            drawings.append((leaf.picture, book.dpi, pdf, tiff))
    return drawings


def _draw(drawing: Drawing) -> None:
    picture, dpi, pdf, tiff = drawing
    image = picture()
    if pdf:
        pdf.write_bytes(with_text_layer(picture_to_pdf(image, (dpi, dpi), _COMPRESSION * len(image.mode)), image))
    if tiff:
        image.save(tiff, "TIFF", dpi=(dpi, dpi))


def _rows(book: SampleBook, identifier: str, record_id: str, made: Composition) -> dict[str, list[list[Cell]]]:
    count = Counter(name.place for name in made.pages if not name.inset)
    total, batch, insets = len(made.pages), identifier[:8], sum(name.inset > 0 for name in made.pages)
    cdoi = f"108.ndlc.2.431100903101{batch[4:]}/T1F23.{record_id}" + (f"m{book.volume}" if book.volume else "")
    return {
        "book": [
            [
                book.class_number,
                book.title,
                book.author,
                book.publisher,
                book.date,
                None,
                record_id,
                None,
                cdoi,
                str(book.volume or ""),
            ]
        ],
        "catalog": [
            [
                serial,
                chapter.number,
                chapter.title,
                chapter.author,
                str(page.number) if page.place == "T" else None,
                page.number,
                page.place,
                int(serial == 1),
            ]
            for serial, (chapter, page) in enumerate(made.contents, 1)
        ],
        "copyright": [[book.title, book.author, record_id, str(PageName("B", 2))]],
        "inset": [[book.plates_after, "T", insets]] if insets else [],
        "lostpage": [[book.lost[0] - 1, "T", len(book.lost)]] if book.lost else [],
        "struct": [
            [
                count["A"],
                count["B"],
                None,
                count["C"],
                None,
                0,
                None,
                count["T"],
                str(book.first_page),
                0,
                None,
                count["Z"],
            ]
        ],
        "process": [
            [
                book.title,
                book.dpi,
                str(_COMPRESSION),
                total - insets - 2,
                insets + 2,
                total,
                total,
                total,
                0,
                0,
                0,
                batch,
                batch,
                batch,
            ]
        ],
    }


def _record_fields(book: SampleBook, record_id: str, batch: str, made: Composition) -> list[FieldText]:
    return [
        ("001", record_id),
        ("100", f"a20160319d{year_of(book.date) or '    '}    em y0chiy50      ea"),
        ("101", "achi"),
        ("200", f"a{book.title.partition('.')[0]}$b专著$f{book.author}"),
        ("210", f"a示例市$c{book.publisher}$d{book.date}"),
        (
            "215",
            "a2册$d15cm" if book.volume else f"a{max(name.number for name in made.pages if name.place == 'T')}页$d15cm",
        ),
        ("281", "a文本"),
        ("282", "a电子"),
        ("307", "a文件格式：TIF;PDF"),
        ("310", f"a授权范围：{book.scope}" if book.scope else ""),
        ("330", f"a{book.summary}"),
        ("333", f"a{book.audience}" if book.audience else ""),
        *(("606", f"a{subject}") for subject in book.subjects),
        ("690", f"a{book.class_number}$v5"),
        ("801", f"aCN$b{batch[4:]}"),
    ]
