"""Joins ES modules into one script, so that no Node build step is needed.

It takes the two forms that this project's modules use: `import { a, b } from "./path.js";`, and `export`
before a function, class or constant. Each module keeps a scope of its own.
"""

import posixpath
import re
from pathlib import Path
from typing import Any, TextIO

from webassets.filter import Filter

_IMPORT = re.compile(r'^import \{([^}]*)\} from "([^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function|class|const) (\w+))", re.MULTILINE)


def _resolve(importer: str, target: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(importer), target))


def import_order(folder: Path, entry: str, importers: tuple[str, ...] = ()) -> list[str]:
    """`entry` and all that it imports, each after its own imports."""
    if entry in importers:
        raise ValueError(f"{entry} imports itself by way of {importers[-1]}")
    order = []
    for _, target in _IMPORT.findall((folder / entry).read_text(encoding="utf-8")):
        order += import_order(folder, _resolve(entry, target), (*importers, entry))
    return list(dict.fromkeys([*order, entry]))


class ScopeModules(Filter):  # type: ignore[misc]
    name = "scope_modules"
    max_debug_level = None

    def input(self, source: TextIO, out: TextIO, /, **details: Any) -> None:
        name, code = details["source"], source.read()
        exported = ", ".join(export for _, export in _EXPORT.findall(code))
        code = _IMPORT.sub(lambda match: f'const {{{match[1]}}} = modules["{_resolve(name, match[2])}"];', code)
        code = _EXPORT.sub(r"\1", code)
        if unsupported := re.search(r"^(?:import|export)\b.*", code, re.MULTILINE):
            raise ValueError(f"{name}: cannot bundle `{unsupported[0]}`")
        out.write(f'modules["{name}"] = (() => {{\n{code}\nreturn {{ {exported} }};\n}})();')

    def output(self, source: TextIO, out: TextIO, **_: Any) -> None:
        out.write(f'(() => {{\n"use strict";\nconst modules = {{}};\n{source.read()}\n}})();\n')
