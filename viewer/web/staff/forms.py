"""Reads a form's fields, and shows its outcome on the next page."""

import contextlib
from collections.abc import Iterator

from flask import flash, g, request

from viewer.messages import Message, Problem
from viewer.web.language import say

__all__: list[str] = []


def field(name: str) -> str:
    return request.form.get(name, "").replace("\0", "").replace("\r\n", "\n").strip()


@contextlib.contextmanager
def flash_errors(done: Message | None = None) -> Iterator[None]:
    """Shows on the next page that it was done, or why it was not. `g.failed` says which."""
    try:
        yield
    except Problem as problem:
        g.failed = True
        flash(say(problem.message)[:600], "problem")
    else:
        if done:
            flash(say(done), "done")


def new_password() -> str:
    """Gives the password of a form that asks for it twice. A program may send it once."""
    password = request.form.get("password", "")
    if request.form.get("again", password) != password:
        raise Problem(Message("The two passwords differ. Type them again."))
    return password
