"""Sentences that nothing says now, and that homes of earlier releases store. Listed here, they keep their Chinese."""

from viewer.messages import Message

__all__: list[str] = []

RETIRED = (
    Message("Part of this video is lost: {cause}. Find a sound copy."),
    Message("None of its videos can be played."),
    Message("Loaded {label}"),
    Message("Started adding {label}"),
    Message("Changed the library's name, logo or colour"),
    Message("A text is taken only with a picture of the same name."),
    Message("Another item was added from this place before. This one is not like it, so both stay."),
    Message("This workbook has no 文件 column, so it was read only for limits on use."),
    Message("A video's bit rate is too low"),
    Message("a sheet spans more than {count:,} cells"),
    Message("it has no CNMARC record, and {file} cannot be read"),
    Message("it matches no row of the workbook, and some rows have a limited scope"),
)
