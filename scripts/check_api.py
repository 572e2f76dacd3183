"""Fails if a public Python name of a released commit is gone or takes other arguments, or if its version is reused.

python scripts/check_api.py COMMIT...
"""

import importlib
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import griffe

from viewer.moved_modules import MOVED

ROOT = Path(__file__).resolve().parent.parent


def write_current(folder: Path) -> None:
    """Copies the source, with a file for each moved module, since griffe reads files and not the table of them."""
    shutil.copytree(ROOT / "viewer", folder / "viewer", ignore=shutil.ignore_patterns("__pycache__"))
    for old, moved in MOVED.items():
        parts = list(map(importlib.import_module, moved.modules))
        names = [name for name in vars(importlib.import_module(f"viewer.{old}")) if not name.startswith("_")]
        lines = [f"__all__ = {names}"]
        for name in names:
            new = moved.renamed.get(name, name)
            lines.append(f"from {next(part for part in parts if hasattr(part, new)).__name__} import {new} as {name}")
        folder.joinpath("viewer", *old.split(".")).with_suffix(".py").write_text("\n".join(lines), "utf-8")


def breaks_a_promise(breakage: griffe.Breakage, released: griffe.Object | griffe.Alias) -> bool:
    def is_private(module_path: str) -> bool:
        """griffe takes an empty `__all__` for none at all."""
        try:
            return bool(released[module_path.removeprefix("viewer.")].exports == [])
        except KeyError:
            return False

    if breakage.kind is griffe.BreakageKind.CLASS_REMOVED_BASE:
        lost = {base.canonical_path for base in breakage.old_value} - {
            base.canonical_path for base in breakage.new_value
        }
        return not all(is_private(path.rpartition(".")[0]) for path in lost)
    # griffe compares values by their source text, so a table that gains a row would count as a break.
    return breakage.kind is not griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE and not is_private(breakage.obj.module.path)


def broken_promises(commit: str) -> list[str]:
    with tempfile.TemporaryDirectory(prefix="shuying-") as folder:
        archive, then, now = (Path(folder, name) for name in ("release.zip", "released", "current"))
        subprocess.run(["git", "archive", "--output", str(archive), commit, "viewer"], cwd=ROOT, check=True)
        with zipfile.ZipFile(archive) as packed:
            packed.extractall(then)
        write_current(now)
        released, current = (griffe.load("viewer", search_paths=[top], try_relative_path=False) for top in (then, now))
        broken = [
            f"{breakage.obj.path}: {breakage.kind.value}"
            for breakage in griffe.find_breaking_changes(released, current)
            if breaks_a_promise(breakage, released)
        ]
        if released["__version__"].value == current["__version__"].value:
            broken.append("viewer.__version__: a later release needs its own number")
        return broken


def main(commits: list[str]) -> int:
    broken = [f"{commit}: {line}" for commit in commits for line in broken_promises(commit)]
    print("\n".join(broken) or f"The Python API of {', '.join(commits)} is kept.")
    return 1 if broken or not commits else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
