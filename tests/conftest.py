import contextlib
import ipaddress
import os
import shutil
import socket

import hypothesis
import pytest

from tests.immersive import edit_list
from tests.support import RESTRICTED, RESTRICTED_RESOURCE, SMALL_BOOKS, SMALL_COURSES, open_library, write_cutting
from viewer.collection.loading import load
from viewer.sample import write_books, write_courses, write_immersive
from viewer.web import create_app

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
hypothesis.settings.load_profile("seeded")

pytest_plugins = ["tests.marking", "tests.shortcuts"]


@pytest.fixture(autouse=True, scope="session")
def isolated():
    """No setting of the person who runs the tests applies, and nothing connects past loopback."""
    connect = socket.socket.connect

    def loopback_only(self, address):
        if self.family in (socket.AF_INET, socket.AF_INET6) and not ipaddress.ip_address(address[0]).is_loopback:
            raise AssertionError(f"a test tried to reach {address}")
        return connect(self, address)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket.socket, "connect", loopback_only)
        for name in [name for name in os.environ if name.startswith("SHUYING_") and "_TEST_" not in name]:
            patch.delenv(name)
        yield


@pytest.fixture(scope="session")
def clean_disk(tmp_path_factory):
    """Shared by every test, so never changed. `disk` is a copy to spoil."""
    folder = tmp_path_factory.mktemp("clean")
    write_books(folder, SMALL_BOOKS, database=".db")
    return folder


@pytest.fixture
def disk(clean_disk, tmp_path):
    return shutil.copytree(clean_disk, tmp_path / "disk")


@pytest.fixture
def root(disk):
    return disk / "01169000"


@pytest.fixture(scope="session")
def clean_courses(tmp_path_factory):
    folder = tmp_path_factory.mktemp("courses")
    write_courses(folder, SMALL_COURSES)
    return folder


@pytest.fixture
def tree(clean_courses, tmp_path):
    """The root of a copy of the course delivery."""
    return shutil.copytree(clean_courses, tmp_path / "courses") / "20169000OPEN"


@pytest.fixture(scope="session")
def clean_resources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("resources")
    write_immersive(folder, 512)
    return folder


@pytest.fixture
def resources(clean_resources, tmp_path):
    """The folder of a copy of the immersive resources."""
    return shutil.copytree(clean_resources, tmp_path / "resources") / "三维动态资源"


@pytest.fixture
def library(tmp_path):
    with open_library(tmp_path / "home") as opened:
        yield opened


@pytest.fixture
def site(library):
    """A client of `library`, from outside it."""
    app = create_app(library.settings)
    with contextlib.closing(app.extensions["library"]):
        yield app.test_client()


@pytest.fixture(scope="session")
def stocked_library(clean_disk, clean_courses, clean_resources, tmp_path_factory):
    lists = shutil.copytree(clean_resources, tmp_path_factory.mktemp("lists"), dirs_exist_ok=True)
    files = "素材/望溪亭.jpg；素材/暮色.mp4；素材/亭顶.obj"
    edit_list(
        lists / "三维动态资源",
        row=4,
        标识符=RESTRICTED_RESOURCE,
        题名="馆内体验",
        访问权限="体验区现场体验",
        文件=files,
    )
    books = shutil.copytree(clean_disk, tmp_path_factory.mktemp("books"), dirs_exist_ok=True)
    write_cutting(books / "01169000" / "〓" / RESTRICTED / "T00001_00.tif")
    with open_library(tmp_path_factory.mktemp("stocked"), library_networks="10.1.0.0/16") as opened:
        assert load(opened, [books, clean_courses, lists]).succeeded
        yield opened


@pytest.fixture(scope="session")
def stocked_app(stocked_library):
    app = create_app(stocked_library.settings)
    with contextlib.closing(app.extensions["library"]):
        yield app


@pytest.fixture
def stocked(stocked_app):
    """A client of a library that holds the clean disks. Tests only read it."""
    return stocked_app.test_client()
