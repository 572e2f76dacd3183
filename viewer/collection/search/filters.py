"""The filters of lists and searches, and the names under which a description's values are listed."""

import re

from sqlalchemy import ColumnElement

from viewer.collection.models import Item
from viewer.formats.eras import ERAS

__all__: list[str] = []

# Each filter of lists that a description links to, with the field of the description and that of the name.
LINKS = {
    "topic": ("subjects", "subject"), "contributor": ("contributors", "contributor"), "series": ("relations", "series"),
    "region": ("region", "region"), "period": ("period", "period"), "place": ("place", "place"),
    "audience": ("audience", "audience"),
}  # fmt: skip
CHILDREN = "少年儿童"
_FOR_CHILDREN = re.compile("[儿兒]童|少[年儿兒]|幼[儿兒]|[中小]学生|学龄前")
_ROLE = re.compile(r" [\u3400-\u9fff]{1,4}(?<=[著编編撰纂辑輯注译譯绘繪写寫修校理讲講摄影订訂评述审])$")
# PostgreSQL indexes no long value.
LONGEST_NAME = 300


def linked_name(field: str, value: str) -> str:
    """Gives the name under which a value of the description is listed."""
    if field == "contributors":
        value = _ROLE.sub("", value)
    elif field == "relations":
        value = re.sub(r"\.\s*(?:第?[\d一二三四五六七八九十]+[辑輯册卷种]?)$", "", value)
    elif field == "audience" and _FOR_CHILDREN.search(value):
        value = CHILDREN
    return value[:LONGEST_NAME]


def of_subject_and_period(subject: str | None, decade: int | None, era: str | None) -> list[ColumnElement[bool]]:
    wanted = [Item.subject == subject] if subject else []
    if decade is not None:
        wanted.append(Item.year.between(decade, decade + 9))
    if era:
        wanted.append(Item.year.between(ERAS[era].first, ERAS[era].last))
    return wanted
