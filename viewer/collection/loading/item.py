"""What planning any kind of item has in common: keeping files, and settling its rights."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

from sqlalchemy.orm import Session

from viewer.collection import corrections, remarks
from viewer.collection.library import Library
from viewer.collection.loading.applying import apply_plan
from viewer.collection.loading.dry_run import DryShelf
from viewer.collection.loading.holding import Holding, Kept, holding_of, inherited_limit, reading_version
from viewer.collection.loading.plan import ItemPlan
from viewer.collection.loading.report import Outcome
from viewer.collection.models import Item, stored_message
from viewer.collection.store import Shelf, sha256_of
from viewer.deliveries.description import Description
from viewer.deliveries.findings import Finding, Severity
from viewer.deliveries.progress import Progress
from viewer.deliveries.rights import Remark, Rights, Statement, remarks_in, rights_apart_from_remarks
from viewer.deliveries.rights.remarks import speaks_of_rights
from viewer.deliveries.survey import file_stamp
from viewer.formats.clc import main_class
from viewer.formats.dates import possible_years, year_of
from viewer.formats.discs import pieces_of
from viewer.formats.partial_access import access_words, terms_of
from viewer.message_codes import Code
from viewer.messages import Message, Problem

__all__ = ["ItemLoad", "Kept"]


class WouldShrink(Problem):
    """The disk would leave an item with less than it has, and nobody has confirmed that."""


def _source_stamp(source: Path) -> str:
    return "+".join(map(file_stamp, pieces_of(source)))


class ItemLoad:
    """Plans one item. Files are put on `shelf` as they are read, unseen until the plan is applied."""

    kind: ClassVar[str]
    model: ClassVar[type[Item]]

    def __init__(
        self, library: Library | None, item_id: str, replace: bool, progress: Progress, shelf: Shelf | None = None
    ) -> None:
        """A dry run gives a `DryShelf`, and needs no library."""
        self.library, self.id, self.replace, self.progress = library, item_id, replace, progress
        self.shelf = shelf or Shelf(self._library.store, item_id)
        self.title = ""
        self.findings: list[Finding] = []
        self.earlier: Item | None = None
        self.earlier_files: dict[tuple[str, str], Kept] = {}
        self._mended = False
        self._remarks: dict[Remark, bool] = {}
        # Where a check may have left what it measured.
        self._cache = library.pictures.cache if library else None

    @classmethod
    def items_of(cls, library: Library | None, delivery: Any, findings: list[Finding]) -> Sequence[str]:
        """Gives the ids of the items that a reading of its kind concerns."""
        return list(delivery.ids)

    def plan(self, delivery: Any) -> ItemPlan:
        """Lays a reading of its kind over the earlier item. Raises `Problem` if the item cannot be loaded."""
        raise NotImplementedError

    def run(self, delivery: Any) -> Outcome:
        self.recall()
        return apply_plan(self._library, self.plan(delivery), self.shelf)

    def recall(self, holding: Holding | None = None) -> None:
        """Reads what the library already has of this item, or takes `holding` for that."""
        holding = holding or holding_of(self._library, self.id)
        self.earlier, self.earlier_files = holding.item, holding.files
        if self.earlier and self.earlier.kind != self.kind:
            raise Problem(Message("The library already has another kind of item with this identifier."))

    @property
    def _library(self) -> Library:
        assert self.library
        return self.library

    @property
    def _is_dry(self) -> bool:
        """A dry run reads every file that a load would, but converts and draws nothing."""
        return isinstance(self.shelf, DryShelf)

    def _earlier_sources(self, statements_in: Callable[[dict[str, Any]], list[Statement]]) -> dict[str, Any] | None:
        """Gives the stored sources, with statements of rights even where the first release stored none."""
        if not self.earlier or "statements" in self.earlier.sources:
            return self.earlier.sources if self.earlier else None
        statements = statements_in(self.earlier.sources)
        statements += inherited_limit(self.earlier, statements)
        return self.earlier.sources | {"statements": [statement.to_json() for statement in statements]}

    def find(self, severity: Severity, rule: str, message: Message, file: Path | None = None) -> None:
        self.findings.append(Finding(severity, rule, message, self.id, file))

    def unchanged(self, role: str, name: str, source: Path, digest: Callable[[], str]) -> Kept | None:
        """The file as it is kept already, if the delivered one is the same and the copy and its reading still hold."""
        earlier = self.earlier_files.get((role, name))
        if not earlier or not earlier.source_sha256 or earlier.damage or earlier.reading != reading_version(role):
            return None
        if _source_stamp(source) != earlier.stamp.partition("/")[0] and digest() != earlier.source_sha256:
            return None
        return replace(earlier, stamp=self._stamp(source, earlier.stored)) if self.is_sound(earlier) else None

    def is_sound(self, kept: Kept | None) -> bool:
        """Whether the library's copy is still what it was. It is read only if its size or times have changed."""
        if kept and kept.stored:
            copy = self.shelf.folder / kept.stored
            if file_stamp(copy) != kept.stamp.partition("/")[2] and (
                not copy.exists() or sha256_of(copy) != kept.stored[:64]
            ):
                self._mended = True
                return False
        return kept is not None

    def kept(
        self, role: str, name: str, stored: str | None, digest: str, source: Path | None, facts: dict[str, Any]
    ) -> Kept:
        size = self.shelf.size_of(stored) if stored else 0
        return Kept(role, name, stored, size, digest, self._stamp(source, stored), facts, reading_version(role))

    def _stamp(self, source: Path | None, stored: str | None) -> str:
        return f"{_source_stamp(source) if source else ''}/{file_stamp(self.shelf._path(stored)) if stored else ''}"

    def _rights(self, statements: Sequence[Statement]) -> Rights:
        """Leaves out the remarks that were not understood: `corrections` lays those over the item."""
        rights = rights_apart_from_remarks(statements)
        self._remarks = remarks_in(statements)
        limits = [statement for statement in statements if statement.says == "limits"]
        if rights.restriction and limits and all(limit.is_carried for limit in limits):
            message = Message.coded(
                Code.EARLIER_LIMIT_KEPT,
                "This disk states no licensed scope, so the item stays in the library only: {reason}.",
                reason=rights.restriction,
            )
            self.find("note", "rights-kept", message)
        return rights

    def described_columns(self, description: Description, rights: Rights, cover: Kept | None) -> dict[str, Any]:
        """The columns that follow from any item's description, rights and cover."""
        first = {name: values[0] for name, values in description.items()}
        if years := possible_years(first.get("date")):
            message = Message(
                "The date {date} gives no year, because several reigns had that name ({years}). Add the dynasty or "
                "the year to it.",
                date=first["date"],
                years=", ".join(map(str, years)),
            )
            self.find("note", "date-ambiguous", message)
        return {
            "title": first["title"],
            "publisher": first.get("publisher"),
            "date": first.get("date"),
            "year": year_of(first.get("date")),
            "subject": main_class(first.get("class")),
            "description": description,
            "cover": cover and cover.stored,
            "cover_width": cover and cover.facts["width"],
            "cover_height": cover and cover.facts["height"],
            "restriction": rights.restriction.to_json() if rights.restriction else None,
            "rights_stated": rights.stated,
        }

    def refuse_shrinking(self, reason: Message) -> None:
        if not self.replace:
            raise WouldShrink(
                Message.coded(
                    Code.ITEM_WOULD_SHRINK,
                    "{reason} The item was left as it is. If the disk is right, load it again with --replace.",
                    reason=reason,
                )
            )

    def publish(
        self, columns: dict[str, Any], files: Iterable[Kept], write_parts: Callable[[Session, Any], None]
    ) -> Outcome:
        """Makes a plan of these, and applies it."""
        return apply_plan(self._library, self._planned(columns, files, write_parts), self.shelf)

    def _planned(
        self,
        columns: dict[str, Any],
        files: Iterable[Kept],
        write_parts: Callable[[Session, Any], None],
        *,
        revokes_opening: bool = False,
    ) -> ItemPlan:
        """`revokes_opening` takes back staff's ruling that the item is public."""
        columns = columns | {"remarks": remarks.as_stored(self._remarks)}
        by_staff = dict((self.earlier.corrections if self.earlier else None) or {})
        if revokes_opening := revokes_opening and by_staff != corrections.without_openings(by_staff):
            by_staff = corrections.without_openings(by_staff)
            self.find("note", "rights-revoked", Message("Staff had opened it to the internet. That no longer holds."))
        rulings = self._rulings_on(columns["remarks"])
        by_remarks = remarks.restriction_by(columns["remarks"], rulings)
        standing = stored_message(corrections.standing_restriction(columns, by_staff, by_remarks))
        self._say_what_is_open(columns, standing, by_remarks, rulings)
        is_closed = columns["restriction"] and columns["rights_stated"] and not any(terms_of(columns["restriction"]))
        is_settled = "rights" in by_staff or is_closed
        unanswered = [] if is_settled else remarks.unanswered(columns["remarks"], rulings)
        by_name = {(file.role, file.name): file for file in files}
        earlier = Holding(self.earlier, self.earlier_files)
        plan = ItemPlan(self.id, self.kind, earlier, columns, by_name, write_parts, self.findings, standing)
        return replace(plan, mends=self._mended, remarks=unanswered, revokes_opening=revokes_opening)

    def _rulings_on(self, stored: list[Any] | None) -> dict[str, bool]:
        if not (stored and self.library):
            return {}
        with self.library.reading() as session:
            return remarks.rulings_on(session, stored)

    def _say_what_is_open_in_part(self, standing: Message, delivered: Message | None) -> None:
        terms, held, access = terms_of(standing), self.earlier, access_words(standing)
        if delivered and terms.exceed(terms_of(delivered)):
            message = Message("Staff have ruled: {access}, though {reason}.", access=access, reason=delivered)
            self.find("warning", "rights-overruled", message)
        elif held and held.restricted and terms.exceed(terms_of(held.restriction)):
            message = Message("Rights widened: {access}, because {reason}.", access=access, reason=standing)
            self.find("warning", "rights-widened", message)
        elif held and terms_of(held.restriction).exceed(terms):
            message = Message("Rights narrowed: {access}, because {reason}.", access=access, reason=standing)
            self.find("note", "rights-narrowed", message)

    def _say_what_is_open(
        self, columns: dict[str, Any], standing: Message | None, by_remarks: Any, rulings: dict[str, bool]
    ) -> None:
        if standing:
            self._say_what_is_open_in_part(standing, stored_message(columns["restriction"]))
            return
        if overruled := stored_message(columns["restriction"] or by_remarks):
            message = Message("Staff opened this item to the internet, though {reason}.", reason=overruled)
            self.find("warning", "rights-overruled", message)
        elif self.earlier and (before := stored_message(self.earlier.restriction)):
            message = Message(
                "Rights widened: the item is now open to the internet. It was in the library only because {reason}.",
                reason=before,
            )
            self.find("warning", "rights-widened", message)
        for remark in (remark for remark, holds in self._remarks.items() if not holds and remark.key not in rulings):
            message = Message(
                "The remark “{wording}” in {file} was not understood. What it concerns is public, because its stated "
                "scope allows the internet.",
                wording=remark.brief,
                file=remark.file,
            )
            self.find("warning" if speaks_of_rights(remark.text) else "note", "remark-outweighed", message)
