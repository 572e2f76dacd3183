"""The register of CDOIs, what has gone to the union catalogue, and the memory of deleted items."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def _columns(kind: Any, names: str, *, nullable: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable) for name in names.split()]


def upgrade() -> None:
    op.add_column("items", sa.Column("cdoi", sa.Text))
    op.create_table(
        "identifiers",
        sa.Column("key", sa.Integer, primary_key=True),
        *_columns(sa.Text, "cdoi name work covers title author isbn system_number"),
        *_columns(sa.Text, "item_id", nullable=True),
        *_columns(sa.JSON, "details"),
        *_columns(sa.DateTime, "registered"),
        sa.UniqueConstraint("name", name="uq_identifiers_name"),
    )
    for column in ("work", "item_id", "system_number"):
        op.create_index(f"ix_identifiers_{column}", "identifiers", [column])
    op.create_table(
        "addresses",
        sa.Column("key", sa.Integer, primary_key=True),
        sa.Column("identifier_key", sa.Integer, sa.ForeignKey("identifiers.key"), nullable=False),
        *_columns(sa.Text, "url"),
    )
    op.create_index("ix_addresses_identifier_key", "addresses", ["identifier_key"])
    op.create_table(
        "deletions",
        sa.Column("id", sa.Text, primary_key=True),
        *_columns(sa.Text, "kind"),
        *_columns(sa.Text, "subject", nullable=True),
        *_columns(sa.DateTime, "changed"),
    )
    op.create_table(
        "union_records",
        sa.Column("item_id", sa.Text, primary_key=True),
        *_columns(sa.Text, "origin control record_digest holding_digest", nullable=True),
        *_columns(sa.Boolean, "unanswered"),
        *_columns(sa.JSON, "failure", nullable=True),
    )
    op.create_index("ix_union_records_control", "union_records", ["control"])
