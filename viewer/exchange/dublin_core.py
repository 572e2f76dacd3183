"""An item's description in others' vocabularies: simple Dublin Core, and schema.org."""

from typing import Any

from viewer.collection.kinds import KINDS
from viewer.collection.models import Item
from viewer.formats.partial_access import access_words

_ELEMENTS = {
    "title": ("title", "other_titles"),
    "subject": ("subjects", "class"),
    "description": ("summary",),
    "publisher": ("publisher",),
    "format": ("format", "extent"),
    "language": ("language",),
    "relation": ("relations",),
    "coverage": ("region", "period"),
}
_LANGUAGE_TAGS = {
    "chi": "zh",
    "eng": "en",
    "jpn": "ja",
    "rus": "ru",
    "tib": "bo",
    "mon": "mn",
    "uig": "ug",
    "kor": "ko",
}


def creators(item: Item) -> list[str]:
    return KINDS[item.kind].creators(item)


def simple_dublin_core(item: Item, site: str, language: str) -> list[tuple[str, str]]:
    elements = {
        element: [value for name in names for value in item.description.get(name, [])]
        for element, names in _ELEMENTS.items()
    }
    elements |= {
        "creator": creators(item),
        "date": [f"{item.year:04}" if item.year else item.date or ""],
        "type": [KINDS[item.kind].vocabulary.dublin_core],
        "identifier": [
            site + item.path,
            f"cdoi:{item.cdoi}" if item.cdoi else "",
            *(f"ISBN {isbn}" for isbn in item.description.get("isbn", [])),
        ],
        "rights": [access_words(item.restriction).say(language)],
    }
    return [(element, value) for element, values in elements.items() for value in dict.fromkeys(values) if value]


def schema_org(item: Item, site: str, cover: str | None, holder: str) -> dict[str, Any]:
    language = item.described("language")
    found = {
        "@context": "https://schema.org",
        "@type": KINDS[item.kind].vocabulary.schema_org,
        "name": item.title,
        "alternateName": item.description.get("other_titles"),
        "url": site + item.path,
        "image": cover,
        "description": item.described("summary"),
        "author": [{"@type": "Person", "name": name} for name in creators(item)],
        "publisher": item.publisher and {"@type": "Organization", "name": item.publisher},
        "provider": {"@type": "Library", "name": holder},
        "datePublished": item.year and f"{item.year:04}",
        "inLanguage": _LANGUAGE_TAGS.get(language or "", language),
        "keywords": item.description.get("subjects"),
        "identifier": item.cdoi and {"@type": "PropertyValue", "propertyID": "CDOI", "value": item.cdoi},
        "conditionsOfAccess": item.restricted and ("本馆持证读者" if item.for_readers else "仅限馆内使用"),
    }
    found |= KINDS[item.kind].schema_org(item)
    return {name: value for name, value in found.items() if value}
