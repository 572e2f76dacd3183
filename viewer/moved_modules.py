"""Keeps the import paths of earlier releases working. An old module is made only when a program asks for it."""

import importlib
import importlib.util
import sys
from collections.abc import Mapping
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, NamedTuple

__all__: list[str] = []


class Moved(NamedTuple):
    # The modules that have its names now, and those of its names that have changed.
    now_in: str
    renamed: Mapping[str, str] = {}

    @property
    def modules(self) -> list[str]:
        return [f"viewer.{name}" for name in self.now_in.split()]


MOVED = {
    "collection.backup_format": Moved("collection.backup.format"),
    "collection.folder_backup": Moved("collection.backup.folder"),
    "collection.ocr.texts": Moved("collection.page_texts"),
    "collection.remeasuring": Moved("collection.upgrades.remeasuring"),
    "collection.remembered": Moved(
        "collection.revision", {"remembered": "cached_by_revision", "take_turn": "lock_for_write"}
    ),
    "collection.restoring": Moved("collection.backup.restoring"),
    "collection.search.described": Moved("collection.search.filters collection.search.fields"),
    "collection.staff.accounts": Moved("collection.accounts collection.change_log"),
    "collection.staff.contents_text": Moved("collection.contents_text"),
    "collection.staff.duty": Moved("collection.jobs.worker_lock"),
    "collection.staff.holdings": Moved("exchange.holdings"),
    "collection.staff.institutions": Moved("collection.institutions"),
    "collection.staff.job_queue": Moved("collection.jobs"),
    "collection.staff.live_restore": Moved("collection.backup.live_restore"),
    "collection.staff.models": Moved(
        "collection.jobs collection.accounts collection.change_log collection.preferences collection.usage.models"
    ),
    "collection.staff.pasted_contents": Moved("collection.pasted_contents"),
    "collection.staff.preferences": Moved("collection.preferences collection.appearance collection.accounts"),
    "collection.staff.safekeeping": Moved("collection.backup.schedule"),
    "collection.staff.setting_changes": Moved("collection.setting_changes"),
    "collection.staff.use": Moved("collection.usage.counts"),
    "collection.staff.use_buffer": Moved("collection.usage.buffer"),
    "collection.staff.use_report": Moved("collection.usage.report"),
    "deliveries.row_rights": Moved("deliveries.rights.rows"),
    "deliveries.sheets": Moved("deliveries.rights.sheets"),
    "deliveries.side_files": Moved("deliveries.rights.side_files"),
    "exchange.node.prefixes": Moved("exchange.cdoi.prefixes"),
    "formats.grids": Moved("formats.workbooks.grids"),
    "formats.markup_sheets": Moved("formats.workbooks.markup"),
    "formats.networks": Moved("settings.networks"),
    "formats.scope_cells": Moved("deliveries.rights.scope_cells"),
    "formats.setting_values": Moved("settings.values"),
    "formats.settings_file": Moved("settings.file"),
    "formats.xls": Moved("formats.workbooks.xls"),
    "formats.xlsx": Moved("formats.workbooks.xlsx"),
    "media.converting": Moved("media.videos.converting"),
    "media.mp4": Moved("media.videos.mp4"),
    "media.open_books": Moved("media.scans.open_books"),
    "media.page_trace": Moved("media.scans.trace"),
    "media.plain_pages": Moved("media.scans.fast_path"),
    "media.resolution": Moved("media.scans.resolution"),
    "media.text_layers": Moved("media.scans.text_layers"),
    "media.timeline": Moved("media.videos.timeline"),
    "media.video_losses": Moved("media.videos.losses"),
    "media.whole_pdfs": Moved("media.scans.whole_pdfs"),
    "web.registry.door": Moved("web.registry.auth"),
    "web.staff.door": Moved("web.staff.auth web.staff.forms", {"admit": "require_login", "telling": "flash_errors"}),
    "web.staff.job_lookup": Moved("web.staff.job_pages"),
    "web.staff.safekeeping": Moved("web.staff.backups"),
}


class _Finder:
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_moved = name.startswith("viewer.") and name.removeprefix("viewer.") in MOVED
        return importlib.util.spec_from_loader(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        moved = MOVED[module.__name__.removeprefix("viewer.")]
        parts = list(map(importlib.import_module, moved.modules))
        if len(parts) == 1 and not moved.renamed:
            sys.modules[module.__name__] = parts[0]  # The very module, so that patching it still works.
            return
        names: dict[str, Any] = {name: value for part in reversed(parts) for name, value in vars(part).items()}
        names |= {old: names[new] for old, new in moved.renamed.items()}
        vars(module).update({name: value for name, value in names.items() if not name.startswith("__")})


def install() -> None:
    sys.meta_path.append(_Finder())
