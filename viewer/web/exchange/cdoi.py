"""Resolving an identifier, and looking one up."""

from collections.abc import Sequence
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from werkzeug.wrappers import Response

from viewer.collection.identifiers import Identifier
from viewer.collection.institutions import holder_name
from viewer.collection.models import Course
from viewer.exchange.cdoi import lookup, resolving
from viewer.formats.cdoi import Cdoi, cite_moment, parse, parse_or_explain
from viewer.formats.cdoi_meaning import explain
from viewer.messages import Message, Problem
from viewer.web import arguments
from viewer.web.context import database, library, site
from viewer.web.errors import Refusal

blueprint = Blueprint("cdoi", __name__)
_CODES = {"no address": 200, "unknown": 404, "withdrawn": 410}
_MOST_RELATED = 200


@blueprint.app_template_global()
def section_cdoi(course: Course, number: int) -> str | None:
    cited = cite_moment(parse(course.cdoi), number) if course.cdoi else None
    return str(cited) if cited else None


@blueprint.get("/cdoi/<path:text>")
def resolve(text: str) -> Response | tuple[str, int]:
    try:
        cdoi = parse_or_explain(text)
    except Problem as problem:
        raise Refusal(400, problem.message, Message("That is not a well-formed CDOI")) from None
    found = resolving.resolve(database(), library().settings, cdoi, upwards=request.args.get("from") != "above")
    if found.address:
        return redirect(request.script_root * (found.status == "here") + found.address)
    total, related = _of_the_same_work(cdoi) if found.status == "unknown" else (0, [])
    page = render_template(
        "cdoi/identifier.html",
        cdoi=cdoi,
        found=found,
        parts=explain(cdoi),
        related=related,
        more_related=total > len(related),
        holder=holder_name(database(), cdoi.prefix) if found.status == "no address" else None,
    )
    return page, _CODES[found.status]


def _of_the_same_work(cdoi: Cdoi) -> tuple[int, list[Identifier]]:
    """A volume may be registered only within a run, and a page only as its book."""
    total, rows = lookup.look_up(database(), site(), "", None, 1, _MOST_RELATED, work=cdoi.work.key)
    return total, list(reversed(rows))


def listing(*, with_withdrawn: bool = False, prefix: str = "") -> dict[str, Any]:
    """What the list of identifiers shows for this request."""
    query, field, (page, per_page) = arguments.query(), arguments.choice("field", lookup.FIELDS), arguments.paging(30)
    total, rows = lookup.look_up(
        database(), site(), query, field, page, per_page, with_withdrawn=with_withdrawn, prefix=prefix
    )
    paging = {"total": total, "page": page, "last_page": -(-total // per_page)}
    return {"query": query, "field": field, "fields": lookup.FIELDS, "rows": rows, **paging}


@blueprint.get("/cdoi/", strict_slashes=False)
def find() -> Response | str:
    try:
        return redirect(url_for(".resolve", text=str(parse(arguments.query().rpartition("/cdoi/")[2]))))
    except Problem:
        return render_template("cdoi/find.html", **listing())


@blueprint.get("/api/cdoi")
def find_json() -> dict[str, Any]:
    found = listing()
    rows: Sequence[Identifier] = found["rows"]
    items = [
        {
            "cdoi": row.cdoi,
            **{name: row.details.get(name) for name in ("title", "author", "isbn")},
            "system_number": parse(row.cdoi).system_number,
            "id": row.item_id,
            "url": url_for(".resolve", text=row.cdoi),
            "addresses": [address.url for address in row.addresses],
        }
        for row in rows
    ]
    return {"total": found["total"], "items": items}
