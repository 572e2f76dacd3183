"""Characters that stand for each other in books, but are both in use today, and so are never folded together."""

from collections.abc import Iterator

from viewer.formats.folding import fold

__all__: list[str] = []

# Model-labelled: forms kept for names, substitutes for tabooed characters, and those that block cutters confused.
_GROUPS = (
    "丘邱 州洲 玄元 弘宏 胤允 祐佑 沈沉 阪坂 圩围 修脩 溪谿 乃迺 圭珪 冈岗堽 谷榖 段叚 碗椀 苏甦 奔犇 嵩崧 "
    "哲喆 坤堃 淼渺 同仝 和龢 澄澂 熔镕 扬飏 杨扬 剪翦 雕凋 欣䜣 仇雠 资赀 绿菉 洁絜 管筦 辉晖 晔烨 熏薰 "
    "淡澹 脍鲙 绩勣 钜巨 藁稿 淹渰 粘黏 邠豳 萧肖 傅付 阎闫 戴代 蓝兰 詹占 惟唯维 只祇 彝夷 藉籍 锺钟 蟠盘 "
    "蕃番 畲畬 廓郭 已巳己 戌戍戊 曰日 未末 汨汩 荼茶 岐歧 著着 厘釐 泛氾 捍扞 旁傍 途涂 案按 版板 座坐 早蚤 "
    "值直 有冇 "
)


def other_spellings(word: str) -> Iterator[str]:
    """Gives the word with one character changed, wherever it stands, for another that may be meant."""
    for character in dict.fromkeys(word):
        for group in _GROUPS.split():
            if fold(character) and fold(character) in fold(group):
                yield from (word.replace(character, other) for other in group if fold(other) != fold(character))
