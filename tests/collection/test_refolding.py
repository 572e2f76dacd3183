import pytest
from sqlalchemy import delete, select

from tests.texts import found, put_book
from viewer.collection import preferences
from viewer.collection.models import Book, PassageSeam
from viewer.collection.refolding import index_is_outdated, refold
from viewer.formats.folding import fold_script


@pytest.fixture
def outdated(library, monkeypatch):
    """Two books, indexed as format 0016 did."""
    with monkeypatch.context() as earlier:
        for module in ("index", "names"):
            earlier.setattr(f"viewer.collection.search.{module}.fold", fold_script)
        for item_id in "ab":
            put_book(library, item_id, ["陸龜䝉隱於甫", "里。", "陆龟蒙"], title="寳祐志", date="宋紹定二年")
    with library.writing() as session:
        session.execute(delete(PassageSeam))
        preferences.put(session, "folding", {"version": "another"})
    return library


def test_the_old_index_answers_until_each_item_has_its_new_one(outdated, site):
    everything = [("a", 1), ("a", 3), ("b", 1), ("b", 3)]
    assert (found(site, q="陆龟蒙"), found(site, q="陸龜䝉")) == ([("a", 3), ("b", 3)], everything)
    assert site.get("/api/search?q=陸龜䝉").json["items"][0]["spans"] == [[0, 3]]
    assert refold(outdated, seconds=0)
    assert (found(site, q="陆龟蒙"), found(site, q="陸龜䝉")) == ([("a", 1), ("a", 3), ("b", 3)], everything)
    assert not refold(outdated)
    assert (found(site, q="陆龟蒙"), found(site, q="甫里", expand=1)) == (everything, [("a", 1), ("b", 1)])
    assert site.get("/api/books?q=宝祐").json["total"] == 2
    with outdated.reading() as session:
        assert not index_is_outdated(session)
        assert session.scalars(select(Book.year)).all() == [1229, 1229]


def test_a_new_library_has_nothing_to_fold_again(library):
    with library.reading() as session:
        assert not index_is_outdated(session)
