"""How long work tells of its progress."""


class Progress:
    """Override what you want to hear of. An exception that is no `Exception` stops the work cleanly."""

    def waiting_for_another_load(self) -> None: ...

    def started(self, total: float) -> None:
        """`total` is in the units of `advanced`: about one for each page file."""

    def working_on(self, item_id: str) -> None: ...

    def advanced(self, amount: float = 1) -> None: ...
