"""bookinfo.txt: one `name=value` a line."""

import re
import unicodedata

_CHINESE_NAMES = {
    "加工编号": "book_id",
    "文献加工编号": "book_id",
    "书名": "book_name",
    "作者": "author",
    "总文件数": "file_number",
}


def parse_bookinfo(text: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for line in text.splitlines():
        if match := re.fullmatch(r"([^=＝:：\t]+)[=＝:：\t](.*)", line.strip()):
            name = re.sub(r"[\s-]+", "_", unicodedata.normalize("NFKC", match[1]).strip().lower())
            if value := match[2].strip().lstrip("=＝").strip():
                values.setdefault(_CHINESE_NAMES.get(name, name), value)
    return values
