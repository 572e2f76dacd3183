"""Fixtures that spare each test the set-up which is the same for all. Commands and servers run without them."""

import contextlib
import functools
import gc
import hashlib
import os
import pickle
import types
from concurrent.futures import ProcessPoolExecutor

import flask
import jinja2
import pytest
from werkzeug.routing import Rule

from tests import support
from viewer.collection import accounts, migrations
from viewer.collection.library import connect
from viewer.collection.loading import course_files
from viewer.media import batches, direction, pictures
from viewer.settings import read_settings
from viewer.web import assets


def pytest_collection_finish():
    """Every full collection of garbage would walk the tests and all that they import."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True, scope="session")
def migrated_database(tmp_path_factory):
    """Migrates once. `open_library` copies the result into each new home."""
    home = tmp_path_factory.mktemp("migrated")
    engine = connect(read_settings(support.variables(home)))
    migrations.bring_up_to_date(engine, home)
    engine.dispose()
    support.MIGRATED_HOMES.append(home)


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


@pytest.fixture(autouse=True, scope="session")
def one_answer_for_one_input():
    """Hundreds of tests load the same pages and Word files. Each different one is still really read, once."""
    lean_of, leans = direction.vertical_lean, {}

    def remembered_lean(page):
        key = page.size, page.mode, hashlib.sha256(page.tobytes()).digest()
        return leans[key] if key in leans else leans.setdefault(key, lean_of(page))

    run_isolated, answers = batches.run_isolated, {}

    def remembered_answers(answer_each, calls, **options):
        keys = [hashlib.sha256(pickle.dumps(call)).digest() for call in calls]
        if new := {key: call for key, call in zip(keys, calls, strict=True) if key not in answers}:
            decoded = run_isolated(answer_each, list(new.values()), **options)
            answers.update(zip(new, map(pickle.dumps, decoded), strict=True))
        return [pickle.loads(answers[key]) for key in keys]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batches, "run_isolated", remembered_answers)
        patch.setattr(direction, "vertical_lean", remembered_lean)
        patch.setattr(course_files, "read_word", functools.lru_cache(maxsize=64)(course_files.read_word))
        yield
