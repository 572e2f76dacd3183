"""Remarks that were not understood and the rulings on them, the paths of own material, and the bin."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.add_column("items", sa.Column("remarks", sa.JSON))
    op.add_column("origins", sa.Column("path", sa.Text))
    op.add_column("origins", sa.Column("look_alike", sa.Text))
    op.add_column("origins", sa.Column("permitted_share", sa.Double, nullable=False, server_default="1"))
    op.create_table(
        "remark_rulings",
        sa.Column("wording_key", sa.Text, primary_key=True),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("opens", sa.Boolean, nullable=False),
        sa.Column("who", sa.Text, nullable=False),
        sa.Column("time", sa.DateTime, nullable=False),
    )
    op.create_table(
        "bin",
        sa.Column("key", sa.Integer, primary_key=True),
        sa.Column("item_id", sa.Text, nullable=False, index=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("kind", "title", "cause")),
        sa.Column("extent", sa.Integer, nullable=False),
        sa.Column("size", sa.BigInteger, nullable=False),
        sa.Column("time", sa.DateTime, nullable=False),
    )
    op.create_table(
        "bin_files",
        sa.Column("bin_key", sa.Integer, sa.ForeignKey("bin.key", ondelete="CASCADE"), primary_key=True),
        sa.Column("stored", sa.Text, primary_key=True),
    )
    op.create_table(
        "bin_rows",
        sa.Column("bin_key", sa.Integer, sa.ForeignKey("bin.key", ondelete="CASCADE"), primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("table_name", sa.Text, nullable=False),
        sa.Column("content", sa.JSON, nullable=False),
    )
