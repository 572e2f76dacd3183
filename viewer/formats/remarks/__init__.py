"""Free text about an item. It passes only if it is understood: as a plain permission, or as telling of the object."""

from viewer.formats.remarks.cells import sentences_about_use, unclear_wording
from viewer.formats.remarks.rights_words import doubtful_part_of_name, hinting_part, speaks_of_rights
from viewer.formats.remarks.understanding import is_understood

__all__ = [
    "doubtful_part_of_name",
    "hinting_part",
    "is_understood",
    "sentences_about_use",
    "speaks_of_rights",
    "unclear_wording",
]
