"""Names the files that no source claimed, in groups, with what to do about each group."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from viewer.deliveries import records
from viewer.deliveries.books.layout import DATABASE_SUFFIXES
from viewer.deliveries.courses.layout import PICTURE_SUFFIXES, VIDEO_SUFFIXES
from viewer.deliveries.findings import Finding, some_of
from viewer.deliveries.survey import plain
from viewer.formats import workbooks
from viewer.message_codes import Code
from viewer.messages import Message

__all__: list[str] = []

RULE = "passed-over"
_MAX_NAMED, _MAX_NAMED_IN_A_FOLDER, _MAX_CASES = 20, 5, 10_000
# Formats that people take for books or archives, and that nothing here reads.
UNREAD_FORMATS: dict[tuple[str, ...], Message] = {
    (".rar",): Message("RAR archives are not opened. Unpack them with WinRAR or 7-Zip, and give the folder."),
    (".tar", ".gz", ".tgz", ".bz2", ".xz", ".z01", ".001", ".cab"): Message(
        "Only whole zips and 7z archives are opened. Unpack these with 7-Zip, and give the folder."
    ),
    (".epub", ".mobi", ".azw3"): Message(
        "EPUB and Kindle books are not read. Convert them to PDF, as Calibre can, and add that."
    ),
    (".djvu", ".djv"): Message("DjVu files are not read. Export them as PDF, as DjView can, and add that."),
    (".ofd",): Message("OFD documents are not read. Open them in WPS or an OFD reader, export as PDF, and add that."),
    (".caj", ".kdh", ".nh"): Message(
        "CAJ files are CNKI's own, and are not read. Download the PDF, or print one from CAJViewer, and add that."
    ),
}
_ADVICE = {
    **UNREAD_FORMATS,
    (".zip", ".7z"): Message(
        "No book or course was seen in these zips, or they lie within another. To look closer, load one by itself."
    ),
    (*workbooks.SUFFIXES, *DATABASE_SUFFIXES, *records.SUFFIXES): Message(
        "These belong to no delivery here, so nothing in them was heeded, not even a limit on use. If one describes a "
        "delivery, put it in that delivery's folder and load again."
    ),
    (".pdf", ".jp2", ".srt", ".vtt", *PICTURE_SUFFIXES, *VIDEO_SUFFIXES): Message.coded(
        Code.NOT_A_DELIVERY,
        "These are not named or placed as pages or as a course's files, and no list of resources names them. If they "
        "are the library's own material, take them in with `shuying add`.",
    ),
}
_OTHER_ADVICE = Message("These are no part of a delivery. If one states a limit on use, set that at the desk.")


def passed_over_findings(
    names: Sequence[str], by_suffix: Mapping[tuple[str, ...], Message] = _ADVICE, otherwise: Message = _OTHER_ADVICE
) -> list[Finding]:
    """Takes the files' paths as a person would look for them."""
    groups: dict[Message, list[str]] = {advice: [] for advice in (*by_suffix.values(), otherwise)}
    for name in names:
        fitting = (advice for suffixes, advice in by_suffix.items() if plain(name).endswith(suffixes))
        groups[next(fitting, otherwise)].append(name)
    findings = []
    for advice, files in groups.items():
        if files:
            message = Message(
                "Passed over {count:file|files}: {names}. {advice}",
                count=len(files),
                names=some_of(_by_folder(files), _MAX_NAMED),
                advice=advice,
            )
            findings.append(Finding("note", RULE, message, cases=tuple(files[:_MAX_CASES])))
    return findings


def heeded_findings(names: Sequence[str]) -> list[Finding]:
    """For notes and lists of which nothing is published. The standard's readme.txt needs no mention."""
    names = [name for name in names if plain(PurePosixPath(name).name) != "readme.txt"]
    return passed_over_findings(names, {}, Message("These were read only for what they say about rights."))


def _by_folder(files: list[str]) -> list[str]:
    """Names a crowded folder once, so that its files do not hide the others."""
    folders: dict[PurePosixPath, list[str]] = defaultdict(list)
    for name in files:
        folders[PurePosixPath(name).parent].append(name)
    named = []
    for folder, names in folders.items():
        is_crowded = len(files) > _MAX_NAMED and len(names) > _MAX_NAMED_IN_A_FOLDER
        named += [f"{folder / '*'} ×{len(names)}"] if is_crowded else names
    return named
