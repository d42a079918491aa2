"""From a file's name to its cells. The content tells the format."""

import gzip
import io
import re
import zlib
from collections.abc import Callable
from pathlib import Path

from critvals._extras import MissingExtra

from .choices import Choices
from .formats.foreign import refuse_foreign
from .formats.text import text_sheet
from .formats.typed import parquet_sheet, stata_sheet
from .formats.workbook import workbook_sheet
from .sheet import Limits, Refused, Sheet

MOST_BYTES, MOST_UNPACKED_BYTES, MOST_CELLS = 50_000_000, 300_000_000, 5_000_000

_WORKBOOK = "an xlsx workbook"
# What each format starts with. Before version 13, Stata's is its number, the byte order and a one.
_READERS: dict[str, tuple[bytes, Callable[[bytes, Choices, Limits], Sheet]]] = {
    _WORKBOOK: (rb"PK\x03\x04", workbook_sheet),
    "a Parquet file": (rb"PAR1[^ -~]", parquet_sheet),
    "a Stata file": (rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01", stata_sheet),
}


def read_sheet(path: Path, how: Choices) -> Sheet:
    content, limits = _content_of(path), Limits(MOST_CELLS, MOST_UNPACKED_BYTES)
    form = next((name for name, (start, _) in _READERS.items() if re.match(start, content)), "a text file")
    if how.sheet and form != _WORKBOOK:
        raise ValueError(f"{path} is {form}, and has no sheets: leave out --sheet")
    if form not in _READERS:
        return text_sheet(path, content, how, limits)
    try:
        return _READERS[form][1](content, how, limits)
    except (Refused, MissingExtra):
        raise
    # A damaged file fails in whichever layer meets the damage.
    except Exception as error:
        raise ValueError(f"cannot read {path} as {form}: {error}") from None


def _content_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
        if len(content) <= MOST_BYTES and content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MOST_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
    refuse_foreign(path, content)
    if len(content) > MOST_BYTES:
        raise ValueError(
            f"{path} is over the limit of {MOST_BYTES // 10**6} MB: load it in Python, for `screen`"
        )
    return content
