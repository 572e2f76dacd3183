"""Finds statements of licensed scope in one cell, line or field. Its heading decides how readily words count."""

import enum
import functools
import re

from viewer.formats.folding import fold
from viewer.formats.scope import allows_internet, find_scopes
from viewer.formats.workbooks import heading_key

__all__: list[str] = []


class Role(enum.Enum):
    # 授权范围: anything but a plain permission is a limit.
    SCOPE = enum.auto()
    # 版权状态: it may say who owns the item, or where it may be shown.
    RIGHTS = enum.auto()
    # 是否公开, or 仅限馆内 over a column of ticks.
    QUESTION = enum.auto()
    # A title or a name, which may hold any words by chance.
    NAME = enum.auto()
    # A summary, which may tell of the library without limiting anything.
    PROSE = enum.auto()
    # Any other heading, or none.
    NOTE = enum.auto()


# The questions whose answers are understood: yes opens, or no does.
_ASKS_IF_OPEN = (
    "(?:是否|可否|能否|能不能|可不可以)?(?:可以?|能|允许|同意|已获?)?(?:[在于]?(?:互联网|网上|网络|外网|对外|馆外|全文))?"
    "(?:公开|上网|挂网|上线|开放|发布|授权|对外|互联网|外网|访问|传播)(?:发布|使用|访问|阅览)?(?:与否|否|吗)?\\??|(?:is)?public"
)
_ASKS_IF_LIMITED = (
    "(?:是否|有无)?(?:有|含有?|需要?|涉及?|属于?|为)?(?:(?:仅|只|限)+(?:馆内|局域网)(?:使用|阅览)?|[保涉]密|密级|保密级别|控制使用|受限|限制|"
    "敏感(?:内容|信息)?|(?:个人)?隐私|内部(?:资料|发行)?|不公开|不上网|侵权|"
    "(?:版权|使用|访问)(?:问题|争议|风险|纠纷|限制))(?:与否|否)?\\??"
    "|(?:is)?restricted"
)
_HEADINGS = {
    Role.QUESTION: "^(?:是否|可否|能否).*(?:公开|上网|网上|互联网|外网|对外|开放|发布|授权|馆内|局域网|"
    "限制|受限|[保涉]密|版权|侵权|敏感)"
    f"|^(?!(?:授权|访问|传播|发布|[使访].限制)$)(?:{_ASKS_IF_OPEN}|{_ASKS_IF_LIMITED})$"
    "|^(?:仅|只|限)*(?:馆内|局域网|互联网|外网|公开)(?:使用|发布|阅览)?$",
    Role.SCOPE: "(?:授权|使用|发布|访问|开放|传播|公开|服务|阅览|利用)范围|(?:访问|使用)权限|^accessrights$",
    Role.NAME: "[题书篇姓件]名|名称|标题|课程名|^主题|关键词|丛[书编]|[作著任版建献有权]者|权人|授权(?:方|单位)"
    "|主讲|教师|讲师|出版[社地单]|单位$|目录|章节|包含|关联|来源|馆藏地|(?:拍摄|存放|加工|扫描|录制)地点"
    "|[空时][间空]范围|^文件$|路径|title|name$|author|creator|contributor|publisher|pubhouse|holder"
    "|subject|teacher|chapter|contents|spatial|coverage|haspart|ispartof|relation|^source$|^alternative$",
    Role.RIGHTS: "(?:版权|授权|权限|权利|著作权|许可)(?!.*(?:日期|时间|期限|[编文]号|页))|[用问]限制"
    "|(?:公开|开放)(?:状态|级别|等级|程度|属性)|传播权"
    "|^(?:copy)?rights?(?:status|note)?$|licen[cs]e|^access$|^scope$|permission",
    Role.PROSE: "摘要|简介|提要|主要内容|介绍|^描述|summary|abstract|description|biography",
}
_PLACE = "(?:馆内(?!外)|馆域网|局域网|内网|内部网络?|馆区内?|馆舍内?|到馆|在馆(?!外|内外)|阅览室内?)"
_FILLER = f"(?:{_PLACE}|范围|内|中|上|下|的|读者|用户|终端|设备|电脑|网络|环境|进行|提供|在线|可以?)*"
_USE = (
    "(?:使用|阅览(?!室)|阅读|播放|浏览|访问|观看|服务(?![台部器])|发布|传播|开放|展示|利用|查阅|查看|"
    "授权|专用|可见|体验|参考)"
)
_ONLY = "(?<![不有无权期])(?:仅|只|限)[仅限供于在可能本获得授权许允对面向图书]*"
_LIMITED_USE = f"{_ONLY}(?:{_PLACE}|本馆|内部|现场){_FILLER}(?:{_USE}|$)"
_FORBIDDEN = "(?:不得|不可|不能|不宜|不予|不要|不允许|不准|暂不|禁止|严禁|请勿)"
_OUTSIDE = "(?:馆外|外网|公网|互联网|网上|远程)"
_ENGLISH = "(?:library|onsite|on-site|intranet|campus|internal|lan)(?:use|access)?only|notforinternet"
# 仅限馆内阅览的古籍 tells what a work is about, and 本书仅限馆内阅览 how it may be used.
_IN_PROSE = re.compile(f"{_LIMITED_USE}(?!的)|(?:不得|不可|不能|禁止|严禁).{{0,8}}(?:互联网|因特网)|{_ENGLISH}")
_IN_A_NOTE = re.compile(
    f"{_IN_PROSE.pattern}|{_ONLY}{_PLACE}|{_PLACE}{_FILLER}{_USE}|^(?:本|图书)?{_PLACE}+$|^内部使用$"
    f"|(?:{_FORBIDDEN}.{{0,6}}|不在?)(?:互联网|外网|公网|上网|网上|网络[发传]|对外|公开|外[传泄]|挂网)(?!发行|出版)"
    "|(?:未获?得?|未取得|没有|无)(?:互联网|网络)?授权|授权已?(?:过期|到期|终止)|版权(?:不明|待|未)"
    f"|{_OUTSIDE}(?:读者|用户)?(?:暂?不[可能得予提开]|无法|无权|禁止|[仅只][可能供提])"
    f"|不(?:对|面?向|提供|同意|支持).{{0,4}}(?:{_OUTSIDE}|上网|公开|网络[发传服])"
    f"|{_ONLY}.{{0,6}}(?:ip(?:地址|范围|段|内|访问)|阅览室|触摸屏)|(?:暂缓|暂停|停止|不|{_FORBIDDEN})(?:发布|上线|上架|开放)"
    "|(?:未获|未取得|未得到|未签|没有取?得?).{0,8}(?:授权|传播权)"
)
_ANSWERED_NO = re.compile(
    "(?:^|[,;。])(?:互联网|外网|馆外|上网|公开)(?:发布|使用|访问|授权)?[:=](?:否|不可以?|无|×)(?:$|[,;。])"
)
_NO_LIMIT = re.compile("不[仅只]?限[于在]?馆内(?:使用|阅览|阅读|访问|播放)?")
_IN_A_NAME = re.compile(f"^{_LIMITED_USE}$|[(【\\[](?:{_LIMITED_USE}|{_ONLY}{_PLACE}|{_PLACE}+{_USE})[)】\\]]$")
_OWNERSHIP_ONLY = re.compile(
    "[书化物案念术]馆(?!内)|(?:未经.{0,8}(?:许可|授权|同意))|(?:不得|不可|禁止|严禁|请勿)(?:用于|擅自)?"
    "(?:商业|商用|营利|盈利|下载|转载|复制|打印|修改)|有限|不限$|无限制$|网[站址]|馆内(?:自[有建制]|所有|制作|录制|拍摄)"
)
_SPEAKS_OF_SCOPE = re.compile(
    "网|馆[内域区舍外]|[到在]馆|本馆(?:使用|读者|范围|$)|内部|现场|[限禁待暂]|不(?!动)|未|^[无否]$|[无没]有?(?:授权|版权|权)"
    "|过期|到期|保密|internet|restricted"
)
_YES = re.compile("是的?|可以?|能|有|已授权|允许|同意|[√✓✔☑1y]|-1|yes|true")
_NO = re.compile("否|不[是可能]?|无|[×✗✘x0n/—-]|no|false")
# 馆内阅览指南 is a title, and 馆内阅览 村志 is not.
_OF_A_TITLE = re.compile(
    "室|指[南引]|须知|规[则定程]|制度|办法|手册|服务|研究|管理|史|课|讲座|培训|技术|建设|统计|活动"
)
_BETWEEN_PARTS = re.compile(r"[,;。!、()【】\[\]〔〕{}「」《》<>_\-—~+#/\\.:|\"“”]")


