"""Makes books of the PDFs and pictures in one folder."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path

from viewer.deliveries.own.entries import Entry, Picture
from viewer.deliveries.survey import plain
from viewer.formats.file_names import better_title, is_machine_name, natural_key, readable, volume_of
from viewer.formats.pagenames import PageName
from viewer.media import page_pictures
from viewer.media.isolation import run_isolated
from viewer.media.scans import whole_pdfs
from viewer.messages import Problem

__all__: list[str] = []

# Of one page in several formats, the first is taken: it is kept as it is, and is the smallest.
PICTURE_SUFFIXES = (
    ".jpg", ".jpeg", ".jpe", ".jfif", ".jp2", ".j2k", ".jpx", ".jpf", ".png", ".tif", ".tiff", ".webp", ".bmp",
    ".heic", ".heif", ".pdg",
)  # fmt: skip
_FRONT, _BACK = re.compile(r"[\W\d_]*(?:封面|封一|(?:front.?)?cover)"), re.compile(r"[\W\d_]*(?:封底|封四|back.?cover)")
# The names of pages that come before the numbered ones, in their order, and of those that come after.
_BEFORE, _AFTER = ("封二", "扉页", "书名页", "版权", "前言", "序", "凡例", "目录"), ("附录", "后记", "跋", "封三")
_LEAST_PDF_PAGES = 3
# What a page's name has room for.
_MAX_NUMBER, _MAX_INSETS = 99_999, 99
# 超星's names: cover, title page, imprint, foreword, contents, the body by its printed numbers, and appendix.
_SUPERSTAR = re.compile(r"(cov|bok|leg|fow|!|att|bac)?([0-9]+)")
_SUPERSTAR_PLACES = {"cov": "A", "bok": "B", "leg": "B", "fow": "B", "!": "C", None: "T", "att": "Y", "bac": "Z"}


def suffix_of(file: Path) -> str:
    return plain(file.suffix)


def name_of(path: Path) -> str:
    """Gives the title that follows from a name. A bare 卷一 takes its folder's name too."""
    name = readable(path.name if path.is_dir() else path.stem) or readable(path.name)
    volume, above = volume_of(name), readable(path.parent.name)
    return f"{above} {name}" if volume and not volume[0] and not above.isascii() else name


def books_in(folder: Path, files: Sequence[Path], beside: Sequence[Path], listed: Collection[Path]) -> list[Entry]:
    """`beside` has the folder's other files too, where `files` are only some. `listed` are those that a list names."""
    pdfs = [file for file in files if suffix_of(file) == ".pdf"]
    texts = _texts_by_stem(beside)
    pictures = [file for file in files if suffix_of(file) in PICTURE_SUFFIXES]
    if _are_pages(pdfs, listed):
        pictures, pdfs = [*pictures, *pdfs], []
    entries = [Entry("pdf", file, _title_of(file)) for file in pdfs]
    frames = {file: found for file in pictures if len(found := _frames(file)) > 1}
    series = [_series(file) for file in pictures if file not in frames]
    for file in frames:
        # Within a run of single pages, it is a few more of them.
        if file in listed or series.count(_series(file)) <= len(frames):
            entries.append(_scans(file, [file], frames, texts))
    taken = {plain(entry.path.stem) for entry in entries}
    pictures = [file for file in pictures if plain(file.stem) not in taken]
    if len(pictures) > 1 or (pictures and len(files) == len(beside) and not entries):
        entries.append(_scans(folder, pictures, frames, texts))
    elif pictures and (not entries or pictures[0] in listed):
        entries.append(_scans(pictures[0], pictures, frames, texts))
    return entries


def _title_of(pdf: Path) -> str:
    name = name_of(pdf)
    try:
        stated = run_isolated(whole_pdfs.read_header, pdf).title if name.isascii() or is_machine_name(name) else ""
    except (OSError, Problem):
        return name  # Its planning says why.
    return better_title(name, stated) or name


