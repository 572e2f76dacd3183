"""Marks each test by what it needs, and gives pytest the option --quick.

A test needs other processes if it, one of its fixtures, or a helper that those call, names something that starts one.
"""

import functools
import inspect
import types

import pytest

# Loading and checking decode their files in other processes, and so do pictures, workbooks and jobs.
_STARTS_PROCESSES = frozenset({
    "subprocess", "multiprocessing", "load", "add", "check", "find_deliveries", "run_isolated", "decode_each", "Worker",
    "Pictures", "back_up", "restore",
})  # fmt: skip


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Run only the tests that need no browser or second process.")


def _names_in(code):
    inner = (constant for constant in code.co_consts if isinstance(constant, types.CodeType))
    return set(code.co_names).union(*map(_names_in, inner))


def _functions_of(value):
    members = vars(value).values() if isinstance(value, type) else [value]
    return [each for each in map(inspect.unwrap, members) if isinstance(each, types.FunctionType)]


@functools.cache
def _starts_processes(function):
    waiting, seen = [inspect.unwrap(function)], set()
    while waiting:
        if (function := waiting.pop()) in seen:
            continue
        seen.add(function)
        names = _names_in(function.__code__) & function.__globals__.keys()
        if names & _STARTS_PROCESSES:
            return True
        named = (function.__globals__[name] for name in names)
        helpers = (value for value in named if str(getattr(value, "__module__", "")).startswith("tests."))
        waiting += [each for helper in helpers for each in _functions_of(helper)]
    return False


def _marker_of(item):
    if {"browser", "visit"} & set(item.fixturenames):
        return pytest.mark.browser
    fixtures = [definitions[-1].func for definitions in item._fixtureinfo.name2fixturedefs.values()]
    own = (each for each in (item.function, *fixtures) if each.__module__.startswith("tests."))
    return pytest.mark.processes if any(map(_starts_processes, own)) else None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if marker := _marker_of(item):
            item.add_marker(marker)
    if config.getoption("--quick"):
        slow = {item for item in items if any(map(item.get_closest_marker, ("browser", "processes")))}
        config.hook.pytest_deselected(items=list(slow))
        items[:] = [item for item in items if item not in slow]


def pytest_ignore_collect(collection_path, config):
    return True if collection_path.name == "browser" and config.getoption("--quick") else None
