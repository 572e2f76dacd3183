"""A check's findings by rule, and the pages and moments that they and its sample are about."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from flask import Blueprint, abort, render_template, send_from_directory
from werkzeug.wrappers import Response

from viewer.collection.jobs import Job
from viewer.collection.staff.loading_queue import exhibits_folder
from viewer.deliveries.checking.exhibits import read_exhibits
from viewer.deliveries.checking.rules import RULES
from viewer.deliveries.findings import Finding
from viewer.web.context import database, library

__all__: list[str] = []

blueprint = Blueprint("findings", __name__, url_prefix="/deliveries/<int(max=2147483647):key>/look")
Exhibits = list[dict[str, Any]]


def exhibits_of(key: int) -> Exhibits:
    return read_exhibits(exhibits_folder(library(), key))


def by_rule(findings: Iterable[Finding], exhibits: Exhibits) -> dict[str, list[tuple[Finding, Exhibits]]]:
    """Keeps their order, which has the worst first."""
    of_item: dict[tuple[str, str | None], Exhibits] = defaultdict(list)
    for exhibit in exhibits:
        of_item[exhibit["group"], exhibit["item"]].append(exhibit)
    groups = defaultdict(list)
    for found in findings:
        own = [exhibit for exhibit in of_item[found.rule, found.item] if exhibit["case"] in found.cases]
        groups[found.rule].append((found, own))
    return groups


@blueprint.get("/<int(max=999999):number>")
def look(key: int, number: int) -> str:
    job, exhibits = database().get(Job, key) or abort(404), exhibits_of(key)
    exhibit = exhibits[number] if number < len(exhibits) else abort(404)
    group = [other for other in exhibits if other["group"] == exhibit["group"]]
    return render_template(
        "staff/deliveries/exhibit.html",
        job=job,
        exhibit=exhibit,
        title=(job.checked or {}).get("titles", {}).get(exhibit["item"], ""),
        rule=RULES.get(exhibit["group"]),
        group=group,
        place=group.index(exhibit),
    )


@blueprint.get("/<int(max=999999):number>.jpg")
def picture(key: int, number: int) -> Response:
    return send_from_directory(exhibits_folder(library(), key), f"{number}.jpg")
