"""The web site: the app factory, and a blueprint for each area."""

from viewer.web.factory import create_app

__all__ = ["create_app"]
