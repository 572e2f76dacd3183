"""Counting use never makes a reader wait, and loses nothing while the database is busy."""

import datetime
import threading
from concurrent.futures import ThreadPoolExecutor

from sqlalchemy import exc

from tests.support import POEMS, wait_until
from viewer.collection.loading import load
from viewer.collection.usage import UseBuffer, counts


def counted(library):
    today = datetime.date.today()
    with library.reading() as session:
        return counts.misses(session, today, today, 10), counts.totals(session, "channel", today, today)


def test_readers_are_answered_while_another_writer_holds_the_tables(library, site, disk):
    load(library, [disk])

    def visit(_):
        client = site.application.test_client()
        replies = client.get("/search?q=不存在"), client.post("/api/use", data={"id": POEMS, "pages": 1})
        return tuple(reply.status_code for reply in replies)

    with ThreadPoolExecutor(60) as readers, library.writing() as session:
        if library.engine.dialect.name == "postgresql":
            session.connection().exec_driver_sql('LOCK TABLE misses, "use" IN EXCLUSIVE MODE')
        session.connection()
        assert set(readers.map(visit, range(60), timeout=50)) == {(200, 204)}
    wait_until(lambda: counted(library) == ([("不存在", 60)], [("web", 0, 60, 0)]))


def test_counts_outlast_a_database_that_is_away_and_are_written_at_the_end(library, monkeypatch):
    tried = threading.Event()

    def away():
        tried.set()
        raise exc.OperationalError("", None, OSError())

    buffer = UseBuffer(library)
    with monkeypatch.context() as patch:
        patch.setattr(library, "writing", away)
        buffer.count_miss("甲")
        assert tried.wait(30)
        buffer.count_miss("甲")
    library.close()
    assert counted(library)[0] == [("甲", 2)]
