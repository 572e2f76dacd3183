"""Recognises the two safe kinds of remark. Whatever is not made wholly of their words is left to a person."""

import datetime
import functools
import re

from viewer.deliveries.rights.remarks.rights_words import speaks_of_rights
from viewer.deliveries.rights.remarks.vocabulary import words
from viewer.formats.folding import fold

__all__: list[str] = []

# Nobody writes a cataloguing remark as long, and the patterns below would crawl.
_MAX_CHARACTERS = 2000
_CLAUSES = re.compile(r"[,;。!]|\.(?![a-z0-9])")
_BEFORE_A_LABEL = re.compile(r"\s(?=[^\s:：]{2,6}[:：])")

_WHO = "(?:原?作者|著作权人|版权方|权利人|编者|编纂单位|出版社|主讲人|讲师|老师|捐赠[人者]|家属|本馆|我馆)"
_WHAT = "(?:[本该此全](?:书|册|批|课程|讲座|视频|资源)(?:图书|课程|资源|数据)?|以上|全文|全部|内容)"
_MAY = "(?:可以?|允许|准[许予]|许可|同意|授权|已经?|均|都|皆|书面|正式|经审核|一致)"
_WHERE = (
    "(?:互联网|因特网|网际网路|网络|全网|网站|网上|官网|外网|馆内外|馆内馆外|馆外|在线|线上|远程|对外|全?社会|公众|"
    "所有(?:读者|人|用户)|任何人)"
)
_USE = (
    "(?:公开|开放|发布|上网|挂网|上线|上传|使用|传播|访问|浏览|阅读|阅览|观看|播放|展示|提供|服务|下载|获取|"
    "共享|利用|放到|可用|查阅|公布)"
)
_HOW = "(?:在|于|通过|供|面?向|对|上|的|和|及|、|免费|永久|长期|自由|完全|无条件|直接|进行)"
_PERMISSION = re.compile(
    f"(?=.*(?:{_WHERE}|公开|开放|上网|挂网|上线|发布|自由))(?=.*{_USE})(?:{_WHO}|{_WHAT}|{_MAY}|{_WHERE}|{_USE}|{_HOW})+"
    f"|(?:互联网|因特网)|{_WHO}?已经?(?:获得?|取得|签署?|有|得到)?{_WHO}?的?(?:书面|永久|正式)*(?:授权书?|信息网络传播权|同意)"
    "|(?:授权(?:日期|期限|时间):?)?(?:永久(?:授权|有效)?|无限期|无期限)"
    f"|{_WHAT}?(?:已经?|属于?|为|系)?(?:进入)?(?:公有领域|公共领域|公版)(?:书|图书|作品|古籍|文献)?"
    "|已?超?过(?:版权|著作权)?保护期|(?:版权|著作权)(?:保护期)?已(?:解决|过期|届?满|清)|(?:本馆|馆内)?自[有建制](?:版权)?"
    "|(?:无|没有|不受|不设)(?:任何)?(?:版权|使用|访问)?(?:限制|问题|争议|纠纷)|不限(?:馆内(?:使用|阅[览读])?)?|[不非]涉密|已解密"
    "|publicdomain|openaccess|cc0|ccby[-a-z0-9.]*|freetoreadonline|public|internet"
)
# These limit other uses than reading, which are not the library's to grant.
_OTHER_USES = re.compile(
    "(?:未经(?:书面)?(?:许可|授权|同意))?(?:不得|不可|禁止|严禁|请勿|非|不)(?:用于|提供|擅自)?"
    "(?:商业|商用|营利|盈利|下载|转载|复制|打印|修改)(?:商业|商用|下载|转载|复制|打印|修改|性|用途|目的|使用|[、和或及])*"
    "|(?:转载|使用|引用)?时?[请须需]?注明(?:出处|来源)"
)

# A clause is turned into one letter for each word: a clear or a vague topic, a filler or a number; a character that is
# not listed, and only describes; one that sometimes acts; or anything else.
_TOPIC, _VAGUE, _FILLER, _NUMBER, _DESCRIPTIVE, _DOUBTFUL, _UNKNOWN = "Ttfnd!?"
_LONGEST_WORD = 6
_CODE = re.compile(r"[a-z0-9]+|[〇零一二三四五六七八九十廿卅百千万]+")
_SIGNS = "()[]【】〔〕《》“”‘’「」\":、/\\-—–~_.·×*+=#%°'〓□■"
_CHINESE = re.compile("[\u3400-\u9fff\U00020000-\U0003ffff]")
_LABEL = re.compile(
    "(?:联系人|主讲人|经手人|质检员|操作员|捐赠[人者]|填表人|制表人?|审核人?|校对|经办人|负责人|承建馆|[\u4e00-\u9fff]{2}单位|姓名|备注|说明|附注|注):"
)
_BARE = re.compile(f"(?:[{re.escape(_SIGNS)}0-9a-z〇一二三四五六七八九十年月日号第共约计个份种场次无]|同上|备注|说明)*")
_YEAR = re.compile(r"(?<![0-9a-z_./-])(2[01][0-9]{2})(?:年|[-./][01]?[0-9](?![0-9]))")
# Pages, a map or a seal may be had. What else it has may be the very reason to keep it back.
_CONTAINS = re.compile("(?:[内书其卷]中?|[书卷][前后末]|本[书册])?(?:[记载夹粘附收含]有|有|含|[内另]附|内收)")
# 修复后 waits for something, and 教学用 names a use.
_OPEN_END = re.compile("(?:[年月复描检对][以之]?后|[年月日]起|用|为止)[)】]?$|用于")


