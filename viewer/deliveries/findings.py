"""What is noticed while reading a delivery."""

import errno
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from viewer.messages import Message, Problem

Severity = Literal["error", "warning", "note"]
SEVERITIES = {"error": Message("error"), "warning": Message("warning"), "note": Message("note")}


@dataclass(frozen=True)
class Finding:
    # An error harms a reader; a warning departs from the standard; a note is only worth knowing.
    severity: Severity
    rule: str
    message: Message
    item: str | None = None
    file: Path | None = None
    # The pages or values that it is about, where it stands for several.
    cases: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"message": self.message.to_json(), "file": self.file and self.file.as_posix()}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Finding":
        file = Path(stored["file"]) if stored["file"] else None
        message = Message.from_json(stored["message"])
        return cls(stored["severity"], stored["rule"], message, stored["item"], file, tuple(stored["cases"]))


def cause_of(error: OSError | Problem) -> Message:
    """A problem's own words, or an operating system's refusal in a librarian's."""
    if isinstance(error, Problem):
        return error.message
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return Message("the disk is full")
    if error.errno == errno.ENOMEM:
        return Message("the computer ran out of memory")
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return Message("permission was denied")
    if error.errno in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return Message("the file or its disk is no longer there")
    if error.errno in (errno.ENOTDIR, errno.EISDIR, errno.EEXIST):
        return Message("a file is where a folder should be, or the reverse")
    if error.errno == errno.EIO:
        return Message("the disk could not be read or written, and may be failing or unplugged")
    if error.errno == errno.ENAMETOOLONG:
        return Message("its name or path is too long")
    return Message("the system reported “{cause}”", cause=error.strerror or str(error))


def some_of(names: Sequence[object], most: int = 12) -> Message:
    """One cause gives one finding, which names its first few cases and counts the rest."""
    listed = ", ".join(map(str, names[:most])).encode(errors="replace").decode()
    if len(names) <= most:
        return Message("{names}", names=listed)
    return Message("{names} and {count:,} more", names=listed, count=len(names) - most)


def with_findings(message: Message, findings: Sequence[Finding]) -> Message:
    """Joins them into one message, for a refusal that has no summary to list them in."""
    for finding in findings:
        more = finding.message
        if finding.file:
            more = Message("{file}: {message}", file=finding.file.name, message=more)
        message = Message("{message} {more}", message=message, more=more)
    return message
