"""Plans one course: merges what this disk carries with what earlier disks did."""

from dataclasses import replace
from typing import Any

from sqlalchemy import delete
from sqlalchemy.orm import Session

from viewer.collection import models
from viewer.collection.courses import index_course
from viewer.collection.library import Library
from viewer.collection.loading.course_files import CourseFiles, tracks_of
from viewer.collection.loading.holding import Holding
from viewer.collection.loading.item import Kept
from viewer.collection.loading.plan import LIMIT_KEPT, ItemPlan
from viewer.collection.loading.renumbering import renumbered, with_file_names
from viewer.collection.search.names import sort_key
from viewer.collection.subtitles import edits_of, write_cues
from viewer.deliveries.courses import reading
from viewer.deliveries.courses.layout import KINDS, weight_of
from viewer.deliveries.courses.sources import CourseSources, without_prefix
from viewer.deliveries.findings import Finding
from viewer.formats.file_names import readable
from viewer.formats.subtitle_tracks import Track, one_for_each_language
from viewer.formats.subtitles import Cue
from viewer.message_codes import Code
from viewer.messages import Message, Problem

Numbered = dict[int, Kept]


class CourseLoad(CourseFiles):
    kind, model = "course", models.Course

    @classmethod
    def items_of(cls, library: Library | None, delivery: reading.CourseDelivery, findings: list[Finding]) -> list[str]:
        return [*delivery.ids, *delivery._limited_elsewhere]

    def plan(self, delivery: reading.CourseDelivery) -> ItemPlan:
        course = delivery.course(self.id)
        stored = self._earlier_sources(lambda stored: CourseSources.from_json(stored).all_statements())
        sources = course.sources(CourseSources.from_json(stored) if stored else None)
        self.title = sources.description(self.id)["title"][0]
        self.findings += course.findings
        held = Holding(self.earlier, self.earlier_files)
        self.earlier_files = {
            key: kept
            for key, kept in self.earlier_files.items()
            if kept.role != "attachment" or readable(kept.facts["filename"]) not in course._withheld
        }
        if course.is_own:
            self.earlier_files = renumbered(self.earlier_files, course)
        files = {"video": self._keep_videos(course)}
        files |= {role: self._keep_all(course, role) for role in KINDS if role not in ("video", "master")}
        videos, titles = files["video"], sources.section_titles()
        for number in files["subtitles"].keys() & course.files["subtitles"].keys():
            translations = course._translations.get(number, [])
            files["subtitles"][number] = self.with_translations(files["subtitles"][number], translations)
        tracks = {number: self._tracks(course, number, files) for number in {*videos, *files["subtitles"]}}
        if course.is_own:
            if not videos:
                raise Problem(Message("None of its recordings can be played."))
            files["video"] = videos = with_file_names(videos, course)
        elif videos:
            self.findings += reading.section_findings(self.id, set(titles), set(videos), set(files["subtitles"]))
        cover = _first(files["cover"]) or (self.cover_from(videos[min(videos)]) if videos else None)
        teachers = sources.teachers()

        def write_parts(session: Session, item: models.Course) -> None:
            self._write_sections(session, item, titles, videos, tracks)
            index_course(session, item)

        rights = self._rights(sources.all_statements())
        columns = self.described_columns(sources.description(self.id), rights, cover) | {
            "author": "，".join(teacher.name for teacher in teachers) or None,
            "sort_title": sort_key(self.title),
            "extent": len(videos),
            "seconds": sum(video.facts["seconds"] for video in videos.values()),
            "presentation": _presentation(sources, files) | {"cover_is_content": self._is_content(cover, course)},
            "sources": sources.to_json(),
        }
        kept = [file for numbered in files.values() for file in numbered.values()]
        kept += [*self.illustrations(list(files["introduction"].values())), *([cover] if cover else [])]
        kept += self.track_files([*videos.values(), *files["subtitles"].values()])
        plan = self._planned(columns, kept, write_parts, revokes_opening=course._revokes_opening)
        plan = replace(plan, earlier=held)
        if videos:
            return plan
        if self.id in delivery._limited_elsewhere:
            return replace(plan, reason=LIMIT_KEPT)
        if delivery.has_videos or not kept:
            reason = Message("It has no video that plays, in video/ or pre/, on this disk.")
            return replace(plan, reason=reason, lacks_content=True)
        reason = Message("Its other files are kept. It will appear when the disk with its videos is loaded.")
        return replace(plan, reason=reason)

    def _is_content(self, cover: Kept | None, course: reading.Course) -> bool:
        """A frame may show a slide, as may any picture that was not meant as the cover."""
        if not cover or cover.role == "frame":
            return bool(cover)
        if course.is_own and not course.files["cover"] and isinstance(self.earlier, models.Course):
            return bool(self.earlier.presentation.get("cover_is_content", True))
        return course._has_stand_in_cover

    def _earlier(self, role: str) -> Numbered:
        return {int(name): file for (kind, name), file in self.earlier_files.items() if kind == role}

    def _keep_videos(self, course: reading.Course) -> Numbered:
        earlier, services, masters = self._earlier("video"), course.files["video"], course.files["master"]
        # A disk replaces only the kinds of file that it carries, and a master never displaces a service file.
        videos = {number: kept for number, kept in earlier.items() if not course.files[kept.facts["from"]]}
        if (left := len({*videos, *services, *masters})) < len(earlier):
            self.refuse_shrinking(
                Message.coded(
                    Code.FEWER_SECTIONS,
                    "It has {had:section|sections}, and this disk would leave it with {left}.",
                    had=len(earlier),
                    left=left,
                )
            )
        for number in sorted({*services, *masters}):
            before = earlier.get(number)
            kept = self.keep("video", number, services[number]) if number in services else None
            if (
                not kept
                and before
                and before.facts["from"] == "video"
                and (number in videos or (number in services and not self.replace))
            ):
                kept = before
            if number in masters and kept:
                self.progress.advanced(weight_of(masters[number].path))
            elif number in masters:
                kept = self.keep("video", number, masters[number])
            if kept := kept or (None if self.replace else before):
                videos[number] = kept
        return videos

    def _keep_all(self, course: reading.Course, role: str) -> Numbered:
        earlier, delivered = self._earlier(role), course.files[role]
        fresh = {number: kept for number, file in delivered.items() if (kept := self.keep(role, number, file))}
        if not delivered or (self.replace and fresh) or role in ("cover", "banner"):
            return fresh or earlier
        if lacking := earlier.keys() - fresh.keys():
            self.find(
                "note",
                "files-kept",
                Message.coded(
                    Code.EARLIER_FILES_KEPT,
                    "This disk lacks {count:file|files} of {folder}/ that an earlier one had. They were kept; "
                    "--replace drops them.",
                    count=len(lacking),
                    folder=KINDS[role][1],
                ),
            )
        return earlier | fresh

    def _tracks(self, course: reading.Course, number: int, files: dict[str, Numbered]) -> list[Track]:
        """Files beside the video come before the tracks within it."""
        first = files["subtitles"].get(number)
        tracks = [Track(self._cues(course, number, first))] if first else []
        for stored, hint in (tracks_of(first) | tracks_of(files["video"].get(number))).items():
            if (file := self.shelf.folder / stored).exists():
                tracks.append(Track(reading.read_subtitles(file).cues, hint))
        kept = one_for_each_language(tracks)
        if len(kept) < sum(bool(track.cues) for track in tracks):
            message = Message(
                "Section {number} has several sets of subtitles in one language. The first is used.", number=number
            )
            self.find("note", "subtitles-language", message)
        return kept

    def _write_sections(
        self,
        session: Session,
        item: models.Course,
        titles: dict[int, str],
        videos: Numbered,
        tracks: dict[int, list[Track]],
    ) -> None:
        session.execute(delete(models.Section).where(models.Section.item_key == item.key))
        for number in sorted({*titles, *videos}):
            session.add(section := models.Section(item_key=item.key, number=number, title=titles.get(number) or None))
            if not (video := videos.get(number)):
                continue
            section.title = section.title or without_prefix(video.facts["words"]) or None
            section.video, section.seconds = video.stored, video.facts["seconds"]
            section.width, section.height = video.facts["width"] or None, video.facts["height"] or None
            session.flush()
            edits = edits_of(session, (item.key, str(video.facts.get("filename") or number)))
            write_cues(session, section, tracks[number], edits)
            if edits.lapses_on(tracks[number]):
                message = Message(
                    "The subtitles of section {number} have changed, so some of staff's corrections or their shift "
                    "in time no longer apply. Look at them at the desk.",
                    number=number,
                )
                self.find("warning", "subtitles-changed", message)
        session.flush()

    def _cues(self, course: reading.Course, number: int, kept: Kept) -> list[Cue]:
        file, delivered = self.shelf.folder / str(kept.stored), course.files["subtitles"].get(number)
        if self._is_dry and not file.exists():
            if not delivered:
                return []
            file = delivered.path
        subtitles = reading.read_subtitles(file)
        if delivered:
            self.findings += reading.subtitle_findings(self.id, delivered.path, subtitles)
        return subtitles.cues


def _first(files: Numbered) -> Kept | None:
    return files[min(files)] if files else None


def _presentation(sources: CourseSources, files: dict[str, Numbered]) -> dict[str, Any]:
    portraits = {number: kept.stored for number, kept in files["portrait"].items()}
    documents = [kept for _, kept in sorted(files["introduction"].items())]
    downloads = [kept for _, kept in sorted(files["attachment"].items())] + [
        kept for kept in documents if "html" not in kept.facts
    ]
    banner = _first(files["banner"])
    chapters = {str(number): list(map(list, found)) for number, (_, found) in sources._sections().items() if found}
    return ({"chapters": chapters} if chapters else {}) | {
        "teachers": [
            teacher._asdict() | {"portrait": portraits.get(number)}
            for number, teacher in enumerate(sources.teachers(), 1)
        ],
        "banner": banner and banner.stored,
        "introductions": [
            {"html": kept.facts["html"], "pictures": kept.facts["pictures"]}
            for kept in documents
            if kept.facts.get("html")
        ],
        "attachments": [
            {
                "filename": kept.facts["filename"],
                "stored": kept.stored,
                "size": kept.size,
                "pages": kept.facts.get("pages"),
            }
            for kept in downloads
        ],
    }
