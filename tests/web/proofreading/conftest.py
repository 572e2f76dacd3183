import re

import pytest

from tests.desk import open_desk
from tests.own import added, items, write_picture

MISREAD = "长滩村在县城酉面\n三十里村民种茶"


class Shelf:
    """A desk whose library has one book of three pictures. The first has a text with a mistake."""

    def __init__(self, desk, folder):
        self.desk, self.folder, self.site, self.admin = desk, folder, desk.site, desk.admin
        for number in (1, 2, 3):
            write_picture(folder / f"{number}.png", number)
        (folder / "1.txt").write_text(MISREAD, "utf-8")
        self.add()
        self.id = items(desk.library)[0].id

    def add(self, **options):
        assert added(self.desk.library, self.folder, **options).succeeded

    def page(self, number=1):
        return self.site.get(f"/api/books/{self.id}/pages/T{number:05}_00").json

    def found(self, words):
        return [hit["page"] for hit in self.site.get("/api/search", query_string={"q": words}).json["items"]]

    def editor(self, number=1):
        return self.admin.get(f"/staff/items/{self.id}/text/T{number:05}_00").text

    def version(self, number=1):
        return re.search(r'name="version" value="(\w+)', self.editor(number))[1]

    def save(self, number=1, **form):
        return self.admin.post(f"items/{self.id}/text/T{number:05}_00", **{"version": self.version(number)} | form)

    def suggest(self, was="酉", words="西", start=None, **options):
        sent = {"start": MISREAD.find(was) if start is None else start, "was": was, "words": words}
        return self.site.post(f"/api/books/{self.id}/pages/T00001_00/suggestions", json=sent, **options)


@pytest.fixture
def shelf(tmp_path):
    with open_desk(tmp_path / "home", library_networks="10.1.0.0/16") as desk:
        yield Shelf(desk, tmp_path / "长滩村志")
