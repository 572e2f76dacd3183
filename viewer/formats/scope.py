"""Statements of licensed scope: 授权范围：…"""

import re
from collections.abc import Iterable

from viewer.formats.folding import fold

_LEAD = re.compile(
    r"(?:授\s*[权權]\s*(?:(?:使用|[发發]布)\s*)?[范範]\s*[围圍]|(?:使用|[发發]布)[范範][围圍](?=\s*[:：]))[\s:：=为為是】\]]*"
)
# Without the usual lead, a note still counts if it plainly keeps the item off the internet.
_PLAIN_LIMIT = re.compile(
    "(?:仅|只|限)[供于在可本]*(?:馆内|局域网|到馆)|(?:不得|不可|不能|禁止|严禁)[^,;。]{0,8}(?:互联网|因特网)"
)
_DOUBT = re.compile(
    "[不非禁勿未无除仅限只须需待暂否停止撤另外过?页]|部分|试读|封面|起$|注册|登录|认证|实名|持证|会员|ip"
    r"|[前后第首头末][\d一二两三四五六七八九十廿百几半]|目录|摘要|片段|节选|样张|%"
)
# Brackets straight after 互联网 say how much of it, or to whom. Only these words leave it whole.
_QUALIFIER = re.compile(r"互联网(?:(?!互联网)[^,;。()])*\(([^)]*)")
_WIDENING = re.compile(
    r"[,;、]|包?[含括]|[及和与]|馆内外?|馆外|局域网|手机|终端|[微网]站|微信|平台|(?:19|20)\d\d[-./\d年月日至]*"
)
_ABOUT_OTHER_USES = re.compile(
    "(?:(?:未经(?:书面)?(?:许可|授权|同意))?(?:不得|不可|禁止|严禁|请勿|非|不)(?:用于|提供)?"
    "(?:商业|商用|营利|盈利|下载|转载|复制|打印|修改|性|用途|目的|使用|[、和或及])+"
    "|未经(?:书面)?(?:许可|授权|同意)|(?:授权)?(?:日期|期限|时间):?(?:无限期|不限|无期限|永久(?:授权)?))"
)
_PLAIN_PERMISSION = re.compile(
    "(?:可以?|允许|准许|许可|授权|同意|在|于|通过|供|用于|面?向|公开|免费|发布|使用|传播|访问|浏览|服务|阅读|阅览|播放|"
    "展示|提供|在线|开放|上|均|都|范围|内|国际|移动|永久|全文|全部|全球|公众|公益性?|用户|读者|进行|环境|下|互联网|[\"'“”])+"
)


def find_scopes(notes: Iterable[str]) -> list[str]:
    """What follows each 授权范围 in `notes`."""
    scopes = []
    for note in notes:
        stated = _LEAD.split(note)
        scopes += [*stated[1:], *([stated[0]] if _PLAIN_LIMIT.search(fold(stated[0])) else [])]
    return [scope.strip(" \t\n;；") for scope in scopes]


def is_about_other_uses(clause: str) -> bool:
    """Whether a folded clause limits only copying, commerce or the like, and not who may read."""
    return bool(_ABOUT_OTHER_USES.fullmatch(clause))


def allows_internet(scope: str) -> bool:
    """True only if `scope` plainly allows 互联网. Wording that is not understood counts as a refusal."""
    allowed, text = False, fold(scope.replace("\n", ";")).replace("因特网", "互联网").replace("internet", "互联网")
    for words in (_ABOUT_OTHER_USES.sub("", _WIDENING.sub("", each)) for each in _QUALIFIER.findall(text)):
        if words and not _PLAIN_PERMISSION.fullmatch(words):
            return False
    for clause in filter(None, re.split(r"[,;。.!()]", text)):
        if is_about_other_uses(clause):
            continue
        if _DOUBT.search(re.sub("^(?:仅限于?|仅|限于?)(?=互联网)|通过|馆内外|馆外", "", clause)):
            return False
        for place in re.split("以及|[、及和与或/+]", re.sub("^(?:仅限于?|仅|限于?)", "", clause)):
            if "互联网" in place:
                if not _PLAIN_PERMISSION.fullmatch(place):
                    return False
                allowed = True
    return allowed
