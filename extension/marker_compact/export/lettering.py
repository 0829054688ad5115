"""Users' text made fit for a file: it stays text, and can never become a command."""

import re
import unicodedata

from anyascii import anyascii

LONGEST = 200


def one_line(text: str) -> str:
    """Without line breaks, control characters, and code points that no file can hold."""
    text = re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", unicodedata.normalize("NFC", text))
    return " ".join(text.split())[:LONGEST]


def in_words(text: str) -> str:
    """Words that only a capital parted, as in `frontLeft`, get a space."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)


def in_capitals(text: str) -> str:
    return seven_bit(in_words(text)).upper()


def seven_bit(text: str, forbidden: str = "") -> str:
    """Spelled in printable ASCII, other scripts by their sound. Each `forbidden` character becomes `_`."""
    spelled = "".join(anyascii(letter) or "?" * letter.isalnum() for letter in one_line(text))
    return "".join("_" if letter in forbidden else letter for letter in one_line(spelled))
