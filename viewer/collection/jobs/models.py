"""The desk's tables."""

import datetime
from typing import Any

from sqlalchemy.orm import Mapped, mapped_column

from viewer.collection.models import Base, now

__all__: list[str] = []


class Job(Base):
    """One delivery on its way in, checked first and loaded when someone says so; or the work on one workbook."""

    __tablename__ = "jobs"

    key: Mapped[int] = mapped_column(primary_key=True)
    time: Mapped[datetime.datetime] = mapped_column(default=now)
    who: Mapped[str]
    label: Mapped[str]
    path: Mapped[str]
    # "check" or "load", "survey" or "add", or a step of `exchange/workbook_jobs.py`.
    step: Mapped[str]
    # "queued", "running", "cancelling", "cancelled", "failed" or "done".
    state: Mapped[str]
    replace: Mapped[bool] = mapped_column(default=False)
    attempts: Mapped[int] = mapped_column(default=0)
    percent: Mapped[int] = mapped_column(default=0)
    working_on: Mapped[str | None]
    failure: Mapped[dict[str, Any] | None]
    checked: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
    preview: Mapped[list[Any] | None] = mapped_column(deferred=True)
    loaded: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
    # What a job is asked, and what it answers.
    arguments: Mapped[dict[str, Any] | None]
    result: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
