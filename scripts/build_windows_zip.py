"""Builds a zip that runs on 64-bit Windows with nothing installed: unpack it, and double-click.

    python scripts/build_windows_zip.py python-embed-amd64.zip dist/shuying-windows.zip [--sqlite FILE] [--ocr]

The first file is python.org's "Windows embeddable package (64-bit)". It works on any system, in the development venv.
"""

import argparse
import importlib.metadata
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from packaging.requirements import Requirement

from viewer.collection.sqlite_safety import has_wal_reset_bug

ROOT = Path(__file__).resolve().parent.parent
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
WINDOWS_64 = b"PE\0\0d\x86"
# These are published as source alone, and are pure Python.
SOURCE_ONLY = {"pysrt", "iiif-validator"}
OCR_ALSO_NEEDS = {"certifi", "charset-normalizer", "idna", "packaging", "requests", "urllib3"}
# Only ASCII, since cmd reads a script in the computer's own code page. Shuying speaks the Chinese.
LAUNCHER = """@echo off
title Shuying
if not exist "%~dp0python\\python.exe" (
  echo Unpack the whole zip first, then double-click this file in the unpacked folder.
  pause
  exit /b 2
)
"%~dp0python\\python.exe" -X utf8 -m viewer {command}
{ending}
"""
LAUNCHERS = {
    "启动书影.cmd": ("serve --host 0.0.0.0 --open %*", "if errorlevel 1 pause"),
    "开机自动启动.cmd": ("service install %*", "pause"),
    "取消开机自动启动.cmd": ("service remove", "pause"),
    "shuying.cmd": ("%*", ""),
}


def unpack_python(archive: Path, folder: Path) -> str:
    """Returns its version, such as 3.11."""
    try:
        with zipfile.ZipFile(archive) as embedded:
            embedded.extractall(folder)
    except (OSError, zipfile.BadZipFile) as error:
        sys.exit(f"{archive} cannot be unpacked: {error}")
    paths = next(folder.glob("python3*._pth"), None)
    if not paths or int(paths.stem[7:]) < 11 or WINDOWS_64 not in (folder / "python.exe").read_bytes()[:1024]:
        sys.exit(f"{archive} is not the embeddable package of a 64-bit Python of 3.11 or later.")
    paths.write_text(f"{paths.stem}.zip\n.\nLib\\site-packages\nimport site\n")
    return f"3.{paths.stem[7:]}"


def put_sound_sqlite(folder: Path, replacement: Path | None) -> str:
    """Returns the version of the zip's SQLite. `replacement` is a 64-bit sqlite3.dll, or sqlite.org's zip of one."""
    library = folder / "sqlite3.dll"
    if replacement:
        try:
            source = zipfile.Path(replacement, library.name) if zipfile.is_zipfile(replacement) else replacement
            library.write_bytes(source.read_bytes())
        except OSError as error:
            sys.exit(f"{replacement} has no sqlite3.dll: {error}")
    data = library.read_bytes()
    versions = set(re.findall(rb"(?<![\d.])(3\.\d{1,2}\.\d{1,2})\0", data))
    if len(versions) != 1 or WINDOWS_64 not in data[:1024]:
        sys.exit("sqlite3.dll is not a 64-bit SQLite whose version can be told.")
    version = versions.pop().decode()
    if has_wal_reset_bug(tuple(map(int, version.split(".")))):
        sys.exit(
            f"SQLite {version} can corrupt a database whose write meets a checkpoint. Give --sqlite with "
            "sqlite.org's 64-bit DLL of 3.51.3 or later."
        )
    return str(version)


def list_of_licences(python: Path, version: str, sqlite: str) -> str:
    """Names all that the zip carries. Each licence's full text lies with its package."""
    lines = [
        "This zip carries the following. Their licences' texts are in python/ and python/Lib/site-packages/.",
        "",
        f"Python {version}: PSF-2.0, and its own libraries as python/LICENSE.txt lists them",
        f"SQLite {sqlite}: public domain",
        "FFmpeg and its codecs, within av: LGPL-3.0-or-later, and GPL-2.0-or-later for x264 and x265",
    ]
    found = importlib.metadata.distributions(path=[str(python / "Lib/site-packages")])
    for package in sorted(found, key=lambda package: package.name.lower()):
        if package.name != "shuying":
            lines.append(f"{package.name} {package.version}: {licence_of(package)}")
    return "\n".join(lines) + "\n"


