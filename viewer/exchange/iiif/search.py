"""Content Search 1 and 2, within one item. A hit is a moment, a box on a page, or the page if no box is known."""

from collections.abc import Callable, Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from viewer.collection.search.text import Hit, TextSearch
from viewer.exchange.iiif.presentation import Json, Presenter, text_body

HITS_A_PAGE = 100


class Found(NamedTuple):
    id: str
    target: str
    # The snippet, divided at its first match.
    before: str
    match: str
    after: str
    # The further boxes that have the words, where `target` is the first.
    others: tuple[str, ...] = ()

    @property
    def targets(self) -> list[tuple[str, str]]:
        """Gives an annotation's id and target for each box."""
        return [(self.id, self.target), *((f"{self.id}&box={n}", other) for n, other in enumerate(self.others, 2))]

    @property
    def body(self) -> Json:
        return text_body(self.before + self.match + self.after)


def _found(presenter: Presenter, hit: Hit, key: int, query: str, regions: Sequence[str]) -> Found:
    canvas = presenter.canvas_id(hit.item_id, hit.page or hit.section)
    start, end = hit.spans[0] if hit.spans else (0, 0)
    text = text_body(hit.snippet)["value"]
    address = f"{presenter.base(hit.item_id)}/hit/{key}?{urlencode({'q': query})}"
    targets = [f"{canvas}#xywh={region}" for region in regions] or [canvas if hit.page else f"{canvas}#t={hit.start}"]
    return Found(address, targets[0], text[:start], text[start:end], text[end:], tuple(targets[1:]))


def search_item(
    presenter: Presenter,
    search: TextSearch,
    address: str,
    query: str,
    page: int,
    version: int,
    regions_of: Callable[[Hit], Sequence[str]] = lambda _: (),
    ignored: Sequence[str] = (),
    prepare: Callable[[Sequence[Hit]], None] = lambda _: None,
) -> Json:
    """`regions_of` gives a hit's boxes in the canvas's pixels, each as x,y,w,h. `ignored` are parameters.

    `prepare` first hears of all the hits, so that their pages can be read together.
    """
    total, first = search.total(), (page - 1) * HITS_A_PAGE
    keys, last = search.keys(HITS_A_PAGE, first), max(1, -(-total // HITS_A_PAGE))
    prepare(passages := search.hits(keys))
    hits = [_found(presenter, hit, key, query, regions_of(hit)) for hit, key in zip(passages, keys, strict=True)]
    numbers = {"first": 1, "last": last, "here": page, "prev": page - 1, "next": page + 1}
    links = {
        name: f"{address}?{urlencode({'q': query} | ({'page': n} if n > 1 else {}))}" for name, n in numbers.items()
    }
    turns = {name: links[name] for name in ("prev", "next") if 1 <= numbers[name] <= last}
    unused = {"ignored": list(ignored)} if ignored else {}
    if version == 1:
        layer = {"@type": "sc:Layer", "total": total, "first": links["first"], "last": links["last"]}
        return _version_1(hits) | {"@id": links["here"], "within": layer | unused, "startIndex": first} | turns
    pages = {name: {"id": link, "type": "AnnotationPage"} for name, link in links.items()}
    whole = {
        "id": f"{links['first']}#all",
        "type": "AnnotationCollection",
        "total": total,
        "first": pages["first"],
        "last": pages["last"],
    }
    return (
        _version_2(hits)
        | pages["here"]
        | {"partOf": whole, "startIndex": first}
        | unused
        | {name: pages[name] for name in turns}
    )


def _version_1(hits: list[Found]) -> Json:
    return {
        "@context": ["http://iiif.io/api/presentation/2/context.json", "http://iiif.io/api/search/1/context.json"],
        "@type": "sc:AnnotationList",
        "resources": [
            {
                "@id": name,
                "@type": "oa:Annotation",
                "motivation": "sc:painting",
                "resource": {"@type": "cnt:ContentAsText", "chars": hit.body["value"]},
                "on": target,
            }
            for hit in hits
            for name, target in hit.targets
        ],
        "hits": [
            {
                "@type": "search:Hit",
                "annotations": [name for name, _ in hit.targets],
                "before": hit.before,
                "match": hit.match,
                "after": hit.after,
            }
            for hit in hits
        ],
    }


def _version_2(hits: list[Found]) -> Json:
    def highlight(hit: Found) -> Json:
        quote = {"type": "TextQuoteSelector", "prefix": hit.before, "exact": hit.match, "suffix": hit.after}
        target = {"type": "SpecificResource", "source": hit.id, "selector": [quote]}
        return {"id": f"{hit.id}#match", "type": "Annotation", "motivation": "highlighting", "target": target}

    return {
        "@context": "http://iiif.io/api/search/2/context.json",
        "items": [
            {"id": name, "type": "Annotation", "motivation": "supplementing", "body": hit.body, "target": target}
            for hit in hits
            for name, target in hit.targets
        ],
        "annotations": [{"type": "AnnotationPage", "items": list(map(highlight, hits))}],
    }
