"""`shuying load` against copying and hashing the same files, with one flush at the end. Linux only.

python -m benchmarks.loading [PAGES...]
"""

import hashlib
import os
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.common import measured, scanned_page, scratch, write_delivery
from tests.support import command

PAGES_IN_A_BOOK, ROUNDS = 300, 3


def copy_and_hash(disk: Path, target: Path, threads: int) -> float:
    def copy_folder(walked: tuple[str, list[str], list[str]]) -> None:
        folder, _, names = walked
        os.makedirs(copies := os.path.join(target, os.path.relpath(folder, disk)), exist_ok=True)
        for name in names:
            with open(f"{folder}/{name}", "rb", buffering=0) as source, open(f"{copies}/{name}", "wb", 0) as copy:
                hashlib.sha256(data := source.read()).digest()
                copy.write(data)

    os.sync()
    start = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(copy_folder, os.walk(disk)))
    os.sync()
    return time.perf_counter() - start


def load(disk: Path, home: Path) -> tuple[float, float]:
    """Seconds, start-up included, and the peak of memory in MB."""
    return measured(**command(home, "load", disk))


def main() -> None:
    pdf, cores = scanned_page((1535, 2173), ratio=35), os.cpu_count() or 1
    for pages in map(int, sys.argv[1:] or ["3000", "30000"]):
        with scratch() as folder:
            write_delivery(disk := folder / "disk", pages // PAGES_IN_A_BOOK, PAGES_IN_A_BOOK, pdf)
            rounds = []
            for number in range(ROUNDS):
                # Nothing is deleted meanwhile: ext4 is slow to use again the inodes that it has just freed.
                copies = [copy_and_hash(disk, folder / f"copy-{number}-{n}", n) for n in (1, cores)]
                rounds.append((*copies, *load(disk, home := folder / f"home-{number}")))
            again, _ = load(disk, home)
        alone, threaded, seconds, megabytes = map(statistics.median, zip(*rounds, strict=True))
        print(f"{pages} pages of {len(pdf) // 1000} KB: copying takes {alone:.1f} s, and {threaded:.1f} on every core")
        print(f"  loading {seconds:.1f} s ({seconds / alone:.1f}x, {seconds / threaded:.1f}x) in {megabytes:.0f} MB")
        print(f"  loading again {again:.1f} s ({again / alone:.2f}x)")


if __name__ == "__main__":
    main()
