"""Runs Shuying from a clone, with nothing but Python installed.

python3 scripts/run.py demo     serve a generated sample
python3 scripts/run.py test     run the tests, or with --quick those that need no browser; the rest goes to pytest
python3 scripts/run.py ...      any other `shuying` command
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def install(requirements: str) -> None:
    """Does nothing while the pins are those last installed."""
    pins = b"".join(file.read_bytes() for file in (ROOT / "pyproject.toml", *sorted(ROOT.glob("requirements*.txt"))))
    digest = hashlib.sha256(pins + bytes(ROOT)).hexdigest()
    done = VENV / f"{requirements}.installed"
    if done.exists() and done.read_text() == digest:
        return
    print(f"Installing {requirements} into {VENV} ...", file=sys.stderr, flush=True)
    if not (VENV / "pyvenv.cfg").exists() or subprocess.run([PYTHON, "-c", "import pip"]).returncode:
        subprocess.run([sys.executable, "-m", "venv", "--clear", str(VENV)], check=True)
    # The pins are complete, so pip has nothing to resolve.
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    subprocess.run([*pip, "--requirement", requirements, "--editable", "."], cwd=ROOT, stdout=sys.stderr, check=True)
    done.write_text(digest)


def install_browser() -> None:
    if subprocess.run([PYTHON, "-m", "tests.browser.chromium"], cwd=ROOT).returncode == 0:
        return
    if shutil.which("apt-get") and hasattr(os, "geteuid") and os.geteuid() == 0:
        subprocess.run(["apt-get", "update", "-qq"], check=True)
        subprocess.run(["apt-get", "install", "-y", "-qq", "chromium", "fonts-noto-cjk"], check=True)
    else:
        subprocess.run([PYTHON, "-m", "playwright", "install", "chromium"], check=True)


def run(command: list[str]) -> int:
    if os.name != "nt":
        os.execv(command[0], command)  # So that a signal to this process reaches the server.
    try:
        return subprocess.run(command).returncode
    except KeyboardInterrupt:
        return 130


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Shuying needs Python 3.11 or later.")
    testing = arguments[:1] == ["test"]
    try:
        install("requirements-dev.txt" if testing else "requirements.txt")
        if testing and "--quick" not in arguments:
            install_browser()
    except subprocess.CalledProcessError as error:
        sys.exit(f"Setting up failed at `{' '.join(error.cmd)}`. The cause is printed above.")
    if testing:
        os.chdir(ROOT)
        is_chosen = any(argument.startswith(("tests", "-k")) for argument in arguments[1:])
        return run([PYTHON, "-m", "pytest", *([] if is_chosen else ["-m", "not slow"]), *arguments[1:]])
    return run([PYTHON, "-m", "viewer", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
