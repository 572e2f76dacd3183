"""Whether a book's cover picture is only its first leaf. `collection/cover_judging.py` fills it."""

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    op.add_column("items", sa.Column("judged_cover", sa.Text))
    op.add_column("items", sa.Column("cover_is_leaf", sa.Boolean))
