"""Sign-ins that were signed out of."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.create_table(
        "ended_sign_ins", sa.Column("id", sa.Text, primary_key=True), sa.Column("time", sa.DateTime, nullable=False)
    )
