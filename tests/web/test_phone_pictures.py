import io

import pytest
from PIL import Image

from tests.own import added, items
from viewer.sample.artwork import landscape
from viewer.web import create_app


@pytest.fixture
def book(library, tmp_path):
    (tmp_path / "图").mkdir()
    for number in (1, 2):
        landscape((2000, 3000), number).save(tmp_path / "图" / f"{number}.jpg", quality=90)
    added(library, tmp_path / "图")
    app = create_app(library.settings)
    yield app.test_client(), items(library)[0].id
    app.extensions["library"].close()


def test_a_phones_picture_is_smaller_and_the_same_from_the_cache(book):
    client, key = book
    screen = client.get(f"/api/books/{key}").json["pages"][0]["image"]
    drawn, cached = (client.get(screen.replace("screen.jpg", "phone.webp")) for _ in range(2))
    assert (drawn.mimetype, cached.mimetype, drawn.data) == ("image/webp", "image/webp", cached.data)
    assert Image.open(io.BytesIO(drawn.data)).format == "WEBP"
    assert len(drawn.data) < len(client.get(screen).data) / 2
