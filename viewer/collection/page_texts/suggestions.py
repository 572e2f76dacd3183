"""Readers' suggestions for a page's text. None shows anywhere but at the desk until staff accept it."""

import re

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from viewer.collection.library import Library
from viewer.collection.models import Book
from viewer.collection.page_texts.models import TextSuggestion
from viewer.collection.page_texts.proofreading import add_correction, page_and_text
from viewer.collection.revision import lock_for_write
from viewer.formats.encodings import storable
from viewer.messages import Message, Problem

__all__: list[str] = []

MAX_CHARACTERS, MAX_WAITING_A_PAGE, MAX_WAITING = 200, 50, 10_000
_CONTEXT = 12


def count_suggestions(session: Session) -> int:
    return session.scalar(select(func.count(TextSuggestion.key))) or 0


def suggest(library: Library, book: Book, name: str, start: int, was: str, words: str) -> None:
    """`was` is what the reader saw at `start`, in which line ends may be missing. The same one twice is kept once."""
    words = storable(words).strip()
    if not was.strip() or max(len(was), len(words)) > MAX_CHARACTERS:
        raise Problem(Message("Select from 1 to {count} characters, and type no more than that.", count=MAX_CHARACTERS))
    if _letters(was) == _letters(words):
        raise Problem(Message("Those are the same words. Type what the page really says."))
    with library.writing() as session:
        lock_for_write(session)
        page, stored = page_and_text(session, book.key, name)
        text = stored.text if stored else ""
        if not (found := re.compile(r"\s*".join(map(re.escape, _letters(was)))).match(text, _skip_space(text, start))):
            raise Problem(Message("This page's text has just been changed. Reload the page to see it."))
        start, end = found.span()
        on_page = select(TextSuggestion).where(TextSuggestion.item_key == book.key, TextSuggestion.page == name)
        waiting = session.scalars(on_page).all()
        if any((other.start, other.was, other.words) == (start, found[0], words) for other in waiting):
            return
        if len(waiting) >= MAX_WAITING_A_PAGE or count_suggestions(session) >= MAX_WAITING:
            raise Problem(Message("Many suggestions are waiting for the library's staff. Please try another day."))
        around = {
            "before": text[max(0, start - _CONTEXT) : start],
            "was": found[0],
            "after": text[end : end + _CONTEXT],
        }
        session.add(
            TextSuggestion(item_key=book.key, page=name, scan=page.scan or "", start=start, words=words, **around)
        )


def _letters(text: str) -> str:
    return "".join(text.split())


def _skip_space(text: str, start: int) -> int:
    return len(text) - len(text[max(0, start) :].lstrip())


def place_in(text: str, scan: str | None, suggestion: TextSuggestion) -> int | None:
    """Gives where its words now begin: the nearest place that still has them, beside what stood on either side."""
    if suggestion.scan != (scan or ""):
        return None

    def sides_kept(start: int) -> int:
        end = start + len(suggestion.was)
        return text.endswith(suggestion.before, 0, start) + text.startswith(suggestion.after, end)

    starts = [found.start() for found in re.finditer(f"(?={re.escape(suggestion.was)})", text)]
    best = min(starts, key=lambda start: (-sides_kept(start), abs(start - suggestion.start)), default=None)
    if best is None or sides_kept(best) == 2:
        return best
    # An accepted suggestion that only added to these words must not be made twice.
    is_made = len(suggestion.words) > len(suggestion.was) and _letters(suggestion.words) in _letters(
        text[max(0, best - len(suggestion.words)) : best + len(suggestion.words) + 1]
    )
    has_a_side = (suggestion.before and text.endswith(suggestion.before, 0, best)) or (
        suggestion.after and text.startswith(suggestion.after, best + len(suggestion.was))
    )
    return best if (has_a_side or len(starts) == 1) and not is_made else None


def accept_suggestion(library: Library, who: str, key: int, words: str | None = None) -> None:
    """Staff may give other `words` than the reader's."""
    with library.writing() as session:
        suggestion = _taken(session, key)
        page, stored = page_and_text(session, suggestion.item_key, suggestion.page)
        text = stored.text if stored else ""
        if (start := place_in(text, page.scan, suggestion)) is None:
            raise Problem(Message("The page has changed since this was suggested. Proofread it, or dismiss this."))
        words = _with_line_ends(suggestion.words if words is None else words, suggestion.was)
        add_correction(library, session, who, page, text[:start] + words + text[start + len(suggestion.was) :])


def dismiss_suggestion(library: Library, key: int) -> None:
    with library.writing() as session:
        _taken(session, key)


def _taken(session: Session, key: int) -> TextSuggestion:
    lock_for_write(session)
    if not (suggestion := session.get(TextSuggestion, key)):
        raise Problem(Message("That suggestion has been dealt with already."))
    session.delete(suggestion)
    return suggestion


def _with_line_ends(words: str, was: str) -> str:
    """A reader types one line, so the printed line ends are put back where they were."""
    for found in re.finditer("\n", was) if "\n" not in words else ():
        words = f"{words[: found.start()]}\n{words[found.start() :]}"
    return words
