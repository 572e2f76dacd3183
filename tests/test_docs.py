import re

from tests.wording import ROOT
from viewer.cli import settings_table, shuying
from viewer.deliveries.checking.rules import RULES, as_markdown


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_the_table_of_settings_is_what_the_code_writes():
    assert settings_table.as_markdown() in page("settings.md")


def commands(group, prefix=""):
    for name, command in group.commands.items():
        yield from commands(command, f"{prefix}{name} ") if hasattr(command, "commands") else [(prefix + name, command)]


def test_every_command_and_option_is_documented():
    rows = page("commands.md").splitlines()
    for name, command in commands(shuying):
        row = next((row for row in rows if re.match(rf"\| `{name}[ `]", row)), "")
        assert row, name
        shown = [option for each in command.params if not getattr(each, "hidden", False) for option in each.opts]
        assert [option for option in shown if option[0] == "-" and option not in row] == []


def anchors_of(file):
    headings = re.findall(r"(?m)^#+ (.*)", file.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_between_pages_lead_somewhere():
    for file in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", file.read_text("utf-8")):
            target = file.parent / name if name else file
            assert target.exists(), f"{file.name}: {name}"
            assert not anchor or anchor in anchors_of(target), f"{file.name}: {name}#{anchor}"


def test_the_printed_reference_has_every_rule():
    assert all(f"| `{name}` |" in as_markdown() for name in RULES)
