"""The plain text of a note, in whichever program's format it was saved."""

import codecs
import email
import html
import io
import re
import zipfile
from typing import cast

from viewer.formats.encodings import decode
from viewer.formats.entities import without_endless_references
from viewer.formats.rtf import rtf_text
from viewer.formats.word import doc_to_docx
from viewer.messages import Message, Problem

__all__: list[str] = []

# Ends the text of a file that has pictures, whose words are not known.
PICTURES = "\ufffc"
_PICTURE_PART = re.compile(r"(?:word|ppt)/media/.+|Pictures/.+")
_MAX_UNPACKED_BYTES = 64 * 1024**2
# Of Word, PowerPoint and OpenDocument files. Headers and comments are where 内部资料 is often put.
_TEXT_PARTS = re.compile(
    r"word/(?:document|header|footer|footnotes|endnotes|comments)\d*\.xml|ppt/slides/slide\d+\.xml|(?:content|styles)\.xml"
    r"|(?:word|ppt)/diagrams/data\d*\.xml"
)
# A document that Word shows within another. Office systems put the whole body into one.
_INSERTED = re.compile(r"(?i)(?:word/)?[^/]+\.(?:x?html?|mht(?:ml)?|rtf|txt|dat|docx)")
_NO_WORDS = re.compile(r"(?is)<(style|script|w:instrText|wp:posOffset|wp:align|wp14:pct\w+)\b[^<>]*>[^<]*")
_LINE_END = re.compile(r"(?i)</(?:w:p|a:p|text:[ph]|p|div|tr|li|h\d|title)>|<(?:w:|a:)?br\b[^<>]*>")
_WATERMARK = re.compile(r'<v:textpath\b[^<>]*\bstring="([^"]*)"[^<>]*>')


def note_text(data: bytes) -> str:
    """Goes by the content. Raises `Problem` if it cannot be read. Some old Word files never finish, so isolate it."""
    try:
        return _text_of(data)
    except (Problem, MemoryError):
        raise
    except Exception as error:  # The converter raises many unrelated kinds.
        cause = str(error)[:200] or type(error).__name__
        raise Problem(Message("it is damaged, cut short or locked by a password ({cause})", cause=cause)) from None


def _text_of(data: bytes, depth: int = 0) -> str:
    if data.startswith(b"{\\rtf"):
        return rtf_text(data) + PICTURES * (b"\\pict" in data)
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        return "\n".join(_texts_of_parts(data if data.startswith(b"PK") else doc_to_docx(data), depth))
    text = decode(data)
    if re.match(r"(?i)\s*(?:[a-z-]+:.*\n(?:[ \t].*\n)*){0,9}?mime-version:", text[:1000]):
        return _web_archive_text(data)
    return _without_markup(text) if re.match(r"(?i)\s*<(?:!doctype|html|\?xml|body|p>|meta|div)", text) else text


def _texts_of_parts(data: bytes, depth: int) -> list[str]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if _TEXT_PARTS.fullmatch(part.filename)]
        inserted = [part for part in archive.infolist() if _INSERTED.fullmatch(part.filename)]
        if not parts or depth > 1:
            raise ValueError("no text")
        if sum(part.file_size for part in (*parts, *inserted)) > _MAX_UNPACKED_BYTES:
            raise ValueError(f"> {_MAX_UNPACKED_BYTES // 1024**2} MB")
        texts = [_without_markup(decode(archive.read(part))) for part in parts]
        texts += [_text_of(archive.read(part), depth + 1) for part in inserted]
        return texts + [PICTURES] * any(map(_PICTURE_PART.fullmatch, archive.namelist()))


def _web_archive_text(data: bytes) -> str:
    """A page in one file, which many systems export as .doc."""
    message = email.message_from_bytes(data.removeprefix(codecs.BOM_UTF8).lstrip())
    pages = [part for part in message.walk() if part.get_content_type() in ("text/html", "text/plain")]
    if not pages or message.defects:
        raise ValueError("no text")
    return "\n".join(_without_markup(decode(cast(bytes, page.get_payload(decode=True)))) for page in pages)


def _without_markup(markup: str) -> str:
    markup = _NO_WORDS.sub("", _WATERMARK.sub(r"\1\n", markup))
    return html.unescape(without_endless_references(re.sub("<[^<>]*>", "", _LINE_END.sub("\n", markup))))
