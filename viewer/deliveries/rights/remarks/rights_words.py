"""Words about audience, secrecy, consent and networks. They only ever raise a doubt: none makes a text pass."""

import re

from viewer.deliveries.rights.scope_cells import name_parts
from viewer.formats.folding import fold

__all__: list[str] = []

# Cataloguers' terms that only look like such words.
_LOOKALIKES = re.compile(
    "发布(?=级)|版权(?=页|信息)|公开课|公开(?:出版|发行)|网[纹点格]|去网|内部(?=[分页]|结构)|馆外借[来入]|"
    "馆内(?=[自录拍扫加制报多演编])|"
    "[细紧致浓稠过较行字]密|密[集度]|密云|高密|新密|哈密|私[印章塾立]|秘[阁籍笈]|秘书[长处]?|紫禁城|有限(?=(?:责任)?公司)|"
    "限[量印]|权威|阅览室(?=[录拍])|观众(?=提问|互动|咳嗽|席)|[听观]众(?=[问走])|读者(?=[捐批划涂笔])|"
    "家属(?=捐|赠|提供)|后人(?=[捐赠补抄批所重题添装])|个人(?=捐|赠|藏)|[上下]线装|开放式|[时上下断]限(?=[为至断起止到自:0-9])|"
    "存档(?=格式|图像|级)|(?<=tif)f?存档|领导(?=题[词字辞])|[有及、]肖像|旧书网|供销|商业志|(?:编纂|加工|扫描|制作)人员|登[录记]号|公开讲座|藏于.{0,4}阅览室|"
    "限于(?=扫描|设备|幅面)|(?<=幅面|设备|条件)所限|馆员(?=自行|[拍录扫])"
)
_AUDIENCE = (
    "读者|用户|会员|公众|外人|外单位|师生|馆员|员工|职工|人员(?!:)|领导|本族|族[人内]|持证|凭证|介绍信|注册|登[录记]|实名|"
    "付费|收费|馆[内外区域]|[到在来]馆|[对向]外|内[部参控]|[院校局所社党系]内|公开|开放|发布|传播|外[传泄流发借]|扩散|"
    "[查调借试]阅|阅览|浏览|访问|下载|转[载发]|展[示出]|示人|[上下]架|[上下]线|上传|撤[下回销除]|屏蔽|触摸屏|自[用存]|"
    "专[用供享]|存档|[留备]查|留存|范围内|发至|对象为|归.{1,8}所有"
)
_SECRECY = (
    "密|秘|禁|限|敏感|隐私|私人|个人|身份证|住址|电话|手机号|病[历史]|未成年|肖像|在世|健在|军[事用]|封存|雪藏|控制使用|通讯录|"
    "受控|脱敏|打码|马赛克|未刊|[送评待未]审|审[查图批定]|征求意见|未定稿"
)
_CONSENT = (
    "权|许可|允许|准许|同意|批准|协议|合同|家属|亲属|后人|争议|纠纷|诉|异议|[到过]期|期[满限]|(?:使用|有效|合作)期|"
    "商[用业]|勿|毋|不[得宜要准予许]"
)
_NETWORKS = "网|在线|线上|远程|平台|公众号"
_ENGLISH = (
    r"(?<![a-z])(?:public|publish|private|privacy|internal|confiden|secre|restrict|embargo|permi[st]|consent|"
    r"licen[cs]|copyright|rights|online|offline|internet|intranet|web|access|only|staff|donot|notfor|open|share)"
)
_RIGHTS_WORDS = re.compile("|".join((_AUDIENCE, _SECRECY, _CONSENT, _NETWORKS)))