def licence_of(package: importlib.metadata.Distribution) -> str:
    def stated(name: str) -> list[str]:
        return [str(value) for value in package.metadata.get_all(name) or []]

    classified = [line.rpartition(" :: ")[2] for line in stated("Classifier") if line.startswith("License ::")]
    first_lines = [text.strip().splitlines()[0][:100] for text in stated("License") if text.strip()]
    files = [f"see {file}" for file in package.files or [] if re.match("(?i)licen[cs]e|copying", file.name)]
    return ", ".join(stated("License-Expression") or classified or first_lines or files[:1]) or "not stated"


def pins_for_windows(requirements: Path, version: str) -> list[Requirement]:
    """pip would judge each line's condition by the computer that it runs on."""
    windows = {"sys_platform": "win32", "os_name": "nt", "platform_system": "Windows"}
    windows |= {"python_version": version, "python_full_version": f"{version}.0"}
    pins = [Requirement(line) for line in requirements.read_text().splitlines() if re.match(r"\w", line)]
    return [pin for pin in pins if not pin.marker or pin.marker.evaluate(windows)]


def pins_for_ocr(version: str) -> list[Requirement]:
    """Gives the extra's own pins, and those of its needs that are pinned among the development tools."""
    shared = [pin for pin in pins_for_windows(ROOT / "requirements-dev.txt", version) if pin.name in OCR_ALSO_NEEDS]
    return [*pins_for_windows(ROOT / "requirements-ocr.txt", version), *shared]


def install(pins: list[Requirement], version: str, target: Path, *more: str) -> None:
    """`more` are folders of pure Python projects."""
    built = [f"{pin.name}{pin.specifier}" for pin in pins if pin.name in SOURCE_ONLY] + list(more)
    fetched = [f"{pin.name}{pin.specifier}" for pin in pins if pin.name not in SOURCE_ONLY]
    with tempfile.TemporaryDirectory() as wheels:
        if built:
            subprocess.run([*PIP, "wheel", "--no-deps", "--wheel-dir", wheels, *built], check=True)
        platform = ["--platform", "win_amd64", "--python-version", version, "--only-binary", ":all:"]
        options = ["--no-deps", "--no-compile", "--upgrade", "--target", str(target), *platform]
        subprocess.run([*PIP, "install", *options, *fetched, *map(str, Path(wheels).iterdir())], check=True)
    shutil.rmtree(target / "bin", ignore_errors=True)


def build(embedded: Path, target: Path, *, sqlite: Path | None = None, with_ocr: bool = False) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        top = Path(scratch, "shuying")
        version = unpack_python(embedded, top / "python")
        sqlite_version = put_sound_sqlite(top / "python", sqlite)
        pins = pins_for_windows(ROOT / "requirements.txt", version)
        pins += pins_for_ocr(version) if with_ocr else []
        install(pins, version, top / "python/Lib/site-packages", str(ROOT))
        for record in top.glob("python/Lib/site-packages/*.dist-info/direct_url.json"):
            record.unlink()  # It names a folder of this computer.
        for name, (command, ending) in LAUNCHERS.items():
            (top / name).write_text(LAUNCHER.format(command=command, ending=ending), "ascii", newline="\r\n")
        guide = (ROOT / "docs/staff-guide.zh.md").read_text("utf-8")
        (top / "使用指南.txt").write_text(re.sub(r"!\[.*\]\(.*\)\n\n?", "", guide), "utf-8-sig", newline="\r\n")
        licences = list_of_licences(top / "python", version, sqlite_version)
        (top / "LICENCES.txt").write_text(licences, "utf-8-sig", newline="\r\n")
        shutil.copytree(ROOT / "kiosk", top / "kiosk")
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(shutil.make_archive(f"{scratch}/out", "zip", scratch, top.name), target)
    print(f"Wrote {target}, {target.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("python", type=Path)
    parser.add_argument("target", type=Path)
    parser.add_argument("--sqlite", type=Path, help="a newer sqlite3.dll, or sqlite.org's zip of it")
    parser.add_argument("--ocr", action="store_true", help="include recognition")
    given = parser.parse_args()
    build(given.python, given.target, sqlite=given.sqlite, with_ocr=given.ocr)
