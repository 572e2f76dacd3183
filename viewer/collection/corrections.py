"""Staff's corrections lie over what was delivered, so that they outlast a reload and can be undone.

A corrected item's columns and contents hold what readers see. `uncorrected` holds them as they were delivered,
and `corrections` the changes, by name: one of `NAMES`. Remarks that were not understood, and staff's rulings on them,
lie over it in the same way.
"""

from typing import Any

from sqlalchemy.orm import Session

from viewer.collection import remarks
from viewer.collection.covers import Candidate, choose_cover
from viewer.collection.kinds import KINDS
from viewer.collection.kinds.courses import teachers_named
from viewer.collection.models import Item, now
from viewer.collection.search.names import sort_key
from viewer.deliveries.description import LABELS
from viewer.deliveries.immersive import sources as immersive
from viewer.formats.clc import main_class
from viewer.formats.dates import year_of
from viewer.formats.immersive import PROPERTIES
from viewer.formats.partial_access import Terms, terms_of
from viewer.messages import Message

__all__ = [
    "NAMES", "OTHERS", "PROPERTY_NAMES", "Values", "as_delivered", "correct", "current_values", "delivered", "reapply",
    "teachers_named",
]  # fmt: skip

OTHERS = {
    "author": Message("Author"),
    "teachers": Message("Teacher"),
    "rights": Message("Rights"),
    "trial_pages": Message("Trial pages, open to anyone"),
    "direction": Message("Reading direction"),
    "splitting": Message("Splitting wide pictures on narrow screens"),
    "trimming": Message("Trimming margins on narrow screens"),
    "contents": Message("Contents"),
    "first_page": Message("Printed page 1"),
    "cover": Message("Cover"),
    "announcement": Message("Announcements"),
    "further_reading": Message("Further reading"),
}
# An immersive resource is corrected in its properties, and its description follows from them.
PROPERTY_NAMES = {f"dc.{name}": Message("{names}", names=f"{label} {name}") for name, label in PROPERTIES.items()}
NAMES = LABELS | OTHERS | PROPERTY_NAMES
_COLUMNS = (
    "description",
    "author",
    "restriction",
    "direction",
    "cover",
    "cover_width",
    "cover_height",
    "presentation",
    "properties",
)
Values = dict[str, Any]


def delivered(session: Session, item: Item) -> Values:
    if item.uncorrected:
        return item.uncorrected
    contents = KINDS[item.kind].contents(session, item)
    return {name: getattr(item, name) for name in _COLUMNS if hasattr(item, name)} | {"contents": contents}


def as_delivered(item: Item) -> None:
    """Takes the corrections off the columns of an item that will not be saved."""
    for name, value in (item.uncorrected or {}).items():
        if name in _COLUMNS:
            setattr(item, name, value)


def current_values(session: Session, item: Item) -> Values:
    standing = {"rights": item.access}
    return _values(delivered(session, item), item.corrections or {}) | standing | (item.corrections or {})


def _properties(base: Values, corrections: Values) -> Values:
    values = {name: corrections.get(f"dc.{name}", base["properties"].get(name)) for name in PROPERTIES}
    return {name: listed for name, listed in values.items() if listed}


def _restriction(base: Values, corrections: Values) -> Values | None:
    """Before any ruling of staff's on rights as such."""
    if "dc.accessRights" not in corrections and (base["restriction"] or "dc.rights" not in corrections):
        return base["restriction"]  # type: ignore[no-any-return]
    if base["restriction"] and not immersive.rights_of(base["properties"]).restriction:
        return base["restriction"]  # type: ignore[no-any-return]  # It comes from elsewhere in the list.
    reason = immersive.rights_of(_properties(base, corrections)).restriction
    return reason.to_json() if reason else None


