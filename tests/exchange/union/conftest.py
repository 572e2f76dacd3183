"""A library that sends to the stand-in centre."""

import dataclasses

import pytest

from tests.desk import open_desk
from tests.exchange.centre import running_centre
from tests.exchange.common import SITE
from viewer.collection.loading import load
from viewer.exchange.union import sending


@pytest.fixture
def centre():
    with running_centre() as running:
        yield running


@pytest.fixture
def desk(tmp_path, centre, clean_disk):
    with open_desk(tmp_path / "home", public_url=SITE, union_base="HBT01", **centre.settings) as opened:
        load(opened.library, [clean_disk])
        yield opened


@pytest.fixture
def send(desk, centre):
    """Returns the requests that the centre got. `said` has the failures."""

    def run(*ids, **settings):
        desk.library.settings = dataclasses.replace(desk.library.settings, **settings)
        centre.requests.clear()
        run.said = [
            str(done.message) for done in sending.send_changes(desk.library, "test", ids) if done.status == "failed"
        ]
        return centre.requests

    return run
