"""Which text stands, and judging again what an earlier release stored."""

import pymupdf
import pytest
from sqlalchemy import select, update

from tests.layers import ROWS, TEXT, put, put_column, put_rows, put_scan, write_drawn
from tests.own import added, items, said
from viewer.collection.models import Book, ContentsEntry, Page, PageLayout, PageText
from viewer.collection.page_texts import TextSource
from viewer.collection.page_texts.rejudging import rejudge
from viewer.collection.page_texts.standing import Text, standing_text
from viewer.collection.preferences import Preference
from viewer.collection.staff.items import correct
from viewer.formats import page_lines
from viewer.formats.page_lines import Line

STAMP = "本书由长滩县图书馆数字化，仅供馆内阅览，请勿复制或者在网上传播。"
SEEN = Text("\n".join(ROWS * 4), TextSource.MACHINE)


@pytest.mark.parametrize(
    ("held", "correction", "stands"),
    [
        (None, None, TextSource.MACHINE),
        (Text("一", TextSource.DELIVERED), None, TextSource.DELIVERED),
        (Text(TEXT, TextSource.LAYER), None, TextSource.LAYER),
        (Text(STAMP, TextSource.LAYER), None, TextSource.MACHINE),
        (Text("一", TextSource.DELIVERED), "", TextSource.CORRECTED),
    ],
)
def test_which_text_stands(held, correction, stands):
    assert standing_text(held, SEEN, correction).source is stands


def stamped(page):
    put_scan(page)
    put(page, 20, 580, STAMP, 9)


def in_columns(page):
    for number, row in enumerate(ROWS):
        put_column(page, 360 - number * 24, 60, row)


def texts(library):
    with library.reading() as session:
        return session.execute(select(PageText.text, PageText.source).order_by(PageText.page_key)).all()


def as_an_earlier_release_left_it(library, text):
    with library.writing() as session:
        for page in session.scalars(select(Page)).all():
            session.merge(PageText(page_key=page.key, text=text, source="layer"))
            layout = {"text": "", "boxes": "", "has_failed": False, "is_new": False}
            session.add(PageLayout(item_key=page.item_key, scan=page.scan, **layout))
        session.execute(update(Book).values(direction="ltr"))
        session.add(Preference(name="rejudge", value={"after": 0}))


def test_a_stamp_is_said_when_it_is_loaded_and_taken_out_of_an_old_book(library, site, tmp_path):
    assert "is a stamp" in said(added(library, write_drawn(tmp_path / "村志.pdf", stamped, stamped, stamped)))
    as_an_earlier_release_left_it(library, STAMP)
    assert not rejudge(library)
    with library.reading() as session:
        assert (texts(library), session.scalars(select(PageLayout)).all()) == ([], [])
        assert not session.get(Preference, "rejudge")


def test_an_old_book_in_columns_gets_its_order_and_direction_from_its_stored_file(library, site, tmp_path):
    added(library, file := write_drawn(tmp_path / "村志.pdf", in_columns))
    assert items(library)[0].direction == "rtl"
    as_an_earlier_release_left_it(library, TEXT[::-1])
    file.unlink()
    rejudge(library)
    assert (texts(library), items(library)[0].direction) == ([(TEXT, "layer")], "rtl")
    assert site.get("/api/search?q=三十里村民").json["total"] == 1


def test_a_later_correction_does_not_take_back_what_was_put_right(library, tmp_path):
    with pymupdf.open(write_drawn(tmp_path / "村志.pdf", in_columns)) as document:
        document.set_toc([[1, "山水", 1]])
        document.saveIncr()
    added(library, tmp_path / "村志.pdf")
    as_an_earlier_release_left_it(library, TEXT[::-1])
    with library.writing() as session:
        session.execute(update(ContentsEntry).values(title="\u2f2d\u2f54"))  # The radicals that look the same.
    correct(library, "keeper", items(library)[0].id, {"title": ["镇志"]})
    rejudge(library)
    correct(library, "keeper", items(library)[0].id, {"title": ["县志"]})
    with library.reading() as session:
        assert (items(library)[0].direction, session.scalar(select(ContentsEntry.title))) == ("rtl", "山水")


def test_a_missing_file_costs_an_old_book_none_of_its_text(library, tmp_path):
    added(library, write_drawn(tmp_path / "村志.pdf", put_rows))
    as_an_earlier_release_left_it(library, "旧的文字")
    next(library.store.folder.rglob("*.pdf")).unlink()
    assert (rejudge(library), texts(library)) == (False, [("旧的文字", "layer")])


def test_what_was_recognised_is_ordered_again_and_a_few_characters_wait_for_another_reading(library, tmp_path):
    added(library, write_drawn(tmp_path / "村志.pdf", put_scan))
    as_an_earlier_release_left_it(library, "下行\n上行")
    lines = [Line(text, [(0.1, y, 0.2, y + 0.1), (0.2, y, 0.3, y + 0.1)]) for text, y in (("下行", 0.4), ("上行", 0.2))]
    with library.writing() as session:
        session.execute(update(PageText).values(source="machine"))
        session.execute(update(PageLayout).values(text=page_lines.text_of(lines), boxes=page_lines.pack(lines)))
    rejudge(library)
    with library.reading() as session:
        assert (texts(library), session.scalar(select(PageLayout.is_outdated))) == ([("上行\n下行", "machine")], True)
