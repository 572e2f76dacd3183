"""Measures how much of an item is still there, looking the same, in files that may be its new version."""

import functools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import distinct, func, select

from viewer.collection.library import Library
from viewer.collection.loading.holding import Holding, Kept
from viewer.collection.loading.whole_pdfs import DOCUMENT
from viewer.collection.models import Origin, StoredFile
from viewer.deliveries.own.entries import Entry
from viewer.deliveries.progress import Progress
from viewer.media.appearance import Appearance, Sheet, appearance_of
from viewer.media.isolation import run_isolated
from viewer.media.scans import whole_pdfs
from viewer.messages import Problem

__all__: list[str] = []

# So many of the earlier pages are looked for, spread through the book; and each within so many places of its own.
_SAMPLE, _REACH = 30, 3
# A page that so many other items have too is a library's notice, or a film that opens every course.
_SHARED_BY = 2
_NOTICE = re.compile(r"(?i)版权|声明|须知|仅供|数字化|电子版|扫描|下载|免责|www\.|https?:|copyright|digiti[sz]ed")
_MAX_NOTICE = 500


class Likeness(NamedTuple):
    # The share of the item's telling pages or videos that the new files have too.
    kept: float = 0
    # The share of the new ones that the item had.
    familiar: float = 0


class _Part(NamedTuple):
    sheet: Sheet
    # Of its delivered file. Empty for a page of a file that has many.
    digest: str


def likeness(
    library: Library, held: Holding, entry: Entry, digest_of: Callable[[Path], str], progress: Progress
) -> Likeness:
    """What cannot be read proves nothing."""
    try:
        old, new = _stored_parts(library, held), _new_parts(entry, digest_of)
    except (OSError, Problem):
        return Likeness()
    if not (old and new):
        return Likeness()

    @functools.cache
    def look(sheet: Sheet) -> Appearance | None:
        progress.advanced(0)
        try:
            return run_isolated(appearance_of, sheet)
        except (OSError, Problem):
            return None

    count = min(len(old), _SAMPLE)
    sampled = [(2 * step + 1) * len(old) // (2 * count) for step in range(count)]
    looks = {place: seen for place in sampled if (seen := look(old[place].sheet))}
    common = _shared_with_others(library, held, [old[place].digest for place in looks])
    telling = {place for place in _telling(looks) if old[place].digest not in common}
    found = set(_found_again(looks, old, new, look))
    kept = len(found & telling) / len(telling) if telling else 0
    return Likeness(kept, len(found) / count * len(old) / len(new))


def _stored_parts(library: Library, held: Holding) -> list[_Part]:
    def path_of(kept: Kept) -> Path:
        assert held.item
        return library.store.path(held.item.id, str(kept.stored))

    if document := held.files.get(DOCUMENT):
        return [_Part(Sheet(path_of(document), index), "") for index in range(document.facts["pages"])]
    return [
        _Part(Sheet(path_of(kept), is_video=role == "video"), "" if "frame" in kept.facts else kept.source_sha256)
        for (role, _), kept in sorted(held.files.items())
        if role in ("scan", "video") and kept.stored
    ]


def _new_parts(entry: Entry, digest_of: Callable[[Path], str]) -> list[_Part]:
    if entry.form == "pdf":
        count = run_isolated(whole_pdfs.read_header, entry.path).pages
        return [_Part(Sheet(entry.path, index), "") for index in range(count)]
    sheets = [Sheet(page.file, page.frame) for _, page in sorted(entry.pages.items())]
    sheets += [Sheet(section.video, is_video=True) for section in entry.sections]
    return [_Part(sheet, digest_of(sheet.file) if sheet.page is None else "") for sheet in sheets]


def _shared_with_others(library: Library, held: Holding, digests: Sequence[str]) -> set[str]:
    assert held.item
    if not any(digests):
        return set()
    others = select(Origin.item_key).where(Origin.item_key != held.item.key)
    shared = (
        select(StoredFile.source_sha256)
        .where(StoredFile.item_key.in_(others), StoredFile.source_sha256.in_(filter(None, digests)))
        .group_by(StoredFile.source_sha256)
        .having(func.count(distinct(StoredFile.item_key)) >= _SHARED_BY)
    )
    with library.reading() as session:
        return set(session.scalars(shared))


def _telling(looks: dict[int, Appearance]) -> Iterator[int]:
    """Leaves out blank pages, notices, and any page that repeats an earlier one."""
    lines = Counter(line for seen in looks.values() for line in set(seen.text.splitlines()))
    footers = {line for line, count in lines.items() if count > max(1, len(looks) / 2)}
    earlier: list[Appearance] = []
    for place, seen in looks.items():
        own_text = "".join(line for line in seen.text.splitlines() if line not in footers)
        is_notice = len(own_text) < _MAX_NOTICE and _NOTICE.search(own_text)
        if (own_text or not seen.is_blank) and not is_notice and not any(map(seen.is_like, earlier)):
            earlier.append(seen)
            yield place


def _found_again(
    looks: dict[int, Appearance], old: list[_Part], new: list[_Part], look: Callable[[Sheet], Appearance | None]
) -> Iterator[int]:
    """Gives the places of the earlier pages that the new files have. No new page stands for two."""
    by_digest = {part.digest: place for place, part in enumerate(new) if part.digest}
    taken: set[int] = set()
    shift = 0
    for place, seen in looks.items():
        # Pages that were put in or taken out move all that follow, and the last by the difference in length.
        near = [place + shift + step for step in sorted(range(-_REACH, _REACH + 1), key=abs)]
        others = [place + len(new) - len(old), place, *(range(len(new)) if len(new) <= _SAMPLE else ())]
        same_file = by_digest.get(old[place].digest, -1)
        for other in dict.fromkeys([same_file, *near, *others]):
            is_free = 0 <= other < len(new) and other not in taken
            if is_free and (other == same_file or ((now := look(new[other].sheet)) and seen.is_like(now))):
                taken.add(other)
                shift = shift if seen.is_blank else other - place
                yield place
                break
