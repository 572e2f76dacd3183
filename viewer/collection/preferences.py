"""Stores small named values, such as the settings of the desk and the time of the last backup."""

from typing import Any

from sqlalchemy.orm import Mapped, Session, mapped_column

from viewer.collection.models import Base

__all__: list[str] = []


class Preference(Base):
    __tablename__ = "preferences"

    name: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[dict[str, Any]]


def get(session: Session, name: str) -> dict[str, Any]:
    found = session.get(Preference, name)
    return found.value if found else {}


def put(session: Session, name: str, value: dict[str, Any]) -> None:
    session.merge(Preference(name=name, value=value))
