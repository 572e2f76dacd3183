"""The progress bar of long commands."""

import contextlib
from collections.abc import Iterator
from typing import Any

from tqdm import tqdm

from viewer.cli.console import Console
from viewer.collection.loading import Progress
from viewer.messages import Message


class Bar(Progress):
    def __init__(self, console: Console) -> None:
        self._console = console
        self._bar: tqdm[Any] | None = None

    def waiting_for_another_load(self) -> None:
        self._console.tell(Message("Another load is under way. Waiting for it to finish…"))

    def started(self, total: float) -> None:
        self.close()
        form = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
        self._bar = tqdm(total=total, bar_format=form, leave=False, disable=None)

    def working_on(self, item_id: str) -> None:
        if self._bar is not None:
            self._bar.set_description_str(self._console.text(item_id))

    def advanced(self, amount: float = 1) -> None:
        if self._bar is not None:
            self._bar.update(min(amount, (self._bar.total or 0) - self._bar.n))

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


@contextlib.contextmanager
def progress_bar(console: Console) -> Iterator[Progress]:
    try:
        with contextlib.closing(Bar(console)) as bar:
            yield bar
    except KeyboardInterrupt:
        console.complain(Message("Stopped. What was finished is kept; run the command again to go on."))
        raise SystemExit(130) from None
