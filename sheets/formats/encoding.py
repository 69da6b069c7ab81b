"""Bytes to text."""

import codecs
import re

from sheets.records import Fault, InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Excel's "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)". Whichever gives the most everyday letters is taken.
_WESTERN = ("cp1252", "mac_roman", "cp850")
_EVERYDAY = set("äöüßéèêëàâçñáíóúãõôîïûåæøÄÖÜÉÁÓÑÅØ°ºª€£³²×–\u00a0")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950"]
_SAMPLE = 200_000


def _stray_byte(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("stray_cp1252", _stray_byte)


def decode(content: bytes, file: str) -> tuple[str, list[Fault]]:
    """The text, and a remark if its encoding had to be guessed."""
    encoding = _wide_encoding(content) or "utf-8-sig"
    remarks = []
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding == "utf-8-sig":
            encoding = _legacy_encoding(content[:_SAMPLE])
        text = content.decode(encoding, "stray_cp1252")
        if encoding != "cp1252":
            problem = f"The text is not plain UTF-8, and was read as {encoding}."
            remarks.append(Fault(problem, file, remedy="If names look wrong, save it as CSV UTF-8."))
    text = text.rstrip("\x00\x1a").replace("\x00", "")  # fixed-width exports pad with NUL
    if len(re.findall("[\x01-\x08\x0e-\x1a]", text[:2000])) * 50 > len(text[:2000]):
        raise InputError([Fault("This is not a spreadsheet or a text file.", file, remedy="Save it as XLSX or CSV.")])
    return text.lstrip("\ufeff"), remarks


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:200]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4:
            return encoding
    return None


def _legacy_encoding(sample: bytes) -> str:
    as_utf8 = sample.decode("utf-8", "replace")
    if sum(letter in _EVERYDAY for letter in as_utf8) * 4 > as_utf8.count("\ufffd"):
        return "utf-8-sig"  # with a few rows added by another program
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(len(run) for run in runs if len(run) >= 4) * 2 > sum(map(len, runs)):  # whole words of other letters
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    merit = {name: _everyday_letters(sample.decode(name, "replace")) for name in _WESTERN}
    # Windows-1252's curly quotes are Macintosh letters, so they alone must not tip the balance.
    merit["cp1252"] += 2 * len(re.findall(rb"[A-Za-z]\x92[a-z]|\x93[^\x94]{1,80}\x94", sample))
    return max(_WESTERN, key=merit.__getitem__)


def _everyday_letters(text: str) -> int:
    """A capital in the middle of a word is a sign of the wrong encoding."""
    pairs = re.findall(r"([a-z]?)([^\x00-\x7f])", text)
    return sum(letter in _EVERYDAY and not (before and letter.isupper()) for before, letter in pairs)
