"""A kind that the product has never heard of is checked, loaded, listed, found, corrected and exported."""

import subprocess
import sys

from PIL import Image

from tests.wording import ROOT

# In a process of its own, because a kind is registered before anything else is imported.
WITH_POSTERS = """
import pathlib, sys
import jinja2
from viewer.collection.kinds import KINDS
from viewer.deliveries.sources import SOURCES

from tests import posters
from viewer.collection.loading.loaders import LOADERS
from viewer.collection.loading.report import EXTENTS
from viewer.deliveries.checking.checks import CHECKS

KINDS["poster"] = posters.PosterKind()
EXTENTS["poster"] = KINDS["poster"].browsing.extent  # Taken from KINDS on import, before this test could add to it.
LOADERS["poster"] = "tests.posters:PosterLoad"
CHECKS[posters.PosterSource] = posters.check_posters
SOURCES.insert(0, posters.PosterSource)
sys.modules["viewer.web.posters"] = posters

from tests.desk import open_desk, work

folder = pathlib.Path(sys.argv[1])
given = {"public_url": "https://books.example.org", "cdoi_prefix": "108.ndlc.2.3501009031010001"}
with open_desk(folder / "home", load_folders=folder, contact_email="a@example.org", **given) as desk:
    card = jinja2.DictLoader({"posters/card.html": "{{ item.title }}"})
    desk.app.jinja_env.loader = jinja2.ChoiceLoader([card, desk.app.jinja_env.loader])
    desk.admin.post("deliveries/folder", path=str(folder / "disk"))
    work(desk.library)
    assert "春联展" in desk.admin.get("/staff/deliveries/1").text
    desk.admin.post("deliveries/1/load")
    work(desk.library)
    desk.admin.post("items/P1", title="年画展")
    for path in (
        "/", "/posters", "/posters/P1", "/search?q=nianhua", "/kiosk/?shelves=1", "/api/cdoi", "/staff/items",
        "/staff/items/P1", "/staff/union", "/oai?verb=ListRecords&metadataPrefix=oai_dc",
        "/oai?verb=ListRecords&metadataPrefix=marcxml",
    ):
        reply = desk.admin.get(path)
        assert (reply.status_code, "年画展" in reply.text) == (200, True), path
"""


def test_a_new_kind_needs_only_its_own_modules_and_their_registration(tmp_path):
    (tmp_path / "disk").mkdir()
    Image.new("RGB", (300, 400), "red").save(tmp_path / "disk" / "P1 春联展.poster.jpg")
    done = subprocess.run([sys.executable, "-c", WITH_POSTERS, tmp_path], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
