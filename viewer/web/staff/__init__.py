"""The staff desk. Every route under it is closed by `door`, except signing in and the first start."""

import datetime

from flask import Blueprint, Flask

from viewer.collection.accounts import secret_key
from viewer.collection.jobs import BY_SCHEDULE
from viewer.web.staff import (
    accounts,
    backups,
    deliveries,
    door,
    findings,
    first_page,
    identifiers,
    institutions,
    items,
    ocr,
    overview,
    own,
    own_uploads,
    recycle_bin,
    remarks,
    restoring,
    settings,
    setup,
    union,
    uploads,
    use,
    workbook_jobs,
)
from viewer.web.staff.job_pages import job_type


def install(app: Flask) -> None:
    app.secret_key = secret_key(app.extensions["library"])
    app.session_interface = door.StaffCookies()
    app.config.update(
        SESSION_COOKIE_NAME="shuying_staff",
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=datetime.timedelta(hours=12),
        WTF_CSRF_CHECK_DEFAULT=False,
        WTF_CSRF_TIME_LIMIT=None,
        WTF_CSRF_SSL_STRICT=False,
    )
    door.csrf.init_app(app)
    app.jinja_env.globals.update(job_type=job_type, BY_SCHEDULE=BY_SCHEDULE)
    desk = Blueprint("staff", __name__, url_prefix="/staff")
    desk.before_request(door.admit)
    desk.after_request(door.renew_pass)
    app.before_request(restoring.wait_for_restore)
    daily = (
        overview,
        deliveries,
        uploads,
        findings,
        items,
        remarks,
        recycle_bin,
        identifiers,
        union,
        use,
        workbook_jobs,
    )
    for area in (door, setup, *daily, own, own_uploads, first_page, ocr, backups, institutions, settings, accounts):
        desk.register_blueprint(area.blueprint)
    app.register_blueprint(desk)
