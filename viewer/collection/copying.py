"""How many of a book's pages a reader may save or print at once."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from viewer.collection.models import Book
from viewer.collection.rights import may_read
from viewer.deliveries.rights import stored_statements
from viewer.formats.copy_terms import forbids_copies
from viewer.settings import Settings

__all__: list[str] = []


def pages_to_copy(session: Session, book: Book, settings: Settings) -> int:
    """0 unless it is public, whoever asks, and none of its terms speaks against copies."""
    if not may_read(book, inside=False):
        return 0
    sources = session.scalar(select(Book.sources).where(Book.key == book.key)) or {}
    statements, words = stored_statements(sources) or [], [*book.description.get("notes", [])]
    # An earlier release kept only the words.
    for said in statements:
        words += ["".join(said.cell or ()), *(remark.text for remark in said.remarks)]
    is_forbidden = any(said.forbids_copies for said in statements) or any(map(forbids_copies, words))
    return 0 if is_forbidden else settings.download_pages
