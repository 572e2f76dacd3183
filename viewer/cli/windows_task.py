"""A task in Windows' scheduler, which starts at boot and needs no password."""

import ctypes
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, ClassVar
from xml.sax.saxutils import escape

from viewer.cli.system_commands import run_tool
from viewer.messages import Message, Problem

__all__: list[str] = []

_NAME = "Shuying"
_LOCAL_SERVICE = "S-1-5-19"
_PROGRAM = Path(__file__).resolve().parents[2]
_FIREWALL = ("netsh", "advfirewall", "firewall")
# The scheduler's defaults would end it after three days, and on a battery. The repetition brings back one that died.
# It hangs on a time long past, since a repetition begins only once its trigger has fired, and /Run fires none.
_TASK = """<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <Triggers>
    <BootTrigger><Enabled>true</Enabled></BootTrigger>
    <TimeTrigger>
      <Repetition><Interval>PT5M</Interval></Repetition>
      <StartBoundary>2020-01-01T00:00:00</StartBoundary><Enabled>true</Enabled>
    </TimeTrigger>
  </Triggers>
  <Principals>
    <Principal id="Author">
      <UserId>{account}</UserId>{logon}<RunLevel>LeastPrivilege</RunLevel>
    </Principal>
  </Principals>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
    <Priority>5</Priority>
  </Settings>
  <Actions Context="Author">
    <Exec><Command>{python}</Command><Arguments>{arguments}</Arguments></Exec>
  </Actions>
</Task>
"""
_windows: Any = getattr(ctypes, "windll", None)


class _ShellExecuteInfo(ctypes.Structure):
    _fields_: ClassVar = [
        ("size", ctypes.c_uint32), ("mask", ctypes.c_uint32), ("window", ctypes.c_void_p), ("verb", ctypes.c_wchar_p),
        ("file", ctypes.c_wchar_p), ("parameters", ctypes.c_wchar_p), ("folder", ctypes.c_wchar_p),
        ("show", ctypes.c_int), ("instance", ctypes.c_void_p), ("ids", ctypes.c_void_p), ("kind", ctypes.c_wchar_p),
        ("key", ctypes.c_void_p), ("hot_key", ctypes.c_uint32), ("icon", ctypes.c_void_p), ("process", ctypes.c_void_p),
    ]  # fmt: skip


def is_elevated() -> bool:
    return bool(_windows.shell32.IsUserAnAdmin())


def own_account() -> str:
    return f"{os.environ.get('USERDOMAIN', '.')}\\{os.environ.get('USERNAME', '')}"


def run_elevated(arguments: list[str]) -> None:
    """Runs a `shuying` command as an administrator, which Windows asks the person to allow, and waits for it."""
    keep_process, for_ever, status = 0x40, -1, ctypes.c_uint32(1)
    parameters = subprocess.list2cmdline(["-m", "viewer", *arguments])
    call = _ShellExecuteInfo(ctypes.sizeof(_ShellExecuteInfo), keep_process, None, "runas", sys.executable, parameters)
    if not _windows.shell32.ShellExecuteExW(ctypes.byref(call)):
        raise Problem(Message("Windows must allow this. Try again, and answer Yes when it asks."))
    _windows.kernel32.WaitForSingleObject(ctypes.c_void_p(call.process), for_ever)
    _windows.kernel32.GetExitCodeProcess(ctypes.c_void_p(call.process), ctypes.byref(status))
    if status.value:
        raise Problem(Message("Windows refused. To see why, right-click this file and run it as an administrator."))


def task_definition(python: Path, arguments: list[str], account: str) -> bytes:
    values = {"account": account, "python": str(python), "arguments": subprocess.list2cmdline(arguments)}
    logon = "" if account == _LOCAL_SERVICE else "<LogonType>S4U</LogonType>"
    return _TASK.format(logon=logon, **{name: escape(value) for name, value in values.items()}).encode("utf-16")


def install(python: Path, arguments: list[str], home: Path, port: int, account: str | None) -> None:
    """Registers the task and starts it. `account` is the librarian's, who may have had an administrator consent."""
    run_tool("schtasks", "/End", "/TN", _NAME, must_succeed=False)
    runs_as = own_account()
    if account and account.lower() != runs_as.lower():
        # A task for another's account needs its password, and a standard account may not run one unattended.
        runs_as = _LOCAL_SERVICE
        for folder, rights in {Path(sys.prefix): "RX", Path(sys.base_prefix): "RX", _PROGRAM: "RX", home: "M"}.items():
            run_tool("icacls", str(folder), "/grant", f"*{_LOCAL_SERVICE}:(OI)(CI){rights}", "/Q", timeout=3600)
    with tempfile.TemporaryDirectory() as scratch:
        (file := Path(scratch, "task.xml")).write_bytes(task_definition(python, arguments, runs_as))
        run_tool("schtasks", "/Create", "/TN", _NAME, "/XML", str(file), "/F")
    _open_firewall(python, port)
    run_tool("schtasks", "/Run", "/TN", _NAME)


def _open_firewall(python: Path, port: int) -> None:
    """With no window, the task is never asked. A question that was once cancelled left rules that beat any other."""
    # In a virtual environment, the program that listens is the Python behind it.
    for program in dict.fromkeys([str(python), getattr(sys, "_base_executable", str(python))]):
        run_tool(*_FIREWALL, "delete", "rule", "name=all", "dir=in", f"program={program}", must_succeed=False)
    run_tool(*_FIREWALL, "delete", "rule", f"name={_NAME}", must_succeed=False)
    rule = [f"name={_NAME}", "dir=in", "action=allow", "protocol=TCP", f"localport={port}"]
    run_tool(*_FIREWALL, "add", "rule", *rule, must_succeed=False)


def remove() -> None:
    if run_tool("schtasks", "/Query", "/TN", _NAME, must_succeed=False):
        run_tool("schtasks", "/End", "/TN", _NAME, must_succeed=False)
        run_tool("schtasks", "/Delete", "/TN", _NAME, "/F")
    run_tool(*_FIREWALL, "delete", "rule", f"name={_NAME}", must_succeed=False)


def missing_runtime() -> Message | None:
    """PyMuPDF needs this library, and its wheel does not carry it."""
    if sys.platform == "win32":
        try:
            ctypes.WinDLL("msvcp140.dll")
        except OSError:
            return Message(
                "This computer lacks Microsoft Visual C++ Redistributable (x64), which Shuying needs. Install it from "
                "https://aka.ms/vs/17/release/vc_redist.x64.exe and start again."
            )
    return None
