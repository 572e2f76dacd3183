"""Where the characters are on scans, and the names by which items are found from their descriptions."""

import sqlalchemy as sa
from alembic import op

from viewer.collection.search import names

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.create_table(
        "page_layouts",
        sa.Column("item_key", sa.Integer, sa.ForeignKey("items.key", ondelete="CASCADE"), primary_key=True),
        sa.Column("scan", sa.Text, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("text", "boxes")),
        *(sa.Column(name, sa.Boolean, nullable=False) for name in ("has_failed", "is_new")),
    )
    op.create_index("ix_page_layouts_is_new", "page_layouts", ["is_new"])
    connection = op.get_bind()
    for item_key in connection.scalars(sa.text("SELECT key FROM items")).all():
        names.add_described(connection, item_key)
