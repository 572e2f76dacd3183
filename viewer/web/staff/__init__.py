"""The staff desk. `auth.py` guards all of it but signing in and the first start, and `tabs.py` lists its pages."""

from flask import Blueprint, Flask

from viewer import __version__
from viewer.collection.accounts import SIGN_IN_LIFETIME, secret_key
from viewer.web.staff import auth, restoring, setup, tabs
from viewer.web.staff.job_pages import job_type


def install(app: Flask) -> None:
    app.secret_key = secret_key(app.extensions["library"])
    app.session_interface = auth.StaffCookies()
    app.config.update(
        SESSION_COOKIE_NAME="shuying_staff",
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=SIGN_IN_LIFETIME,
        WTF_CSRF_CHECK_DEFAULT=False,
        WTF_CSRF_TIME_LIMIT=None,
        WTF_CSRF_SSL_STRICT=False,
    )
    auth.csrf.init_app(app)
    app.jinja_env.globals.update(
        desk_groups=tabs.shown_groups,
        current_tab=tabs.current_tab,
        release=__version__,
        job_type=job_type,
    )
    desk = Blueprint("staff", __name__, url_prefix="/staff")
    desk.before_request(auth.require_login)
    desk.after_request(auth.renew_pass)
    app.before_request(restoring.wait_for_restore)
    for module in (auth, setup, *tabs.SHARED_MODULES, *(module for tab in tabs.TABS for module in tab.modules)):
        desk.register_blueprint(module.blueprint)
    app.register_blueprint(desk)
