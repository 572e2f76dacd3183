"""Renders pictures ahead of readers. What is in the cache is skipped, so a second run goes on from the first."""

import contextlib
import itertools
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from sqlalchemy import func, select

from viewer.collection.first_pages import IS_HUGE
from viewer.collection.library import Library
from viewer.collection.models import PUBLISHED, Item, Page
from viewer.collection.page_texts.rejudging import rejudge
from viewer.collection.refolding import refold
from viewer.collection.upgrades import remeasure
from viewer.deliveries.progress import Progress
from viewer.media.pictures import Pictures, cache_key
from viewer.media.sizes import TILES
from viewer.messages import Problem

# Beyond this share of the cap, new pictures would only push out those just made.
_FULL = 0.8
_PAGE_SIZES = ("screen", "thumbnail")
Job = tuple[str, str, str]


@dataclass
class Warmed:
    rendered: int = 0
    cached: int = 0
    failed: int = 0
    full: bool = False


def warm(library: Library, progress: Progress | None = None) -> Warmed:
    progress, done, cores = progress or Progress(), Warmed(), os.cpu_count() or 1
    refold(library)
    remeasure(library)
    rejudge(library)
    cache = library.pictures.cache
    room = cache.most_bytes * _FULL - cache.size()
    with contextlib.closing(Pictures(cache, cores)) as pictures, ThreadPoolExecutor(cores * 2) as threads:

        def render(job: Job) -> int | None:
            item_id, stored, size = job
            if cache.path(cache_key(stored, size)).exists():
                return 0
            try:
                return len(pictures.jpeg(library.store.path(item_id, stored), stored, size))
            except Problem:
                return None

        jobs = _jobs(library, progress)
        while batch := list(itertools.islice(jobs, cores * 8)):
            if room <= 0:
                done.full = True
                break
            for added in threads.map(render, batch):
                done.failed += added is None
                done.cached += added == 0
                done.rendered += bool(added)
                room -= added or 0
                progress.advanced()
    return done


def _jobs(library: Library, progress: Progress) -> Iterator[Job]:
    """Every cover, then the newest books' pages. No transaction stays open between books."""
    with library.reading() as session:
        published = select(Item.key, Item.id, Item.cover).where(Item.state == PUBLISHED)
        items = session.execute(published.order_by(Item.added.desc())).all()
        counts = select(func.count(Page.scan), func.count(Page.scan).filter(IS_HUGE)).join(Item)
        pages, huge = session.execute(counts.where(Item.state == PUBLISHED)).one()
    covers = [(item_id, cover, "cover") for _, item_id, cover in items if cover]
    progress.started(len(covers) + pages * len(_PAGE_SIZES) + huge)
    yield from covers
    for key, item_id, _ in items:
        with library.reading() as session:
            found = select(Page.scan, IS_HUGE).where(Page.item_key == key).order_by(Page.position)
            scans = session.execute(found).all()
        yield from ((item_id, scan, size) for scan, _ in scans if scan for size in _PAGE_SIZES)
        yield from ((item_id, scan, TILES) for scan, is_huge in scans if scan and is_huge)
