"""The text around each passage's end, and the list of other names. `collection/refolding.py` fills the first."""

import sqlalchemy as sa
from alembic import op

from viewer.formats.folding import folding_version

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.create_table(
        "passage_seams",
        sa.Column("key", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True, autoincrement=False),
        sa.Column("pair", sa.Text, nullable=False, index=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("ending", "sequel", "written_sequel")),
    )
    op.create_table(
        "other_names", sa.Column("key", sa.Integer, primary_key=True), sa.Column("names", sa.JSON, nullable=False)
    )
    op.get_bind().execute(
        sa.text(
            "INSERT INTO preferences (name, value) SELECT 'folding', :built WHERE NOT EXISTS (SELECT 1 FROM items)"
        ).bindparams(sa.bindparam("built", {"version": folding_version()}, type_=sa.JSON))
    )
