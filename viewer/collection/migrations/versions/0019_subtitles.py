"""A section's subtitles in each language, and staff's changes to them."""

import sqlalchemy as sa
from alembic import op

revision = "0019"
down_revision = "0018"


def upgrade() -> None:
    op.add_column("sections", sa.Column("tracks", sa.JSON))
    op.create_table(
        "subtitle_edits",
        sa.Column("item_key", sa.Integer, sa.ForeignKey("items.key", ondelete="CASCADE"), primary_key=True),
        sa.Column("section", sa.Text, primary_key=True),
        sa.Column("edits", sa.JSON, nullable=False),
    )
