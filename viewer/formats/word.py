"""A Word document as clean HTML and its pictures."""

import contextlib
import io
import multiprocessing
import re
import tempfile
import zipfile
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

from viewer.formats.memory import raise_if_out_of_memory
from viewer.messages import Message, Problem

__all__ = ["MOST_SECONDS", "Document", "read_word", "with_pictures"]

MOST_SECONDS = 60
_MOST_UNPACKED_BYTES = 256 * 1024**2
_TAGS = {
    "p",
    "h3",
    "h4",
    "h5",
    "br",
    "strong",
    "em",
    "u",
    "s",
    "sub",
    "sup",
    "ul",
    "ol",
    "li",
    "a",
    "img",
    "blockquote",
    "table",
    "thead",
    "tbody",
    "tr",
    "th",
    "td",
}
_ATTRIBUTES = {"a": {"href"}, "img": {"src", "alt"}, "td": {"colspan", "rowspan"}, "th": {"colspan", "rowspan"}}
_PICTURE = re.compile(r'<img\b((?: \w+="[^"]*")*?) src="picture:(\d+)"((?: \w+="[^"]*")*)>')


class Document(NamedTuple):
    # Each picture's `src` is `picture:N`, counting from 0.
    html: str
    pictures: list[bytes]


def read_word(data: bytes, most_seconds: float = MOST_SECONDS) -> Document:
    """Converts in a process of its own, because some old files never finish."""
    if not data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise Problem(Message("it is not a Word document"))
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    worker = context.Process(target=_convert_and_send, args=(data, theirs), daemon=True)
    worker.start()
    theirs.close()
    try:
        result = ours.recv() if ours.poll(most_seconds) else None
    except EOFError:
        worker.join(5)
        result = "out of memory" if worker.exitcode == -9 else None  # The system's way to end a process.
    finally:
        worker.kill()
        worker.join()
        ours.close()
    if isinstance(result, Document):
        return result
    if result is None:
        raise Problem(Message("converting it failed or took too long"))
    raise_if_out_of_memory(result)
    raise Problem(Message("it is damaged, cut short or locked by a password ({cause})", cause=result))


def with_pictures(html: str, addresses: list[str | None]) -> str:
    """Points each picture at its address, and drops those that have none."""

    def place(match: re.Match[str]) -> str:
        address = addresses[int(match[2])] if int(match[2]) < len(addresses) else None
        others = match[1] + match[3]
        return f'<img src="{address}"{others}{"" if " alt=" in others else " alt"}>' if address else ""

    return _PICTURE.sub(place, html)


def with_picture_size(html: str, number: int, width: int, height: int) -> str:
    """Says the size of one picture, so that the words below it do not move when it arrives."""

    def sized(match: re.Match[str]) -> str:
        return f'{match[0][:-1]} width="{width}" height="{height}">' if int(match[2]) == number else match[0]

    return _PICTURE.sub(sized, html)


def _convert_and_send(data: bytes, pipe: Connection) -> None:
    try:
        pipe.send(_convert(data if data.startswith(b"PK") else doc_to_docx(data)))
    except Exception as error:  # Both converters raise many unrelated kinds.
        with contextlib.suppress(OSError):  # The caller may have been killed.
            pipe.send(str(error)[:200] or type(error).__name__)


def doc_to_docx(data: bytes) -> bytes:
    import doc2docx

    with tempfile.TemporaryDirectory(prefix="shuying-") as folder:
        source, target = Path(folder, "in.doc"), Path(folder, "out.docx")
        source.write_bytes(data)
        doc2docx.convert(source, target)
        return target.read_bytes()


def _convert(docx: bytes) -> Document:
    import mammoth
    import nh3

    with zipfile.ZipFile(io.BytesIO(docx)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise ValueError(f"> {_MOST_UNPACKED_BYTES // 1024**2} MB")
    pictures: list[bytes] = []

    def keep(image: Any) -> dict[str, str]:
        with image.open() as stream:
            pictures.append(stream.read())
        return {"src": f"picture:{len(pictures) - 1}"}

    def only_our_pictures(tag: str, name: str, value: str) -> str | None:
        wanted = {"src": r"picture:\d+", "href": "https?://.+"}.get(name, "(?s).*")
        return value if re.fullmatch(wanted, value) else None

    html = mammoth.convert_to_html(
        io.BytesIO(docx),
        convert_image=mammoth.images.img_element(keep),
        include_embedded_style_map=False,
        style_map="p[style-name='Title'] => h1:fresh\nu => u",
    ).value
    # The page has the first two levels of heading; the document's own follow on, without a jump.
    levels = sorted(set(re.findall("<h([1-6])>", html)))
    html = re.sub(
        "<(/?)h([1-6])>", lambda tag: f"<{tag[1]}h{min(5, 3 + levels.index(tag[2]))}>" if tag[2] in levels else "", html
    )
    clean = nh3.clean(
        html,
        tags=_TAGS,
        attributes=_ATTRIBUTES,
        url_schemes={"http", "https", "picture"},
        attribute_filter=only_our_pictures,
    )
    return Document(clean.replace('<a rel="noopener noreferrer"></a>', ""), pictures)
