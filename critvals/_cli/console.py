"""Output on a console whose encoding lacks Greek letters, signs, or the letters of users' names."""

import codecs
import io
import sys
import unicodedata

_SIGNS = {
    "−": "-",
    "√": "sqrt ",
    "′": "'",
    "≤": "<=",
    "≥": ">=",
    "·": "*",
    "²": "^2",
    "¼": "(1/4)",
    "…": "...",
}


def _spelled(sign: str) -> str:
    if (name := unicodedata.name(sign, "")).startswith("GREEK SMALL LETTER") and name.count(" ") == 3:
        return name.split()[-1].lower()
    return _SIGNS.get(sign) or sign.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelled, error.object[error.start : error.end])), error.end


def spell_what_cannot_be_shown() -> None:
    codecs.register_error("critvals", _spell_out)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper) and not stream.encoding.lower().startswith("utf"):
            stream.reconfigure(errors="critvals")
