"""The text and name indexes, the collection's revision, and indexes that keep long lists quick."""

import sqlalchemy as sa
from alembic import op

from viewer.collection.search import index, names

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    connection = op.get_bind()
    key = sa.BigInteger().with_variant(sa.Integer, "sqlite")
    op.create_table(
        "passages",
        sa.Column("key", key, primary_key=True, autoincrement=False),
        sa.Column("source_key", sa.Integer, nullable=False),
        sa.Column("folded", sa.Text, nullable=False),
    )
    op.create_table(
        "character_totals",
        sa.Column("character", sa.Text, primary_key=True),
        sa.Column("passages", sa.Integer, nullable=False),
    )
    counter = op.create_table("revision", sa.Column("number", sa.Integer, primary_key=True, autoincrement=False))
    op.bulk_insert(counter, [{"number": 1}])
    for column in ("publisher", "subject"):
        op.drop_index(f"items_by_{column}")
        op.create_index(f"items_by_{column}", "items", ["kind", "state", column, "sort_title", "id"])
    op.drop_index("items_by_year")
    op.create_index("items_by_year", "items", ["kind", "state", "year", "sort_title", "id"])
    op.execute("CREATE INDEX items_closed ON items (state) WHERE state <> 'published' OR restriction IS NOT NULL")
    if index.is_sqlite(connection):
        index.create_table(connection)
        op.execute(
            "CREATE VIRTUAL TABLE name_index USING fts5(folded, syllables, initials, columnsize=0, tokenize='ascii')"
        )
        op.execute(
            "CREATE TRIGGER name_deleted AFTER DELETE ON name_keys BEGIN DELETE FROM name_index WHERE rowid = "
            "old.key; END"
        )
    else:
        op.execute("CREATE INDEX passages_by_character ON passages USING gin (string_to_array(folded, NULL))")
        # A language's collation would pass over the spaces between syllables.
        op.execute('ALTER TABLE items ALTER COLUMN sort_title TYPE text COLLATE "C"')
    for item_key in connection.scalars(sa.text("SELECT key FROM items")).all():
        index.index_passages(connection, item_key)
        names.add_tokens(connection, item_key)
