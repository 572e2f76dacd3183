"""The standard's two workbooks, DRRegTplt for registering and urlTplt for addresses: read, blank, and filled."""

import re
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session, selectinload

from viewer.collection.identifiers import Identifier
from viewer.collection.library import Library
from viewer.collection.models import PUBLISHED, Item
from viewer.deliveries.findings import cause_of, some_of
from viewer.exchange.cdoi.addresses import maintain
from viewer.exchange.cdoi.registering import STATUSES, Result, own_prefix, refuse_foreign, register, take_over
from viewer.exchange.cdoi.resolving import may_lie_in_an_item, resolve_held
from viewer.formats import cdoi as grammar
from viewer.formats import workbooks
from viewer.formats.dates import without_serial
from viewer.formats.office import write_workbook
from viewer.formats.workbooks import TOO_LONG
from viewer.media.isolation import run_isolated
from viewer.message_codes import Code
from viewer.messages import Message, Problem

MOST_ROWS, _BATCH = 5_000, 100
REGISTRATION = {
    "资源种类编号": "type", "格式编号": "format", "系统号": "system_number", "颗粒度K1": "k1_unit", "K1值": "k1",
    "颗粒度K2": "k2_unit", "K2值": "k2", "颗粒度K3": "k3_unit", "K3值": "k3", "MARC记录001": "record_id",
    "题名(资源名称)": "title", "作者": "author", "ISBN": "isbn", "ISSN": "issn", "语种": "language",
    "出版者": "publisher", "出版时间": "date", "关联": "relations", "来源": "source", "描述信息": "summary",
}  # fmt: skip
ADDRESSES = {"唯一标识符": "cdoi", "需替换的url": "old", "替换后的url": "new", "操作类型(ADD/MOD/DEL)": "action"}
_OTHER_HEADINGS = {
    "URL": "url", "URL地址": "url", "资源种类": "type", "格式": "format", "文件格式": "format",
    "资源名称": "title", "创建者": "author", "MARC记录标识号": "record_id", "数据来源": "source",
    "CDOI": "cdoi", "操作": "action", "正题名": "title", "书名": "title", "责任者": "author", "著者": "author",
    "出版社": "publisher", "出版日期": "date", "出版年": "date", "语言": "language", "摘要": "summary",
    "网址": "url", "发布地址": "url", "资源类型": "type", "K1": "k1", "K2": "k2", "K3": "k3",
    "粒度范围": "covers",
}  # fmt: skip
_NAMES = {
    workbooks.heading_key(heading): name for heading, name in (REGISTRATION | ADDRESSES | _OTHER_HEADINGS).items()
}
_UNREAD_ON_PURPOSE = ("序号",)
# What each type calls its K1, K2 and K3.
_UNITS = {
    1: "册 页 插图", 2: "期 页 插图", 3: "册 页 插图", 4: "期 版面 文章",
    5: "幅 - -", 6: "首 段 -", 7: "场 段 -", 8: "页 页 -",
}  # fmt: skip
_NOT_YET = Message("Nothing has been changed yet.")
_NUMBER_IS_TAKEN = Message.coded(
    Code.SYSTEM_NUMBER_TAKEN,
    "Another resource has this system number, so this row would get an identifier of its own, with an O number. If "
    "they are one resource, take the row out.",
)


class RowResult(NamedTuple):
    row: int
    title: str
    result: Result


