"""Finding the library's own folders, each with a note or a list, at two sizes.

python -m benchmarks.finding [FEW MANY]
"""

import sys
import time
from pathlib import Path

from benchmarks.common import scratch
from tests.own import write_picture
from viewer.deliveries.own.shelves import find_shelves

SIDE_FILES = {"说明.txt": "本书由本馆扫描。\n", "书目.csv": "文件,题名,授权范围\n.,村志,互联网\n"}


def seconds_for(folder: Path, count: int, name: str) -> float:
    write_picture(page := folder / "page.jpg", 1)
    for number in range(count):
        (book := folder / f"{count}-{name}" / "own" / f"村志{number}").mkdir(parents=True)
        (book / name).write_text(SIDE_FILES[name], "utf-8")
        for leaf in (1, 2):
            (book / f"{leaf}.jpg").hardlink_to(folder / "page.jpg")
    start = time.perf_counter()
    assert len(find_shelves([book.parent], folder / "scratch").entries) == count
    page.unlink()
    return time.perf_counter() - start


def main(few: int = 150, many: int = 3000) -> None:
    with scratch() as folder:
        for name in SIDE_FILES:
            seconds_for(folder, 3, name)  # Starts the decoder's process.
            short, long = (seconds_for(folder, count, name) for count in (few, many))
            print(f"{name}: {many} take {long:.1f} s, {long / many / (short / few):.2f}x as long each as {few}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
