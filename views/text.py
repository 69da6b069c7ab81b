"""Users' text, made safe to show."""

import re
from collections.abc import Iterable


def plain(text: object) -> str:
    """For anything that Streamlit renders as Markdown: labels, alerts, captions and headings."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))
    # Escapes don't stop the renderer from making links, emoji and icons out of plain text; a word joiner does.
    return re.sub(r"(\\:(?=\S)|\\@|www(?=\\\.))", "\\1\u2060", escaped)


def plain_lines(texts: Iterable[object]) -> str:
    """Each on a line of its own."""
    return "  \n".join(map(plain, texts))
