"""The one rule for covers. A cover is shown to everyone, so an in-library item lends none of its content to be one."""

from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

__all__: list[str] = []

Picture = TypeVar("Picture")


class Candidate(NamedTuple, Generic[Picture]):
    picture: Picture
    # True for an inner page, a slide or a whole picture; False for a real cover, or a panorama's detail.
    is_content: bool


def choose_cover(candidates: Iterable[Candidate[Picture]], *, restricted: bool) -> Candidate[Picture] | None:
    return next((candidate for candidate in candidates if not (restricted and candidate.is_content)), None)
