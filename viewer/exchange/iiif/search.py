"""Content Search 1 and 2, within one item. The OCR has no coordinates, so a hit is a whole page or a moment."""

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

    @property
    def body(self) -> Json:
        return text_body(self.before + self.match + self.after)


def _found(presenter: Presenter, hit: Hit, key: int, query: str) -> Found:
    canvas = presenter.canvas_id(hit.item_id, hit.page or hit.section)
    start, end = hit.spans[0] if hit.spans else (0, 0)
    text = text_body(hit.snippet)["value"]
    address = f"{presenter.base(hit.item_id)}/hit/{key}?{urlencode({'q': query})}"
    return Found(address, canvas if hit.page else f"{canvas}#t={hit.start}", text[:start], text[start:end], text[end:])


def search_item(presenter: Presenter, search: TextSearch, address: str, query: str, page: int, version: int) -> Json:
    total, first = search.total(), (page - 1) * HITS_A_PAGE
    keys, last = search.keys(HITS_A_PAGE, first), max(1, -(-total // HITS_A_PAGE))
    hits = [_found(presenter, hit, key, query) for hit, key in zip(search.hits(keys), keys, strict=True)]
    numbers = {"first": 1, "last": last, "here": page, "prev": page - 1, "next": page + 1}
    links = {
        name: f"{address}?{urlencode({'q': query} | ({'page': n} if n > 1 else {}))}" for name, n in numbers.items()
    }
    turns = {name: links[name] for name in ("prev", "next") if 1 <= numbers[name] <= last}
    if version == 1:
        layer = {"@type": "sc:Layer", "total": total, "first": links["first"], "last": links["last"]}
        return _version_1(hits) | {"@id": links["here"], "within": layer, "startIndex": first} | turns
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
        | {name: pages[name] for name in turns}
    )


def _version_1(hits: list[Found]) -> Json:
    return {
        "@context": ["http://iiif.io/api/presentation/2/context.json", "http://iiif.io/api/search/1/context.json"],
        "@type": "sc:AnnotationList",
        "resources": [
            {
                "@id": hit.id,
                "@type": "oa:Annotation",
                "motivation": "sc:painting",
                "resource": {"@type": "cnt:ContentAsText", "chars": hit.body["value"]},
                "on": hit.target,
            }
            for hit in hits
        ],
        "hits": [
            {
                "@type": "search:Hit",
                "annotations": [hit.id],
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
            {"id": hit.id, "type": "Annotation", "motivation": "supplementing", "body": hit.body, "target": hit.target}
            for hit in hits
        ],
        "annotations": [{"type": "AnnotationPage", "items": list(map(highlight, hits))}],
    }
