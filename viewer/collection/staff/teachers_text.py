"""A course's teachers as lines that staff can edit: `name | biography`."""

from viewer.collection.corrections import Values, teachers_named
from viewer.messages import Message, Problem


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split())


def to_text(teachers: list[Values]) -> str:
    return "\n".join(f"{teacher['name']} | {_one_line(teacher['biography'])}".strip() for teacher in teachers)


def correction(text: str, base: Values) -> list[str]:
    """A biography that is as delivered is left out, so that a later delivery can still change it."""
    typed: dict[str, str | None] = {}
    for number, line in enumerate(text.replace("｜", "|").splitlines(), 1):
        name, bar, biography = map(_one_line, line.partition("|"))
        if name:
            typed.setdefault(name, biography if bar else None)
        elif biography:
            raise Problem(Message("Line {line} of the teachers should begin with a name.", line=number))
    return [
        name if biography in (None, _one_line(teacher["biography"])) else f"{name} | {biography}"
        for (name, biography), teacher in zip(typed.items(), teachers_named(base, list(typed)), strict=True)
    ]
