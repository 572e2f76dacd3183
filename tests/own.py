"""Makes a library's own material: PDFs, pictures and videos as people have them."""

import io
import random
import shutil

import docx
import pymupdf
from PIL import Image, ImageChops, ImageStat
from sqlalchemy import select

from viewer.collection.loading.adding import Adding, add
from viewer.collection.models import Item


def picture(seed, size=(120, 160)):
    """Blocks of colour, which differ for each seed and survive any compression."""
    blocks = Image.frombytes("RGB", (3, 4), random.Random(seed).randbytes(36))
    return blocks.resize(size, Image.Resampling.NEAREST)


def write_picture(file, seed, **options):
    file.parent.mkdir(parents=True, exist_ok=True)
    picture(seed).save(file, **options)
    return file


def write_pdf(file, pages=3, *, word="愚溪", toc=(), labels=None, title=None, **saving):
    """Each page is a picture and a line of text, and differs with `word`."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with pymupdf.open() as document:
        for number in range(1, pages + 1):
            page = document.new_page(width=120, height=160)
            picture(f"{word}{number}").save(scan := io.BytesIO(), "JPEG")
            page.insert_image(page.rect, stream=scan.getvalue())
            page.insert_text((10, 20), f"{word}第{number}叶", fontname="china-s", render_mode=3)
        document.set_toc(list(toc))
        document.set_metadata({"title": title or ""})
        if labels:
            document.xref_set_key(document.pdf_catalog(), "PageLabels", f"<</Nums[{labels}]>>")
        document.save(file, no_new_id=True, **saving)
    return file


def write_videos(clean_courses, *files):
    """Each is different, and plays as it is."""
    source = min(clean_courses.rglob("*.mp4"))
    for file in files:
        file.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, file)
        with file.open("ab") as stream:
            stream.write((8 + len(file.name.encode())).to_bytes(4) + b"free" + file.name.encode())


def write_srt(file, text):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(f"1\n00:00:00,100 --> 00:00:00,900\n{text}\n", "utf-8")


def write_docx(file, *paragraphs, header=""):
    file.parent.mkdir(parents=True, exist_ok=True)
    document = docx.Document()
    document.sections[0].header.paragraphs[0].text = header
    for paragraph in paragraphs:
        document.add_paragraph(paragraph)
    document.save(file)
    return file


def added(library, *paths, rights="public", **options):
    return add(library, Adding(paths, rights, **options))


def statuses(report):
    return {outcome.title: outcome.status for outcome in report.outcomes.values()}


def items(library):
    with library.reading() as session:
        return list(session.scalars(select(Item).order_by(Item.key)))


def public(library):
    return {item.title for item in items(library) if not item.restricted}


def said(report):
    reasons = (outcome.reason for outcome in report.outcomes.values() if outcome.reason)
    return "\n".join([*(f"{found.file} {found.message}" for found in report.findings), *map(str, reasons)])


def looks_like(data, expected):
    shown = Image.open(io.BytesIO(data)).convert("RGB").resize(expected.size)
    return max(ImageStat.Stat(ImageChops.difference(shown, expected)).mean) < 12
