"""Immersive resources' properties, and the references between them."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("items", sa.Column("properties", sa.JSON))
    op.create_table(
        "item_references",
        sa.Column("item_key", sa.Integer, sa.ForeignKey("items.key", ondelete="CASCADE"), primary_key=True),
        sa.Column("property", sa.Text, primary_key=True),
        sa.Column("target", sa.Text, primary_key=True),
    )
    op.create_index("ix_item_references_target", "item_references", ["target"])
