"""Whether a limited item is open to card holders, and how many trial pages it has. No stored item gains either."""

import sqlalchemy as sa
from alembic import op

revision = "0021"
down_revision = "0020"


def upgrade() -> None:
    op.add_column("items", sa.Column("for_readers", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("items", sa.Column("trial_pages", sa.Integer, nullable=False, server_default="0"))
