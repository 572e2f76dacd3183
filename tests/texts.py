"""Books and courses that are only their text, put straight into a library, for the tests of search."""

from sqlalchemy import delete, select

from viewer.collection.models import PUBLISHED, Book, ContentsEntry, Course, CueRow, Item, Page, PageText, Section
from viewer.collection.search.index import index_text
from viewer.collection.search.names import index_names, sort_key
from viewer.messages import Message


def put_book(library, item_id, texts, contents=(), **columns):
    """`contents` are a title, a depth and a page's number each. Putting it again replaces its text."""
    with library.writing() as session:
        book = _item(session, Book, item_id, extent=len(texts), gaps=[], direction="ltr", **columns)
        session.execute(delete(Page).where(Page.item_key == book.key))
        for number, text in enumerate(texts, 1):
            session.add(page := Page(item_key=book.key, position=number - 1, name=name_of(number), printed=str(number)))
            session.flush()
            session.add(PageText(page_key=page.key, text=text))
        for position, (title, depth, number) in enumerate(contents):
            session.add(
                ContentsEntry(item_key=book.key, position=position, title=title, depth=depth, page=name_of(number))
            )
        _index(session, book)


def put_course(library, item_id, sections):
    with library.writing() as session:
        presentation = {"teachers": [], "banner": None, "attachments": []}
        course = _item(session, Course, item_id, extent=len(sections), seconds=1, presentation=presentation)
        session.execute(delete(Section).where(Section.item_key == course.key))
        for number, cues in enumerate(sections, 1):
            session.add(section := Section(item_key=course.key, number=number, video="0" * 64 + ".mp4", seconds=1))
            session.flush()
            for second, text in enumerate(cues):
                session.add(
                    CueRow(section_key=section.key, start_ms=second * 1000, end_ms=second * 1000 + 900, markup=text)
                )
                session.flush()
        _index(session, course)


def name_of(number):
    return f"T{number:05}_00"


def found(site, **arguments):
    """Gives the hits of the API as pairs of id and page number, and checks that its total agrees."""
    answer = site.get("/api/search", query_string={"per_page": 100, **arguments}).json
    assert site.get("/api/search", query_string={"per_page": 1, **arguments}).json["total"] == len(answer["items"])
    return [
        (hit["id"], int(hit["page"][1:6]) if "page" in hit else (hit["section"], hit["start"]))
        for hit in answer["items"]
    ]


def _item(session, kind, item_id, *, restricted=False, **columns):
    if not (item := session.scalar(select(Item).where(Item.id == item_id))):
        title = columns.pop("title", item_id)
        item = kind(id=item_id, state=PUBLISHED, title=title, sort_title=sort_key(title), **columns)
        item.description, item.sources, item.fingerprint = {}, {}, ""
        item.restriction = Message("In-library only").to_json() if restricted else None
        session.add(item)
        session.flush()
    return item


def _index(session, item):
    session.flush()
    index_names(session, item, [("title", item.title)])
    index_text(session.connection(), item.key)
