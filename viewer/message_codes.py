"""The stable codes of messages. A message gets one as soon as any code must recognise it or say it in other words."""

import enum
import zlib

__all__: list[str] = []


class Code(enum.StrEnum):
    """Its values are stored, so they never change."""

    ITEM_WOULD_SHRINK = "item-would-shrink"
    OWN_ITEM_WOULD_SHRINK = "own-item-would-shrink"
    FEWER_PAGES = "fewer-pages"
    FEWER_SECTIONS = "fewer-sections"
    EARLIER_FILES_KEPT = "earlier-files-kept"
    EARLIER_LIMIT_KEPT = "earlier-limit-kept"
    PAGE_DAMAGED = "page-damaged"
    FILE_DAMAGED = "file-damaged"
    VIDEO_PARTLY_LOST = "video-partly-lost"
    NOT_A_DELIVERY = "not-a-delivery"
    NOT_OWN_MATERIAL = "not-own-material"
    LOOK_ALIKE = "look-alike"
    OCR_NOT_INSTALLED = "ocr-not-installed"
    HOME_NOT_EMPTY = "home-not-empty"
    RECORD_UNREADABLE = "record-unreadable"
    RECORD_UNMATCHED = "record-unmatched"
    RIGHTS_UNSAID = "rights-unsaid"
    ADDED_FOR_THE_LIBRARY = "added-for-the-library"
    BACKUP_DISK_ABSENT = "backup-disk-absent"
    PDF_LOCKED = "pdf-locked"
    DIGITS_LOST = "digits-lost"
    SYSTEM_NUMBER_TAKEN = "system-number-taken"


# Releases before 0.3.0 stored a message by its English alone. These are the CRC-32 of those words.
_BY_RELEASED_WORDING = {
    0x627D7813: Code.ITEM_WOULD_SHRINK,
    0x89AF3C51: Code.OWN_ITEM_WOULD_SHRINK,
    0xF633D896: Code.FEWER_PAGES,
    0xC3370490: Code.FEWER_SECTIONS,
    0xB71E32A5: Code.EARLIER_FILES_KEPT,
    0x4B29F78B: Code.EARLIER_LIMIT_KEPT,
    0x24F875AF: Code.PAGE_DAMAGED,
    0xB45D5F9F: Code.FILE_DAMAGED,
    0xAC9F7B8F: Code.VIDEO_PARTLY_LOST,
    0x3F3E43B7: Code.NOT_A_DELIVERY,
    0xFF566EF0: Code.NOT_OWN_MATERIAL,
    0x2DED70DE: Code.OCR_NOT_INSTALLED,
    0x9980858B: Code.HOME_NOT_EMPTY,
    0x1C6508EA: Code.RECORD_UNREADABLE,
    0x3C09D412: Code.RECORD_UNMATCHED,
    0x7D7EC763: Code.RIGHTS_UNSAID,
    0xA1B53FD9: Code.ADDED_FOR_THE_LIBRARY,
    0xD6878BC0: Code.PDF_LOCKED,
    0x63C0FA3C: Code.DIGITS_LOST,
    0x8A2C28C5: Code.SYSTEM_NUMBER_TAKEN,
}


def stored_code(code: str | None, template: str) -> Code | None:
    return Code(code) if code else _BY_RELEASED_WORDING.get(zlib.crc32(template.encode(errors="replace")))
