"""Builds viewer/formats/variants.txt from open lists of variant characters and from variant_labels.txt.

python scripts/build_variants.py UNIHAN_FOLDER YITIZI_JSON CJKVI_FOLDER

Only a character outside the 8,105 of the 通用规范汉字表 is folded, and only straight to one inside: chains of variants
would join unrelated words. Where the sources name several, they vote.
"""

import bz2
import json
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from viewer.formats.folding import VARIANTS_FILE, fold_script

LABELS_FILE = Path(__file__).with_name("variant_labels.txt")
HEADER = """\
# Each line is a standard character, then its variant forms. Built by scripts/build_variants.py: do not edit.
# The facts are from Unihan (Unicode licence), yitizi (CC0), the CJKVI Database's lists of variants (MIT, as given by
# yosina-data; its own repository has no licence file), and the model-labelled scripts/variant_labels.txt.
"""
# The national list of variants decides where it speaks.
CJKVI_WEIGHTS = {"dypytz": 3.0, "twedu": 1.0, "hydzd": 1.0, "cjkvi": 0.5}
UNIHAN_FIELDS = ("kSemanticVariant", "kZVariant", "kSimplifiedVariant", "kTraditionalVariant")
# A character that is a word in its own right needs the vote of several sources.
VOTES_FOR_A_WORD = 2.5
Pairs = Iterable[tuple[str, str]]


def unihan_fields(folder: Path, name: str) -> Iterator[tuple[str, str, str]]:
    """Takes the files as Unicode publishes them, or packed as in Debian's unicode-data."""
    file = next(folder.glob(f"Unihan_{name}.txt*"))
    data = bz2.decompress(file.read_bytes()) if file.suffix == ".bz2" else file.read_bytes()
    for code, field, value in re.findall(r"^U\+(\w+)\t(\w+)\t(.*)$", data.decode(), re.MULTILINE):
        yield chr(int(code, 16)), field, value


def standard_ranks(unihan: Path) -> dict[str, int]:
    """Gives each character's number in the 通用规范汉字表, whose commonest come first."""
    fields = unihan_fields(unihan, "OtherMappings")
    return {character: int(value.split(":")[1]) for character, field, value in fields if field == "kTGH"}


def unihan_pairs(unihan: Path) -> Pairs:
    for character, field, value in unihan_fields(unihan, "Variants"):
        for code in re.findall(r"U\+(\w+)", value) if field in UNIHAN_FIELDS else ():
            yield from ((character, chr(int(code, 16))), (chr(int(code, 16)), character))


def cjkvi_pairs(folder: Path, name: str) -> Pairs:
    """Gives each variant with its head character."""
    text = (folder / f"{name}-variants.txt").read_text("utf-8")
    for head, variant in re.findall(r"^(\w),\w+/(?:variant|simplified)[/\d]*,(\w)(?:,|$)", text, re.MULTILINE):
        yield variant, head
        if name == "cjkvi":
            yield head, variant


def elect(sources: Iterable[tuple[float, Pairs]], ranks: dict[str, int], words: set[str]) -> dict[str, str]:
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for weight, pairs in sources:
        named: dict[str, set[str]] = defaultdict(set)
        for variant, head in ((fold_script(one), fold_script(other)) for one, other in pairs):
            if len(variant) == 1 and variant not in ranks and head in ranks:
                named[variant].add(head)
        for variant, heads in named.items():
            votes[variant].update(dict.fromkeys(heads, weight))
    winners = {variant: max(cast, key=lambda head: (cast[head], -ranks[head])) for variant, cast in votes.items()}
    return {
        variant: head
        for variant, head in winners.items()
        if variant not in words or votes[variant][head] >= VOTES_FOR_A_WORD
    }


def labels() -> dict[str, str]:
    lines = (line for line in LABELS_FILE.read_text("utf-8").splitlines() if not line.startswith("#"))
    return {label[0]: label[-1] for line in lines for label in line.split()}


def main(unihan: Path, yitizi: Path, cjkvi: Path) -> None:
    ranks = standard_ranks(unihan)
    related = json.loads(yitizi.read_text("utf-8"))
    sources: list[tuple[float, Pairs]] = [
        (1.0, unihan_pairs(unihan)),
        (1.0, [(variant, head) for variant, heads in related.items() for head in heads]),
        *((weight, cjkvi_pairs(cjkvi, name)) for name, weight in CJKVI_WEIGHTS.items()),
    ]
    words = {fold_script(head) for _, head in cjkvi_pairs(cjkvi, "twedu")}
    table = {variant: head for variant, head in (elect(sources, ranks, words) | labels()).items() if variant != head}
    wrong = [
        variant + head
        for variant, head in table.items()
        if variant in ranks or head in table or fold_script(variant + head) != variant + head
    ]
    if wrong:
        sys.exit(f"{LABELS_FILE.name}: each label must join a rare form to a standard one: {' '.join(wrong)}")
    forms: dict[str, str] = defaultdict(str)
    for variant, head in sorted(table.items()):
        forms[head] += variant
    VARIANTS_FILE.write_text(
        HEADER + "".join(f"{head} {forms[head]}\n" for head in sorted(forms)), "utf-8", newline="\n"
    )
    print(f"{len(table):,} forms of {len(forms):,} characters")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
