"""Declares the desk's tabs. A new page is a module with a `blueprint`, named here, and templates in `staff/<area>/`."""

from collections.abc import Callable, Sequence
from types import ModuleType
from typing import NamedTuple

from flask import g, request

from viewer.messages import Message
from viewer.web.context import library
from viewer.web.staff import (
    accounts,
    backups,
    deliveries,
    exhibitions,
    findings,
    first_page,
    identifiers,
    institutions,
    items,
    ocr,
    other_names,
    overview,
    own,
    own_uploads,
    proofreading,
    recycle_bin,
    remarks,
    settings,
    subtitles,
    suggestions,
    union,
    uploads,
    use,
    workbook_jobs,
)

__all__: list[str] = []


class Tab(NamedTuple):
    label: Message
    endpoint: str
    # Their blueprints are registered behind the sign-in, and their pages light this tab.
    modules: Sequence[ModuleType] = ()
    is_shown: Callable[[], bool] = lambda: True


def _is_administrator() -> bool:
    return bool(g.user.administrator)


def _manages_a_node() -> bool:
    return _is_administrator() and library().settings.cdoi_node


TABS = (
    Tab(Message("Overview"), "staff.overview.show", [overview]),
    Tab(Message("Deliveries"), "staff.deliveries.index", [deliveries, uploads, findings]),
    Tab(Message("Own material"), "staff.own.index", [own, own_uploads]),
    Tab(Message("Collection"), "staff.items.index", [items, first_page, subtitles, remarks, recycle_bin]),
    Tab(Message("Exhibitions"), "staff.exhibitions.index", [exhibitions]),
    Tab(Message("Recognition"), "staff.ocr.index", [ocr]),
    Tab(Message("Proofreading"), "staff.suggestions.index", [suggestions, proofreading]),
    Tab(Message("Other names"), "staff.other_names.index", [other_names]),
    Tab(Message("CDOI"), "staff.identifiers.index", [identifiers]),
    Tab(Message("Institutions"), "staff.institutions.index", [institutions], _manages_a_node),
    Tab(Message("Union catalogue"), "staff.union.index", [union]),
    Tab(Message("Use"), "staff.use.show", [use]),
    Tab(Message("Backup"), "staff.backups.index", [backups]),
    Tab(Message("Settings"), "staff.settings.index", [settings], _is_administrator),
    Tab(Message("Appearance"), "staff.overview.appearance", (), _is_administrator),
    Tab(Message("Log"), "staff.overview.log"),
    Tab(Message("Accounts"), "staff.accounts.index", [accounts]),
)
# Several tabs lead to these.
SHARED_MODULES = (workbook_jobs,)


def current_tab() -> Tab | None:
    of_module = (tab for tab in TABS for module in tab.modules if request.blueprint == f"staff.{module.blueprint.name}")
    return next((tab for tab in TABS if tab.endpoint == request.endpoint), None) or next(of_module, None)
