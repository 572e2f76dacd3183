"""Answers requests for public pictures that are in the cache, in front of Flask, which would cost five times as much.

Rights are asked of the database at each request. Whatever is not plainly public and ready goes on to the app.
"""

import contextlib
import os
import re
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from sqlalchemy import Select, bindparam, select, text
from sqlalchemy.exc import SQLAlchemyError

from viewer.collection.backup import RUNNING_FILE
from viewer.collection.library import Library
from viewer.collection.models import PUBLISHED, Item, Page
from viewer.collection.rights import IS_CLOSED
from viewer.media.pictures import cache_key
from viewer.media.sizes import LEAST_HEIGHTS, PHONE
from viewer.web.files import nginx_path
from viewer.web.pictures import drawing_of, entity_tag, mimetype_of
from viewer.web.responses import CROSS_ORIGIN, FOREVER, SECURITY_HEADERS

__all__: list[str] = []

_PAGE = re.compile(rf"/pictures/([\w-]+)/(\w+)/(\w+)/((?:{'|'.join(LEAST_HEIGHTS)})\.jpg|{PHONE}\.webp)", re.ASCII)
_COVER = re.compile(r"/covers/([\w-]+)/(\w+)\.jpg", re.ASCII)
_ALWAYS = [*(SECURITY_HEADERS | CROSS_ORIGIN).items(), ("Cache-Control", FOREVER)]
# nginx counts whole seconds, so a withdrawal takes hold there within one more.
_PROXY_SECONDS = "2"


class CachedPictures:
    def __init__(self, app: WSGIApplication, library: Library) -> None:
        self._app, self._library, self._restoring = app, library, str(library.home / RUNNING_FILE)
        has_id = Item.id == bindparam("id", "")
        self._scan = self._compiled(
            select(Page.scan).join(Item).where(has_id, Page.name == bindparam("name", ""), text(f"NOT {IS_CLOSED}"))
        )
        self._cover = self._compiled(select(Item.cover).where(has_id, Item.state == PUBLISHED))

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        is_plain = environ["REQUEST_METHOD"] == "GET" and not any(name.startswith("HTTP_IF_") for name in environ)
        if not (is_plain and (found := self._public_picture(environ.get("PATH_INFO", "")))):
            return self._app(environ, start_response)
        key, cache = cache_key(*found), self._library.pictures.cache
        headers = [*_ALWAYS, ("Content-Type", mimetype_of(found[1])), ("ETag", f'"{entity_tag(found[0], found[1])}"')]
        # The nginx of deploy/ asks for the picture itself, to keep it for a moment.
        is_for_proxy = "HTTP_X_SHUYING_KEEPS_PICTURES" in environ
        if self._library.settings.accel_redirect and not is_for_proxy and (file := cache._whole_file(key)):
            headers.append(("X-Accel-Redirect", nginx_path(self._library, file)))
            data: bytes | None = b""
        else:
            data = cache.get(key)
            headers += [("X-Accel-Expires", _PROXY_SECONDS)] if is_for_proxy else []
        if data is None:
            return self._app(environ, start_response)
        start_response("200 OK", [*headers, ("Content-Length", str(len(data)))])
        return [data]

    def _public_picture(self, path: str) -> tuple[str, str] | None:
        """Gives its stored file and its size, if the address is its present one."""
        if found := _PAGE.fullmatch(path):
            item_id, name, version, size = found[1], found[2], found[3], found[4].partition(".")[0]
            stored = self._ask(self._scan, id=item_id, name=name)
        elif found := _COVER.fullmatch(path):
            (item_id, version), size = found.groups(), "cover"
            stored = self._ask(self._cover, id=item_id)
        else:
            return None
        return (stored, size) if stored and drawing_of(stored) == version else None

    def _compiled(self, statement: Select[Any]) -> tuple[str, dict[str, Any], list[str] | None]:
        compiled = statement.compile(self._library.engine)
        return str(compiled), dict(compiled.params), compiled.positiontup

    def _ask(self, query: tuple[str, dict[str, Any], list[str] | None], **given: str) -> str | None:
        """Goes straight to the driver: a session would double the cost of the whole request."""
        if os.path.exists(self._restoring):
            return None
        (sql, constants, order), engine = query, self._library.engine
        values = constants | given
        try:
            with contextlib.closing(engine.raw_connection()) as connection:
                cursor = connection.cursor()
                cursor.execute(sql, [values[name] for name in order] if order else values)
                rows = cursor.fetchall()
        except (SQLAlchemyError, engine.dialect.loaded_dbapi.Error):
            return None  # The app has a page for that.
        return rows[0][0] if rows else None
