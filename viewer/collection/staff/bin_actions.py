"""What an administrator does with the bin: brings a version back, or purges it at once."""

from typing import Any

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from viewer.collection import corrections, recycle_bin
from viewer.collection.change_log import record
from viewer.collection.identifiers import register_item
from viewer.collection.library import Library
from viewer.collection.listing import find_item
from viewer.collection.load_lock import holding_load_lock
from viewer.collection.loading.removing import remove_item
from viewer.collection.models import WITHDRAWN, Item
from viewer.collection.recycle_bin import BinnedVersion
from viewer.collection.revision import lock_for_write
from viewer.collection.search import names
from viewer.collection.search.index import index_text
from viewer.formats.partial_access import Terms, terms_of
from viewer.message_codes import Code
from viewer.messages import Message, Problem

__all__: list[str] = []


def bring_back(library: Library, who: str, key: int) -> Item:
    """Whatever has its id now goes to the bin in its place. A limit or a withdrawal that has come since stays."""
    with holding_load_lock(library), library.writing() as session:
        lock_for_write(session)
        version = _version(session, key)
        if current := find_item(session, version.item_id):
            remove_item(session, current, recycle_bin.REPLACED)
        latest = _latest_version(session, version)
        is_limited, is_withdrawn = _is_limited(latest), latest.get("state") == WITHDRAWN
        item = recycle_bin.write_back(session, version)
        names.add_tokens(session.connection(), item.key)
        index_text(session.connection(), item.key)
        corrections.settle_rights(session, item)
        is_wider = Terms(item.for_readers, item.trial_pages).exceed(terms_of(latest.get("restriction")))
        if is_limited and (is_wider or not item.restricted):
            corrections.correct(session, item, {"rights": "library", "trial_pages": None})
        item.state = WITHDRAWN if is_withdrawn else item.state
        register_item(session, item, library.settings.cdoi_prefix)
        record(session, who, Message("Brought {title} back from the bin", title=item.title), item.id)
        return item


def _latest_version(session: Session, version: BinnedVersion) -> dict[str, Any]:
    """Gives the row of the newest version of the same item, if that is another."""
    later = BinnedVersion.item_id == version.item_id, BinnedVersion.key > version.key
    key = session.scalar(select(func.max(BinnedVersion.key)).where(*later))
    return recycle_bin.item_as_binned(session, key) if key else {}


def _is_limited(row: dict[str, Any]) -> bool:
    """Says whether staff or a source limit the work, as against nobody's having opened this version of it."""
    if not row.get("restriction"):
        return False
    is_stated = row["rights_stated"] and Message.from_json(row["restriction"]).code is not Code.ADDED_FOR_THE_LIBRARY
    return bool(is_stated or (row["corrections"] or {}).get("rights") or row["remarks"])


def comes_back_public(session: Session, version: BinnedVersion) -> bool:
    """Says so as things stand, for the list of the bin."""
    current = find_item(session, version.item_id)
    columns = ("restriction", "rights_stated", "corrections", "remarks")
    latest = {name: getattr(current, name) for name in columns} if current else _latest_version(session, version)
    return not (recycle_bin.item_as_binned(session, version.key)["restriction"] or _is_limited(latest))


def purge(library: Library, who: str, key: int) -> str:
    """Returns its title."""
    with holding_load_lock(library), library.writing() as session:
        version = _version(session, key)
        recycle_bin.purge(session, library.store, version)
        record(session, who, Message("Purged {title} from the bin", title=version.title), version.item_id)
        return version.title


def _version(session: Session, key: int) -> BinnedVersion:
    if not (version := session.get(BinnedVersion, key)):
        raise Problem(Message("This is no longer in the bin."))
    return version
