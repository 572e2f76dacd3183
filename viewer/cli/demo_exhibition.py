"""The demo's exhibition."""

from sqlalchemy import select

from viewer.cli.console import COMMAND_LINE
from viewer.collection.exhibitions import Exhibition, Stop
from viewer.collection.library import Library
from viewer.collection.models import Item
from viewer.collection.staff import curating

__all__: list[str] = []

_DESCRIPTION = curating.Description(
    "山水之间", "古人写山水，也写自己。从柳宗元的永州到陶渊明的桃花源，跟着馆藏走一程。"
)
# The item's title, the place in it, the second, the detail, and the caption.
_STOPS = (
    ("清溪镇志", "T00002_02", 0, None, "一幅山水长卷，夹在镇志的第二页之后。清溪镇是虚构的，山却像每个人的家乡。"),
    ("永州八记 卷一", "T00002_00", 0, [0.46, 0.02, 0.9, 0.6], "“心凝形释，与万化冥合。”天头上，有人用朱笔批了四个字。"),
    ("唐詩選", "T00001_00", 0, [0.08, 0.09, 0.92, 0.62], "空山不见人，但闻人语响。王维用二十个字，写尽一座山的静。"),
    ("古文名篇诵读", "1", 5, None, "忽逢桃花林，夹岸数百步。听一段《桃花源记》。"),
)


def add_exhibition(library: Library) -> None:
    """Only once, so that what a visitor changed stays."""
    with library.reading() as session:
        if session.scalar(select(Exhibition.key).limit(1)):
            return
        ids = dict(session.execute(select(Item.title, Item.id)).all())
    key = curating.create(library, COMMAND_LINE, _DESCRIPTION)
    for title, at, second, box, caption in _STOPS:
        if title in ids:
            stop = Stop(item_id=ids[title], at=at, second=second, box=box, caption=caption)
            curating.add_stop(library, COMMAND_LINE, key, stop)
    curating.save(library, COMMAND_LINE, key, _DESCRIPTION, {}, "publish")
