"""Text folded to plain words, so that case, spacing and accents never matter."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """`Höhe_(CM)` becomes `hohe cm`."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("°", "o"))
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())
