"""The rules of the tree that import-linter cannot hold, and the import paths of earlier releases."""

import ast
import importlib

import pytest

from tests.wording import ROOT
from viewer.moved_modules import MOVED


@pytest.fixture(scope="module")
def sources():
    return {file: ast.parse(file.read_text("utf-8")) for file in (ROOT / "viewer").rglob("*.py")}


def underscored_names_taken(tree):
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and "viewer" in node.module]
    names = [(node.module, alias) for node in imports for alias in node.names]
    modules = {a.asname or a.name for module, a in names if ROOT.joinpath(*module.split("."), f"{a.name}.py").exists()}
    attributes = [node for node in ast.walk(tree) if isinstance(node, ast.Attribute)]
    taken = [alias.name for _, alias in names] + [
        at.attr for at in attributes if getattr(at.value, "id", "") in modules
    ]
    return [name for name in taken if name.startswith("_") and not name.startswith("__")]


def test_no_module_takes_anothers_underscored_name(sources):
    assert underscored_names_taken(ast.parse("from viewer.cli import _a, load\nload._b()")) == ["_a", "_b"]
    assert {str(file): taken for file, tree in sources.items() if (taken := underscored_names_taken(tree))} == {}


def test_every_package_says_what_it_is_for(sources):
    assert [file for file, tree in sources.items() if file.name == "__init__.py" and not ast.get_docstring(tree)] == []


@pytest.mark.parametrize("old", MOVED)
def test_an_old_import_path_gives_the_same_objects(old):
    module, first = importlib.import_module(f"viewer.{old}"), importlib.import_module(MOVED[old].modules[0])
    names = {name: name for name in vars(first) if not name.startswith("_")} | MOVED[old].renamed
    kept = {name: new for name, new in names.items() if hasattr(first, new)}
    assert kept and all(getattr(module, name) is getattr(first, new) for name, new in kept.items())


def test_a_program_for_an_earlier_release_still_imports():
    from viewer.collection.remembered import note_change, remembered, take_turn
    from viewer.collection.staff.models import Base, Job, Use, User
    from viewer.web.staff.door import telling

    from viewer.collection.staff import preferences

    assert all(map(callable, (note_change, remembered, take_turn, telling, preferences.get, preferences.secret_key)))
    assert all(issubclass(table, Base) for table in (Job, Use, User))
