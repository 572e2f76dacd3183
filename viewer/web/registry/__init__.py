"""Where the institutions under a CDOI node apply and register. It shares no account and no cookie with the desk."""

from flask import Blueprint, Flask

from viewer.web.registry import accounts, applying, auth, identifiers, workbooks

__all__: list[str] = []


def install(app: Flask) -> None:
    registry = Blueprint("registry", __name__, url_prefix="/registry")
    registry.before_request(auth.require_login)
    # The forms that the desk has too stand in this frame.
    registry.context_processor(lambda: {"frame": "registry/frame.html"})
    for area in (auth, applying, identifiers, workbooks, accounts):
        registry.register_blueprint(area.blueprint)
    app.register_blueprint(registry)
