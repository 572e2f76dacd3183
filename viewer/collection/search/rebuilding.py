"""Rebuilds the search indexes from the stored text, while readers go on searching."""

from collections import Counter

from filelock import FileLock, Timeout
from sqlalchemy import delete, inspect, select
from sqlalchemy.orm import Session

from viewer.collection.library import Library
from viewer.collection.load_lock import sole_loader
from viewer.collection.models import CharacterTotal, Item
from viewer.collection.search import index, term_counts
from viewer.collection.search.names import refold_names
from viewer.deliveries.progress import Progress
from viewer.messages import Message, Problem

__all__ = ["reindex"]

_ASIDE = "text_index_aside"


def reindex(library: Library, progress: Progress | None = None) -> int:
    """Returns the number of items. If it is interrupted, the old index stays in use."""
    progress = progress or Progress()
    with sole_loader(library, progress):
        with library.reading() as session:
            keys = session.scalars(select(Item.key).order_by(Item.key)).all()
        progress.started(len(keys) * 2)
        if library.engine.dialect.name == "sqlite":
            _build_aside(library, list(keys), progress)
        else:
            with library.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
                connection.exec_driver_sql("REINDEX INDEX CONCURRENTLY passages_by_character")
            progress.advanced(len(keys))
        # Now that the index is sound, bring the folded text itself up to date.
        totals: Counter[str] = Counter()
        for key in keys:
            with library.writing() as session:
                term_counts.forget_between(session.connection(), *index.key_range(key))
                index.index_text(session.connection(), key)
                totals += index.characters_in(index.stored_passages(session.connection(), key))
                refold_names(session, session.get_one(Item, key))
            progress.advanced()
        with library.writing() as session:
            session.execute(delete(CharacterTotal))
            index.add_to_totals(session.connection(), totals)
    return len(keys)


def _build_aside(library: Library, keys: list[int], progress: Progress) -> None:
    with library.writing() as session:
        session.connection().exec_driver_sql(f"DROP TABLE IF EXISTS {_ASIDE}")
        index.create_table(session.connection(), _ASIDE)
    for key in keys:
        with library.writing() as session:
            passages = index.stored_passages(session.connection(), key)
            index.add_tokens(session.connection(), [(key, folded) for key, _, folded in passages], _ASIDE)
        progress.advanced()
    with library.writing() as session:
        index.switch_to(session.connection(), _ASIDE)


def refuse_during_rebuild(library: Library, session: Session) -> None:
    """For a change of text outside the load lock, which the index that is being built aside would miss."""
    if inspect(session.connection()).has_table(_ASIDE):
        try:
            with FileLock(library.home / "load.lock", blocking=False):
                return  # An interrupted rebuilding left it.
        except Timeout:
            raise Problem(Message("The search index is being rebuilt. Please try again when that is done.")) from None
