"""The wordings that wait for a person to look at them, and ruling on one for all its items."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from sqlalchemy import select
from sqlalchemy.orm import Session

from viewer.collection import corrections, remarks
from viewer.collection.change_log import record
from viewer.collection.library import Library
from viewer.collection.models import Item, now, stored_message
from viewer.collection.remarks import RemarkRuling
from viewer.collection.revision import cached_by_revision, lock_for_write
from viewer.deliveries.rights import Remark
from viewer.messages import Message, Problem

__all__: list[str] = []


@dataclass
class Question:
    """One wording, with the files that it stands in and the titles of its items by their ids."""

    key: str
    text: str
    files: list[str] = field(default_factory=list)
    items: dict[str, str] = field(default_factory=dict)


def questions_from(items: Iterable[tuple[str, str, Iterable[Remark]]]) -> list[Question]:
    """Takes each item's id, title and remarks. The wording that holds the most items comes first."""
    questions: dict[str, Question] = {}
    for item_id, title, found in items:
        for remark in found:
            question = questions.setdefault(remark.key, Question(remark.key, remark.text))
            question.items[item_id] = title
            if remark.file and remark.file not in question.files:
                question.files.append(remark.file)
    return sorted(questions.values(), key=lambda question: -len(question.items))


def waiting_questions(session: Session) -> list[Question]:
    """Gives those of the items that nothing else keeps in the library."""

    def gather() -> list[Question]:
        rulings = dict(session.execute(select(RemarkRuling.wording_key, RemarkRuling.opens)).all())
        found = select(Item.id, Item.title, Item.remarks, Item.restriction).where(
            Item.restriction.is_not(None), Item.remarks.is_not(None), Item.extent > 0
        )
        return questions_from(
            (item_id, title, remarks.unanswered(stored, rulings))
            for item_id, title, stored, restriction in session.execute(found.order_by(Item.id))
            if restriction == remarks.restriction_by(stored, rulings)
        )

    return cached_by_revision(session, "remarks", gather)


def rule(library: Library, who: str, answers: Mapping[Remark, bool | None]) -> dict[str, Message | None]:
    """Says of each wording whether it opens. None takes a ruling back.

    Returns why each item that has one of them is now in the library only, or None for one that is public.
    """
    with library.writing() as session:
        lock_for_write(session)
        for remark, opens in answers.items():
            _store_ruling(session, who, remark, opens)
        session.flush()
        keys, restrictions = {remark.key for remark in answers}, {}
        for key, stored in session.execute(select(Item.key, Item.remarks).where(Item.remarks.is_not(None))).all():
            if any(remark.key in keys for remark in remarks.from_stored(stored)):
                item = session.get_one(Item, key)
                corrections.settle_rights(session, item)
                restrictions[item.id] = stored_message(item.restriction)
        return restrictions


def _store_ruling(session: Session, who: str, remark: Remark, opens: bool | None) -> None:
    if opens is not None:
        session.merge(RemarkRuling(wording_key=remark.key, text=remark.text, opens=opens, who=who, time=now()))
    elif earlier := session.get(RemarkRuling, remark.key):
        session.delete(earlier)
    else:
        raise Problem(Message("This ruling has been taken back already."))
    sentences = {
        True: Message("Ruled that the remark “{wording}” is no limit", wording=remark.brief),
        False: Message("Ruled that the remark “{wording}” is a limit", wording=remark.brief),
        None: Message("Took back the ruling on the remark “{wording}”", wording=remark.brief),
    }
    record(session, who, sentences[opens])
