"""The plain text of a note, in whichever program's format it was saved."""

import html
import io
import re
import zipfile

from viewer.formats.encodings import decode
from viewer.formats.entities import without_endless_references
from viewer.formats.rtf import rtf_text
from viewer.formats.word import doc_to_docx
from viewer.messages import Message, Problem

__all__: list[str] = []

_MAX_UNPACKED_BYTES = 64 * 1024**2
# Of Word, PowerPoint and OpenDocument files. Headers and comments are where 内部资料 is often put.
_TEXT_PARTS = re.compile(
    r"word/(?:document|header|footer|footnotes|endnotes|comments)\d*\.xml|ppt/slides/slide\d+\.xml|(?:content|styles)\.xml"
)
_LINE_END = re.compile(r"(?i)</(?:w:p|a:p|text:[ph]|p|div|tr|li|h\d|title)>|<(?:w:|a:)?br\b[^<>]*>")
_WATERMARK = re.compile(r'<v:textpath\b[^<>]*\bstring="([^"]*)"[^<>]*>')


def note_text(data: bytes) -> str:
    """Goes by the content. Raises `Problem` if it cannot be read. Some old Word files never finish, so isolate it."""
    if data.startswith(b"{\\rtf"):
        return rtf_text(data)
    if not data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        text = decode(data)
        return _without_markup(text) if re.match(r"(?i)\s*<(?:!doctype|html|\?xml|body|p>)", text) else text
    try:
        with zipfile.ZipFile(io.BytesIO(data if data.startswith(b"PK") else doc_to_docx(data))) as archive:
            parts = [part for part in archive.infolist() if _TEXT_PARTS.fullmatch(part.filename)]
            if not parts or sum(part.file_size for part in parts) > _MAX_UNPACKED_BYTES:
                raise ValueError("no text" if not parts else f"> {_MAX_UNPACKED_BYTES // 1024**2} MB")
            return "\n".join(_without_markup(archive.read(part).decode(errors="replace")) for part in parts)
    except MemoryError:
        raise
    except Exception as error:  # The converter raises many unrelated kinds.
        cause = str(error)[:200] or type(error).__name__
        raise Problem(Message("it is damaged, cut short or locked by a password ({cause})", cause=cause)) from None


def _without_markup(markup: str) -> str:
    markup = re.sub(r"(?is)<(style|script|w:instrText)\b[^<>]*>[^<]*", "", _WATERMARK.sub(r"\1\n", markup))
    return html.unescape(without_endless_references(re.sub("<[^<>]*>", "", _LINE_END.sub("\n", markup))))