@functools.lru_cache(maxsize=4096)
def role_of(heading: str) -> Role:
    key = heading_key(heading)
    return next((role for role, pattern in _HEADINGS.items() if re.search(pattern, key)), Role.NOTE)


def scopes_in_cell(heading: str, text: str) -> list[str]:
    """Gives the scopes that `text` states. Each is a limit unless `allows_internet` says otherwise."""
    role = role_of(heading)
    if text.isdecimal() and role not in (Role.SCOPE, Role.QUESTION):
        return []
    if role is Role.QUESTION:
        return _answered(heading, text)
    if role is not Role.SCOPE and not _has_lead(text):
        text = _NO_LIMIT.sub("", text)
    if role is Role.NAME:
        is_limit = _IN_A_NAME.search(fold(text)) or re.search("授权范围:", fold(text))
        return (find_scopes([text]) or [text]) if is_limit else []
    if role is Role.PROSE and not _has_lead(text):
        return _matching_sentences(_IN_PROSE, text)
    if scopes := find_scopes([text]):
        opening = text.partition("授")[0]
        return scopes + (_matching_sentences(_IN_A_NOTE, opening) if opening != text else [])
    if role is Role.SCOPE:
        return [text]
    if role is Role.RIGHTS and _SPEAKS_OF_SCOPE.search(_OWNERSHIP_ONLY.sub("", fold(text))):
        return [text]
    if _ANSWERED_NO.search(fold(text)) or _ANSWERED_NO.fullmatch(fold(f"{heading}:{text}")):
        return [f"{heading}：{text}".lstrip("：")]
    if allows_internet(text):
        return []
    # A line such as 仅限馆内使用：2025年起 has its limit before the separator.
    labelled = [] if role is Role.RIGHTS or not heading else _matching_sentences(_IN_PROSE, heading)
    return _matching_sentences(_IN_A_NOTE, text) or labelled


