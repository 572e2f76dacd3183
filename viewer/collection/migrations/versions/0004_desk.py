"""Accounts, the log of changes, jobs, preferences, figures of use, and staff's corrections to items."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def _required(kind: Any, names: str, *, primary_key: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False, primary_key=primary_key) for name in names.split()]


def _key_and_time() -> list[sa.Column[Any]]:
    return [*_required(sa.Integer, "key", primary_key=True), *_required(sa.DateTime, "time")]


def upgrade() -> None:
    for name in ("corrections", "uncorrected"):
        op.add_column("items", sa.Column(name, sa.JSON))
    op.add_column("items", sa.Column("featured", sa.DateTime))
    op.create_index("ix_items_featured", "items", ["featured"])
    op.create_table(
        "users",
        *_required(sa.Text, "name", primary_key=True),
        *_required(sa.Boolean, "administrator"),
        *_required(sa.Text, "password_hash token"),
    )
    op.create_table("failed_logins", *_key_and_time(), *_required(sa.Text, "name address"))
    op.create_table(
        "changes",
        *_key_and_time(),
        *_required(sa.Text, "who"),
        *_required(sa.JSON, "what"),
        sa.Column("item_id", sa.Text),
    )
    op.create_index("ix_changes_item_id", "changes", ["item_id"])
    op.create_table(
        "jobs",
        *_key_and_time(),
        *_required(sa.Text, "who label path step state"),
        *_required(sa.Boolean, "replace"),
        *_required(sa.Integer, "attempts percent"),
        sa.Column("working_on", sa.Text),
        *(sa.Column(name, sa.JSON) for name in ("failure", "checked", "preview", "loaded")),
    )
    op.create_table("preferences", *_required(sa.Text, "name", primary_key=True), *_required(sa.JSON, "value"))
    op.create_table(
        "use",
        *_required(sa.Date, "day", primary_key=True),
        *_required(sa.Text, "item_id channel", primary_key=True),
        *_required(sa.Integer, "reads pages seconds"),
    )
    op.create_table(
        "misses",
        *_required(sa.Date, "day", primary_key=True),
        *_required(sa.Text, "query", primary_key=True),
        *_required(sa.Integer, "times"),
    )
