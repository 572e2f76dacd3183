import stat
import zipfile

import pytest

from viewer.deliveries import archives
from viewer.messages import Problem


def zip_of(tmp_path, entries):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in entries:
            archive.writestr(name, data)
    return tmp_path / "a.zip"


def test_windows_names_in_gbk_with_backslashes(tmp_path):
    name = "地方文献\\第一批.txt".encode("gbk")
    file = zip_of(tmp_path, [("x" * len(name), b"text"), ("__MACOSX/litter", b"")])
    file.write_bytes(file.read_bytes().replace(b"x" * len(name), name))
    archives.unpack(file, tmp_path / "out")
    assert [path for path in (tmp_path / "out").rglob("*") if path.is_file()] == [tmp_path / "out/地方文献/第一批.txt"]


def link():
    entry = zipfile.ZipInfo("link")
    entry.external_attr = (stat.S_IFLNK | 0o777) << 16
    return entry


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("../escaped", "leads out"),
        ("/escaped", "leads out"),
        ("a\\..\\..\\escaped", "leads out"),
        ("C:/escaped", "leads out"),
        (link(), "is a link"),
        ("a/" * 50 + "b", "folders deep"),
    ],
)
def test_a_dangerous_entry_refuses_the_whole_archive(tmp_path, name, words):
    with pytest.raises(Problem, match=f"a.zip was not unpacked: .*{words}"):
        archives.unpack(zip_of(tmp_path, [("fine", b""), (name, b"x")]), tmp_path / "out")
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["a.zip"]


def test_an_archive_that_swells_is_refused(tmp_path):
    with pytest.raises(Problem, match="swell"):
        archives.unpack(zip_of(tmp_path, [(f"{n}", bytes(30 * 1024**2)) for n in range(9)]), tmp_path / "out")


def test_a_cut_off_archive_is_named(tmp_path):
    file = zip_of(tmp_path, [("a", b"text")])
    file.write_bytes(file.read_bytes()[:40])
    with pytest.raises(Problem, match=r"a\.zip .*cut short"):
        archives.unpack(file, tmp_path / "out")
