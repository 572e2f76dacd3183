"""Tells whether words about an item speak against downloading or printing it."""

import re

from viewer.formats.folding import fold

__all__: list[str] = []

_COPYING = re.compile(
    # 打印稿 and 据原件复制 say what the original is.
    "下载|另存|导出|拷贝|(?:打印|列印|复印|复制)(?![本稿件品版体])|download|print(?!ed)|copy(?!right)|copies|"
    "(?:仅|只|限)[^,;。]{0,8}(?:在线|线上|浏览|阅读|阅览)|readonly|viewonly|onlineonly"
)
_OF_THE_ORIGINAL = re.compile("据[^,;。不禁勿]{1,20}(?:打印|复印|复制)")
_PLAIN_PERMISSION = re.compile(
    "(?:是否|可以?|允许|准许|授权|同意|提供|支持|供|免费|自由|读者|用户|公众|全文|在线|互联网|公开|使用|范围|浏览|阅读|"
    "下载|打印|复制|复印|[、和或及与并:]|是$|√$|yes$)+"
)


def forbids_copies(text: str) -> bool:
    """Any mention counts, unless its clause is a plain permission."""
    clauses = re.split("[,;。!()]", _OF_THE_ORIGINAL.sub("", fold(text.replace("\n", "。"))))
    return any(_COPYING.search(clause) and not _is_permission(clause) for clause in clauses)


def _is_permission(clause: str) -> bool:
    is_unanswered = "是否" in clause and not clause.endswith(("是", "√", "yes", "允许", "可以"))
    return bool(_PLAIN_PERMISSION.fullmatch(clause)) and not is_unanswered
