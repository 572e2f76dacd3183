import json
import os
import subprocess
import sys

import pytest

from tests.wording import ROOT

pytestmark = pytest.mark.slow


@pytest.mark.skipif(os.name == "nt", reason="needs fork, and a limit on file size")
def test_a_kill_or_a_full_disk_leaves_only_whole_items_and_a_search_that_agrees():
    # In a process of its own, because forking one with pytest's threads is not safe.
    done = subprocess.run([sys.executable, "-m", "tests.crashes.trials", "0", "21"], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    endings, works = (json.loads(done.stdout)[name] for name in ("endings", "steps"))
    assert len(works) == 7
    assert all({f"{work}, kill: killed", f"{work}, kill soon: killed"} & endings.keys() for work in works)
    assert all(f"{work}, full disk: refused" in endings for work in ("load", "backup", "restore"))
