"""Courses, with their sections and cues."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("items", sa.Column("seconds", sa.Double))
    op.add_column("items", sa.Column("presentation", sa.JSON))
    op.create_table(
        "sections",
        sa.Column("key", sa.Integer, primary_key=True),
        sa.Column("item_key", sa.Integer, sa.ForeignKey("items.key", ondelete="CASCADE"), nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("seconds", sa.Double),
        *(sa.Column(name, sa.Text) for name in ("title", "video", "subtitles")),
        *(sa.Column(name, sa.Integer) for name in ("width", "height")),
    )
    op.create_index("sections_by_number", "sections", ["item_key", "number"], unique=True)
    op.create_table(
        "cues",
        sa.Column("key", sa.Integer, primary_key=True),
        sa.Column("section_key", sa.Integer, sa.ForeignKey("sections.key", ondelete="CASCADE"), nullable=False),
        *(sa.Column(name, sa.Integer, nullable=False) for name in ("start_ms", "end_ms")),
        sa.Column("markup", sa.Text, nullable=False),
    )
    op.create_index("ix_cues_section_key", "cues", ["section_key"])
    op.create_index("names_by_field", "name_keys", ["field", "name"])
