import pytest

from tests.support import INSIDE, RESTRICTED


def content_addresses(client):
    page = client.get(f"/api/books/{RESTRICTED}", environ_base=INSIDE).json["pages"][5]
    return [
        page["image"],
        page["thumbnail"],
        page["full"],
        f"/books/{RESTRICTED}/read/{page['name']}",
        f"/api/books/{RESTRICTED}/pages/{page['name']}",
    ]


@pytest.mark.parametrize("headers", [{}, {"X-Forwarded-For": "10.1.2.3"}])
def test_in_library_content_goes_only_inside_and_is_never_cacheable(stocked, headers):
    for address in content_addresses(stocked):
        inside, outside = stocked.get(address, environ_base=INSIDE), stocked.get(address, headers=headers)
        assert (inside.status_code, outside.status_code) == (200, 403)
        assert inside.headers["Cache-Control"] == outside.headers["Cache-Control"] == "private, no-store"


def test_the_description_and_cover_stay_visible(stocked):
    page = stocked.get(f"/books/{RESTRICTED}").text
    assert "仅限馆内使用" in page
    assert "/read" not in page
    assert stocked.get(stocked.get(f"/api/books/{RESTRICTED}").json["thumbnail"]).mimetype == "image/jpeg"
