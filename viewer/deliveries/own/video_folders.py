"""Makes courses of the videos in one folder, with the files that go with them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from viewer.deliveries.courses.layout import PICTURE_SUFFIXES, SOUND_SUFFIXES, SUBTITLE_SUFFIXES, VIDEO_SUFFIXES
from viewer.deliveries.own.entries import Entry, Section
from viewer.deliveries.own.scan_folders import name_of, suffix_of
from viewer.deliveries.rights.notes import is_named_for_rights
from viewer.deliveries.survey import plain
from viewer.formats.discs import disc_folder_of, is_disc_film, is_no_film
from viewer.formats.file_names import is_machine_name, natural_key, ordered_sections, readable, section_number

__all__: list[str] = []

_DOCUMENT_SUFFIXES = (
    ".pdf", ".doc", ".docx", ".wps", ".rtf", ".odt", ".ofd", ".txt", ".ppt", ".pptx", ".pps", ".ppsx", ".dps", ".odp",
    ".xls", ".xlsx", ".et", ".ods", ".csv", *SOUND_SUFFIXES,
)  # fmt: skip
_COVER = re.compile("封面|海报|正面|cover|poster|folder|front")
_SLEEVE = re.compile("封底|背面|盘面|back|albumart")
_DISC_NUMBER = re.compile(r"(?:v?cd|dvd|dis[ck]|光?[碟盘])[\s_-]*\w{0,2}|第\w{1,2}[碟盘张]|[上中下ab][碟盘]")
_LANGUAGE = re.compile(
    r"(?:[\s._\-(\[]+(?:ch[st]|chi|zho?|sc|tc|gb|big5|cn|tw|hk|han[st]|eng?|us|fr[ae]?|deu?|ger|rus?|kor?|es|spa|j[ap]n?|default|[简繁中英][\w&]{0,3}|双语|字幕)"
    r"[)\]]?|字幕)+$"
)


def videos_in(files: Sequence[Path]) -> list[Path]:
    films = [file for file in files if not is_no_film(file)]
    return [
        *_best_formats([file for file in films if not is_disc_film(file)], VIDEO_SUFFIXES),
        *filter(is_disc_film, films),
    ]


def sounds_in(files: Sequence[Path]) -> list[Path]:
    return _best_formats(files, SOUND_SUFFIXES)


def _best_formats(files: Sequence[Path], suffixes: Sequence[str]) -> list[Path]:
    """Of one lecture in several formats, gives the one that plays as it is."""
    formats: dict[str, list[Path]] = defaultdict(list)
    for file in files:
        if suffix_of(file) in suffixes:
            formats[plain(file.stem)].append(file)
    return [min(same, key=lambda file: suffixes.index(suffix_of(file))) for same in formats.values()]


def are_numbered(videos: Sequence[Path]) -> bool:
    return sum(section_number(readable(video.stem)) is not None for video in videos) > len(videos) / 2


def course_of(folder: Path, videos: Sequence[Path], beside: Sequence[Path], *, is_named: bool) -> Entry:
    """A folder of one video takes that video's name, if it is a title. Without `is_named`, the folder has none."""
    stems = [readable(video.stem) for video in videos]
    name = name_of(folder) if is_named else _shared_words(stems)
    if len(videos) == 1 and not (is_named and (are_numbered(videos) or is_machine_name(stems[0]))):
        name = stems[0]
    if all(map(is_disc_film, videos)):
        name = _disc_name(videos[0]) if is_named else "DVD"
    return _course(folder, name, videos, beside)


def lone_course(video: Path, beside: Sequence[Path]) -> Entry:
    """Takes only the files that are named as the video is."""
    own = [file for file in beside if plain(video.stem) in (plain(file.stem), _subtitle_stem(file))]
    name = f"{_disc_name(video)} {video.stem}" if is_disc_film(video) else name_of(video)
    return _course(video, name, [video], own)


def _disc_name(film: Path) -> str:
    """CD1 takes its set's name too."""
    name = name_of(folder := disc_folder_of(film))
    return f"{readable(folder.parent.name)} {name}".strip() if _DISC_NUMBER.fullmatch(plain(name)) else name


def _shared_words(stems: list[str]) -> str:
    leads = {found[1] for stem in stems if (found := section_number(stem))}
    titles = [title for _, title in ordered_sections(stems) if title]
    return (leads.pop() if len(leads) == 1 else "") or next(iter(titles), stems[0])


def _course(path: Path, name: str, videos: Sequence[Path], beside: Sequence[Path]) -> Entry:
    entry = Entry("videos", path, name)
    subtitles = _subtitles_by_video(videos, [file for file in beside if suffix_of(file) in SUBTITLE_SUFFIXES])
    for index, title in ordered_sections([readable(video.stem) for video in videos]):
        entry.sections.append(
            Section(videos[index], "" if is_disc_film(videos[index]) else title, subtitles[videos[index]])
        )
    # The same recording in another format is no handout.
    stems = {plain(video.stem) for video in videos if suffix_of(video) in SOUND_SUFFIXES}
    others = [file for file in beside if not (suffix_of(file) in SOUND_SUFFIXES and plain(file.stem) in stems)]
    others.sort(key=lambda file: natural_key(readable(file.name)))
    pictures = [file for file in others if suffix_of(file) in PICTURE_SUFFIXES and not is_named_for_rights(file)]
    entry.cover = min(pictures, key=lambda file: (not is_named_as_a_cover(file), file.parent != path), default=None)
    entry.attachments = [
        file for file in others if suffix_of(file) in (*_DOCUMENT_SUFFIXES, *PICTURE_SUFFIXES) and file != entry.cover
    ]
    return entry


def is_named_as_a_cover(file: Path) -> bool:
    return bool(_COVER.search(plain(file.stem)))


def is_of_the_sleeve(file: Path) -> bool:
    return is_named_as_a_cover(file) or bool(_SLEEVE.search(plain(file.stem)))


def _subtitle_stem(file: Path) -> str:
    """Gives 第一讲 for 第一讲.mp4.zh-CN.srt."""
    stem = _LANGUAGE.sub("", plain(file.stem))
    return stem.rpartition(".")[0] if stem.endswith((*VIDEO_SUFFIXES, *SOUND_SUFFIXES)) else stem


def _subtitles_by_video(videos: Sequence[Path], files: Sequence[Path]) -> dict[Path, list[Path]]:
    """Matches by name; else by a number that only one video has; else a lone video takes what there is."""
    by_name = {_spaceless(plain(video.stem)): video for video in videos}
    by_number: dict[tuple[int, ...], list[Path]] = defaultdict(list)
    for video in videos:
        by_number[_number_in(video.stem)].append(video)
    matched: dict[Path, list[Path]] = {video: [] for video in videos}
    strays = []
    for file in files:
        stems = (plain(file.stem), _subtitle_stem(file), plain(file.stem).rpartition(".")[0])
        if named := next((by_name[key] for key in map(_spaceless, stems) if key in by_name), None):
            matched[named].append(file)
        else:
            strays.append(file)
    lacking = {video for video in videos if not matched[video]}
    for file in strays:
        number = _number_in(_subtitle_stem(file))
        fitting = by_number[number] if number else videos if len(videos) == 1 else []
        if len(fitting) == 1 and fitting[0] in lacking:
            matched[fitting[0]].append(file)
    return matched


def _spaceless(stem: str) -> str:
    return re.sub(r"[\s_]", "", stem)


def _number_in(stem: str) -> tuple[int, ...]:
    return tuple(found[0]) if (found := section_number(readable(stem))) else ()