_HOLDING_BACK = "不|勿|别|莫|毋|禁止|严禁|暂[缓停]|缓|停止|未|待|没有?|无|非|需|须"
_SHOWING = (
    "公开(?![课出]|发行)|公布|开放|发布|上[网线传架]|挂[网出]|放[网上出]|[对给]外|外[传泄发借流网放]|传播|扩散|示人|"
    "授权|版权(?!页)|同意|许可|脱敏|解密|审[批核查]|互联网|网上|展示"
)
# Where any words may stand by chance, as in a title, it takes a whole phrase to raise a doubt.
_HINT = re.compile(
    f"(?:{_HOLDING_BACK})[^,;。]{{0,4}}?(?:{_SHOWING})|勿[传发放]|"
    "(?<![不有无权期局界年极上下])(?:仅|只|限)[限供于在给对许准能可]*[^,;。]{0,5}?"
    "(?:馆|内部|内网|局域网|本族|族[人内]|读者|会员|员工|职工|存档|保存|备份|研究|参考|查阅|触摸屏|[校院市]内)|"
    "内部(?:资料|发行|使用|文件|参考|交流|刊物|传阅|掌握|存档|[版本稿用])|[馆内]网?专[用供]|控制使用|"
    "(?:版权|授权|权属|权利)(?:已?[到过]期|未|待|不明|不清|存疑|有?争议|有?问题|纠纷)|要求(?:撤|下架|删|保密)|"
    "[含涉][及有]?(?:个人|隐私|敏感|身份证)|[秘机绝]密[★☆*]|[年月](?:[以之]?后|起)[才方再]?可?(?:公开|开放|解[禁密]|发布)|"
    "(?:内部|内参|涉密|保密|机密|绝密|敏感|受限|限阅|封存|下架|撤下|隐私|馆内|内网|局域网)(?:[版本件稿类区]|资料|文献|资源)?$|"
    "^(?:秘密|私密|私人|自用|待审|限制级?|private|internal|restricted|secret)$|"
    "confidential|embargo|donot(?:publish|share|distribut|upload|release)|notfor(?:public|distribut|release|web)|"
    "(?:staff|internal|library|members?)(?:use)?only|internaluse|nopublish|notpublic|nonpublic"
)
# What people call the folder that they are about to add.
_STAGE_OF_WORK = re.compile("待(?:上[传架线网]|发布)|未上[传架]")
_NOT_OF_RIGHTS = re.compile("已(?:获得?)?(?:授权|审核|解密|脱敏)|不限")
# In a name, what somebody says or wants raises a doubt wherever it stands.
_SAID_IN_A_NAME = re.compile(
    "[勿毋]|仅[供限前可用作]|只[供给能许准]|(?<![告送离惜永阔])别[传发放上挂给](?!$)|[先请]别|先不|不[让准许][放发传上给看]|不可见|"
    "才[能可]看|再[发传放说定]$|等.{1,4}(?:回话|答复|同意|通知|确认)|暂缓|未通过|不上平台|"
    "限制使用|限定$|涉密|律师函|身后[发再]|军内发行"
)
# These words do so in a part of their own, such as a bracket, that does not end as a title does.
_IN_A_LABEL = re.compile(
    "^[限禁]|[保机绝]密|内[部参控]|[军党校馆]内|敏感|隐私|私人|家属|授权|版权|侵权|参阅|下架|撤|同意|审[查核批]|送审|征求意见|"
    "专用|不[上传发放给可能得要宜]|暂[不停存]"
)
# A title names a thing. An instruction forbids or puts off an act, or ends in one that has an audience.
_FORBIDS = re.compile("[不莫勿没未仅只须需请待暂缓再才]|[先请]别|^[别先等]|前先?问|要求")
_ACT = re.compile("[挂播放发传用看见阅给批审问拿撤删谈]|上$|上[网线架传]|回[复话]|答复|通知|确认|签[字约]")
_ENDS_IN_AN_ACT = re.compile("(?:[上下]线|(?<![应运利作信妙效])用|可[见看读阅查]|[以除]外|对外|专[享供])的?$")
# No title of a book or a lecture has these, short of one that ends as titles do.
_ONLY_OF_ACCESS = re.compile(
    "身份证|手机号|付费|闭门|解[禁密]$|屏蔽|[内外]网|扣[下留住]|压[着下]|(?:版权|授权|合同|协议).{0,2}期|neibu|baomi"
)
_ENGLISH_LABEL = re.compile(r"(?i)[_ (\[-](restricted|private|internal)[)\]]?(?:\.\w+)?$")
_SUFFIX = re.compile("[a-z]{1,4}")
_ENDS_AS_A_TITLE = re.compile(
    "(?:志|史|谱|鉴|集|(?<!目)录|记|考|(?<!讨)论|学|法|传|选|编|典|略|话|说明|故事|研究|讲座|讲坛|课程?|指南|手册|须知|规[则定程范]|制度|办法|条例|"
    "报告|年报|总结|问答|知识|常识|入门|基础|概述|解读|实务|管理|建设|技术|教程|培训|教育|宣传|历程|始末|纪实|图|诗|歌|"
    "[上中下]册?|第.{1,4}[卷册辑讲集期])$"
)


def speaks_of_rights(text: str) -> bool:
    """Says whether any word of it is about audience, secrecy, consent or networks."""
    return bool(_RIGHTS_WORDS.search(_LOOKALIKES.sub("|", fold(text))) or re.search(_ENGLISH, text.lower()))


def doubtful_part_of_name(name: str) -> str | None:
    """Gives the part of a file's or folder's name that may keep it back."""
    parts = [part for part in name_parts(name) if not _SUFFIX.fullmatch(part)]
    for part in parts:
        words = _NOT_OF_RIGHTS.sub("|", _LOOKALIKES.sub("|", part))
        is_label = (len(parts) > 1 or len(part) <= 5) and not _ENDS_AS_A_TITLE.search(part)
        if (
            _SAID_IN_A_NAME.search(words)
            or _is_instruction(_STAGE_OF_WORK.sub("|", words))
            or (is_label and _IN_A_LABEL.search(words))
        ):
            return part
    return found[1] if (found := _ENGLISH_LABEL.search(name)) else hinting_part(name)


def _is_instruction(part: str) -> bool:
    if _ENDS_AS_A_TITLE.search(part):
        return False
    forbidding, ending = _FORBIDS.search(part), _ENDS_IN_AN_ACT.search(part)
    is_forbidden = forbidding and (_ACT.search(part, forbidding.start()) or _RIGHTS_WORDS.search(part))
    has_audience = ending and ending.start() and _RIGHTS_WORDS.search(part)
    return bool(is_forbidden or has_audience or _ONLY_OF_ACCESS.search(part))


def doubtful_part_of_title(title: str) -> str | None:
    """For a title in a record, which was copied from the book and not written to warn anyone."""
    part = hinting_part(title)
    return part if part and not (_ENDS_AS_A_TITLE.search(part) or part.endswith(("目录", "书目"))) else None


def hinting_part(text: str) -> str | None:
    """Gives the part of a name or a sentence that has a phrase which may keep something back."""
    return next((part for part in name_parts(text) if _HINT.search(_STAGE_OF_WORK.sub("|", part))), None)
