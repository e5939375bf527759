"""Text, however an editor or a spreadsheet saved it."""
import codecs
import re
import unicodedata
from pathlib import Path


def read_text(path: Path) -> str:
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def fold(text: str) -> str:
    """One form for each letter case, apostrophe and way of encoding an accent."""
    return unicodedata.normalize("NFC", text).lower().replace("\u2019", "'")


def words_of(text: str) -> list[str]:
    return re.findall(r"\w+(?:['-]\w+)*", fold(text))
