from flask import Blueprint

from viewer.collection.listing import FIELDS
from viewer.collection.search.fields import ANY, DESCRIBED_FIELDS
from viewer.collection.search.names import suggest
from viewer.web import arguments
from viewer.web.api.items import Json
from viewer.web.context import database

blueprint = Blueprint("names", __name__)


@blueprint.get("/suggest")
def suggestions() -> Json:
    kind = arguments.choice("kind", FIELDS)
    kinds = [kind] if kind else list(FIELDS)
    fields = list(dict.fromkeys(field for kind in kinds for field in FIELDS[kind]))
    field = arguments.choice("field", tuple(dict.fromkeys((*fields, *DESCRIBED_FIELDS, ANY))))
    if field == "summary":
        return {"total": 0, "items": []}
    field = None if field == ANY else field
    found = suggest(database(), arguments.query(), kinds, [field] if field else fields)
    return {"total": len(found), "items": [{"field": key.field, "name": key.name} for key in found]}
