"""The main classes of the Chinese Library Classification."""

import re
import unicodedata

from viewer.messages import Message

CLASSES = {
    "A": Message("Marxism, Leninism and Mao Zedong Thought"),
    "B": Message("Philosophy and religion"),
    "C": Message("Social sciences"),
    "D": Message("Politics and law"),
    "E": Message("Military affairs"),
    "F": Message("Economics"),
    "G": Message("Culture, science, education and sport"),
    "H": Message("Language and writing"),
    "I": Message("Literature"),
    "J": Message("Art"),
    "K": Message("History and geography"),
    "N": Message("Natural sciences"),
    "O": Message("Mathematics, physics and chemistry"),
    "P": Message("Astronomy and earth sciences"),
    "Q": Message("Life sciences"),
    "R": Message("Medicine and health"),
    "S": Message("Agriculture"),
    "T": Message("Industrial technology"),
    "U": Message("Transport"),
    "V": Message("Aviation and spaceflight"),
    "X": Message("Environment and safety"),
    "Z": Message("General works"),
}


def main_class(class_number: str | None) -> str | None:
    """The letter of a class number's main class: I for I264.2."""
    match = re.match(r"[\s\[{(]*([A-Z])", unicodedata.normalize("NFKC", class_number or "").upper())
    return match[1] if match and match[1] in CLASSES else None
