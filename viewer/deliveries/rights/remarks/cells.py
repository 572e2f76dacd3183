"""Finds what is not understood in one cell, line or field that states no limit. Its heading decides how strictly."""

import functools
import re

from viewer.deliveries.rights.remarks.rights_words import doubtful_part_of_title, hinting_part, speaks_of_rights
from viewer.deliveries.rights.remarks.understanding import is_about_the_object, is_plain_label, is_understood
from viewer.deliveries.rights.scope_cells import Role, is_answer, is_plain_question, is_yes, role_of, scopes_in_cell
from viewer.formats.folding import fold
from viewer.formats.scope import allows_internet
from viewer.formats.workbooks import heading_key

__all__: list[str] = []

_REMARK = re.compile(r"(?:其他|补充|情况)?(?:备注|附注|说明|注释?|其[他它]|remarks?|notes?|comments?|memo|\?)?\d*")
# 作者意见 is no name, and 简介备注 no summary.
_OPINION = re.compile("意见|意愿|要求|态度|答复|反馈|备注|附注|说明|情况|状态|是否|与否")
# A gazetteer has a chapter on 保密, and that may be its subject.
_CONTENTS = re.compile("目录|章节|包含|主题|关键|关联|馆藏地|地点|chapter|contents|subject|haspart|ispartof|relation")
# The standards' fields that hold a code, a date or a term.
_FIELD = re.compile(
    "[a-z0-9]*(?:num|number|place|mb|page|id|prop)|dpi|isbn|issn|cdoi|barcode|pubdate|compfactor|weizhi|identifier|type|"
    "device|interactionmode|software|technique|format|medium|extent|date|created|issued|language|audience|temporal|"
    "hasformat|isformatof|序号|.{0,4}(?:编号|标识[号符]|分类号?|书号)|责任方式|内容形式|媒体类型|格式|页码|语种|版本|"
    "(?:适用|读者)对象|发布地址|所属任务年份|(?:出版|录制|讲座)(?:日期|时间|年[份月]?)|年[份代]?|正文(?:首页|起始页|第[1一]页)"
)
_OWNERSHIP = re.compile(
    "(?:©|copyright)?(?:(?:版权|著作权)(?:归属?|属于?|为|所有:?))?(?P<owner>[^,;。]{0,30}?)(?:版权|著作权)?(?:所有|自有)"
    "|(?:©|版权所有:?|(?:版权|著作权)(?:归|属于))(?P<named>[^,;。]{1,30})"
)
_PLACES = re.compile("(?:本?馆内|局域网|馆域网|触摸屏|移动端|[、及和与或/+]|使用|阅览|播放|发布|均可)+")
_THIS_ITEM = re.compile(
    "[本该此这][一些]?(?:书|册|套|批|志|谱|刊|资料|资源|文[件献]|课程?|讲座?|讲义|视频|录像|片)|以上|上述"
)
_OF_A_NAME = re.compile("(?:[人者员方馆]|单位|机构|公司|设备|软件|型号)$")
_SHORT_SENTENCE, _MAX_TERM = 12, 4


@functools.lru_cache(maxsize=4096)
def unclear_wording(heading: str, text: str) -> str | None:
    """Gives the words that a person must look at. They have their heading, unless that says nothing."""
    key, role, labelled = heading_key(heading), role_of(heading), f"{heading}：{text}"
    if role is Role.SCOPE or (role is not Role.QUESTION and scopes_in_cell(heading, text)):
        return None if _is_plain_scope(text) else text
    if _REMARK.fullmatch(key):
        return None if is_understood(text) else text
    if role is Role.QUESTION:
        return None if is_plain_question(heading) else labelled
    if is_answer(text) and not _FIELD.fullmatch(key):
        return None if _is_idle_answer(heading, text) else labelled
    is_opinion = bool(_OPINION.search(key))
    if role is Role.PROSE and not is_opinion:
        return "。".join(sentences_about_use(text)) or None
    if (role is Role.NAME and not is_opinion) or _FIELD.fullmatch(key):
        return None if text.isdecimal() or _CONTENTS.search(key) else doubtful_part_of_title(text)
    if role is Role.RIGHTS:
        return None if all(map(_is_of_ownership, re.split("[,;。]", fold(text)))) else labelled
    return None if _is_plain_value(heading, text) else labelled


def _is_plain_value(heading: str, text: str) -> bool:
    """A heading such as 品相 or 捐赠人 vouches for a term or a name under it, and not for a sentence."""
    if heading_key(heading) in ("授权日期", "授权时间", "授权期限"):
        is_a_start = heading_key(heading) != "授权期限" and is_understood(text.removesuffix("起"))
        return is_a_start or bool(re.fullmatch("永久.{0,2}|长期", fold(text)))
    is_term = len(text) <= _MAX_TERM or bool(_OF_A_NAME.search(heading_key(heading)))
    return (is_term and is_understood(f"{heading}：{text}")) or (is_plain_label(heading) and is_understood(text))


def sentences_about_use(prose: str) -> list[str]:
    """Gives the sentences of a summary or a document that may keep back the item itself, and not tell of others."""
    sentences = filter(None, map(str.strip, re.split("[。;；!！\n]", prose)))
    return [sentence for sentence in sentences if _is_about_use(sentence)]


def _is_about_use(sentence: str) -> bool:
    folded = fold(sentence)
    if not all(map(allows_internet, scopes_in_cell("summary", sentence))):
        return True
    if len(folded) <= _SHORT_SENTENCE:
        return bool(hinting_part(sentence))
    return bool(
        _THIS_ITEM.search(folded) and (hinting_part(sentence) or re.search("授权|版权[归所]|著作权[归人]", folded))
    )


def _is_idle_answer(heading: str, answer: str) -> bool:
    """Says whether a yes or a no, under a heading that is no known question, leaves the item as free as it was."""
    key = heading_key(heading)
    if speaks_of_rights(heading):
        return is_yes(answer) and bool(re.fullmatch("(?:信息)?(?:网络传播权|授权书?|版权|著作权)(?:已清|已解决)?", key))
    is_no_answer = answer.isdecimal() if key.isascii() else answer in "无01" and role_of(heading) is not Role.NOTE
    return is_no_answer or is_about_the_object(re.sub("^是否|^有无|^可否|与否$|[否?]$", "", key) + ":0")


def _is_plain_scope(text: str) -> bool:
    """互联网使用，家属另有意见 is not."""
    clauses = re.split(
        "[,;。()!]", re.sub("(?:授权|使用|发布)+范围[:=为是】\\]]*|[【\\[]", ",", fold(text.replace("\n", ";")))
    )
    others = [clause for clause in clauses if not (allows_internet(clause) or _PLACES.fullmatch(clause))]
    return is_understood(",".join(others))


def _is_of_ownership(clause: str) -> bool:
    if found := _OWNERSHIP.fullmatch(clause):
        return not speaks_of_rights(found["owner"] or found["named"] or "")
    return clause == "未经许可" or is_understood(clause)
