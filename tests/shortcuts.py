"""Fixtures that spare each test the set-up which is the same for all. Commands and servers run without them."""

import contextlib
import functools
import os
import types
from concurrent.futures import ProcessPoolExecutor

import flask
import jinja2
import pytest
from werkzeug.routing import Rule

from tests import support
from viewer.collection import accounts, migrations
from viewer.collection.library import DATABASE_FILE, connect
from viewer.media import pictures
from viewer.settings import Settings
from viewer.web import assets


@pytest.fixture(autouse=True, scope="session")
def migrated_database(tmp_path_factory):
    """Migrates once. `open_library` copies the result into each new home."""
    home = tmp_path_factory.mktemp("migrated")
    engine = connect(Settings(home))
    migrations.bring_up_to_date(engine, home)
    engine.dispose()
    support.MIGRATED_DATABASES.append(home / DATABASE_FILE)


@pytest.fixture(autouse=True, scope="session")
def quick_apps(tmp_path_factory):
    """Hundreds of tests make an app and sign in. Compiling, bundling and hashing one password were most of that."""
    templates = jinja2.FileSystemBytecodeCache(tmp_path_factory.mktemp("templates"))
    compile_builder = Rule._compile_builder

    def compile_at_first_use(rule, append_unknown):
        compiled = functools.cache(lambda: compile_builder(rule, append_unknown))
        return lambda *arguments, **values: compiled()(*arguments, **values)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flask.Flask, "jinja_options", {"bytecode_cache": templates})
        patch.setattr(Rule, "_compile_builder", compile_at_first_use)
        patch.setattr(assets, "build", functools.cache(assets.build))
        patch.setattr(accounts, "_hash", functools.cache(accounts._hash))
        yield


@pytest.fixture(autouse=True, scope="session")
def shared_renderers():
    """Lets the libraries of one test process share their drawing processes, which are slow to start."""
    pools = {}

    def shared_pool(*arguments):
        pool = pools.get(os.getpid())
        if not pool or pool._broken:
            pool = pools[os.getpid()] = ProcessPoolExecutor(*arguments)
        return types.SimpleNamespace(submit=pool.submit, shutdown=lambda *_, **__: None)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pictures, "ProcessPoolExecutor", shared_pool)
        yield
    with contextlib.suppress(KeyError):
        pools[os.getpid()].shutdown()


@pytest.fixture(autouse=True, scope="session")
def no_waiting_for_the_disk():
    """No test cuts the power, and what a killed process wrote is kept without flushing."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "fsync", os.fstat)
        yield
