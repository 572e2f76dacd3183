from flask import Flask

from viewer.collection.library import Library
from viewer.settings import Settings, read_settings
from viewer.web import (
    api,
    appearance,
    assets,
    books,
    context,
    course_media,
    courses,
    errors,
    exchange,
    health,
    home,
    immersive,
    kiosk,
    language,
    limits,
    pictures,
    responses,
    search,
    staff,
    templating,
    use,
)
from viewer.web.shipped import shipped_folder


def create_app(settings: Settings | None = None) -> Flask:
    app = Flask("viewer", template_folder=shipped_folder("templates"), static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = 1024**2
    app.json.ensure_ascii = app.json.sort_keys = False  # type: ignore[attr-defined]
    context.install(app, Library(settings or read_settings()))
    assets.install(app, shipped_folder("static"))
    for concern in (language, templating, responses, errors, limits):
        concern.install(app)
    for area in (home, books, courses, course_media, immersive, search, pictures, api, health, appearance, use):
        app.register_blueprint(area.blueprint)
    app.register_blueprint(immersive.files)
    exchange.install(app)
    kiosk.install(app, [area.blueprint for area in (books, courses, immersive, search)])
    staff.install(app)
    return app
