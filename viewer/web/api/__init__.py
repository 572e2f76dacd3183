"""The JSON interface."""

from flask import Blueprint

from viewer.web.api import books, courses, immersive, names, search, suggestions

blueprint = Blueprint("api", __name__, url_prefix="/api")
for area in (books, courses, immersive, names, search, suggestions):
    blueprint.register_blueprint(area.blueprint)
