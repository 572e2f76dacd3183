"""The table of jobs, and their states."""

import datetime
import enum
from typing import Any

from sqlalchemy import Dialect, Text, TypeDecorator
from sqlalchemy.orm import Mapped, mapped_column

from viewer.collection.models import Base, now

__all__: list[str] = []


class JobState(enum.StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    CANCELLING = "cancelling"
    CANCELLED = "cancelled"
    FAILED = "failed"
    DONE = "done"


UNDER_WAY = (JobState.QUEUED, JobState.RUNNING, JobState.CANCELLING)


class _StateAsText(TypeDecorator[JobState]):
    impl, cache_ok = Text, True

    def process_bind_param(self, value: JobState | None, dialect: Dialect) -> str | None:
        return value and JobState(value).value

    def process_result_value(self, value: str | None, dialect: Dialect) -> JobState | None:
        return JobState(value) if value else None


class Job(Base):
    """One piece of background work. A delivery's job is its check first, and then its load."""

    __tablename__ = "jobs"

    key: Mapped[int] = mapped_column(primary_key=True)
    time: Mapped[datetime.datetime] = mapped_column(default=now)
    who: Mapped[str]
    label: Mapped[str]
    path: Mapped[str]
    # The name of its `JobType`.
    step: Mapped[str]
    state: Mapped[JobState] = mapped_column(_StateAsText)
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

    @property
    def is_under_way(self) -> bool:
        return self.state in UNDER_WAY
