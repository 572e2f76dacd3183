"""`crashes [TRIALS]`: the tests' killed and disk-full loads, backups, restores and edits, 1,000 times."""

import json
import os
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from typing import Any

_TRIALS_A_PROCESS = 100


def run_seeds(seeds: range) -> Any:
    command = [sys.executable, "-m", "tests.crashes.trials", str(seeds.start), str(len(seeds))]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def main() -> None:
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 1000)
    batches = [seeds[start : start + _TRIALS_A_PROCESS] for start in seeds[::_TRIALS_A_PROCESS]]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(run_seeds, batches))
    endings = sum((Counter(result["endings"]) for result in results), Counter())
    print("Steps at which each can be broken:", results[0]["steps"])
    for ending, count in sorted(endings.items()):
        print(f"{count:5} {ending}")
    print(f"{endings.total()} trials left only whole items, and a search that agreed with them")


if __name__ == "__main__":
    main()
