"""The touchscreen frame: the site's own views again under /kiosk/, and the few that only a kiosk has."""

from flask import Blueprint, Flask

from viewer.web.kiosk import screen, views


def install(app: Flask, framed: list[Blueprint]) -> None:
    screen.install(app)
    app.register_blueprint(views.blueprint, url_prefix="/kiosk")
    for blueprint in framed:
        app.register_blueprint(blueprint, name=f"kiosk_{blueprint.name}", url_prefix="/kiosk")
