"""What an upgrade needs of a `Library`, which it cannot import: opening a library runs the upgrades."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Protocol

from sqlalchemy.orm import Session

from viewer.collection.store import Store

__all__: list[str] = []


class Home(Protocol):
    home: Path
    store: Store

    def reading(self) -> Session: ...

    def writing(self) -> AbstractContextManager[Session]: ...
