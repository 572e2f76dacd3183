"""Immersive resources, as a kind."""

from typing import Any

from sqlalchemy.orm import Session

from viewer.collection.courses import sections_of
from viewer.collection.immersive import index_resource
from viewer.collection.kinds.base import Browsing, Correcting, Kind, Values, Vocabulary
from viewer.collection.models import KIND_NAMES, Immersive
from viewer.deliveries.immersive import sources
from viewer.formats.immersive import PROPERTIES
from viewer.messages import Message

__all__: list[str] = []


class ImmersiveKind(Kind):
    name, model = "immersive", Immersive
    browsing = Browsing(
        label=KIND_NAMES[name],
        extent=Message("360°/VR"),
        shelf_heading=Message("Immersive resources"),
        all_of_them=Message("All {count:resource|resources}"),
        search_fields=("title", "author", "publisher", "subject", "device"),
        facets=tuple(sources.FILTERS),
        has_upright_covers=False,
        # Most libraries have none.
        is_always_offered=False,
        has_parts=False,
    )
    vocabulary = Vocabulary(
        dublin_core="InteractiveResource",
        schema_org="CreativeWork",
        open_graph="website",
        marc_leader="00000nlm0",
        marc_designation="电子资源",
        author_is_statement=True,
        cdoi_numbers_sections=True,
        has_iiif_manifest=False,
    )
    # It is corrected in its properties, and its description follows from them.
    correcting = Correcting(
        described=tuple(f"dc.{name}" for name in PROPERTIES), others=("rights",), contents_label=None
    )

    def contents(self, session: Session, item: Immersive) -> list[list[Any]]:
        return [[section.number, section.title] for section in sections_of(session, item)]

    def parse_contents(self, session: Session, item: Immersive, text: str, delivered: Values) -> list[list[Any]]:
        """Its videos are named by their files, which staff cannot change."""
        return list(delivered["contents"])

    def cover_is_content(self, session: Session, item: Immersive, cover: str) -> bool:
        return bool(item.presentation["cover_is_content"])

    def describe(self, item: Immersive, values: Values) -> None:
        item.properties = {name: values[f"dc.{name}"] for name in PROPERTIES if values[f"dc.{name}"]}
        item.description = sources.description_of(item.id, item.properties)
        item.author = sources.author_of(item.properties)

    def correct_parts(self, session: Session, item: Immersive, delivered: Values, values: Values) -> None:
        index_resource(session, item)

    def creators(self, item: Immersive) -> list[str]:
        return [item.author] if item.author else []

    def schema_org(self, item: Immersive) -> Values:
        return {}

    def volume(self, item: Immersive) -> None:
        return None