def standing_restriction(base: Values, corrections: Values, by_remarks: Values | None = None) -> Values | None:
    """Says why an item is for use in the library only, once staff have had the last word."""
    if corrections.get("rights") == "public":
        return None
    delivered, ruling = _restriction(base, corrections), corrections.get("rights")
    # A remark that nobody has looked at holds back what a scope would open in part, too.
    is_held = by_remarks and any(terms_of(delivered))
    by_staff = Message("staff have limited it").to_json() if ruling else None
    if not (reason := (by_remarks if is_held and not ruling else delivered) or by_staff or by_remarks):
        return None
    for_readers, trial_pages = Terms() if ruling == "library" or is_held else terms_of(reason)
    terms = Terms(for_readers or ruling == "readers", int(corrections.get("trial_pages") or trial_pages))
    return reason if terms == terms_of(reason) else terms.added_to(Message.from_json(reason)).to_json()


def without_openings(corrections: Values) -> Values:
    """Leaves out staff's rulings that let anyone outside in."""
    opens = ("trial_pages",) if corrections.get("rights") == "library" else ("trial_pages", "rights")
    return {name: value for name, value in corrections.items() if name not in opens}


def _values(base: Values, corrections: Values) -> Values:
    """What each correction would have to be to change nothing."""
    return {
        **{name: base["description"].get(name, []) for name in LABELS},
        **{f"dc.{name}": base.get("properties", {}).get(name, []) for name in PROPERTIES},
        "author": base["author"] or "",
        "teachers": [teacher["name"] for teacher in base.get("presentation", {}).get("teachers", [])],
        "rights": "library" if _restriction(base, corrections) else "public",
        "trial_pages": "",
        "direction": base.get("direction"),
        "contents": base["contents"],
        "cover": [base["cover"], base["cover_width"], base["cover_height"]],
        "splitting": "auto",
        "trimming": "auto",
        "first_page": "",
        "announcement": "",
        "further_reading": "",
    }


def correct(session: Session, item: Item, changes: Values) -> list[str]:
    """None undoes a correction. Returns the names whose value changed."""
    base, before, corrections = delivered(session, item), current_values(session, item), dict(item.corrections or {})
    # A ruling on rights is kept even where the disk agrees, since a later disk may not.
    before["rights"] = corrections.get("rights")
    changed = [
        name for name, value in changes.items() if (name in corrections if value is None else value != before[name])
    ]
    for name in changed:
        corrections[name] = changes[name]
        if changes[name] is None or (name != "rights" and changes[name] == _values(base, corrections)[name]):
            del corrections[name]
    if changed:
        _lay_over(session, item, base, corrections)
    return changed


def reapply(session: Session, item: Item) -> None:
    """After a load has written the item anew."""
    item.uncorrected = None
    if item.corrections:
        _lay_over(session, item, delivered(session, item), item.corrections)
    elif item.remarks or (item.restricted and item.cover):
        settle_rights(session, item)


def settle_rights(session: Session, item: Item) -> None:
    """Sets an item's restriction and cover from its delivery, its remarks and what staff have ruled."""
    _lay_rights_over(session, item, delivered(session, item), item.corrections or {})


def _lay_rights_over(session: Session, item: Item, base: Values, corrections: Values) -> None:
    by_remarks = remarks.restriction_by(item.remarks, remarks.rulings_on(session, item.remarks))
    item.restriction, item.changed = standing_restriction(base, corrections, by_remarks), now()
    delivered_cover = [base["cover"], base["cover_width"], base["cover_height"]]
    is_content = "cover" not in corrections and base["cover"]
    is_content = is_content and KINDS[item.kind].cover_is_content(session, item, base["cover"])
    candidate = Candidate(corrections.get("cover", delivered_cover), bool(is_content))
    cover = choose_cover([candidate], restricted=item.restricted)
    item.cover, item.cover_width, item.cover_height = cover.picture if cover else (None, None, None)
    differs = corrections or item.restriction != base["restriction"] or item.cover != base["cover"]
    item.uncorrected = base if differs else None


def _lay_over(session: Session, item: Item, base: Values, corrections: Values) -> None:
    values = _values(base, corrections) | corrections
    item.corrections = corrections or None
    kind = KINDS[item.kind]
    kind.describe(item, values)
    item.title, item.publisher, item.date = (
        item.description["title"][0],
        item.described("publisher"),
        item.described("date"),
    )
    item.year, item.subject, item.sort_title = (
        year_of(item.date),
        main_class(item.described("class")),
        sort_key(item.title),
    )
    _lay_rights_over(session, item, base, corrections)
    kind.correct_parts(session, item, base, values)
