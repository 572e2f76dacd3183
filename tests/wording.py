"""Finds every sentence that the product can say, in its source and its templates."""

import ast
import inspect
from pathlib import Path

import jinja2

from viewer.cli import shuying
from viewer.cli.help_language import described

ROOT = Path(__file__).parent.parent


def message_templates():
    found = {inspect.cleandoc(each.help) for each in described(shuying)}
    for file in (ROOT / "viewer").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            speaks = isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("Message", "say")
            if speaks and node.args and isinstance(node.args[0], ast.Constant):
                found.add(node.args[0].value)
            is_coded = isinstance(node, ast.Call) and getattr(node.func, "attr", None) == "coded"
            if is_coded and isinstance(node.args[1], ast.Constant):
                found.add(node.args[1].value)
    for file in (ROOT / "templates").rglob("*.html"):
        for call in jinja2.Environment().parse(file.read_text("utf-8")).find_all(jinja2.nodes.Call):
            if getattr(call.node, "name", None) == "_" and isinstance(call.args[0], jinja2.nodes.Const):
                found.add(call.args[0].value)
    return found
