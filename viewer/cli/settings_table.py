"""Writes the table of docs/settings.md from the declarations: python -m viewer.cli.settings_table"""

from viewer.settings import DECLARED, PREFIX

__all__: list[str] = []


def as_markdown() -> str:
    rows = ["| Variable | Default | At the desk | Meaning |", "| --- | --- | --- | --- |"]
    for name, declared in DECLARED.items():
        shown = declared.metadata
        default = "none" if declared.default in ("", ()) else f"`{str(declared.default).lower()}`"
        label = shown["label"].say("zh") if shown["group"] else "no"
        rows.append(f"| `{PREFIX}{name.upper()}` | {default} | {label} | {shown['meaning']} |")
    return "\n".join(rows) + "\n"


if __name__ == "__main__":
    print(as_markdown(), end="")
