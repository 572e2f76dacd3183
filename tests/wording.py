"""Finds every sentence that the product can say, in its source and its templates."""

import ast
import inspect
from pathlib import Path

import jinja2

from viewer.cli import shuying
from viewer.cli.help_language import described
from viewer.message_codes import Code

ROOT = Path(__file__).parent.parent


def _calls(names, words_at):
    for file in (ROOT / "viewer").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", None)) in names:
                is_bare = isinstance(node.func, ast.Name) or words_at
                if is_bare and node.args[words_at:] and isinstance(node.args[words_at], ast.Constant):
                    yield node


def message_codes():
    return {call.args[1].value: Code[call.args[0].attr] for call in _calls(("coded",), words_at=1)}


def message_templates():
    found = {inspect.cleandoc(each.help) for each in described(shuying)}
    found |= {call.args[0].value for call in _calls(("Message", "say"), words_at=0)} | message_codes().keys()
    for file in (ROOT / "templates").rglob("*.html"):
        for call in jinja2.Environment().parse(file.read_text("utf-8")).find_all(jinja2.nodes.Call):
            if getattr(call.node, "name", None) == "_" and isinstance(call.args[0], jinja2.nodes.Const):
                found.add(call.args[0].value)
    return found
