"""Gathers a check's findings, so that one cause gives one finding however many files it touches."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from viewer.deliveries.checking.rules import RULES
from viewer.deliveries.findings import Finding, some_of
from viewer.messages import Message


class Notes:
    def __init__(self, item: str | None = None) -> None:
        self.item = item
        self._found: list[Finding] = []

    def add(self, rule: str, message: Message, file: Path | None = None, cases: Sequence[object] = ()) -> None:
        self._found.append(Finding(RULES[rule].severity, rule, message, self.item, file, tuple(map(str, cases))))

    def listing(self, rule: str, cases: Sequence[object], file: Path | None = None) -> None:
        """The rule's own words, followed by its cases, if there are any."""
        if cases:
            self.add(
                rule, Message("{subject}: {cases}.", subject=RULES[rule].subject, cases=some_of(cases)), file, cases
            )

    def take(self, findings: Iterable[Finding]) -> None:
        """Findings of the reading that loading shares."""
        self._found += [replace(found, severity=RULES[found.rule].severity) for found in findings]

    def findings(self) -> list[Finding]:
        alike: dict[tuple[str, str], list[Finding]] = defaultdict(list)
        for found in self._found:
            alike[found.rule, str(found.message)].append(found)
        merged = []
        for first, *others in alike.values():
            files = [found.file for found in (first, *others) if found.file]
            cases = first.cases or tuple(file.stem for file in files)
            if len(files) > 1:
                message = Message(
                    "{message} Files: {files}.", message=first.message, files=some_of([file.name for file in files])
                )
                first = replace(first, message=message, file=files[0].parent)
            merged.append(replace(first, cases=cases))
        return merged
