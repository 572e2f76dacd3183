from pathlib import Path

from flask import Flask

from viewer.collection.library import Library
from viewer.settings import Settings, read_settings
from viewer.web import (
    api,
    assets,
    books,
    context,
    course_media,
    courses,
    errors,
    health,
    home,
    kiosk,
    language,
    limits,
    pictures,
    responses,
    search,
    templating,
)


def shipped_folder(name: str) -> Path:
    """`templates` or `static`: at the top of a clone, and inside the package once installed from a wheel."""
    package = Path(__file__).parent.parent
    return package / name if (package / name).is_dir() else package.parent / name


def create_app(settings: Settings | None = None) -> Flask:
    app = Flask("viewer", template_folder=shipped_folder("templates"), static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = 1024**2
    app.json.ensure_ascii = app.json.sort_keys = False  # type: ignore[attr-defined]
    context.install(app, Library(settings or read_settings()))
    assets.install(app, shipped_folder("static"))
    for concern in (language, templating, responses, errors, limits):
        concern.install(app)
    for area in (home, books, courses, course_media, search, pictures, api, health):
        app.register_blueprint(area.blueprint)
    kiosk.install(app, [area.blueprint for area in (books, courses, search)])
    return app