def _texts_by_stem(files: Sequence[Path]) -> dict[str, Path]:
    """Some OCR programs write 1.jpg.txt."""
    texts = {}
    for file in sorted((file for file in files if suffix_of(file) == ".txt"), key=lambda file: -len(file.name)):
        inner = Path(file.stem)
        texts[plain(inner.stem if suffix_of(inner) in PICTURE_SUFFIXES else file.stem)] = file
    return texts


def _are_pages(pdfs: Sequence[Path], listed: Collection[Path]) -> bool:
    """Says whether a scanner wrote a numbered PDF for each page."""
    if len(pdfs) < _LEAST_PDF_PAGES or any(file in listed or not plain(file.stem).isdecimal() for file in pdfs):
        return False
    counts = []
    for file in pdfs:
        try:
            counts.append(run_isolated(whole_pdfs.read_header, file).pages)
        except (OSError, Problem):
            continue
        if counts[-1] > 1:
            return False
    return len(counts) >= _LEAST_PDF_PAGES


def _frames(file: Path) -> list[int]:
    try:
        return run_isolated(page_pictures.tiff_pages, file) if suffix_of(file) in (".tif", ".tiff") else []
    except Problem:
        return []


def _series(file: Path) -> str:
    return re.sub(r"\d+", "", plain(file.stem))


def _scans(path: Path, files: Sequence[Path], frames: dict[Path, list[int]], texts: dict[str, Path]) -> Entry:
    formats: dict[str, list[Path]] = defaultdict(list)
    for file in files:
        formats[plain(file.stem)].append(file)
    entry, counts = Entry("scans", path, name_of(path)), Counter[str]()
    superstar = None if frames.keys() & files else _superstar_names(formats)
    for stem in superstar or sorted(formats, key=_page_order):
        file = min(formats[stem], key=lambda file: (*PICTURE_SUFFIXES, ".pdf").index(suffix_of(file)))
        place = "T" if file in frames else _place_of(stem, otherwise="T")
        for index, frame in enumerate(frames.get(file) or [None]):
            counts[place] += 1
            name = superstar[stem] if superstar else PageName(place, counts[place])
            entry.pages[name] = Picture(file, frame, None if index else texts.get(stem))
    return entry


def _superstar_names(stems: Collection[str]) -> dict[str, PageName] | None:
    """Gives each page's name, in order, if most are named as 超星 names them and some of those are not bare numbers."""
    matches = [found for stem in stems if len(stem) == 6 and (found := _SUPERSTAR.fullmatch(stem))]
    matches = [found for found in matches if int(found[2]) <= _MAX_NUMBER]
    if len(matches) * 3 < len(stems) * 2 or not any(found[1] for found in matches):
        return None
    last_cover = max((found[0] for found in matches if found[1] == "cov" and int(found[2]) > 1), default=None)
    names, counts = {}, Counter[str]()
    for found in sorted(matches, key=lambda found: (list(_SUPERSTAR_PLACES).index(found[1]), int(found[2]))):
        place = "Z" if found[0] == last_cover else _SUPERSTAR_PLACES[found[1]]
        counts[place] += 1
        names[found[0]] = PageName(place, int(found[2]) if place == "T" else counts[place])
    # Another copy of a page follows it as an inset. Any other picture is a cover, or back matter.
    for stem in sorted(set(stems) - names.keys(), key=natural_key):
        if (page := names.get(stem[:6])) and counts[stem[:6]] < _MAX_INSETS:
            counts[stem[:6]] += 1
            names[stem] = page._replace(inset=counts[stem[:6]])
        else:
            counts[place := _place_of(stem, otherwise="Y")] += 1
            names[stem] = PageName(place, counts[place])
    return dict(sorted(names.items(), key=lambda named: named[1]))


def _place_of(stem: str, otherwise: str) -> str:
    return "A" if _FRONT.fullmatch(stem) else "Z" if _BACK.fullmatch(stem) else otherwise


def _page_order(stem: str) -> tuple[object, ...]:
    name = readable(stem)
    before = next((index - len(_BEFORE) for index, word in enumerate(_BEFORE) if name.startswith(word)), 0)
    after = next((index + 1 for index, word in enumerate(_AFTER) if name.startswith(word)), 0)
    return before or after, natural_key(name)
