"""Items, and the pages, contents, files and names of books."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _item_key(*, primary_key: bool = False) -> sa.Column[int]:
    reference = sa.ForeignKey("items.key", ondelete="CASCADE")
    return sa.Column("item_key", sa.Integer, reference, nullable=False, primary_key=primary_key)


def upgrade() -> None:
    op.create_table(
        "items",
        sa.Column("key", sa.Integer, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("id", "kind", "state", "title", "sort_title")),
        *(sa.Column(name, sa.Text) for name in ("author", "publisher", "date", "subject", "cover")),
        *(sa.Column(name, sa.Integer) for name in ("year", "cover_width", "cover_height", "volume")),
        *(sa.Column(name, sa.Text) for name in ("direction", "work_by_record", "work_by_title")),
        *(sa.Column(name, sa.DateTime, nullable=False) for name in ("added", "changed")),
        sa.Column("extent", sa.Integer, nullable=False),
        sa.Column("restriction", sa.JSON),
        sa.Column("rights_stated", sa.Boolean, nullable=False),
        sa.Column("fingerprint", sa.Text, nullable=False),
        sa.Column("gaps", sa.JSON),
        sa.Column("description", sa.JSON, nullable=False),
        sa.Column("sources", sa.JSON, nullable=False),
        sa.UniqueConstraint("id", name="uq_items_id"),
    )
    op.create_index("items_by_title", "items", ["kind", "state", "sort_title", "id"])
    op.create_index("items_by_arrival", "items", ["kind", "state", "added"])
    for column in ("year", "publisher", "subject"):
        op.create_index(f"items_by_{column}", "items", ["kind", "state", column])
    for column in ("work_by_record", "work_by_title"):
        op.create_index(f"ix_items_{column}", "items", [column])
    op.create_table(
        "pages",
        sa.Column("key", sa.Integer, primary_key=True),
        _item_key(),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        *(sa.Column(name, sa.Text) for name in ("printed", "scan")),
        *(sa.Column(name, sa.Integer) for name in ("width", "height")),
    )
    op.create_index("pages_by_name", "pages", ["item_key", "name"], unique=True)
    op.create_table(
        "page_texts",
        sa.Column("page_key", sa.Integer, sa.ForeignKey("pages.key", ondelete="CASCADE"), primary_key=True),
        sa.Column("text", sa.Text, nullable=False),
    )
    op.create_table(
        "contents",
        _item_key(primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("depth", sa.Integer, nullable=False),
        *(sa.Column(name, sa.Text) for name in ("number", "author", "page")),
    )
    op.create_table(
        "files",
        _item_key(primary_key=True),
        *(sa.Column(name, sa.Text, primary_key=True) for name in ("role", "name")),
        sa.Column("stored", sa.Text),
        sa.Column("size", sa.BigInteger, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("source_sha256", "stamp")),
        sa.Column("facts", sa.JSON, nullable=False),
    )
    op.create_table(
        "name_keys",
        sa.Column("key", sa.Integer, primary_key=True),
        _item_key(),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("field", "name", "folded", "syllables", "initials")),
    )
    op.create_index("ix_name_keys_item_key", "name_keys", ["item_key"])
