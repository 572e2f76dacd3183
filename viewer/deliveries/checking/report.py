"""What the standard's quality report (附件2) says. It claims only what was checked, and leaves the verdict blank."""

from collections import Counter
from typing import NamedTuple

from viewer.deliveries.checking.clauses import CLAUSES, COVERAGE, Clause
from viewer.deliveries.checking.result import Check
from viewer.deliveries.checking.rules import RULES
from viewer.deliveries.checking.run import finding_in_words
from viewer.deliveries.findings import SEVERITIES
from viewer.messages import Message

Cell = Message | str | int


class Section(NamedTuple):
    heading: str
    paragraphs: list[str]
    # A header row and the rows under it, or nothing.
    table: list[list[str]]


class QualityReport(NamedTuple):
    title: str
    form: list[list[str]]
    sections: list[Section]
    closing: list[str]
    details: list[list[str]]


def quality_report(check: Check, language: str, library_name: str = "") -> QualityReport:
    def said(*cells: Cell) -> list[str]:
        return [cell.say(language) if isinstance(cell, Message) else str(cell) for cell in cells]

    amounts = [
        (check.books, Message("{books:book|books}, {pages:page|pages}", books=check.books, pages=check.pages)),
        (
            check.courses,
            Message(
                "{courses:course|courses}, {sections:section|sections}", courses=check.courses, sections=check.sections
            ),
        ),
        (check.resources, Message("{count:immersive resource|immersive resources}", count=check.resources)),
    ]
    amount = "; ".join(said(*(words for count, words in amounts if count)))
    form = [
        said(Message("Project"), check.names.get("项目名称") or ", ".join(check.deliveries), "", ""),
        said(Message("Built by"), check.names.get("承建馆") or library_name, Message("Amount built"), amount),
        said(
            Message("Inspected by"),
            check.names.get("质检单位", ""),
            Message("Amount inspected"),
            Message("All of it, by program"),
        ),
        said(Message("Submitted on"), "", Message("Inspected on"), check.date),
        said(Message("Verdict"), "", "", ""),
    ]
    rates = [said(Message("Error rate"), Message("Found automatically"), Message("The standard allows"))]
    for name, rate, total, limit in (
        (Message("Images"), "image", check.pages, "1‰"),
        (Message("Description"), "data", check.values, "0.3‰"),
    ):
        if total and check.books:
            faults = check.faults(rate)
            rates.append(said(name, f"{faults} / {total} = {faults / total * 1000:.2f}‰", limit))
    counts = Counter(found.rule for found in check.findings)
    problems = [
        said(SEVERITIES[RULES[rule].severity], RULES[rule].subject, RULES[rule].clause, count, RULES[rule].advice)
        for rule, count in counts.items()
    ]
    clauses = [
        said(
            clause.number,
            clause.subject,
            COVERAGE[coverage],
            _findings_of(clause, check) if coverage == "checked" else "",
        )
        for clause in CLAUSES
        # A check that an earlier release made had fewer rules, so no clause is claimed for it.
        if getattr(check, clause.kind) and check.parts is not None and (coverage := clause.coverage(check.parts))
    ]
    sections = [
        Section(
            Message("1. Overview").say(language),
            said(
                Message(
                    "The program found {errors:error|errors} and {warnings:warning|warnings}. An error harms a "
                    "reader; a warning departs from a specification.",
                    errors=check.count("error"),
                    warnings=check.count("warning"),
                ),
                *(
                    [
                        Message(
                            "Each rate covers only the clauses that are marked below as checked by program, and "
                            "only the pages and values that those could judge. The true rates may be higher."
                        )
                    ]
                    if rates[1:]
                    else []
                ),
            ),
            rates if rates[1:] else [],
        ),
        Section(
            Message("2. Method").say(language),
            said(
                Message(
                    "Every file was opened. Each PDF was decoded at reduced resolution, each TIFF in full, and each "
                    "video at three points. Tables, records and workbooks were compared with the files."
                ),
                Message("These files were drawn at random, for the clauses that are left to a person."),
            ),
            [
                said(Message("Item"), Message("File"), Message("Result")),
                *([item, file, ""] for item, file in check.sample),
            ],
        ),
        Section(
            Message("3. Main problems").say(language),
            [] if problems else said(Message("The program found none.")),
            [
                said(
                    Message("Severity"),
                    Message("Problem"),
                    Message("Clause"),
                    Message("Findings"),
                    Message("What to do"),
                ),
                *problems,
            ]
            if problems
            else [],
        ),
        Section(
            Message("4. Details").say(language),
            said(Message("Each clause is listed here. The findings are attached, one to a row.")),
            [said(Message("Clause"), Message("Asks for"), Message("How"), Message("Findings")), *clauses]
            if clauses
            else [],
        ),
    ]
    details = [
        said(
            Message("Severity"),
            Message("Item"),
            Message("Title"),
            Message("File"),
            Message("Problem"),
            Message("What to do"),
            Message("Clause"),
            Message("Rule"),
        )
    ]
    for found in check.findings:
        words = finding_in_words(found, language)
        details.append(
            said(
                SEVERITIES[found.severity],
                found.item or "",
                check.titles.get(found.item or "", ""),
                *(words[name] or "" for name in ("file", "message", "advice", "clause", "rule")),
            )
        )
    title = Message("Quality report for the joint digital resource programme").say(language)
    return QualityReport(
        title, form, sections, said(Message("Inspected by (name and seal):"), Message("Date:")), details
    )


def _findings_of(clause: Clause, check: Check) -> int:
    return sum(found.rule in clause.rules for found in check.findings)
