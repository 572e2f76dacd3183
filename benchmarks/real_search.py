"""Search on real gazetteers: the share of phrases that are found, and the time of each way of searching.

python -m benchmarks.real_search SAMPLES [PAGES [LIST]]

SAMPLES has `gazetteers/*.txt`, with a form feed between pages. Their pages are loaded again and again, up to PAGES.
A phrase is typed in today's characters by LIST, a file of pairs such as 䝉蒙. Without one, the forms that two of
the lists in `variants/` agree on are taken. Those are among the table's own sources, and so a kinder test.
"""

import functools
import itertools
import random
import re
import statistics
import sys
from collections import Counter
from pathlib import Path

from benchmarks.collection import add_books, index_built_afterwards, timer_for
from benchmarks.common import scratch
from scripts.build_variants import CJKVI_WEIGHTS, cjkvi_pairs
from tests.support import open_library
from viewer.collection.revision import Memo
from viewer.formats.folding import fold, fold_script
from viewer.web import create_app

PAGES_IN_A_BOOK, PHRASES = 500, 20_000


def todays_characters(samples: Path, listed: Path | None) -> dict[int, str]:
    if listed:
        pairs = [fold_script(pair) for pair in listed.read_text("utf-8").split() if len(pair) == 2]
    else:
        lists = ({fold_script(a + b) for a, b in cjkvi_pairs(samples / "variants", name)} for name in CJKVI_WEIGHTS)
        votes = Counter(itertools.chain(*lists))
        pairs = [pair for pair, count in sorted(votes.items(), key=lambda vote: vote[::-1]) if count > 1]
        pairs = [
            pair for pair in pairs if pair[1].encode("gb2312", "ignore") and not pair[0].encode("gb2312", "ignore")
        ]
    return {ord(pair[0]): pair[1] for pair in pairs}


def report_phrases(pages: list[str], typed_as: dict[int, str]) -> list[str]:
    """Returns the phrases as typed. A search finds what a scan of folded text does, which the tests hold."""
    chance, texts = random.Random(1), [text for text in map(fold_script, pages) if len(text) > 20]
    cuts = (
        text[start : start + 4]
        for text in chance.choices(texts, k=PHRASES * 2)
        for start in [chance.randrange(len(text) - 4)]
    )
    written = [cut for cut in cuts if cut.isalpha()][:PHRASES]
    typed = [phrase.translate(typed_as) for phrase in written]
    for name, folding in (("without the table of variants", fold_script), ("with it", fold)):
        missed = sum(folding(one) != folding(other) for one, other in zip(written, typed, strict=True))
        print(f"Of {len(typed):,} phrases of four characters, {missed / len(typed):.2%} miss their page {name}")
    return typed


def main(samples: Path, count: int = 100_000, listed: Path | None = None) -> None:
    pages = [page for file in sorted(samples.glob("gazetteers/*.txt")) for page in file.read_text("utf-8").split("\f")]
    if not pages:
        sys.exit(f"There are no gazetteers in {samples}.")
    phrases = report_phrases(pages, todays_characters(samples, listed))[:25]
    years = Counter(re.findall("(?:淳熙|绍兴|洪武|景定|嘉定)[二三四五六七八九十]+年", fold("".join(pages))))
    common_years = [year for year, _ in years.most_common(15)]
    with scratch() as folder, open_library(folder / "home", rate_limit=0) as library:
        with index_built_afterwards(library):
            add_books(library, range(count // PAGES_IN_A_BOOK), PAGES_IN_A_BOOK, itertools.cycle(pages).__next__)
        app, timed = create_app(library.settings), timer_for(library)
        client = app.test_client()

        def ask(**arguments: object) -> None:
            app.extensions["library"]._totals = Memo()
            assert client.get("/api/search", query_string=arguments).status_code == 200

        print(f"{count:,} pages on {library.engine.dialect.name}, against the plain search for the same words:")
        for name, queries, mode in (
            ("phrases, expanded", phrases, "expand"),
            ("the commonest years, expanded", common_years, "expand"),
            ("phrases, near", phrases, "near"),
            ("the commonest years, near", common_years, "near"),
        ):
            plain = [timed(functools.partial(ask, q=query), 7) for query in queries]
            other = [timed(functools.partial(ask, q=query, **{mode: 1}), 5) for query in queries]
            ratios = [b / a for a, b in zip(plain, other, strict=True)]
            print(
                f"  {name}: {statistics.median(other):.1f} ms against {statistics.median(plain):.1f}, "
                f"{statistics.median(ratios):.1f}x at the median and {max(ratios):.1f}x at worst"
            )


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:3]), *map(Path, sys.argv[3:]))
