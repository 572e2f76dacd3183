"""A book's reference in the form of GB/T 7714-2015."""

import datetime
import re

from viewer.collection.models import Book

_ROLE_WORDS = (
    "[主总總副选選汇彙匯续續合改重]{1,2}[编編纂]|[原合][著撰]|[纂监監主续續重增总總]修|修[纂订訂]|整理|口述|[记記][录錄]|[执執][笔筆]|[摄攝]影|"
    "主[讲講]|[审審校增参參][订訂定]|[标標校句][点點]|[点點]校|校[勘释釋补補]|[注註][释釋疏]|[笺箋校评評选選集][注註]|翻[译譯]|[绘繪][图圖画畫]|"
    "[编編][写寫制製校审審修次]|[撰著][文述稿]|[辑輯][录錄校补補]|[著编編撰纂辑輯注註译譯绘繪]"
)
# These end names too, as in 欧阳修, so they are roles only after a space, 等 or a full name.
_WEAK_ROLE = r"(?:(?<=[\s等])|(?<=佚名)|(?<=[^,，、;；\s]{3})(?<!大学)(?<![学學]))(?<!欧阳)(?<!歐陽)[修校述订訂]"
# Several may follow each other: 编著, 撰并注.
_ROLES = re.compile(rf"(?:{_ROLE_WORDS})(?:[并並、]?(?:{_ROLE_WORDS}))?$|{_WEAK_ROLE}$")
_MOST_AUTHORS = 3


def citation(book: Book, address: str, today: datetime.date, pages: str = "") -> str:
    """As an online monograph: 著者. 题名[M/OL]. 版本. 出版地: 出版者, 出版年: 页码[引用日期]. 路径."""
    authors, translators = _names(book.author or "")
    edition = book.described("edition")
    # GB/T 7714 lets an online source leave out a place or publisher that is not known.
    issuer = ": ".join(filter(None, (book.described("place"), book.publisher)))
    imprint = ", ".join(filter(None, (issuer, _year(book))))
    parts = [
        authors,
        re.sub(r"(?<![0-9A-Za-z])[.．]\s*", ": ", book.title) + "[M/OL]",
        translators and f"{translators}, 译",
        None if not edition or re.fullmatch("第?[1一]版|初版", edition) else re.sub("^第(?=[0-9])", "", edition),
        imprint,
    ]
    extent = f": {pages}" if pages else "" if imprint else ". "
    return f"{'. '.join(filter(None, parts))}{extent}[{today.isoformat()}]. {address}."


def _year(book: Book) -> str:
    if book.year is None:
        return ""
    # Another calendar's year follows the common one, in brackets.
    era = re.match(r"\[?([^\d\[(（]{2,5}?(?:\d{1,3}|[元一二三四五六七八九十廿卅]+)年)", book.date or "")
    spelled = era and re.match("[一二][〇○零一二三四五六七八九]{3}", era[1])
    return f"{book.year}({era[1]})" if era and not spelled else str(book.year)


def _names(statement: str) -> tuple[str, str]:
    """The authors and translators of a statement such as (清)吴楚材，(清)吴调侯编；某某译."""
    groups: tuple[list[str], list[str]] = ([], [])
    plain = re.sub(r"[(（\[〔【][^)）\]〕】]*[)）\]〕】]", "", statement)
    waiting: list[str] = []
    # A role ends a group of names, and so does a semicolon.
    for piece in re.findall(r"[;；]|[^,，、;；/]+", re.sub(r"(?<=[^\x00-\x7f])\s+(?=[^\x00-\x7f\s])", "、", plain)):
        name, role = _without_role(piece.strip())
        waiting += [] if name in ";；" else filter(None, re.split("(?=等$)", name))
        if role or name in ";；":
            groups[bool(groups[0] and re.search("[译譯]", role))].extend(waiting)
            waiting = []
    groups[0].extend(waiting)
    return _listed(groups[0]), _listed(groups[1])


def _listed(names: list[str]) -> str:
    people = [name for name in dict.fromkeys(names) if name != "等"]
    return ", ".join(people[:_MOST_AUTHORS] + ["等"] * (len(people) > _MOST_AUTHORS or "等" in names))


def _without_role(words: str) -> tuple[str, str]:
    """A name keeps at least two characters, so 刘著 is a name."""
    if _ROLES.fullmatch(words) or words in ("修", "校", "述", "订", "訂"):
        return "", words
    start = 1 if words.startswith("等") else 2
    role = _ROLES.search(words, start)
    return (words[: role.start()].strip(), role[0]) if role else (words, "")
