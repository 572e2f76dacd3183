import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from tests.services import free_port
from tests.support import serving
from viewer.cli import shuying, systemd, windows_task


@pytest.mark.skipif(sys.platform != "linux", reason="systemd is Linux's")
def test_a_unit_is_written_started_and_removed(tmp_path, monkeypatch):
    for tool in ("systemctl", "loginctl"):
        (tmp_path / tool).write_text(f'#!/bin/sh\necho "$@" >> {tmp_path}/calls\n')
        (tmp_path / tool).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    monkeypatch.setenv("SHUYING_HOME", str(tmp_path / '书 "100%"'))
    monkeypatch.setattr(systemd, "_SYSTEM_UNITS", tmp_path / "systemd/user")
    unit = tmp_path / "systemd/user/shuying.service"

    refused = CliRunner().invoke(shuying, ["service", "install"], env={"SHUYING_LIBRARY_NETWORKS": "10.*"})
    assert (refused.exit_code, "SHUYING_LIBRARY_NETWORKS" in refused.output, unit.exists()) == (2, True, False)
    monkeypatch.setattr(sys.modules["viewer.cli.service"], "_START_SECONDS", 0)
    silent = CliRunner().invoke(shuying, ["service", "install", "--port", str(free_port())])
    assert (silent.exit_code, "没有响应" in silent.output) == (2, True)
    with serving(tmp_path / "home") as server:
        assert CliRunner().invoke(shuying, ["service", "install", "--port", str(server.port)]).exit_code == 0
    assert f'书 \\x22100%%\\x22" "serve" "--host" "0.0.0.0" "--port" "{server.port}"' in unit.read_text()
    assert (tmp_path / "calls").read_text().endswith("restart shuying.service\n")
    if shutil.which("systemd-analyze"):
        subprocess.run(["systemd-analyze", "verify", unit], check=True)
    assert (CliRunner().invoke(shuying, ["service", "remove"]).exit_code, unit.exists()) == (0, False)
    assert "disable --now shuying.service" in (tmp_path / "calls").read_text()


def test_a_windows_task_runs_at_boot_for_ever_as_the_librarian():
    task = ElementTree.fromstring(windows_task.task_definition(Path("书 & 影.exe"), ["--home", "C:\\a b"], "PC\\馆员"))
    found = [task.findtext(f".//{{*}}{name}") for name in ("Command", "Arguments", "UserId", "ExecutionTimeLimit")]
    assert found == ["书 & 影.exe", '--home "C:\\a b"', "PC\\馆员", "PT0S"]
    assert task.find(".//{*}BootTrigger") is not None
