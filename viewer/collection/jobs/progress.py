"""Reports how far a job has come, and stops it once it has been cancelled."""

import time
from collections.abc import Callable

from viewer.collection.jobs.worker_lock import raise_if_interrupted
from viewer.deliveries.progress import Progress

__all__: list[str] = []

_REPORT_SECONDS = 0.5


class Cancelled(BaseException):
    """Stops a job. It is no `Exception`, so that the loader does not take it for one item's failure."""


class JobProgress(Progress):
    """Calls `report` with `percent` and `working_on`. That answers False once the job has been cancelled."""

    def __init__(self, report: Callable[..., bool]) -> None:
        self._report, self._total, self._done, self._last, self._item = report, 1.0, 0.0, 0.0, ""

    def started(self, total: float) -> None:
        self._total = total or 1

    def working_on(self, item_id: str) -> None:
        self._item = item_id
        self.advanced(0)

    def advanced(self, amount: float = 1) -> None:
        raise_if_interrupted()
        self._done += amount
        if time.monotonic() - self._last > _REPORT_SECONDS:
            self._last = time.monotonic()
            if not self._report(percent=min(99, int(self._done / self._total * 100)), working_on=self._item):
                raise Cancelled