def apply_workbook(
    library: Library,
    who: str,
    name: str,
    data: bytes,
    *,
    trial: bool = False,
    prefix: str = "",
    institution: bool = False,
) -> list[RowResult]:
    """Either workbook, told by its headings. Each row stands or falls alone. A `trial` undoes them all at the end.

    Without a `prefix`, it registers under the library's own. An `institution` reaches nothing outside its prefix, and
    may bring identifiers that it has made elsewhere.
    """
    try:
        table = workbooks.find_table(run_isolated(workbooks.read_sheets, data), _NAMES.__contains__, least=3)
        if not table.rows:
            raise Problem(Message("it has no rows under the headings of either template"))
        if len(table.rows) > MOST_ROWS:
            raise Problem(Message("it has more than {most:,} rows", most=MOST_ROWS))
        if not table.is_exact:
            raise Problem(Message("in this format, shown zeros and error values cannot be seen. Save it as .xlsx"))
    except (OSError, Problem) as error:
        raise Problem(Message("{file} cannot be read: {cause}", file=name, cause=cause_of(error))) from None
    rows = [(row, _named(row)) for row in table.rows]
    of_addresses = any(values.keys() & {"action", "old", "new"} for _, values in rows)
    prefix = prefix or ("" if of_addresses else own_prefix(library))

    def carry_out(session: Session, values: dict[str, str]) -> Result:
        if institution:
            refuse_foreign(prefix, values)
        if of_addresses:
            return maintain(session, who, values)
        if institution and values.get("cdoi"):
            return take_over(session, who, values)
        return register(session, prefix, who, values, former_titles=True)

    def apply(session: Session, row: workbooks.SheetRow, values: dict[str, str]) -> Result:
        try:
            _refuse_flaws(row)
            _refuse_altered_number(
                values.get("system_number", ""), has_cell_types=data.startswith((b"PK", b"\xd0\xcf"))
            )
            result = carry_out(session, values)
        except Problem as problem:
            return Result("refused", "", problem.message)
        if not trial or result.status != "done":
            return result
        is_other_source = not values.get("cdoi") and grammar.parse(result.cdoi).source
        return Result("sound", result.cdoi, _NUMBER_IS_TAKEN if is_other_source else _NOT_YET)

    results = []
    # Other writers get their turn between batches. A trial is one, so that its rows see each other.
    size = len(rows) if trial else _BATCH
    for start in range(0, len(rows), size):
        with library.writing() as session:
            for row, values in rows[start : start + size]:
                title = values.get("title") or values.get("cdoi", "")
                results.append(RowResult(row.number, title, apply(session, row, values)))
            if trial:
                session.rollback()
    return _with_unread_columns(results, table)


def _refuse_flaws(row: workbooks.SheetRow) -> None:
    for heading, flaw in row.flaws:
        if workbooks.heading_key(heading) in _NAMES:
            raise Problem(
                Message(
                    "The cell under {heading} {flaw}. An identifier is for ever, so type the value as text.",
                    heading=heading,
                    flaw=flaw,
                )
            )


