"""Styles and scripts: bundled by webassets at start-up, and served from memory under a fingerprint."""

import gzip
import hashlib
import io
import re
from pathlib import Path
from typing import NamedTuple

from flask import Flask, Response, abort, request, url_for
from webassets import Bundle, Environment

from viewer.web.modules import ScopeModules, import_order
from viewer.web.responses import FOREVER

_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
# Indentation, and comments that have their lines to themselves: a quarter of what a phone would wait for.
_UNREAD = re.compile(r"^[ \t]*(?://.*\n|/\*(?:[^*]|\*(?!/))*\*/\n)?", re.MULTILINE)


class Asset(NamedTuple):
    fingerprint: str
    data: bytes
    compressed: bytes


def build(folder: Path) -> dict[str, Asset]:
    """Each folder under `css/` is a style sheet, and each file directly under `js/` is a script's entry point."""
    environment = Environment(directory=str(folder), url="/", cache=False, manifest=False)
    bundles = {}
    for area in (folder / "css").iterdir():
        if area.is_dir():
            # Tokens and the base come first; the rest do not depend on their order.
            files = sorted(area.glob("*.css"), key=lambda file: (file.stem not in ("tokens", "base"), file.name))
            bundles[f"{area.name}.css"] = Bundle(*(file.relative_to(folder).as_posix() for file in files))
    for entry in (folder / "js").glob("*.js"):
        bundles[entry.name] = Bundle(*import_order(folder, f"js/{entry.name}"), filters=ScopeModules())
    contents = {file.name: file.read_bytes() for file in (folder / "images").glob("*.svg")}
    # These must be readable by browsers that the bundles are too new for.
    contents |= {file.name: file.read_bytes() for file in (folder / "js" / "es5").glob("*.js")}
    for name, bundle in bundles.items():
        bundle.output = name
        environment.add(bundle)
        bundle.build(force=True, output=(text := io.StringIO()))
        contents[name] = _UNREAD.sub("", text.getvalue()).encode()
    return {
        name: Asset(hashlib.sha256(data).hexdigest()[:10], data, gzip.compress(data)) for name, data in contents.items()
    }


def install(app: Flask, folder: Path) -> None:
    assets = app.extensions["assets"] = build(folder)

    @app.template_global()
    def asset(name: str) -> str:
        return url_for("send_asset", fingerprint=assets[name].fingerprint, name=name)

    @app.get("/static/<fingerprint>/<name>")
    def send_asset(fingerprint: str, name: str) -> Response:
        found = assets.get(name) or abort(404)
        response = Response(found.data, mimetype=_TYPES[Path(name).suffix], headers={"Vary": "Accept-Encoding"})
        # During an upgrade, a page from one release may ask a server of the other. That answer must not be kept.
        response.headers["Cache-Control"] = FOREVER if fingerprint == found.fingerprint else "no-store"
        if request.accept_encodings["gzip"]:
            response.set_data(found.compressed)
            response.content_encoding = "gzip"
        return response
