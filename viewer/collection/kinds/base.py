"""What the rest of the product needs of a kind of item. Nothing has a default, so none is taken by mistake."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from sqlalchemy.orm import Session

from viewer.collection.models import Item
from viewer.messages import Message

__all__: list[str] = []

Values = dict[str, Any]


@dataclass(frozen=True)
class Browsing:
    """How readers meet a kind."""

    label: Message
    # Its extent in words, from a `count`.
    extent: Message
    # The heading of its shelf on the home page, and the link to all `count` of them.
    shelf_heading: Message
    all_of_them: Message
    # The names by which it is searched, and the filters of its list.
    search_fields: tuple[str, ...]
    facets: tuple[str, ...]
    # Upright covers take a third of the width of others.
    has_upright_covers: bool
    # False if readers should not be offered its list while that is empty.
    is_always_offered: bool
    # False if its extent is always 1, and so is not worth a total.
    has_parts: bool = True


@dataclass(frozen=True)
class Vocabulary:
    """What other systems call a kind."""

    dublin_core: str
    schema_org: str
    open_graph: str
    # The start of a CNMARC leader, and the general material designation of 200$b.
    marc_leader: str
    marc_designation: str
    # True if `author` is a statement of responsibility, which replaces the record's own 200$f.
    author_is_statement: bool
    # True if the m of its CDOI numbers a section within the item, and not a volume of a work.
    cdoi_numbers_sections: bool
    has_iiif_manifest: bool


@dataclass(frozen=True)
class Correcting:
    """What staff may type at the desk, as names of `corrections.NAMES`."""

    # The fields of its description, and its other values.
    described: tuple[str, ...]
    others: tuple[str, ...]
    contents_label: Message | None


class Kind(ABC):
    name: ClassVar[str]
    model: ClassVar[type[Item]]
    browsing: ClassVar[Browsing]
    vocabulary: ClassVar[Vocabulary]
    correcting: ClassVar[Correcting]

    @abstractmethod
    def contents(self, session: Session, item: Any) -> list[list[Any]]:
        """Gives the rows of its table of contents, as staff's corrections store them."""

    @abstractmethod
    def parse_contents(self, session: Session, item: Any, text: str, delivered: Values) -> list[list[Any]]:
        """Reads those rows from what staff typed. Raises `Problem` for a wrong line."""

    @abstractmethod
    def cover_is_content(self, session: Session, item: Any, cover: str) -> bool:
        """Says whether the delivered cover is a piece of the content, which an in-library item must not show."""

    @abstractmethod
    def describe(self, item: Any, values: Values) -> None:
        """Sets the description and the author from the values that stand after staff's corrections."""

    @abstractmethod
    def correct_parts(self, session: Session, item: Any, delivered: Values, values: Values) -> None:
        """Lays those values over its own columns and parts, and indexes its names again."""

    @abstractmethod
    def creators(self, item: Any) -> list[str]: ...

    @abstractmethod
    def schema_org(self, item: Any) -> Values:
        """Gives the properties that only its own type has."""

    @abstractmethod
    def volume(self, item: Any) -> int | None:
        """Gives its number within a work of several."""
