"""Walks every route that names an item, so that a new one cannot forget the rights check."""

import re

import pytest

from tests.support import INSIDE, RESTRICTED, RESTRICTED_COURSE, RESTRICTED_RESOURCE

# Routes that give only the description and cover.
DESCRIPTIVE = {
    "books.show",
    "courses.show",
    "api.books.show",
    "api.courses.show",
    "pictures.cover",
    "kiosk.code",
    "sharing.code",
    "immersive.show",
    "api.immersive.show",
    "api.immersive.export",
}
# Words that stand only in the pages, subtitles and introduction.
CONTENT = re.compile("非常道|水善利万物|怎样学这门课")
OUTSIDERS = [
    {},
    {"headers": {"X-Forwarded-For": "10.1.2.3"}},
    {"headers": {"X-Forwarded-For": "10.1.2.3"}, "environ_base": INSIDE},
]


@pytest.fixture
def content(stocked):
    """An address of each route that hands out content, as someone inside learns them."""
    page = stocked.get(f"/api/books/{RESTRICTED}", environ_base=INSIDE).json["pages"][5]
    course = stocked.get(f"/api/courses/{RESTRICTED_COURSE}", environ_base=INSIDE).json
    section = course["sections"][0]
    introduction = stocked.get(f"/courses/{RESTRICTED_COURSE}", environ_base=INSIDE).text
    addresses = [
        page["image"],
        page["thumbnail"],
        page["full"],
        f"/books/{RESTRICTED}/read",
        f"/books/{RESTRICTED}/contents",
        f"/books/{RESTRICTED}/read/{page['name']}",
        f"/api/books/{RESTRICTED}/pages/{page['name']}",
        stocked.get(f"/api/books/{RESTRICTED}/pages/T00001_00", environ_base=INSIDE).json["cutting"]["url"],
        f"/strips/{RESTRICTED}/T00001_00.jpg?q=道",
        f"/courses/{RESTRICTED_COURSE}/1",
        f"/api/courses/{RESTRICTED_COURSE}/1/find?q=水",
        section["video"],
        section["subtitles"],
        section["video"].replace("video.mp4", "0.jpg"),
        course["attachments"][0]["url"],
        re.search(r'怎样学这门课.*<img src="([^"]+)"', introduction)[1],
        course["attachments"][0]["url"] + "/1.jpg",
        course["attachments"][0]["url"].replace("/media/", "/kiosk/courses/"),
        f"/api/books/{RESTRICTED}/find?q=水",
        *(f"/iiif/{RESTRICTED}/{path}" for path in ("manifest", "search?q=水", "search/1?q=水", "text/T00001_00")),
        *(f"/iiif/{RESTRICTED}/image/T00001_00{path}" for path in ("", "/info.json", "/full/max/0/default.jpg")),
        f"/iiif/{RESTRICTED_COURSE}/manifest",
        f"/exhibits/{RESTRICTED}/{page['image'].split('/')[-2]}/small.jpg?at={page['name']}",
        f"/immersive/{RESTRICTED_RESOURCE}/2",
        *(
            file["url"]
            for file in stocked.get(f"/api/immersive/{RESTRICTED_RESOURCE}", environ_base=INSIDE).json["files"]
        ),
    ]
    return addresses + [
        f"/kiosk{address}" for address in addresses if address.startswith(("/books", "/courses", "/immersive"))
    ]


def test_the_walk_covers_every_route_that_names_an_item(stocked_app, content):
    routes = stocked_app.url_map.bind("")
    walked = {routes.match(address.partition("?")[0])[0] for address in content}
    naming = {rule.endpoint for rule in stocked_app.url_map.iter_rules() if "item_id" in rule.arguments}
    walked.add("api.suggestions.add")  # It takes only a POST, so `test_suggestions.py` tries it from outside.
    walked.add("page_downloads.pdf")  # It is refused inside too, as `test_page_downloads.py` shows.
    assert walked == {endpoint for endpoint in naming if endpoint.removeprefix("kiosk_") not in DESCRIPTIVE}


@pytest.mark.parametrize("outsider", OUTSIDERS, ids=["plain", "forged", "unknown proxy"])
def test_in_library_content_goes_only_inside_and_is_never_cacheable(stocked, content, outsider):
    for address in content:
        inside, outside = stocked.get(address, environ_base=INSIDE), stocked.get(address, **outsider)
        assert (inside.status_code in (200, 302, 303), outside.status_code) == (True, 403), address
        assert inside.headers["Cache-Control"] == outside.headers["Cache-Control"] == "private, no-store"
        assert stocked.head(address, **outsider).status_code == 403
        assert not CONTENT.search(outside.text)
        assert "Access-Control-Allow-Origin" not in inside.headers


@pytest.mark.parametrize(
    "path", [f"/books/{RESTRICTED}", f"/courses/{RESTRICTED_COURSE}", f"/immersive/{RESTRICTED_RESOURCE}"]
)
def test_the_description_and_cover_stay_visible(stocked, path):
    page, described = stocked.get(path).text, stocked.get(f"/api{path}")
    assert "仅限馆内使用" in page
    assert f'href="{path}/' not in page
    assert not CONTENT.search(page + described.text)
    assert stocked.get(described.json["thumbnail"]).mimetype == "image/jpeg"
