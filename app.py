"""The WSGI entry point, for running under your own server: `gunicorn --threads 64 app:app`."""

from viewer.web import create_app

app = create_app()
