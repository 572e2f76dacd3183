from flask import Flask

from viewer.collection.kinds import KINDS
from viewer.collection.library import Library
from viewer.settings import Settings, read_settings
from viewer.web import (
    api,
    appearance,
    assets,
    card_holders,
    context,
    course_media,
    cuttings,
    errors,
    exchange,
    exhibition_stops,
    exhibitions,
    health,
    home,
    immersive,
    kiosk,
    language,
    limits,
    made_covers,
    page_downloads,
    page_words,
    partner_sites,
    pictures,
    registry,
    responses,
    search,
    search_export,
    sharing,
    staff,
    templating,
    use,
)
from viewer.web.cached_pictures import CachedPictures
from viewer.web.kinds import pages_of_kind
from viewer.web.shipped import shipped_folder


def create_app(settings: Settings | None = None) -> Flask:
    app = Flask("viewer", template_folder=shipped_folder("templates"), static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = 1024**2
    app.json.ensure_ascii = app.json.sort_keys = False  # type: ignore[attr-defined]
    context.install(app, Library(settings or read_settings()))
    assets.install(app, shipped_folder("static"))
    for concern in (language, templating, responses, errors, limits):
        concern.install(app)
    of_kinds = [pages_of_kind(kind).blueprint for kind in KINDS]
    for blueprint in of_kinds:
        app.register_blueprint(blueprint)
    for area in (
        home,
        course_media,
        search,
        search_export,
        pictures,
        cuttings,
        page_words,
        page_downloads,
        sharing,
        card_holders,
        partner_sites,
        exhibitions,
        exhibition_stops,
        made_covers,
        api,
        health,
        appearance,
        use,
    ):
        app.register_blueprint(area.blueprint)
    app.register_blueprint(immersive.files)
    app.register_blueprint(exhibitions.api)
    exchange.install(app)
    kiosk.install(app, [*of_kinds, search.blueprint, exhibitions.blueprint])
    staff.install(app)
    registry.install(app)
    app.wsgi_app = CachedPictures(app.wsgi_app, app.extensions["library"])  # type: ignore[method-assign]
    return app
