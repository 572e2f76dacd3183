"""Every clause of the standards, and the rules that check it. The quality report lists these."""

from collections.abc import Collection
from typing import Literal, NamedTuple

from viewer.messages import Message

__all__: list[str] = []

Coverage = Literal["checked", "by eye", "not checked", "not there"]
COVERAGE: dict[Coverage, Message] = {
    "checked": Message("Checked by program"),
    "by eye": Message("Left to a person"),
    "not checked": Message("Not checked: the files cannot show it"),
    "not there": Message("Not checked: that part is absent or unreadable"),
}


class Clause(NamedTuple):
    # The count in `Check` of the items that it is about.
    kind: str
    number: str
    subject: Message
    rules: tuple[str, ...] = ()
    # The parts of a delivery without which its rules can find nothing.
    needs: tuple[str, ...] = ()
    is_by_eye: bool = False

    def coverage(self, parts: Collection[str]) -> Coverage:
        if self.is_by_eye or not self.rules:
            return "by eye" if self.is_by_eye else "not checked"
        return "checked" if all(f"{self.kind}.{part}" in parts for part in self.needs) else "not there"


CLAUSES = [
    Clause("books", "1.2–1.4", Message("The unit, source and script of the description"), is_by_eye=True),
    Clause(
        "books",
        "1.5",
        Message("A readable record for each book, with the required terms and codes"),
        ("marc-unreadable", "record-missing", "marc-fields", "marc-form", "summary-length"),
        needs=("record",),
    ),
    Clause("books", "1.5", Message("The pages that the record states"), ("extent-mismatch",), needs=("record",)),
    Clause(
        "books",
        "1.5",
        Message("A CDOI, a valid ISBN and a readable statement of rights"),
        ("cdoi", "isbn", "rights-doubt", "limit-unmatched"),
        needs=("database",),
    ),
    Clause("books", "1.5", Message("Terms that are required only where the book has them"), is_by_eye=True),
    Clause("books", "2.1(1)", Message("Colour calibration of the equipment")),
    Clause(
        "books",
        "2.1(3), (4)",
        Message("300 dpi, 8 or 24 bits, plain TIFF and JPEG 2000 PDF"),
        ("resolution", "colour-depth", "compression"),
        needs=("image",),
    ),
    Clause("books", "2.1(3), (4)", Message("400 dpi for small type, and colour for coloured pages"), is_by_eye=True),
    Clause("books", "2.1(5)", Message("Skew of at most one degree"), ("skew",), needs=("image",)),
    Clause(
        "books", "2.1(5)–(7), 2.2(1)", Message("Pages upright, clean, sharp, whole and well stitched"), is_by_eye=True
    ),
    Clause(
        "books",
        "2.2(2)",
        Message("Pages of one size, none missing or repeated"),
        ("page-sizes", "pages-missing", "duplicate-scan"),
        needs=("image",),
    ),
    Clause(
        "books",
        "2.2(3), (5)",
        Message("One page to a file, and every file opens"),
        ("pdf-many-pages", "page-format", "page-unreadable", "master-unreadable", "kinds-mismatch"),
        needs=("image",),
    ),
    Clause(
        "books",
        "2.1(7), 2.3",
        Message("Names and numbers of books, pages, insets and parts"),
        ("page-name", "page-twice", "page-numbering"),
    ),
    Clause(
        "books",
        "3(1)",
        Message("A readable text for each page of print"),
        ("text-missing", "text-unreadable", "text-empty"),
        needs=("text",),
    ),
    Clause(
        "books", "3(2)", Message("Text that is 90% accurate"), ("text-accuracy", "text-accuracy-low"), is_by_eye=True
    ),
    Clause(
        "books",
        "4.1, 4.2, 4.3(1), (4)",
        Message("One Access database with the seven tables and their required values"),
        (
            "database-unreadable",
            "database-twice",
            "database-format",
            "table-missing",
            "table-unreadable",
            "column-missing",
            "columns-unknown",
            "value-missing",
            "value-form",
        ),
        needs=("database",),
    ),
    Clause(
        "books",
        "4.2.1",
        Message("Each book's row as its record has it"),
        ("book-not-listed", "record-mismatch", "used-twice"),
        needs=("database", "record"),
    ),
    Clause(
        "books",
        "4.2.2, 4.3(3)",
        Message("Contents rows that are sound and lead to the right pages"),
        ("contents-nowhere", "contents-rows", "contents-page", "rows-without-book"),
        needs=("database",),
    ),
    Clause(
        "books",
        "4.2.3–4.2.6",
        Message("Copyright page, insets, lost pages and structure"),
        ("copyright-page", "tables-disagree", "inset-count", "lost-page-present", "struct-count", "start-page"),
        needs=("database",),
    ),
    Clause(
        "books",
        "4.2.7",
        Message("Counts, resolution, colour and sizes of the files"),
        ("process-count", "process-facts"),
        needs=("database",),
    ),
    Clause("books", "4.2.7, 6.1", Message("The compression factor, and the names of the disks")),
    Clause("books", "4.3(2)", Message("The database's character set")),
    Clause("books", "4.3(5)", Message("A cutting for each 〓"), ("untyped-character",), needs=("database", "image")),
    Clause("books", "4.3(3), (6)", Message("Titles, names and contents typed as the book has them"), is_by_eye=True),
    Clause(
        "books",
        "5.1",
        Message("The workbook's five sheets and their totals"),
        ("workbook-unreadable", "workbook-mismatch", "workbook-totals", "workbook-unmatched"),
        needs=("workbook",),
    ),
    Clause("books", "5.2", Message("bookinfo.txt in each folder"), ("bookinfo", "note-unreadable")),
    Clause("books", "5.2", Message("readme.txt for the medium"), ("readme",), needs=("readme",)),
    Clause(
        "books",
        "6.2",
        Message("Every part, named and placed as the standard says"),
        (
            "layout-names",
            "part-missing",
            "no-content",
            "folder-unreadable",
            "zip-unreadable",
            "link-outside",
            "passed-over",
        ),
    ),
    Clause("courses", "收录原则", Message("Fit content, without political or factual errors"), is_by_eye=True),
    Clause("courses", "成果提交", Message("The proof of copyright, and the delivery forms")),
    Clause(
        "courses",
        "提交资源清单",
        Message("A row of the workbook for each course"),
        ("workbook-unreadable", "workbook-garbled", "workbook-cell", "workbook-unmatched", "workbook-mismatch"),
        needs=("workbook",),
    ),
    Clause(
        "courses",
        "加工标准—视频, 音频",
        Message("Service files that play whole, with the stated coding, size, shape and rates"),
        ("file-unreadable", "video-loss", "video-codec", "video-size", "aspect", "frame-rate", "bit-rate", "audio"),
        needs=("video",),
    ),
    Clause(
        "courses",
        "加工标准—视频, 音频",
        Message("Masters with the stated coding, size, shape and rates"),
        ("master-unreadable", "video-pair", "video-codec", "video-size", "aspect", "frame-rate", "bit-rate", "audio"),
        needs=("master",),
    ),
    Clause("courses", "加工标准—视频, 音频", Message("A constant bit rate throughout")),
    Clause("courses", "数据加工", Message("A clear picture and true sound"), is_by_eye=True),
    Clause(
        "courses",
        "加工标准—字幕",
        Message("SRT subtitles for each section, with sound times"),
        (
            "subtitles-missing",
            "subtitles-format",
            "subtitles-language",
            "cue-unreadable",
            "cue-backwards",
            "cue-garbled",
            "cue-overlap",
            "subtitles-too-long",
        ),
    ),
    Clause(
        "courses", "加工标准—字幕", Message("The subtitles' wording, line breaks and fit to the speech"), is_by_eye=True
    ),
    Clause(
        "courses",
        "加工标准—封面, 背景图, 教师头像",
        Message("JPEG pictures of the stated sizes"),
        ("picture-missing", "picture-size"),
        needs=("cover",),
    ),
    Clause("courses", "加工标准—封面, 背景图, 教师头像", Message("The pictures' design and lettering"), is_by_eye=True),
    Clause("courses", "其他制作要求", Message("Sections of about 20 minutes"), ("section-long", "section-short")),
    Clause(
        "courses",
        "其他制作要求",
        Message("Opening titles, closing words, and sensible cuts with their overlap"),
        is_by_eye=True,
    ),
    Clause(
        "courses",
        "文件结构, 命名规则",
        Message("Every folder and file, named as the standard says"),
        (
            "layout-names",
            "part-missing",
            "no-content",
            "course-file-name",
            "video-missing",
            "introduction-unreadable",
            "passed-over",
        ),
    ),
    Clause(
        "courses",
        "字段详解",
        Message("Required fields, and the form of coded and unrepeatable ones"),
        (
            "marc-unreadable",
            "record-missing",
            "marc-fields",
            "marc-form",
            "used-twice",
            "summary-length",
            "teacher-note",
            "cdoi",
        ),
        needs=("record",),
    ),
    Clause(
        "courses",
        "字段详解 215, 327",
        Message("The sections and lengths that the record states"),
        ("section-count", "section-length"),
        needs=("record",),
    ),
    Clause("courses", "字段详解 6—", Message("Apt subjects and class numbers"), is_by_eye=True),
    Clause(
        "resources",
        "三维 4, 6",
        Message("A readable record for each resource, with its files and relations"),
        (
            "resources-unreadable",
            "resource-title",
            "resource-repeated",
            "resource-too-large",
            "resource-garbled",
            "resource-file",
            "resource-relation",
            "resource-extensions",
        ),
    ),
    Clause("resources", "三维 6", Message("Each resource runs on the device that it names"), is_by_eye=True),
]
