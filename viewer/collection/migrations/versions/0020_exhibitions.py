"""Exhibitions and their stops."""

import sqlalchemy as sa
from alembic import op

revision = "0020"
down_revision = "0019"


def upgrade() -> None:
    op.create_table(
        "exhibitions",
        sa.Column("key", sa.Integer, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("title", "introduction")),
        *(sa.Column(name, sa.Date) for name in ("starts", "ends")),
        sa.Column("screens", sa.JSON, nullable=False),
        sa.Column("is_published", sa.Boolean, nullable=False),
        sqlite_autoincrement=True,
    )
    exhibition = sa.ForeignKey("exhibitions.key", ondelete="CASCADE")
    op.create_table(
        "exhibition_stops",
        sa.Column("key", sa.Integer, primary_key=True),
        sa.Column("exhibition_key", sa.Integer, exhibition, nullable=False, index=True),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("item_id", sa.Text, nullable=False, index=True),
        sa.Column("at", sa.Text, nullable=False),
        sa.Column("second", sa.Integer, nullable=False),
        sa.Column("turns", sa.Integer, nullable=False),
        sa.Column("box", sa.JSON),
        sa.Column("caption", sa.Text, nullable=False),
    )
