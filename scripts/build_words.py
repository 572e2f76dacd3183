"""Builds viewer/formats/words.txt, the everyday words that the kiosk's keyboard offers.

python scripts/build_words.py DICT

DICT is `dict.txt` from jieba 0.42.1 (MIT), in which each line has a word and how often it is used.
"""

import re
import sys
from collections import defaultdict
from pathlib import Path

from pypinyin import lazy_pinyin

WORDS, FOR_ONE_READING = 24_000, 5
HEADER = """\
# Everyday words by their reading, the commonest first. Built by scripts/build_words.py.
# Which words are common follows the counts of jieba 0.42.1 (MIT, Sun Junyi), and their readings pypinyin's (MIT).
"""


def main(source: Path) -> None:
    rows = (line.split() for line in source.read_text("utf-8").splitlines())
    counts = {word: int(count) for word, count, *_ in rows if re.fullmatch("[\u4e00-\u9fff]{2,4}", word)}
    simplified = [word for word in counts if all(character.encode("gb2312", "ignore") for character in word)]
    by_reading = defaultdict(list)
    for word in sorted(simplified, key=lambda word: (-counts[word], word))[:WORDS]:
        by_reading["'".join(lazy_pinyin(word))].append(word)
    lines = (f"{reading} {' '.join(words[:FOR_ONE_READING])}\n" for reading, words in by_reading.items())
    (Path(__file__).parents[1] / "viewer/formats/words.txt").write_text(HEADER + "".join(lines), "utf-8", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
