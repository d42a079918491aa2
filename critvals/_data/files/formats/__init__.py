"""From a file's name to its cells. The content tells the format, and a library reads each."""

import bz2
import gzip
import io
import lzma
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from critvals._extras import MissingExtra
from critvals._words import some_of

from ...options import Choices
from ..sheet import Sheet
from . import limits, typed
from .gretl import gretl_sheet
from .text import text_sheet
from .workbook import workbook_sheet

_PACKERS: dict[bytes, Any] = {rb"\x1f\x8b": gzip, rb"BZh\d1AY": bz2, rb"\xfd7zXZ": lzma}
# What each format starts with. Before version 13, Stata's is its number, the byte order and a one.
_READERS = {
    "an xlsx workbook, an ods sheet or a zip archive": (rb"PK\x03\x04", workbook_sheet),
    "an old or encrypted Excel file": (rb"\xd0\xcf\x11\xe0", workbook_sheet),
    "a Parquet file": (rb"PAR1[^ -~]", typed.parquet_sheet),
    "a Stata file": (rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01", typed.stata_sheet),
    "an SPSS file": (rb"\$FL[23]", typed.spss_or_sas_sheet),
    "a SAS file": (rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB", typed.spss_or_sas_sheet),
    "an R data file": (rb"RDX[23]\n|X\n\0", typed.r_sheet),
    "a gretl data file": (rb"(?s)<\?xml.{0,200}<gretldata", gretl_sheet),
    "a text file": (b"", text_sheet),
}
# The formats that are not read, with what each starts with and the endings of its name.
_FOREIGN = {
    "a binary gretl file": (rb"gretl-bin", (".gdtb",)),
    "an EViews workfile": (rb"New MicroTSP Workfile|EViews File", (".wf1", ".wf2")),
    "a portable SPSS file": (rb"(?s).{0,500}SPSSPORT", (".por",)),
    "a MATLAB, Feather or PC-Axis file": (rb"MATLAB \d\.\d|ARROW1|FEA1|CHARSET=|AXIS-VERSION=", (".px",)),
    "a PDF, a Numbers file or an archive other than zip": (rb"%PDF-|7z\xbc\xaf|Rar!", (".numbers", ".tar")),
    "an XML file or a web page": (rb"(?is)\s*<(?:\?xml(?!.{0,200}<gretldata)|!doctype|html|table)", ()),
    "a JSON file": (rb'\s*(?:\[\s*)*\{\s*"', ()),
}
_NO_TABLE = re.compile(
    r"(?:^|/)(?:\.|__macosx)|read.?me|licen[cs]e|meta.?data|(?:/|\.(?:pdf|html?|docx?|md))$"
)


def read_sheet(path: Path, how: Choices) -> Sheet:
    subject = str(path)
    try:
        with path.open("rb") as file:
            content, name, notes = _unpacked(_bounded(file, path.stat().st_size), path.name)
        top = content[:1000].removeprefix(b"\xef\xbb\xbf")
        for foreign, (start, endings) in _FOREIGN.items():
            if name.lower().endswith(endings) or re.match(start, top):
                raise limits.Refused(f"{path} is {foreign}: export or download the table as CSV or xlsx")
        form, reader = next((form, own) for form, (start, own) in _READERS.items() if re.match(start, top))
        if how.sheet and reader != workbook_sheet:
            raise limits.Refused(f"{path} is {form}, and has no sheets: leave out --sheet")
        subject += f" as {form}"
        # The libraries warn of styles, classes and encodings that have no bearing on the values.
        with warnings.catch_warnings(action="ignore"):
            sheet = reader(content, how)
    except (limits.Refused, MissingExtra):
        raise
    # A damaged file fails in whichever layer meets the damage.
    except Exception as error:
        cause = getattr(error, "strerror", None) or f"{error}: save it unprotected, or export it as CSV"
        raise ValueError(f"cannot read {subject}: {cause}") from None
    sheet.notes += notes
    return sheet


def _bounded(file: Any, stated_size: int = 0) -> bytes:
    limits.check_size(packed=stated_size)
    limits.check_size(packed=len(content := file.read(limits.MOST_BYTES + 1)))
    return content


def _unpacked(content: bytes, name: str) -> tuple[bytes, str, list[str]]:
    """Return the content and name of the one table in a packed file, and a note on what else it holds."""
    notes = []
    if content.startswith(b"PK") and zipfile.is_zipfile(io.BytesIO(content)):
        archive = zipfile.ZipFile(io.BytesIO(content))
        if not {"[Content_Types].xml", "content.xml"} & set(names := archive.namelist()):
            if len(tables := [one for one in names if not _NO_TABLE.search(one.lower())] or names) != 1:
                raise limits.Refused(f"{name} holds {some_of(tables)}: unpack it, and name the file of data")
            content, name = _bounded(archive.open(tables[0]), archive.getinfo(tables[0]).file_size), tables[0]
            notes = [f"of the files in the archive, only {name!r} was read"] if names[1:] else []
    for packer in [packer for start, packer in _PACKERS.items() if re.match(start, content)]:
        content, name = _bounded(packer.open(io.BytesIO(content))), re.sub(r"\.(gz|bz2|xz)$", "", name)
    return content, name, notes
