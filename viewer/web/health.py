"""For monitors and load balancers."""

import logging
import os

from flask import Blueprint
from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from viewer import __version__
from viewer.collection.jobs.worker_lock import worker_has_died
from viewer.collection.models import Item
from viewer.web.context import database, library

log = logging.getLogger(__name__)
blueprint = Blueprint("health", __name__)


@blueprint.get("/health")
def show() -> tuple[dict[str, str], int]:
    try:
        any_item = database().scalar(select(Item.id).where(Item.extent > 0, Item.cover.is_not(None)).limit(1))
        # An item's own folder, because an unmounted disk still leaves an empty `files/`.
        with os.scandir(library().store.folder_of(any_item) if any_item else library().store.folder):
            # Still 200: readers need no worker, so a load balancer must go on sending them here.
            status = "worker stopped" if worker_has_died(library().home) else "ok"
            return {"status": status, "version": __version__}, 200
    except (OSError, SQLAlchemyError) as error:
        log.error("health check failed: %s", error)
        return {"status": "files unavailable" if isinstance(error, OSError) else "database unavailable"}, 503