def is_answer(text: str) -> bool:
    """Says whether a cell is a yes or a no, and not the dash that stands for nothing."""
    answer = fold(text[:10])
    return answer not in "/—-" and bool(_YES.fullmatch(answer) or _NO.fullmatch(answer))


def is_yes(text: str) -> bool:
    return bool(_YES.fullmatch(fold(text[:10])))


def asks_if_open(heading: str) -> bool:
    return role_of(heading) is Role.QUESTION and bool(re.fullmatch(_ASKS_IF_OPEN, heading_key(heading)))


def is_plain_question(heading: str) -> bool:
    return asks_if_open(heading) or bool(re.fullmatch(_ASKS_IF_LIMITED, heading_key(heading)))


def name_parts(name: str) -> list[str]:
    """Folds a name, and divides it at its brackets, signs and spaces. Copy numbers are left off."""
    spaced = re.sub(r"(?<![A-Za-z])\s+|\s+(?![A-Za-z])", ",", name)
    # English words are joined by the very signs that divide a Chinese name.
    joined = re.sub("(?<=[a-z])[_-](?=[a-z])", "", fold(spaced))
    return list(filter(None, (part.rstrip("0123456789") for part in _BETWEEN_PARTS.split(joined))))


def limit_in_name(name: str) -> str | None:
    """Gives the part of a file's or folder's name that plainly limits, wherever it stands."""
    if scopes := [scope for scope in find_scopes([name]) if _has_lead(name) and not allows_internet(scope)]:
        return scopes[0]
    for part in name_parts(_NO_LIMIT.sub("", name)):
        found = _IN_A_NOTE.search(part)
        if found and (re.match(_ONLY, found[0]) or not _OF_A_TITLE.search(part, found.end())):
            return part
    return None


def _has_lead(text: str) -> bool:
    return bool(re.search("(?:授权|使用|发布)范围[:=为是】\\]]", fold(text)))


def _matching_sentences(pattern: re.Pattern[str], text: str) -> list[str]:
    sentences = (sentence.strip() for sentence in re.split("[。;；!！\n]", text))
    return [
        sentence
        for sentence in sentences
        if any(pattern.search(clause) for clause in re.split(r"[,:=.()【】\[\]\"“”]", fold(sentence)))
    ]


def _answered(heading: str, text: str) -> list[str]:
    question, answer = heading_key(heading), fold(text)
    asks_of_limit = re.search(
        "馆内|局域网|限|密|问题|争议|风险|纠纷|侵权|敏感|隐私|内部|控制|不[公上对]|restricted", question
    )
    if asks_of_limit:
        is_open = bool(_NO.fullmatch(answer)) or answer in ("公开", "非密", "不涉密", "没有")
    else:
        is_open = (
            bool(_YES.fullmatch(answer)) or answer in ("公开", "开放", "自有", "公有领域") or allows_internet(text)
        )
        if is_open and asks_if_open(heading) and allows_internet(text):
            return [text]
    return [] if is_open else [f"{heading}：{text}"]
