"""Every file on a disk is used, known litter, or named."""

import os
import shutil

import pytest

from tests.support import GAZETTEER, shuying
from viewer.deliveries.disk import find_deliveries

STRAYS = [
    "01169998.rar",
    "合同.pdf",
    "照片.zip",
    "01169000/说明.docx",
    f"01169000/PDF/{GAZETTEER}/笔记.doc",
    "别的/工资.xlsx",
    "别的/old.db",
    "20169000OPEN/video/目录.txt",
]


def test_a_whole_disk_leaves_exactly_its_strays(disk, clean_courses, clean_resources, tmp_path):
    for other in (clean_courses, clean_resources):
        shutil.copytree(other, disk, dirs_exist_ok=True)
    assert find_deliveries([disk], tmp_path / "scratch").findings == []
    for name in [*STRAYS, "Thumbs.db", "01169000/.DS_Store"]:
        (disk / name).parent.mkdir(exist_ok=True)
        (disk / name).write_bytes(b"stray")
    found = find_deliveries([disk], tmp_path / "scratch")
    assert sorted(name for finding in found.findings for name in finding.cases) == sorted(STRAYS)
    assert len(found.findings) == 4
    heeded = [finding.cases for finding in found.findings if "read only for" in str(finding.message)]
    assert sorted(*heeded) == sorted([STRAYS[1], STRAYS[3], STRAYS[4], STRAYS[7]])


def test_the_summary_names_them_in_groups_and_says_what_to_do(disk, tmp_path):
    (disk / "照片").mkdir()
    for name in ["01169998.rar", "样张.jp2", *(f"照片/IMG_{number}.jpg" for number in range(300))]:
        (disk / name).touch()
    done = shuying(tmp_path / "home", "--lang", "en", "load", disk)
    assert "Passed over 1 file: 01169998.rar. RAR archives are not opened." in done.stdout
    assert (done.returncode, "Passed over 301 files: 样张.jp2, 照片/* ×300." in done.stdout) == (0, True)
    assert "IMG_299.jpg" in (tmp_path / "home" / "shuying.log").read_text("utf-8")


def test_a_disk_with_nothing_else_names_them_too(tmp_path):
    (tmp_path / "disk").mkdir()
    (tmp_path / "disk" / "01169998.tar").touch()
    done = shuying(tmp_path / "home", "--lang", "en", "load", tmp_path / "disk")
    assert (done.returncode, "01169998.tar. Only whole zips and 7z" in done.stderr) == (2, True)


@pytest.mark.skipif(os.name == "nt", reason="needs links")
def test_a_link_to_nothing_is_named(disk, tmp_path):
    (disk / "gone.pdf").symlink_to(disk / "absent")
    assert [found.file.name for found in find_deliveries([disk], tmp_path / "scratch").findings] == ["gone.pdf"]
