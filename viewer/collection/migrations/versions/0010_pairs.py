"""PostgreSQL indexes pairs of characters, in text and in names. SQLite indexes a book in one piece."""

from alembic import op

from viewer.collection.search import index

revision = "0010"
down_revision = "0009"

# Its cost tells the planner never to call it for each row of a scan.
# A restore drops the tables, but not this.
_FUNCTION = """
CREATE OR REPLACE FUNCTION character_pairs(words text) RETURNS bigint[]
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 100000 AS $$
    SELECT array_agg(ascii(first)::bigint) || array_agg(ascii(first)::bigint << 21 | coalesce(ascii(second), 0))
    FROM unnest(string_to_array(words, NULL), string_to_array(substr(words, 2), NULL)) AS pairs (first, second)
$$
"""


def upgrade() -> None:
    if index.is_sqlite(op.get_bind()):
        return index.hold_more_in_memory(op.get_bind())
    op.execute(_FUNCTION)
    op.execute("DROP INDEX passages_by_character")
    op.execute("CREATE INDEX passages_by_character ON passages USING gin (character_pairs(folded))")
    # ANALYZE would otherwise work out the pairs of 30,000 pages each time.
    op.execute("ALTER INDEX passages_by_character ALTER COLUMN 1 SET STATISTICS 0")
    for form in ("folded", "syllables", "initials"):
        op.execute(f"CREATE INDEX names_by_{form} ON name_keys USING gin (character_pairs({form}))")
        op.execute(f"ALTER INDEX names_by_{form} ALTER COLUMN 1 SET STATISTICS 0")