def _refuse_altered_number(number: str, *, has_cell_types: bool) -> None:
    """Excel turns 2016-3-1 into a date. Once a rounded number is saved as CSV, only its last zeros show it."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d(?:[ T].*)?", number):
        flaw = Message("is a date")
    elif not has_cell_types and re.fullmatch(r"[1-9]\d{14}00+", number):
        flaw = TOO_LONG
    else:
        return
    raise Problem(
        Message(
            "系统号 {number} {flaw}. An identifier is for ever, so if the number is right, register it singly at "
            "the desk.",
            number=number,
            flaw=flaw,
        )
    )


def _with_unread_columns(results: list[RowResult], table: workbooks.Table) -> list[RowResult]:
    """Names each column that was not understood, in the result of the first row that has a value in it."""
    named, told = set(_UNREAD_ON_PURPOSE), []
    for row, found in zip(table.rows, results, strict=True):
        headings = {workbooks.heading_key(heading): heading or "?" for heading, _ in row.cells}
        if unread := [heading for key, heading in headings.items() if key not in _NAMES and key not in named]:
            message = Message(
                "{message} These columns were not understood, and were left out: {names}.",
                message=found.result.message,
                names=some_of(unread),
            )
            found = found._replace(result=found.result._replace(message=message))
        named.update(headings)
        told.append(found)
    return told


def _named(row: workbooks.SheetRow) -> dict[str, str]:
    named = {_NAMES.get(workbooks.heading_key(heading), ""): cell for heading, cell in row.cells}
    if "date" in named:
        named["date"] = without_serial(named["date"])
    for level in ("k1", "k2", "k3"):
        # A value that was typed one column early would otherwise register the whole work.
        unit = named.get(f"{level}_unit", "")
        # So would a code that says "by the page", with no page.
        if level not in named and re.search(r"\d", re.sub(r"(?i)^(?:T\d)?(?:K\d)?$", "", unit)):
            named[level] = unit
    return named


def results_workbook(results: list[RowResult], language: str) -> bytes:
    header = [
        heading.say(language)
        for heading in (Message("Row"), Message("Title"), Message("Result"), Message("CDOI"), Message("Details"))
    ]
    rows = [
        [row, title, STATUSES[status].say(language), cdoi, message.say(language)]
        for row, title, (status, cdoi, message) in results
    ]
    return write_workbook({header[2]: [header, *rows]})


def template(addresses: bool, language: str) -> bytes:
    if addresses:
        return write_workbook({"urlTplt": [list(ADDRESSES)]}, as_form=True)
    notes = [
        Message(
            "资源种类编号, 格式编号, 系统号 and 题名 are required. Write the first two as T1 and F23, or as 图书 "
            "and PDF."
        ),
        Message(
            "K1值: empty for the whole work; 5 or 5-7 for volumes; 2008年第6期, 2008年增刊 or 2008年合订本 for a "
            "serial."
        ),
        Message(
            "K2值: T1 or T1-24 for pages of the text, C2 for the contents, 00:15:25 for a time. K3值: 1 or 1,2 for "
            "figures."
        ),
        Message("An identifier is never deleted or reused, so check the values first."),
    ]
    sheets = {
        "DRRegTplt": [[*REGISTRATION, "URL"]],
        "填写说明": [["填写说明"], *([note.say(language)] for note in notes)],
    }
    return write_workbook(sheets, as_form=True)


def export(session: Session, site: str, addresses: bool, prefix: str = "") -> bytes:
    """All that resolves here, as the node above takes it. Each registration also has its address and identifier."""
    paths = {item_id: (kind, state) for item_id, kind, state in session.execute(select(Item.id, Item.kind, Item.state))}
    rows = [list(ADDRESSES) if addresses else [*REGISTRATION, "URL", "唯一标识符", "粒度范围"]]
    listed = select(Identifier).where(Identifier._is_under(prefix)) if prefix else select(Identifier)
    parts = set(session.scalars(select(Identifier.key).where(may_lie_in_an_item())))
    for row in session.scalars(listed.options(selectinload(Identifier.addresses)).order_by(Identifier.key)):
        urls = [address.url for address in row.addresses]
        if row.item_id in paths:
            kind, state = paths[row.item_id]
            urls = [f"{site}/{Item.of_kind(kind).area}/{row.item_id}"] if state == PUBLISHED else []
        elif row.key in parts and (held := resolve_held(session, row)):
            if not held.address:
                continue
            urls = [site + held.address]
        if addresses:
            rows += [[row.cdoi, "", url, "ADD"] for url in urls]
        elif urls or not (row.item_id or row.withdrawn):
            values = row.details | _spelled(grammar.parse(row.cdoi))
            rows.append(
                [*(values.get(name, "") for name in REGISTRATION.values()), "\n".join(urls), row.cdoi, row.holds]
            )
    return write_workbook({"urlTplt" if addresses else "DRRegTplt": rows})


def _spelled(cdoi: grammar.Cdoi) -> dict[str, str]:
    levels = (
        cdoi.level("serial") or cdoi.level("volume"),
        cdoi.level("page") or cdoi.level("time"),
        cdoi.level("figure"),
    )
    values = {
        "type": f"T{cdoi.type}",
        "format": f"F{cdoi.format}",
        "system_number": cdoi.system_number,
        "k1_unit": "种",
    }
    for number, (value, unit) in enumerate(zip(levels, _UNITS.get(cdoi.type, "- - -").split(), strict=True), 1):
        if value:
            values |= {f"k{number}": value, f"k{number}_unit": unit}
    return values
