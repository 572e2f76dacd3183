"""PostgreSQL's counts of every character and pair. `collection/refolding.py` fills them."""

import sqlalchemy as sa
from alembic import op

revision = "0022"
down_revision = "0021"


def upgrade() -> None:
    op.create_table(
        "term_counts",
        sa.Column("bucket", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("first_key", sa.BigInteger, primary_key=True, autoincrement=False, index=True),
        sa.Column("counts", sa.Text, nullable=False),
    )
