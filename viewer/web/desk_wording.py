"""Words for the terminal, put as the desk would: a setting by its label, and no flag or command."""

import functools
import logging
import re

from viewer.message_codes import Code
from viewer.messages import Message
from viewer.settings import DECLARED, PREFIX

__all__: list[str] = []

log = logging.getLogger(__name__)
_ENGLISH = re.compile("^[^\u3400-\u9fff]*[A-Za-z]{3}")
_VARIABLE = re.compile(rf"( ?){PREFIX}([A-Z_]+)( ?)")
# What the desk says in place of each message that names a flag or a command.
_INSTEAD = {
    Code.ITEM_WOULD_SHRINK: Message(
        "{reason} The item was left as it is. If the disk is right, an administrator can tick “Let items lose pages "
        "or sections”."
    ),
    Code.EARLIER_FILES_KEPT: Message(
        "This disk lacks {count:file|files} of {folder}/ that an earlier one had. They were kept."
    ),
    Code.NOT_A_DELIVERY: Message(
        "These are not named or placed as pages or as a course's files, and no list of resources names them. If they "
        "are the library's own material, take them in under “Own material”."
    ),
    Code.OWN_ITEM_WOULD_SHRINK: Message(
        "{reason} The item was left as it is. If that is meant, an administrator can tick “Let items lose pages or "
        "sections”."
    ),
    Code.LOOK_ALIKE: Message("It looks like {title} ({id}), but is not proven to be its new version, so both stay."),
    Code.NOT_OWN_MATERIAL: Message(
        "These are a contractor's delivery. Take it in under “Deliveries”, where its rights are read."
    ),
    Code.OCR_NOT_INSTALLED: Message("Recognition is not installed on this server."),
    Code.BACKUP_DISK_ABSENT: Message("{absent} Nothing was written."),
    Code.HOME_NOT_EMPTY: Message(
        "This library has items already, and a backup is restored only into an empty one. Nothing was changed."
    ),
}


def for_the_desk(message: Message) -> Message:
    return message._reworded(_INSTEAD)


def without_english(message: Message) -> Message:
    """Puts a pointer to the log in place of a program's own words, which a `cause` is whenever it is plain text."""
    values = {name: without_english(v) if isinstance(v, Message) else v for name, v in message.values.items()}
    if isinstance(cause := values.get("cause"), str) and _ENGLISH.search(cause):
        _log_once(cause)
        values["cause"] = Message("see the details in shuying.log")
    return Message.coded(message.code, message.template, **values)


@functools.lru_cache(maxsize=1000)
def _log_once(cause: str) -> None:
    log.info("a cause that a page left out: %r", cause)


def with_setting_labels(text: str, language: str) -> str:
    def label(found: re.Match[str]) -> str:
        if not (declared := DECLARED.get(found[2].lower())):
            return found[0]
        named = Message("the setting “{name}”", name=declared.metadata["label"]).say(language)
        return named if language == "zh" else found[1] + named + found[3]

    return _VARIABLE.sub(label, text) if PREFIX in text else text
