"""A book's stored cuttings, which show what each 〓 stands for."""

from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from viewer.collection.models import Book, StoredFile
from viewer.collection.revision import cached_by_revision

__all__: list[str] = []

ROLE = "cutting"


class Cutting(NamedTuple):
    # That of the page that it was cut from, if it was named as the standard says.
    name: str
    stored: str
    width: int
    height: int


def cuttings_of(session: Session, book: Book) -> list[Cutting]:
    def read() -> list[Cutting]:
        files = select(StoredFile).where(StoredFile.item_key == book.key, StoredFile.role == ROLE)
        found = session.scalars(files.order_by(StoredFile.name))
        return [Cutting(file.name, str(file.stored), file.facts["width"], file.facts["height"]) for file in found]

    return cached_by_revision(session, ("cuttings", book.key), read)
