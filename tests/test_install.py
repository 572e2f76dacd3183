import os
import re
import subprocess
import sys
import urllib.request
import zipfile

import pytest

from tests.support import GAZETTEER, serving
from tests.wording import ROOT

pytestmark = pytest.mark.slow


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a test move the demo's folder")
def test_the_demo_runs_from_a_wheel_and_writes_nothing_beside_its_code(tmp_path, monkeypatch):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    installed = tmp_path / "installed"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
    before = set(installed.rglob("*"))
    for name, value in {
        "PYTHONPATH": installed,
        "PYTHONDONTWRITEBYTECODE": 1,
        "XDG_CACHE_HOME": tmp_path / "cache",
    }.items():
        monkeypatch.setenv(name, str(value))
    monkeypatch.chdir(tmp_path)
    where = subprocess.check_output([sys.executable, "-c", "import viewer; print(viewer.__file__)"], text=True)
    assert where.startswith(os.fspath(installed))
    with serving(tmp_path / "real-home", "demo", "--port", 0) as demo:
        with urllib.request.urlopen(f"{demo.address}/books/{GAZETTEER}/read/T00001_00") as reply:
            assert "清溪镇在县城西南" in reply.read().decode()
        for path in ("/", "/books", "/kiosk/?shelves=1"):
            with urllib.request.urlopen(demo.address + path) as reply:
                first = re.search(r'href="(?:/kiosk)?/books/(\d+_\d+)', reply.read().decode())[1]
            with urllib.request.urlopen(f"{demo.address}/books/{first}/read") as reply:
                assert reply.status == 200
        assert "未导入 0" in demo.said
    assert set(installed.rglob("*")) == before
    assert not (tmp_path / "real-home").exists()
