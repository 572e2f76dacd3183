"""Tells what each folder is: a course, a book, or a shelf of several."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from viewer.deliveries.books.database import standard_id
from viewer.deliveries.books.layout import document_id, has_full_page_name, is_bookinfo, picture_page
from viewer.deliveries.courses.layout import SUBTITLE_SUFFIXES, VIDEO_SUFFIXES, course_files
from viewer.deliveries.own.entries import Entry
from viewer.deliveries.own.scan_folders import PICTURE_SUFFIXES, books_in, name_of, suffix_of
from viewer.deliveries.own.video_folders import (
    are_numbered,
    course_of,
    is_of_the_sleeve,
    lone_course,
    sounds_in,
    videos_in,
)
from viewer.deliveries.survey import Folder, plain
from viewer.formats.discs import is_disc_film, is_disc_folder
from viewer.formats.file_names import natural_key

__all__: list[str] = []

# Each folder's files.
Tree = Mapping[Path, list[Path]]
_OF_A_COURSE = re.compile(
    r"[\W\d_]*(?:字幕|课件|附件|讲义|讲稿|文档|(?:参考|课程|相关)?资料|照片|图片|封面|海报|pptx?|srt|sub(?:title)?s?|docs?|slides|attachments?)"
)
_OF_A_BOOK = re.compile(r"(?:jpe?g|tiff?|png|jp2|txt|ocr)(?:文[件本]|格式|图[片像])?")
# So many PDFs beside one video are books, and not its handouts.
_SHELF_PDFS = 3


def delivered_files(folder: Folder) -> list[Path]:
    """Gives those that are laid out as a contractor's, whose records and rights only a load reads."""
    files = [folder.path / name for name in folder.files]
    is_described = any(map(is_bookinfo, folder.files)) or any(standard_id(part) for part in folder.path.parts[-2:])
    has_pages = any(has_full_page_name(file.name) or picture_page(file) for file in files)
    if is_described and has_pages:
        return files
    return [*(file.path for file in course_files(folder)), *(file for file in files if document_id(file))]


def _has_books(files: list[Path]) -> bool:
    pictures = [file for file in files if suffix_of(file) in PICTURE_SUFFIXES and not is_of_the_sleeve(file)]
    return len(pictures) > 1 or any(suffix_of(file) == ".pdf" for file in files)


def _recordings_among_books(folder: Path, files: list[Path], *, is_named: bool) -> list[Entry]:
    """They take only their subtitles, and leave the books as they are."""
    sounds, subtitles = sounds_in(files), [file for file in files if suffix_of(file) in SUBTITLE_SUFFIXES]
    if len(sounds) > 1 and are_numbered(sounds):
        return [course_of(folder, sounds, subtitles, is_named=is_named)]
    return [lone_course(sound, subtitles) for sound in sounds]


class FolderReader:
    def __init__(self, tree: Tree, listed: Collection[Path]) -> None:
        """`listed` are the files and folders that a list gives a row to."""
        self._tree, self._listed = tree, listed
        self._children: dict[Path, list[Path]] = defaultdict(list)
        for folder in sorted(tree, key=lambda folder: natural_key(folder.name)):
            if folder.parent != folder:
                self._children[folder.parent].append(folder)

    def entries(self, folder: Path, *, is_named: bool = True) -> Iterator[Entry]:
        """Gives all that is in it and under it. A folder that only gathers what was uploaded is not `is_named`."""
        files, children = self._tree.get(folder, []), self._children[folder]
        discs = [child for child in children if is_disc_folder(child) and any(map(is_disc_film, self._tree[child]))]
        if discs and not videos_in(files) and not _has_books(files):
            files = [*files, *(file for disc in discs for file in self._tree[disc])]
            children = [child for child in children if child not in discs]
        if videos := videos_in(files) or ([] if _has_books(files) else sounds_in(files)):
            annexes = [child for child in children if _OF_A_COURSE.fullmatch(plain(child.name))]
            annexes = [child for child in annexes if not videos_in(self._under(child)) and child not in self._listed]
            others = [child for child in children if child not in annexes]
            if self._is_course(folder, videos, others, is_named=is_named):
                own = [file for file in files if suffix_of(file) != ".pdf" or file not in self._listed]
                beside = [*own, *(file for annex in annexes for file in self._under(annex))]
                yield course_of(folder, videos, beside, is_named=is_named)
                yield from books_in(folder, [file for file in files if file not in own], files, self._listed)
                children = others
            else:
                yield from self.chosen(folder, files)
        else:
            formats = [child for child in children if is_named and self._holds_only_pages(child)]
            files = [*files, *(file for child in formats for file in self._tree[child])]
            for book in books_in(folder, files, files, self._listed):
                yield book if is_named or book.path != folder else replace(book, name=name_of(book.main_files()[0]))
            children = [child for child in children if child not in formats]
            yield from _recordings_among_books(folder, self._tree.get(folder, []), is_named=is_named)
        for child in children:
            yield from self.entries(child)

    def chosen(self, folder: Path, files: list[Path]) -> list[Entry]:
        """Takes some of a folder's files, each video as a course of its own."""
        beside = self._tree[folder]
        courses = [lone_course(video, beside) for video in videos_in(files)]
        taken = {file for course in courses for file in course.files()}
        subtitles = [file for file in beside if suffix_of(file) in SUBTITLE_SUFFIXES]
        courses += [lone_course(sound, subtitles) for sound in sounds_in(files) if sound not in taken]
        return courses + books_in(folder, [file for file in files if file not in taken], beside, self._listed)

    def _is_course(self, folder: Path, videos: list[Path], others: list[Path], *, is_named: bool) -> bool:
        if folder in self._listed or all(map(is_disc_film, videos)):
            return True
        if all(video in self._listed for video in videos):
            return len(videos) > 1 and all("第" in video.stem for video in videos) and are_numbered(videos)
        if are_numbered(videos) and (is_named or len(videos) > 1):
            return True
        suffixes = (".pdf", *PICTURE_SUFFIXES, *VIDEO_SUFFIXES)
        has_other_items = any(suffix_of(file) in suffixes for child in others for file in self._under(child))
        pdfs = sum(suffix_of(file) == ".pdf" for file in self._tree[folder])
        return is_named and not has_other_items and (len(videos) > 1 or pdfs < _SHELF_PDFS)

    def _holds_only_pages(self, folder: Path) -> bool:
        is_format = _OF_A_BOOK.fullmatch(plain(folder.name)) and not self._children[folder]
        return bool(is_format) and not videos_in(self._tree[folder]) and folder not in self._listed

    def _under(self, folder: Path) -> list[Path]:
        return [*self._tree[folder], *(file for child in self._children[folder] for file in self._under(child))]
