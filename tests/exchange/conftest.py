import pytest

from tests.desk import open_desk
from tests.exchange.common import OWN, SITE


@pytest.fixture
def desk(tmp_path):
    with open_desk(
        tmp_path / "home", public_url=SITE, cdoi_prefix=OWN, cdoi_parent="https://parent.example.org/cdoi"
    ) as opened:
        yield opened
