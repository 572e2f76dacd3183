"""Someone signed in at the desk."""

import contextlib
import re
import types

from sqlalchemy import select

from tests.support import open_library
from viewer.collection import accounts
from viewer.collection.accounts import User
from viewer.collection.jobs import UNDER_WAY, Job, Worker
from viewer.collection.staff.loading_queue import QUEUE
from viewer.web import create_app

PASSWORD = "a long password"


class Clerk:
    area = "staff"

    def __init__(self, app, name, password=PASSWORD):
        self.client = app.test_client()
        self.get = self.client.get
        self.entry = name and self.post("login", name=name, password=password)

    def post(self, path, /, **form):
        token = re.search(r'name="csrf_token" value="([^"]+)', self.get(f"/{self.area}/login").text)[1]
        return self.client.post(f"/{self.area}/{path}", data={"csrf_token": token, **form}, follow_redirects=True)


@contextlib.contextmanager
def open_desk(home, **settings):
    with open_library(home, **settings) as library:
        with library.writing() as session:
            hashed = accounts._hash(PASSWORD, "one salt for all tests")
            session.add(User(name="admin", administrator=True, password_hash=hashed, token="first"))
        app = create_app(library.settings)
        with contextlib.closing(app.extensions["library"]):
            yield types.SimpleNamespace(library=library, app=app, admin=Clerk(app, "admin"), site=app.test_client())


def work(library, queue=QUEUE):
    def any_left():
        with library.reading() as session:
            left = select(Job.key).where(Job.state.in_(UNDER_WAY), Job.step.in_(queue.steps))
            return session.scalar(left) is not None

    Worker(library, queue).work(any_left)
