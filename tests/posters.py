"""A fourth kind and its source, added as docs/architecture.md says. A poster is `P1 春联展.poster.jpg`."""

import dataclasses
import types
from pathlib import Path

from flask import Blueprint, render_template

from viewer.collection.kinds.base import Browsing, Correcting, Kind, Vocabulary
from viewer.collection.loading.media import MediaLoad
from viewer.collection.models import Item
from viewer.deliveries.rights import judge
from viewer.deliveries.sources.base import Source
from viewer.messages import Message

SUFFIX = ".poster.jpg"


@dataclasses.dataclass
class PosterFolder:
    root: Path
    files: list[str]


class PosterSource(Source):
    layout_type = PosterFolder

    def __init__(self, top):
        super().__init__(top)
        self._found = []

    def claim(self, folder):
        if names := [name for name in folder.files if name.endswith(SUFFIX)]:
            self._found.append(PosterFolder(folder.path, names))
        return names

    def layouts(self, other_roots, findings):
        return self._found

    @staticmethod
    def read(layout):
        files = {name.split()[0]: layout.root / name for name in layout.files}
        return types.SimpleNamespace(kind="poster", ids=list(files), files=files, findings=[], layout=layout)


def check_posters(inspection, deliveries):
    for delivery in deliveries:
        inspection.result.titles.update({name: file.name for name, file in delivery.files.items()})


class Poster(Item):
    __mapper_args__ = {"polymorphic_identity": "poster"}  # noqa: RUF012
    area = "posters"

    def cdoi_kind(self):
        return 5, "JPG"


class PosterKind(Kind):
    name, model = "poster", Poster
    words = Message("Posters")
    browsing = Browsing(words, words, words, words, ("title",), (), has_upright_covers=True, is_always_offered=False)
    vocabulary = Vocabulary("Image", "Poster", "website", "00000nkm0", "电子资源", True, False, False)
    correcting = Correcting(described=("title",), others=("rights",), contents_label=None)

    def contents(self, session, item):
        return []

    def parse_contents(self, session, item, text, delivered):
        return []

    def cover_is_content(self, session, item, cover):
        return True

    def describe(self, item, values):
        item.description = {"title": values["title"]}

    def correct_parts(self, session, item, delivered, values):
        index_title(session, item)

    def creators(self, item):
        return []

    def schema_org(self, item):
        return {}

    def volume(self, item):
        return None


class PosterLoad(MediaLoad):
    kind, model = "poster", Poster

    def plan(self, delivery):
        file = delivery.files[self.id]
        self.title = file.name.removesuffix(SUFFIX).split()[1]
        picture = self.keep_file("picture", "", file, self.copy_picture)
        rights = self._rights([judge("name", [("题名", self.title)])])
        columns = self.described_columns({"title": [self.title]}, rights, picture)
        columns |= {"author": None, "sort_title": self.id, "extent": 1, "sources": {}}
        return self._planned(columns, [picture], index_title)


def index_title(session, item):
    from viewer.collection.search.names import index_names

    index_names(session, item, [("title", item.title)])


blueprint = Blueprint("posters", __name__)


@blueprint.get("/posters")
def index():
    from viewer.web.lists import render_list

    return render_list("site/list.html", "poster", ())


@blueprint.get("/posters/<item_id>")
def show(item_id):
    from viewer.web.context import described

    return render_template("posters/card.html", item=described(Poster, item_id))
