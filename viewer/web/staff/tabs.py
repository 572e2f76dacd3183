"""Declares the desk's tabs. A new page is a module with a `blueprint`, named here, and templates in `staff/<area>/`."""

from collections.abc import Callable, Sequence
from types import ModuleType
from typing import NamedTuple

from flask import g, request
from sqlalchemy import select

from viewer.collection.models import Item
from viewer.media import recognition
from viewer.messages import Message
from viewer.web.context import database, library
from viewer.web.staff import (
    accounts,
    annual_report,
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


def _has_identifiers() -> bool:
    return bool(library().settings.cdoi_prefix or database().scalar(select(Item.key).where(Item.cdoi != "").limit(1)))


# By task.
GROUPS = (
    (
        Message("Figures"),
        (
            Tab(Message("Overview"), "staff.overview.show", [overview]),
            Tab(Message("Use"), "staff.use.show", [use]),
            Tab(Message("The year's report"), "staff.annual_report.show", [annual_report]),
        ),
    ),
    (
        Message("Taking in"),
        (
            Tab(Message("Deliveries"), "staff.deliveries.index", [deliveries, uploads, findings]),
            Tab(Message("Own material"), "staff.own.index", [own, own_uploads]),
        ),
    ),
    (
        Message("Tending"),
        (
            Tab(Message("Collection"), "staff.items.index", [items, first_page, subtitles, remarks, recycle_bin]),
            Tab(Message("Exhibitions"), "staff.exhibitions.index", [exhibitions]),
            Tab(Message("Recognition"), "staff.ocr.index", [ocr], recognition.is_installed),
            Tab(Message("Proofreading"), "staff.suggestions.index", [suggestions, proofreading]),
            Tab(Message("Other names"), "staff.other_names.index", [other_names]),
        ),
    ),
    (
        Message("Exchange"),
        (
            Tab(Message("CDOI"), "staff.identifiers.index", [identifiers], _has_identifiers),
            Tab(Message("Institutions"), "staff.institutions.index", [institutions], _manages_a_node),
            Tab(Message("Union catalogue"), "staff.union.index", [union], lambda: bool(library().settings.union_url)),
        ),
    ),
    (
        Message("Running it"),
        (
            Tab(Message("Backup"), "staff.backups.index", [backups]),
            Tab(Message("Settings"), "staff.settings.index", [settings], _is_administrator),
            Tab(Message("Appearance"), "staff.overview.appearance", (), _is_administrator),
            Tab(Message("Log"), "staff.overview.log"),
            Tab(Message("Accounts"), "staff.accounts.index", [accounts]),
        ),
    ),
)
TABS = tuple(tab for _, tabs in GROUPS for tab in tabs)
# Several tabs lead to these.
SHARED_MODULES = (workbook_jobs,)


def current_tab() -> Tab | None:
    of_module = (tab for tab in TABS for module in tab.modules if request.blueprint == f"staff.{module.blueprint.name}")
    return next((tab for tab in TABS if tab.endpoint == request.endpoint), None) or next(of_module, None)


def shown_groups() -> list[tuple[Message, list[Tab]]]:
    """What is not set up is left out, unless it is the page that is open."""
    here = current_tab()
    groups = ((label, [tab for tab in tabs if tab is here or tab.is_shown()]) for label, tabs in GROUPS)
    return [(label, tabs) for label, tabs in groups if tabs]
