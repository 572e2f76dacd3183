"""The routes by which other systems reach the library."""

from flask import Flask

from viewer.web.exchange import cdoi, discovery, iiif, oai


def install(app: Flask) -> None:
    for area in (cdoi, discovery, iiif, oai):
        app.register_blueprint(area.blueprint)
