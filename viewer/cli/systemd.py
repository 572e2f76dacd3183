"""A systemd unit: the system's for root, and otherwise the user's own."""

import os
import re
import shutil
import sys
from pathlib import Path

from viewer import file_moves
from viewer.cli.system_commands import run_tool
from viewer.deliveries.findings import cause_of
from viewer.messages import Message, Problem

__all__: list[str] = []

_NAME = "shuying.service"
_SYSTEM_UNITS = Path("/etc/systemd/system")


def _is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def _unit_file() -> Path:
    if not shutil.which("systemctl"):
        raise Problem(Message("This computer has no systemd. Start `shuying serve` from its own service manager."))
    own = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config") / "systemd" / "user"
    return (_SYSTEM_UNITS if _is_root() else own) / _NAME


def _systemctl(*arguments: str) -> None:
    run_tool("systemctl", *([] if _is_root() else ["--user"]), *arguments)


def _quoted(word: str) -> str:
    escaped = re.sub(r'[\\"\x00-\x1f]', lambda found: f"\\x{ord(found[0]):02x}", word)
    return '"' + escaped.replace("%", "%%").replace("$", "$$") + '"'


def install(python: Path, arguments: list[str], home: Path, _port: int, _account: str | None) -> None:
    """The server runs as the home's owner."""
    lines = [
        "[Unit]",
        "Description=Shuying",
        "After=network.target postgresql.service",
        *([f"RequiresMountsFor={_quoted(str(home))}"] if _is_root() else []),
        "\n[Service]",
        f"ExecStart={' '.join(map(_quoted, [str(python), *arguments]))}",
        *([f"User={home.stat().st_uid}"] if _is_root() else []),
        "Restart=always",
        "RestartSec=5",
        "KillMode=mixed",
        "\n[Install]",
        f"WantedBy={'multi-user' if _is_root() else 'default'}.target\n",
    ]
    file = _unit_file()
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text("\n".join(lines), "utf-8")
    except OSError as error:
        raise Problem(Message("{file} cannot be written: {cause}.", file=str(file), cause=cause_of(error))) from None
    _systemctl("daemon-reload")
    _systemctl("enable", _NAME)
    if not _is_root():
        run_tool("loginctl", "enable-linger")  # Or a user's units would wait for the user to sign in.
    _systemctl("restart", _NAME)


def remove() -> None:
    if (file := _unit_file()).exists():
        _systemctl("disable", "--now", _NAME)
        file_moves.delete(file)
        _systemctl("daemon-reload")
