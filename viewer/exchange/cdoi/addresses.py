"""Adds, changes and deletes the addresses of a registered resource."""

from collections.abc import Mapping

from sqlalchemy.orm import Session

from viewer.collection.change_log import record
from viewer.collection.identifiers import Address, Identifier
from viewer.collection.listing import find_item
from viewer.collection.models import now
from viewer.collection.revision import lock_for_write
from viewer.exchange.cdoi.registering import Result, checked_address, find_registered, refuse_harvested
from viewer.formats.folding import fold
from viewer.messages import Message, Problem

_ACTIONS = {
    word: action
    for action, words in {"ADD": "add 新增 增加 添加", "MOD": "mod 修改 替换", "DEL": "del 删除"}.items()
    for word in words.split()
}


def maintain(session: Session, who: str, values: Mapping[str, str]) -> Result:
    """`values` has `cdoi`, `action`, and `old` or `new` or both. Raises `Problem` if it cannot be done."""
    old, new = values.get("old", ""), values.get("new", "")
    if not (action := _ACTIONS.get(fold(values.get("action", "")))):
        raise Problem(Message("The action must be ADD, MOD or DEL."))
    # With one address to give, people put it in either column.
    old, new = {"ADD": ("", new or old), "DEL": (old or new, "")}.get(action, (old, new))
    if action != "DEL":
        checked_address(new)
    lock_for_write(session)
    row = find_registered(session, values.get("cdoi", ""))
    refuse_harvested(row)
    if row.item_id and find_item(session, row.item_id):
        raise Problem(Message("This library holds the resource, so its identifier leads to its page here."))
    if not _change(row, action, old, new):
        return Result("duplicate", row.cdoi, Message("It already has this address."))
    row.changed = now()
    record(
        session, who, Message("Changed the address of {cdoi} from “{old}” to “{new}”", cdoi=row.cdoi, old=old, new=new)
    )
    return Result("done", row.cdoi, Message("Saved."))


def _change(row: Identifier, action: str, old: str, new: str) -> bool:
    listed = {address.url: address for address in row.addresses}
    if new in listed and (old not in listed or old == new):
        return False
    if action == "ADD":
        row.withdrawn = False
        row.addresses.append(Address(url=new))
    elif old not in listed:
        raise Problem(Message("It has no address “{address}”.", address=old[:200]))
    elif action == "DEL" or new in listed:
        row.addresses.remove(listed[old])
    else:
        listed[old].url = new
    return True
