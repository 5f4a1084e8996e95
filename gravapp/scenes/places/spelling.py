"""Names with everything removed that people leave out when they type."""

import re
import unicodedata

# Letters that Unicode does not take apart into a plain one and an accent.
_PLAIN_LETTERS = {"ø": "o", "đ": "d", "ð": "d", "ł": "l", "ı": "i", "ħ": "h", "ə": "e", "æ": "ae", "œ": "oe", "þ": "th"}
_SILENT = re.compile("[\u0300-\u036f'`\u00b4\u2018\u2019\u02bb\u02bc\u02be\u02bf]")  # accents and apostrophes
_BETWEEN_WORDS = re.compile(r"[^\w\n]+")
_ABBREVIATIONS = {re.compile(r"\bst "): "saint ", re.compile(r"\bmt "): "mount "}


def folded(text: str) -> str:
    """In lower case, without accents or punctuation. Lines stay apart, so a whole list can be folded at once."""
    text = _SILENT.sub("", unicodedata.normalize("NFKD", text.casefold()))
    for letter, plain in _PLAIN_LETTERS.items():
        text = text.replace(letter, plain)
    text = _BETWEEN_WORDS.sub(" ", text)
    for abbreviation, word in _ABBREVIATIONS.items():
        text = abbreviation.sub(word, text)
    return text.replace(" \n", "\n").replace("\n ", "\n").strip(" ")
