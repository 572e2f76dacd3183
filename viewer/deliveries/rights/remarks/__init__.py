"""Judges free text about an item. It passes only as a plain permission, or as telling of the object."""

from viewer.deliveries.rights.remarks.cells import sentences_about_use as sentences_about_use
from viewer.deliveries.rights.remarks.cells import unclear_wording as unclear_wording
from viewer.deliveries.rights.remarks.rights_words import doubtful_part_of_name as doubtful_part_of_name
from viewer.deliveries.rights.remarks.rights_words import hinting_part as hinting_part
from viewer.deliveries.rights.remarks.rights_words import speaks_of_rights as speaks_of_rights

__all__: list[str] = []
