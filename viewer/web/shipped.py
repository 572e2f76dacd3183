from pathlib import Path


def shipped_folder(name: str) -> Path:
    """`templates` or `static`: at the top of a clone, and inside the package once installed from a wheel."""
    package = Path(__file__).parent.parent
    return package / name if (package / name).is_dir() else package.parent / name
