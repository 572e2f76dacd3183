"""Every rule: the clause that it rests on, what it looks for, and what to do. Run as a module, it prints them."""

from typing import Literal, NamedTuple

from viewer.deliveries.checking.clauses import CLAUSES, Clause
from viewer.deliveries.findings import Severity
from viewer.messages import Message


class Rule(NamedTuple):
    severity: Severity
    # A section of the standard for local books, or a heading of the one for open courses.
    clause: str
    subject: Message
    advice: Message
    # Which of the standard's two error rates it counts towards.
    rate: Literal["image", "data"] | None = None


_RESEND = Message("Ask the contractor for a sound copy.")
_SUPPLY = Message("Ask the contractor to supply what is missing.")
_RENAME = Message("Have it named and placed as the standard says.")
_CORRECT = Message("Have the description corrected, or the files if they are what is wrong.")
_REDO = Message("Have it made again to the specification, or record why it was accepted.")
_LOOK = Message("Look at these pages, and have them scanned again if they are wrong.")

RULES = {
    "folder-unreadable": Rule("error", "6.2", Message("A folder cannot be read"), _RESEND),
    "zip-unreadable": Rule("error", "6.1", Message("A zip cannot be unpacked"), _RESEND),
    "link-outside": Rule("warning", "6.2", Message("A link leads out of the delivery"), _SUPPLY),
    "layout-names": Rule(
        "warning", "6.2; 命名规则", Message("Folders or files are not named as the standard says"), _RENAME
    ),
    "part-missing": Rule(
        "warning", "6.2; 文件结构", Message("A whole part of the delivery is not on this disk"), _SUPPLY
    ),
    "no-content": Rule("error", "6.2; 文件结构", Message("An item has no pages or no video"), _SUPPLY),
    "marc-unreadable": Rule("error", "1.5; 著录规则", Message("A CNMARC record cannot be read"), _RESEND),
    "rights-doubt": Rule(
        "note",
        "1.5; 著录规则",
        Message("An item's rights are in doubt"),
        Message("Load a sound copy of that file, or set the item's rights at the desk."),
    ),
    "record-missing": Rule("warning", "1.5; 著录规则", Message("An item has no CNMARC record"), _SUPPLY, "data"),
    "marc-fields": Rule("warning", "1.5; 字段详解", Message("Required CNMARC fields are missing"), _SUPPLY, "data"),
    "marc-form": Rule(
        "warning", "1.5; 字段详解", Message("CNMARC fields have the wrong form or term"), _CORRECT, "data"
    ),
    "record-mismatch": Rule(
        "warning", "4.2.1", Message("A book's row disagrees with its CNMARC record"), _CORRECT, "data"
    ),
    "extent-mismatch": Rule(
        "warning", "1.5; 2.2(2)", Message("The record's page count is not the disk's"), _CORRECT, "data"
    ),
    "used-twice": Rule(
        "warning", "4.2.1; 字段详解 001", Message("An identifier, record or row is used twice"), _CORRECT, "data"
    ),
    "summary-length": Rule("warning", "1.5; 字段详解 330", Message("The summary is too short or too long"), _CORRECT),
    "workbook-unreadable": Rule("warning", "5.1; 提交资源清单", Message("The workbook cannot be read"), _RESEND),
    "workbook-garbled": Rule("warning", "提交资源清单", Message("The workbook has undecodable characters"), _RESEND),
    "workbook-cell": Rule("warning", "提交资源清单", Message("A cell's value cannot be trusted"), _CORRECT, "data"),
    "workbook-unmatched": Rule(
        "warning", "1.5; 提交资源清单", Message("Rows cannot be matched with items"), _CORRECT, "data"
    ),
    "columns-unknown": Rule(
        "note",
        "4.2; 提交资源清单",
        Message("Columns were not understood"),
        Message("Rename any that is one of the standard's under another heading."),
    ),
    "table-unreadable": Rule("warning", "4.3(1)", Message("A further table cannot be read"), _RESEND),
    "note-unreadable": Rule("warning", "5.2", Message("bookinfo.txt or readme.txt cannot be read in full"), _RESEND),
    "limit-unmatched": Rule(
        "note",
        "1.5",
        Message("A record limits an item that is not on the disk"),
        Message("See that the limit is heeded when that item is loaded."),
    ),
    "passed-over": Rule(
        "note",
        "6.2; 文件结构",
        Message("Files are no part of any delivery"),
        Message("See that none of them is wanted."),
    ),
    "workbook-mismatch": Rule(
        "warning", "5.1; 提交资源清单", Message("The workbook disagrees with the delivery"), _CORRECT, "data"
    ),
    "workbook-totals": Rule("warning", "5.1", Message("The workbook's totals are missing or wrong"), _CORRECT, "data"),
    "readme": Rule(
        "warning", "5.2; 2.1(7)", Message("readme.txt lacks lines, or disagrees with the disk"), _CORRECT, "data"
    ),
    "database-unreadable": Rule("error", "4.3(1)", Message("The database cannot be read"), _RESEND),
    "database-twice": Rule("warning", "4.1", Message("Two databases disagree"), _CORRECT),
    "database-format": Rule("warning", "4.3(1)", Message("The database is not in Access format"), _REDO),
    "table-missing": Rule("warning", "4.2", Message("Required tables are missing"), _SUPPLY),
    "column-missing": Rule("warning", "4.2", Message("A required column is missing, or empty throughout"), _SUPPLY),
    "value-missing": Rule("warning", "4.2", Message("Required values are missing"), _SUPPLY, "data"),
    "value-form": Rule(
        "warning", "2.3.1; 4.2", Message("Values are not the numbers or codes that are asked for"), _CORRECT, "data"
    ),
    "tables-disagree": Rule("warning", "4.2.3; 4.2.7", Message("Two tables disagree about a book"), _CORRECT, "data"),
    "rows-without-book": Rule("warning", "4.3(3)", Message("Rows belong to no book"), _CORRECT, "data"),
    "book-not-listed": Rule("warning", "4.2.1", Message("A book is not in the database"), _SUPPLY, "data"),
    "isbn": Rule("warning", "4.2.1", Message("An ISBN is malformed or fails its check digit"), _CORRECT, "data"),
    "cdoi": Rule("warning", "1.5; 字段详解 856", Message("A CDOI is missing or malformed"), _CORRECT, "data"),
    "contents-nowhere": Rule("error", "4.2.2; 4.3(3)", Message("Contents entries point to no page"), _CORRECT, "data"),
    "contents-rows": Rule(
        "warning", "4.2.2", Message("Contents rows repeat, lack a title or are misnumbered"), _CORRECT, "data"
    ),
    "contents-page": Rule(
        "warning", "4.2.2; 4.3(3)", Message("Contents entries lead to another page than they print"), _CORRECT, "data"
    ),
    "copyright-page": Rule(
        "warning", "4.2.3", Message("The copyright page is not where the table says"), _CORRECT, "data"
    ),
    "inset-count": Rule("warning", "4.2.4", Message("The inset table disagrees with the files"), _CORRECT, "data"),
    "lost-page-present": Rule(
        "warning", "4.2.5", Message("The lostpage table lists pages that are there"), _CORRECT, "data"
    ),
    "struct-count": Rule("warning", "4.2.6", Message("The struct table disagrees with the files"), _CORRECT, "data"),
    "start-page": Rule("warning", "4.2.6", Message("The struct table's start pages are wrong"), _CORRECT, "data"),
    "process-facts": Rule(
        "warning", "4.2.7", Message("The process table's resolution, colour or sizes are wrong"), _CORRECT, "data"
    ),
    "process-count": Rule("warning", "4.2.7", Message("The process table disagrees with the files"), _CORRECT, "data"),
    "untyped-character": Rule("warning", "4.3(5)", Message("〓 has no cutting in the 〓 folder"), _SUPPLY),
    "bookinfo": Rule("warning", "5.2", Message("bookinfo.txt is missing or disagrees"), _CORRECT, "data"),
    "page-name": Rule("warning", "2.3.2", Message("A file is not named as a page"), _RENAME),
    "page-twice": Rule("warning", "2.3.2", Message("Two files are the same page"), _RENAME),
    "page-numbering": Rule(
        "warning",
        "2.1(7); 2.3.2",
        Message("Parts, insets or covers are not numbered from 1, or a PDF is in parts"),
        _RENAME,
        "image",
    ),
    "pages-missing": Rule(
        "error", "2.2(2); 2.2(5)", Message("The numbering has gaps that lostpage does not explain"), _SUPPLY, "image"
    ),
    "kinds-mismatch": Rule(
        "warning", "2.2(3); 3(1)", Message("PDF, TXT and TIFF do not match page for page"), _SUPPLY, "image"
    ),
    "text-missing": Rule("error", "3(1)", Message("Pages have no text"), _SUPPLY),
    "text-empty": Rule("warning", "3(1)", Message("Pages with lines of print have an empty text"), _SUPPLY),
    "page-unreadable": Rule("error", "2.2(5)", Message("A page does not open or decode"), _RESEND, "image"),
    "master-unreadable": Rule(
        "warning", "2.2(5); 加工标准", Message("A master does not open, though its service file does"), _RESEND, "image"
    ),
    "text-unreadable": Rule("error", "3(1)", Message("A page's text cannot be read"), _RESEND),
    "pdf-many-pages": Rule("error", "2.2(3)", Message("A file holds more than one page"), _REDO, "image"),
    "text-accuracy": Rule(
        "note", "3(2)", Message("An estimate of the text's accuracy"), Message("A person's count decides, not this.")
    ),
    "text-accuracy-low": Rule(
        "note",
        "3(2)",
        Message("The text is estimated to be under 90% accurate"),
        Message("A person's count decides, not this."),
    ),
    "page-format": Rule(
        "warning", "2.2(3)", Message("A book is one PDF, or its pages are neither TIFF nor PDF"), _REDO
    ),
    "resolution": Rule("warning", "2.1(3); 2.1(4)", Message("Pages are under 300 dpi"), _REDO, "image"),
    "colour-depth": Rule(
        "warning", "2.1(3); 2.1(4)", Message("Pages are neither 8-bit grey nor 24-bit colour"), _REDO, "image"
    ),
    "compression": Rule(
        "warning", "2.1(3); 2.1(4)", Message("A PDF is not JPEG 2000, or a TIFF is compressed"), _REDO, "image"
    ),
    "page-sizes": Rule(
        "warning", "2.2(2)", Message("Pages differ in size from the rest of their book"), _LOOK, "image"
    ),
    "duplicate-scan": Rule("warning", "2.2(2)", Message("Two pages are the same picture"), _LOOK, "image"),
    "skew": Rule("warning", "2.1(5)", Message("Text is skewed by more than one degree"), _LOOK, "image"),
    "course-file-name": Rule("warning", "命名规则", Message("A course's file cannot be placed"), _RENAME),
    "file-unreadable": Rule(
        "error", "加工标准", Message("A video, picture or attachment does not open or decode"), _RESEND
    ),
    "video-missing": Rule("error", "命名规则; 字段详解 327", Message("Sections have no video"), _SUPPLY),
    "video-loss": Rule("error", "加工标准—视频", Message("Part of a video cannot be played"), _RESEND),
    "subtitles-language": Rule(
        "note",
        "加工标准—字幕",
        Message("Subtitles in another language were passed over"),
        Message("Nothing needs doing."),
    ),
    "video-pair": Rule("warning", "文件结构", Message("Sections lack their service file or their master"), _SUPPLY),
    "section-count": Rule(
        "warning", "字段详解 215, 327", Message("The record and the videos disagree on the sections"), _CORRECT, "data"
    ),
    "section-length": Rule(
        "warning", "字段详解 215", Message("A section's length is not what the record says"), _CORRECT, "data"
    ),
    "section-long": Rule("warning", "其他制作要求", Message("Sections are far longer than 20 minutes"), _REDO),
    "section-short": Rule(
        "note", "其他制作要求", Message("Sections are far shorter than 20 minutes"), Message("See that they are whole.")
    ),
    "teacher-note": Rule("warning", "字段详解 314", Message("Teachers have no introduction"), _SUPPLY, "data"),
    "aspect": Rule(
        "warning", "加工标准—视频", Message("A video is not 4:3 in standard definition, or 16:9 in high"), _REDO
    ),
    "video-codec": Rule("warning", "加工标准—视频", Message("A video has another codec or container"), _REDO),
    "video-size": Rule("warning", "加工标准—视频", Message("A video has another size"), _REDO),
    "frame-rate": Rule("warning", "加工标准—视频", Message("A video is not at 25 frames a second"), _REDO),
    "bit-rate": Rule("warning", "加工标准—视频", Message("A video's bit rate is out of range"), _REDO),
    "audio": Rule("warning", "加工标准—音频", Message("The sound is missing, or of another kind"), _REDO),
    "picture-missing": Rule(
        "warning", "加工标准—封面, 背景图, 教师头像", Message("A cover, banner or portrait is missing"), _SUPPLY
    ),
    "picture-size": Rule(
        "warning", "加工标准—封面, 背景图, 教师头像", Message("A picture has another size or format"), _REDO
    ),
    "introduction-unreadable": Rule(
        "warning", "富文本文件夹", Message("The Word introduction cannot be converted"), _RESEND
    ),
    "subtitles-missing": Rule("error", "加工标准—字幕", Message("Sections have no subtitles"), _SUPPLY),
    "subtitles-format": Rule("warning", "加工标准—字幕", Message("Subtitles are not SRT"), _REDO),
    "cue-unreadable": Rule("error", "加工标准—字幕", Message("Subtitles cannot be read"), _CORRECT),
    "cue-backwards": Rule("warning", "加工标准—字幕", Message("Cues end before they start"), _CORRECT),
    "cue-garbled": Rule("warning", "加工标准—字幕", Message("Cues have undecodable characters"), _RESEND),
    "cue-overlap": Rule("warning", "加工标准—字幕", Message("Cues overlap"), _CORRECT),
    "subtitles-too-long": Rule("error", "加工标准—字幕", Message("Subtitles run on after their video ends"), _CORRECT),
    "resources-unreadable": Rule("error", "三维 6", Message("A list of immersive resources cannot be read"), _RESEND),
    "resource-title": Rule("error", "三维 6.34", Message("An immersive resource has no title"), _SUPPLY),
    "resource-repeated": Rule("error", "三维 6.16", Message("Two immersive resources have one identifier"), _CORRECT),
    "resource-too-large": Rule("error", "三维 4.2", Message("An immersive resource's record is too large"), _CORRECT),
    "resource-garbled": Rule(
        "error", "三维 6", Message("An immersive resource's record has undecodable characters"), _RESEND
    ),
    "resource-file": Rule("error", "三维 4.2", Message("An immersive resource's file is missing"), _SUPPLY),
    "resource-relation": Rule(
        "warning",
        "三维 6.14, 6.15, 6.18, 6.19, 6.24",
        Message("Relations name nothing on this disk"),
        Message(
            "Have the name or identifier corrected, unless the resource is in the library already, or is a physical "
            "object."
        ),
    ),
    "resource-extensions": Rule(
        "note",
        "三维 4.3",
        Message("Columns are not the standard's properties"),
        Message("Rename any that is a misspelt property."),
    ),
}


def _checked_by(clause: Clause) -> str:
    checkers = ["A person"] if clause.is_by_eye else []
    return ", ".join([*checkers, *(f"`{rule}`" for rule in clause.rules)]) or "Nothing"


def as_markdown() -> str:
    rows = [f"| `{name}` | {rule.severity} | {rule.clause} | {rule.subject} |" for name, rule in RULES.items()]
    return "\n".join(
        [
            "# Rules of the acceptance check",
            "",
            "Numbered clauses are sections of the standard for local books, and named ones are headings of the",
            "standard for open courses. Those marked 三维 are sections of the standard for immersive resources.",
            "",
            "| Rule | Severity | Clause | Finds |",
            "| --- | --- | --- | --- |",
            *rows,
            "",
            "## Clauses",
            "",
            "The quality report lists these. A clause is checked only where the disk has the parts that it needs.",
            "",
            "| Of | Clause | Asks for | Checked by |",
            "| --- | --- | --- | --- |",
            *(f"| {clause.kind} | {clause.number} | {clause.subject} | {_checked_by(clause)} |" for clause in CLAUSES),
            "",
        ]
    )


if __name__ == "__main__":
    print(as_markdown(), end="")
