from PIL import Image

from tests.own import added, items
from tests.support import GAZETTEER, open_library
from viewer.collection.cover_judging import judge_covers
from viewer.web import create_app


def test_a_first_leaf_gets_a_made_cover_and_a_real_cover_stays(tmp_path):
    for name, colour in (("吴县志 卷三", "#f4efe2"), ("黄册", "#e8c040")):
        (tmp_path / "own" / name).mkdir(parents=True)
        for number in (1, 2):
            Image.new("RGB", (300 + number, 420), colour).save(tmp_path / "own" / name / f"{number}.jpg")
    with open_library(tmp_path / "home") as library:
        added(library, tmp_path / "own")
        assert (judge_covers(library), judge_covers(library)) == (True, False)
        client = create_app(library.settings).test_client()
        pages = {book.title: client.get(book.path).text for book in items(library)}
    assert '">吴县志</text>' in pages["吴县志 卷三"] and '">卷三</text>' in pages["吴县志 卷三"]
    assert 'class="cloth"' not in pages["黄册"]
    assert "不详" not in "".join(pages.values())


def test_a_delivered_cover_stays(stocked):
    assert 'class="cloth"' not in stocked.get(f"/books/{GAZETTEER}").text
