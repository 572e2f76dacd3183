"""The bin of deleted and replaced items. Only administrators see it."""

import functools

from flask import Blueprint, flash, redirect, render_template, url_for
from sqlalchemy import func, select
from werkzeug.wrappers import Response

from viewer.collection.loading.report import EXTENTS
from viewer.collection.models import PUBLISHED, Item
from viewer.collection.recycle_bin import DAYS_KEPT, DELETED, REPLACED, BinnedVersion
from viewer.collection.staff import bin_actions
from viewer.formats.partial_access import access_words
from viewer.messages import Message
from viewer.web import arguments
from viewer.web.context import database, library
from viewer.web.language import say
from viewer.web.staff.auth import administrators_only, who
from viewer.web.staff.forms import flash_errors

__all__: list[str] = []

blueprint = Blueprint("bin", __name__, url_prefix="/bin")
blueprint.before_request(administrators_only)
_CAUSES = {DELETED: Message("deleted"), REPLACED: Message("replaced")}


@blueprint.get("")
def index() -> str:
    page, per_page = arguments.paging(50)
    found = select(BinnedVersion, Item.title).outerjoin(Item, Item.id == BinnedVersion.item_id)
    found = found.order_by(BinnedVersion.key.desc()).limit(per_page).offset((page - 1) * per_page)
    total = database().scalar(select(func.count(BinnedVersion.key))) or 0
    return render_template(
        "staff/items/bin.html",
        versions=database().execute(found).all(),
        comes_back_public=functools.partial(bin_actions.comes_back_public, database()),
        causes=_CAUSES,
        extents=EXTENTS,
        days=DAYS_KEPT,
        page=page,
        last_page=-(-total // per_page),
    )


@blueprint.post("/<int(max=2147483647):key>/restore")
def restore(key: int) -> Response:
    with flash_errors():
        item = bin_actions.bring_back(library(), who(), key)
        state = access_words(item.restriction)
        state = state if item.state == PUBLISHED else Message("Not shown to readers")
        flash(say("{title} is back. {state}.", title=item.title[:100], state=state), "done")
        return redirect(url_for("staff.items.edit", identifier=item.id))
    return redirect(url_for(".index"))


@blueprint.post("/<int(max=2147483647):key>/purge")
def purge(key: int) -> Response:
    with flash_errors():
        flash(say("Purged {title} from the bin", title=bin_actions.purge(library(), who(), key)[:100]), "done")
    return redirect(url_for(".index"))
