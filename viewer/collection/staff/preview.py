"""A disk's plan, made without writing anything, as rows for the desk and the check to show."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from viewer.collection.library import Library
from viewer.collection.loading.dry_run import DryShelf
from viewer.collection.loading.holding import Holding, holding_of
from viewer.collection.loading.item import WouldShrink
from viewer.collection.loading.loaders import loader_of
from viewer.collection.loading.plan import ItemPlan
from viewer.collection.loading.run import failure_reason
from viewer.collection.store import Store
from viewer.deliveries.disk import Disk
from viewer.deliveries.findings import Finding
from viewer.deliveries.progress import Progress
from viewer.deliveries.sources.base import Reading
from viewer.media.cache import Cache
from viewer.messages import Message

__all__ = ["CHANGES", "Files", "Json", "preview"]

CHANGES = {
    "new": Message("new"),
    "changed": Message("changed"),
    "unchanged": Message("unchanged"),
    "shrinks": Message("would shrink"),
    "pending": Message("nothing to show yet"),
    "failed": Message("cannot be loaded"),
}
_CHANGE_OF_STATUS = {"added": "new", "updated": "changed", "unchanged": "unchanged"}
Json = dict[str, Any]
Files = list[tuple[str, str, Path]]


@dataclass
class _Forecast:
    """What becomes of one item, which may be in several deliveries on the disk."""

    id: str
    kind: str
    held: Holding
    plan: ItemPlan | None = None
    title: str = ""
    refusal: Message | None = None
    shrinks: bool = False
    findings: list[Finding] = field(default_factory=list)


class _Cancellable(Progress):
    """Lets planning be stopped, without counting it towards work that the check has counted."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress

    def advanced(self, amount: float = 1) -> None:
        self._progress.advanced(0)


def preview(library: Library | None, disk: Disk, progress: Progress, cache: Cache | None = None) -> list[Json]:
    """Gives a row for each item. Without a library, the disk is laid over an empty one, with that `cache`."""
    work = [
        (delivery, item_id)
        for delivery in disk.deliveries()
        for item_id in loader_of(delivery.kind).items_of(library, delivery, [])
    ]
    left = Counter(item_id for _, item_id in work)
    rows: dict[str, Json] = {item_id: {} for item_id in left}
    forecasts: dict[str, _Forecast] = {}
    for delivery, item_id in work:
        progress.working_on(item_id)
        if item_id not in forecasts:
            forecasts[item_id] = _Forecast(
                item_id, delivery.kind, holding_of(library, item_id) if library else Holding()
            )
        _plan_next(library, delivery, forecasts[item_id], _Cancellable(progress), cache)
        left[item_id] -= 1
        if not left[item_id]:
            rows[item_id] = _row(forecasts.pop(item_id), disk)
    return list(rows.values())


def _plan_next(
    library: Library | None, delivery: Reading, forecast: _Forecast, progress: Progress, cache: Cache | None
) -> None:
    store = library.store if library else Store(Path("nowhere"))
    shelf = DryShelf(store, forecast.id, compares=bool(forecast.held.item))
    loader = loader_of(delivery.kind)(library, forecast.id, forecast.shrinks, progress, shelf)
    loader._cache = loader._cache or cache
    try:
        loader.recall(forecast.plan.holding() if forecast.plan else forecast.held)
        forecast.plan = loader.plan(delivery)
    except WouldShrink:
        # Staff need to see what it would lose if they said yes.
        forecast.shrinks = True
        return _plan_next(library, delivery, forecast, progress, cache)
    except Exception as error:
        forecast.refusal = failure_reason(error, delivery.layout.root)
    forecast.title = loader.title or forecast.title
    forecast.findings += loader.findings


def _row(forecast: _Forecast, disk: Disk) -> Json:
    held = forecast.held.item
    row: Json = {
        "id": forecast.id,
        "kind": forecast.kind,
        "title": forecast.title,
        "change": "failed",
        "extent": 0,
        # How many files are new or changed, stay as they are, and go.
        "files": 0,
        "kept": 0,
        "dropped": 0,
        "redescribed": False,
        "restriction": None,
        "in_doubt": False,
        "has_cover": False,
        "remarks": [],
        "reason": forecast.refusal and forecast.refusal.to_json(),
        "was": held.title if held else None,
        "findings": [finding.to_json() for finding in disk.with_short_names(forecast.findings)],
    }
    if forecast.refusal or not forecast.plan:
        return row
    plan = replace(forecast.plan, earlier=forecast.held)
    columns, shown = plan.columns, plan.columns.get("presentation", {})
    return row | {
        "title": plan.title,
        "is_withdrawn": plan.is_withdrawn,
        "change": "shrinks" if forecast.shrinks else _CHANGE_OF_STATUS.get(plan.status, "pending"),
        "extent": columns["extent"],
        "files": len(plan.added),
        "kept": len(plan.kept),
        "dropped": len(plan.dropped),
        "redescribed": bool(held and held.description != columns["description"]),
        "restriction": plan.restriction and plan.restriction.to_json(),
        "in_doubt": bool(plan.remarks or (columns["restriction"] and not columns["rights_stated"])),
        "has_cover": bool(columns["cover"]) and not (plan.restriction and shown.get("cover_is_content")),
        "remarks": list(map(list, plan.remarks)),
        "reason": plan.reason and plan.reason.to_json(),
        "was": held.title if held and held.title != plan.title else None,
    }
