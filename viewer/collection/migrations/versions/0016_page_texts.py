"""Where each page's text came from, staff's corrections of it, and readers' suggestions."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.add_column("page_texts", sa.Column("source", sa.Text, nullable=False, server_default="delivered"))
    for name in ("uncorrected", "uncorrected_source"):
        op.add_column("page_texts", sa.Column(name, sa.Text))
    for name in ("is_layer", "is_outdated"):
        op.add_column("page_layouts", sa.Column(name, sa.Boolean, nullable=False, server_default=sa.false()))
    _create_table("text_corrections", sa.Column("text", sa.Text), sa.Column("who", sa.Text, nullable=False))
    _create_table(
        "text_suggestions",
        sa.Column("start", sa.Integer, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("before", "was", "after", "words")),
    )
    op.execute(
        "UPDATE page_texts SET source = 'layer' WHERE page_key IN (SELECT key FROM pages WHERE scan LIKE '%#%' "
        "AND item_key NOT IN (SELECT item_key FROM files WHERE role = 'text'))"
    )
    op.execute(
        "UPDATE page_texts SET source = 'machine' WHERE page_key IN (SELECT pages.key FROM pages "
        "JOIN page_layouts seen ON seen.item_key = pages.item_key AND seen.scan = pages.scan "
        "JOIN page_texts own ON own.page_key = pages.key WHERE own.text = seen.text)"
    )
    op.get_bind().execute(
        sa.text(
            "INSERT INTO preferences (name, value) SELECT 'rejudge', :start WHERE EXISTS (SELECT 1 FROM pages)"
        ).bindparams(sa.bindparam("start", {"after": 0}, type_=sa.JSON))
    )


def _create_table(name: str, *columns: sa.Column[Any]) -> None:
    op.create_table(
        name,
        sa.Column("key", sa.Integer, primary_key=True),
        sa.Column("item_key", sa.Integer, sa.ForeignKey("items.key", ondelete="CASCADE"), nullable=False, index=True),
        sa.Column("page", sa.Text, nullable=False),
        sa.Column("scan", sa.Text, nullable=False),
        sa.Column("time", sa.DateTime, nullable=False),
        *columns,
    )
