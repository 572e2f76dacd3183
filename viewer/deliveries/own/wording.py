"""The plan speaks of contractors and their disks. These are its sentences for the library's own files."""

from viewer.message_codes import Code
from viewer.messages import Message

__all__: list[str] = []

_INSTEAD = {
    Code.PAGE_DAMAGED: Message("This page cannot be shown: {cause}. Scan or copy it again."),
    Code.FILE_DAMAGED: Message("This file cannot be used: {cause}. Find a sound copy."),
    Code.VIDEO_PARTLY_LOST: Message("Part of this recording is lost: {cause}. Find a sound copy."),
    Code.FEWER_PAGES: Message("It has {had:page|pages}, and would be left with {left}."),
    Code.FEWER_SECTIONS: Message("It has {had:section|sections}, and would be left with {left}."),
    Code.ITEM_WOULD_SHRINK: Message.coded(
        Code.OWN_ITEM_WOULD_SHRINK,
        "{reason} The item was left as it is. If that is meant, add it again with --replace.",
    ),
    Code.EARLIER_FILES_KEPT: Message(
        "It had {count:file|files} of subtitles or handouts that are no longer here. They were kept."
    ),
    Code.EARLIER_LIMIT_KEPT: Message("An earlier list or name limited it, so it stays in the library only: {reason}."),
}


def in_own_words(message: Message) -> Message:
    return message._reworded(_INSTEAD)
