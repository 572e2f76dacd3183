"""What a check found, and what a quality report needs to know of it."""

import datetime
import re
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from viewer.deliveries.checking.exhibits import Exhibit
from viewer.deliveries.checking.rules import RULES
from viewer.deliveries.findings import Finding

__all__: list[str] = []


@dataclass
class Check:
    date: str = field(default_factory=lambda: datetime.date.today().isoformat())
    deliveries: list[str] = field(default_factory=list)
    titles: dict[str, str] = field(default_factory=dict)
    books: int = 0
    courses: int = 0
    resources: int = 0
    pages: int = 0
    sections: int = 0
    # The cells and fields that some rule compares with another file, or with a form.
    values: int = 0
    # Files for a person to look at, as pairs of item and file, each page or section with the same chance.
    sample: list[tuple[str, str]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    # The parts that could be read, such as "books.database". A clause that needs another was not checked.
    parts: list[str] | None = None
    # 项目名称, 承建馆 and 质检单位, as the workbook gives them.
    names: dict[str, str] = field(default_factory=dict)
    # What staff can be shown. It names files on the disk, so it is not stored.
    _exhibits: list[Exhibit] = field(default_factory=list, compare=False, repr=False)

    def count(self, severity: str) -> int:
        return sum(found.severity == severity for found in self.findings)

    def faults(self, rate: str) -> int:
        """How many pages, or how many values, have a finding. A page counts once, whatever its kinds and faults."""
        counted = [found for found in self.findings if RULES[found.rule].rate == rate]
        if rate == "data":
            return sum(len(found.cases) or 1 for found in counted)
        names = ((found.item, re.match(r"(?i)[A-Z]\d{5}_\d\d", case)) for found in counted for case in found.cases)
        return len({(item, name[0].upper()) for item, name in names if name})

    def to_json(self) -> dict[str, Any]:
        values = asdict(replace(self, findings=[], _exhibits=[]))
        del values["_exhibits"]
        return values | {"findings": [found.to_json() for found in self.findings]}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Check":
        return replace(cls(**stored), findings=[Finding.from_json(found) for found in stored["findings"]])
