from flask import Blueprint, Response, request

from viewer.exchange.oai import Repository
from viewer.web.context import database, library, site
from viewer.web.limits import count_expensive
from viewer.web.templating import library_name

blueprint = Blueprint("oai", __name__)


@blueprint.route("/oai", methods=["GET", "POST"])
def answer() -> Response:
    count_expensive()
    settings = library().settings
    repository = Repository(database(), site(), library_name(), settings.contact_email, settings.language)
    return Response(repository.answer(request.values.to_dict(flat=False)), mimetype="text/xml")