def is_understood(text: str) -> bool:
    """Says whether every clause is a plain permission, or tells only of the object."""
    if len(text) > _MAX_CHARACTERS:
        return False
    others = [clause for clause in _clauses(text) if not (is_permission(clause) or _OTHER_USES.fullmatch(clause))]
    return _tell_of_the_object(others)


def is_permission(text: str) -> bool:
    return len(text) <= 100 and bool(_PERMISSION.fullmatch(fold(text).replace("_", "").strip("()。.")))


def is_about_the_object(text: str) -> bool:
    """Says whether it tells of pages, edition, condition, source or scanning, in known words and names alone."""
    return len(text) <= _MAX_CHARACTERS and _tell_of_the_object(_clauses(text))


def is_plain_label(heading: str) -> bool:
    """Says whether a heading, whatever it names, has no word that could limit or ask."""
    kinds = _word_kinds(fold(heading[:40]))
    return not speaks_of_rights(heading) and (heading.isascii() or not {_UNKNOWN, _DOUBTFUL} & {*kinds})


def _clauses(text: str) -> list[str]:
    """Folds them, and keeps apart the English words that folding would join."""
    spaced = re.sub(r"(?<=[A-Za-z0-9])[ \t]+(?=[A-Za-z0-9])", "_", text).replace("\n", ";")
    return list(filter(None, _CLAUSES.split(fold(_BEFORE_A_LABEL.sub(";", spaced)))))


def _tell_of_the_object(clauses: list[str]) -> bool:
    if any(speaks_of_rights(clause) or _looks_ahead(clause) for clause in clauses):
        return False
    kinds = {clause: _word_kinds(clause) for clause in clauses}
    has_topic = any(_has_topic(*pair) for pair in kinds.items())
    return all(_is_plain(*pair, in_context=has_topic) for pair in kinds.items())


def _is_plain(clause: str, kinds: str, *, in_context: bool) -> bool:
    """The less clearly a clause names a topic, the fewer characters it may have that are not listed.

    `in_context` says that some clause of the remark names one.
    """
    is_wary = bool(_CONTAINS.match(clause)) or any(party in clause for party in words("parties"))
    if _UNKNOWN in kinds or kinds.count(_DOUBTFUL) > (_TOPIC in kinds and not is_wary):
        return False
    if is_wary:
        most_unlisted = 2 if _TOPIC in kinds else 0
    elif _has_topic(clause, kinds):
        most_unlisted = 8
    else:
        most_unlisted = min(4, len(kinds) // 2) if _VAGUE in kinds else 0
    is_anchored = in_context or _VAGUE in kinds
    return (is_anchored and kinds.count(_DESCRIPTIVE) <= most_unlisted) or bool(_BARE.fullmatch(clause))


def _looks_ahead(clause: str) -> bool:
    is_embargo = any(int(year) > datetime.date.today().year for year in _YEAR.findall(clause))
    return is_embargo or bool(_OPEN_END.search(clause))


def _has_topic(clause: str, kinds: str) -> bool:
    return _TOPIC in kinds or _NUMBER + _VAGUE in kinds or bool(_LABEL.match(clause))


@functools.cache
def _lexicon() -> dict[str, str]:
    sections = {
        "modal": _UNKNOWN,
        "acting": _UNKNOWN,
        "sometimes acting": _DOUBTFUL,
        "fillers": _FILLER,
        "vague topics": _VAGUE,
        "topics": _TOPIC,
    }
    return dict.fromkeys(_SIGNS, _FILLER) | {word: kind for name, kind in sections.items() for word in words(name)}


@functools.cache
def _name_pattern() -> re.Pattern[str]:
    """Finds a name before a word such as 捐赠, a title in its marks, or what follows a label such as 加工单位."""
    letter = f"(?![{''.join(words('modal'))}])[^,;。:]"
    labels = (
        "[人者员方]|承建馆|单位|机构|公司|设备|软件|型号|名称?|地点|出版社|扫描|质检|校对|审核|录入|制表|摄像|剪辑|主讲"
    )
    before = f"(?=((?:{letter}){{1,3}})(?:{'|'.join(words('after a name'))}))"
    return re.compile(f"{before}|《((?:{letter}){{1,40}}?)》|(?:{labels}):((?:{letter}){{1,30}})$")


def _word_kinds(clause: str) -> str:
    """Gives a letter for each word, taking the longest known word at each place."""
    clause = re.sub("(?<=.{2}[^不])等(?=$|[共0-9一二三四五六七八九十多数编著撰修])", "", clause)
    in_names = {at for found in _name_pattern().finditer(clause) for at in range(*found.span(found.lastindex or 0))}
    label = _LABEL.match(clause)
    lexicon, kinds, at = _lexicon(), [], label.end() if label else 0
    while at < len(clause):
        pieces = (clause[at : at + size] for size in range(_LONGEST_WORD, 0, -1))
        word = next((piece for piece in pieces if piece in lexicon), clause[at])
        if len(word) == 1 and (code := _CODE.match(clause, at)):
            word, kind = code[0], _kind_of_code(code[0])
        else:
            kind = lexicon.get(word) or (_DESCRIPTIVE if _CHINESE.match(word) else _UNKNOWN)
        kinds.append(_FILLER if at in in_names and kind in (_UNKNOWN, _DOUBTFUL, _DESCRIPTIVE) else kind)
        at += len(word)
    return "".join(kinds)


def _kind_of_code(code: str) -> str:
    letters = [word for word in re.findall("[a-z]+", code) if len(word) > 1 or code.isalpha()]
    if not letters:
        return _NUMBER
    if all(word in words("english") for word in letters):
        return _TOPIC
    return _NUMBER if not code.isalpha() and max(map(len, letters)) <= 4 else _UNKNOWN
