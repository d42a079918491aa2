"""From a file's name to its cells. The content tells the format, and a library reads each."""

import bz2
import gzip
import io
import lzma
import re
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import IO

from critvals._display.text import some_of
from critvals._extras import MissingExtra

from ..choices import Choices
from ..sheet import Sheet
from . import limits, typed
from .gretl import gretl_sheet
from .text import text_sheet
from .workbook import workbook_sheet

_PACKERS: dict[bytes, Callable[..., IO[bytes]]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_ZIP = rb"PK\x03\x04"
# What each format starts with. Before version 13, Stata's is its number, the byte order and a one.
_READERS: dict[str, tuple[bytes, Callable[[bytes, Choices], Sheet]]] = {
    "an xlsx workbook, an ods sheet or a zip archive": (_ZIP, workbook_sheet),
    "an old or encrypted Excel file": (rb"\xd0\xcf\x11\xe0", workbook_sheet),
    "a Parquet file": (rb"PAR1[^ -~]", typed.parquet_sheet),
    "a Stata file": (rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01", typed.stata_sheet),
    "an SPSS file": (rb"\$FL[23]", typed.spss_sheet),
    "a SAS file": (rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB", typed.sas_sheet),
    "an R data file": (rb"RDX[23]\n|X\n\0", typed.r_sheet),
    "a gretl data file": (rb"(?s)<\?xml.{0,200}<gretldata", gretl_sheet),
}
# The formats that are not read, with what each starts with and the endings of its name.
_FOREIGN = {
    "a binary gretl file": (rb"gretl-bin", ".gdtb"),
    "an EViews workfile": (rb"New MicroTSP Workfile|EViews File", ".wf1 .wf2"),
    "a portable SPSS file": (rb"(?s).{0,500}SPSSPORT", ".por"),
    "a MATLAB file": (rb"MATLAB \d\.\d MAT", ""),
    "a PC-Axis file": (rb"CHARSET=|AXIS-VERSION=", ".px"),
    "an Arrow or Feather file": (rb"ARROW1|FEA1", ".feather"),
    "a Numbers spreadsheet, or an archive other than zip": (rb"7z\xbc\xaf|Rar!\x1a", ".numbers .tar .tgz"),
    "a PDF document": (rb"%PDF-", ""),
    "an XML file or a web page": (rb"(?is)\s*<(?:\?xml(?!.{0,200}<gretldata)|!doctype|html|table)", ""),
    "a JSON file": (rb'\s*(?:\[\s*)*\{\s*"', ""),
}
_NO_TABLE = re.compile(
    r"(?:^|/)(?:\.|__macosx)|read.?me|licen[cs]e|meta.?data|(?:/|\.pdf|\.html?|\.docx?|\.md)$"
)


def read_sheet(path: Path, how: Choices) -> Sheet:
    form = ""
    try:
        with path.open("rb") as file:
            limits.check_size(packed=path.stat().st_size)
            content, name, notes = _unpacked(_bounded(file), path.name)
        for foreign, (start, endings) in _FOREIGN.items():
            if name.lower().endswith(tuple(endings.split())) or re.match(
                start, content[:1000].removeprefix(b"\xef\xbb\xbf")
            ):
                raise limits.Refused(f"{path} is {foreign}: export or download the table as CSV or xlsx")
        known = ((form, reader) for form, (start, reader) in _READERS.items() if re.match(start, content))
        form, reader = next(known, ("a text file", text_sheet))
        if how.sheet and reader != workbook_sheet:
            raise limits.Refused(f"{path} is {form}, and has no sheets: leave out {how.option('sheet')}")
        # The libraries warn of styles, classes and encodings that have no bearing on the values.
        with warnings.catch_warnings(action="ignore"):
            sheet = reader(content, how)
    except MissingExtra:
        raise
    except limits.Refused as error:
        raise ValueError(str(error)) from None
    # A damaged file fails in whichever layer meets the damage.
    except Exception as error:
        cause = (
            getattr(error, "strerror", None)
            or f"{error}: save it again without a password, or export it as CSV"
        )
        raise ValueError(f"cannot read {path}{f' as {form}' if form else ''}: {cause}") from None
    sheet.notes += notes
    return sheet


def _bounded(file: IO[bytes]) -> bytes:
    limits.check_size(packed=len(content := file.read(limits.MOST_BYTES + 1)))
    return content


def _unpacked(content: bytes, name: str) -> tuple[bytes, str, list[str]]:
    """Return the content and name of the one table in a packed file, and a note on what else it holds."""
    notes = []
    if re.match(_ZIP, content) and zipfile.is_zipfile(io.BytesIO(content)):
        archive = zipfile.ZipFile(io.BytesIO(content))
        if not {"[Content_Types].xml", "content.xml"} & set(names := archive.namelist()):
            tables = [one for one in names if not _NO_TABLE.search(one.lower())] or names
            if len(tables) != 1:
                raise limits.Refused(f"{name} holds {some_of(tables)}: unpack it, and name the file of data")
            limits.check_size(packed=archive.getinfo(tables[0]).file_size)
            content, name = _bounded(archive.open(tables[0])), tables[0]
            notes = [f"of the files in the archive, only {name!r} was read"] if names[1:] else []
    for start, opened in _PACKERS.items():
        if re.match(start, content):
            content, name = _bounded(opened(io.BytesIO(content))), re.sub(r"\.(gz|bz2|xz)$", "", name)
    return content, name, notes
