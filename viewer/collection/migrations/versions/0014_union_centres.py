"""What each centre of the union catalogue has acknowledged.

Earlier releases did not note where they sent, and the address may have changed since. So their rows get no centre.
"""

import datetime
import itertools
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    query = (
        "SELECT item_id, origin, control, record_digest, holding_digest, unanswered, work_by_record AS work "
        "FROM union_records LEFT JOIN items ON items.id = item_id WHERE control IS NOT NULL OR unanswered"
    )
    earlier = sorted(op.get_bind().execute(sa.text(query)), key=lambda row: (row.control or "", row.item_id))
    op.drop_table("union_records")
    records = op.create_table(
        "union_records",
        *(sa.Column(name, sa.Text, primary_key=True) for name in ("centre", "item_id")),
        *(sa.Column(name, sa.Text, index=True) for name in ("work", "control", "failed_request")),
        sa.Column("origin", sa.Text),
        *(sa.Column(name, sa.Boolean, nullable=False) for name in ("is_delivered", "unanswered", "answer_was_lost")),
        sa.Column("failure", sa.JSON),
        sa.Column("changed", sa.DateTime, nullable=False),
    )
    acknowledgements = op.create_table(
        "union_acknowledgements",
        *(sa.Column(name, sa.Text, primary_key=True) for name in ("centre", "control")),
        *(sa.Column(name, sa.Text) for name in ("origin", "creator", "record_digest", "holding_digest")),
        sa.Column("holder", sa.Text, index=True),
    )
    now = datetime.datetime.now(datetime.UTC).replace(tzinfo=None)
    op.bulk_insert(records, [_record(row) | {"changed": now} for row in earlier])
    by_control = itertools.groupby(earlier, lambda row: row.control)
    op.bulk_insert(acknowledgements, [_acknowledgement(list(rows)) for control, rows in by_control if control])


def _record(row: Any) -> dict[str, Any]:
    kept = {name: getattr(row, name) for name in ("item_id", "work", "origin", "control")}
    return kept | {"centre": "", "unanswered": bool(row.unanswered), "is_delivered": False, "answer_was_lost": False}


def _acknowledgement(rows: list[Any]) -> dict[str, Any]:
    def sender_and_digest(name: str) -> tuple[str | None, str | None]:
        """Where several volumes each noted one, nothing tells which was sent last."""
        noted = [(row.item_id, getattr(row, name)) for row in rows if getattr(row, name)]
        return (noted[0][0], "unknown" if noted[1:] else noted[0][1]) if noted else (None, None)

    creator, record_digest = sender_and_digest("record_digest")
    holder, holding_digest = sender_and_digest("holding_digest")
    return {
        "centre": "",
        "control": rows[0].control,
        "origin": next((row.origin for row in rows if row.origin), None),
        "creator": creator,
        "record_digest": record_digest,
        "holder": holder,
        "holding_digest": holding_digest,
    }
