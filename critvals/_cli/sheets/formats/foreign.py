"""Formats that are not read, and the way from each to one that is."""

import re
from pathlib import Path
from typing import NamedTuple


class Foreign(NamedTuple):
    name: str
    # What the content starts with, and what the file's name may end in.
    start: bytes
    suffixes: str
    cure: str


_FORMATS = (
    Foreign(
        "a gretl data file",
        rb"(?s)gretl-bin|<\?xml.{0,200}<gretldata",
        ".gdt .gdtb",
        "in gretl, export it as CSV with File > Export data, or with `store data.csv`",
    ),
    Foreign(
        "an EViews workfile",
        rb"New MicroTSP Workfile|EViews File",
        ".wf1 .wf2",
        "in EViews, export it as CSV or xlsx with File > Save As, or with `wfsave(type=text) data.csv`",
    ),
    Foreign(
        "an SPSS data file",
        rb"\$FL[23]",
        ".sav .zsav .por",
        "in SPSS, export it as CSV with File > Export > CSV Data",
    ),
    Foreign(
        "a SAS data file",
        rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB",
        ".sas7bdat .xpt",
        "in SAS, export it as CSV with `proc export`",
    ),
    Foreign("an R data file", rb"RD[AX][23]\n", ".rds .rda .rdata", "in R, export it with `write.csv`"),
    Foreign("a MATLAB file", rb"MATLAB \d\.\d MAT", "", "in MATLAB, export it as CSV with `writetable`"),
    Foreign("a PC-Axis file", rb"CHARSET=|AXIS-VERSION=", ".px", "download the table as CSV or xlsx instead"),
    Foreign(
        "an old or encrypted Excel file",
        rb"\xd0\xcf\x11\xe0",
        ".xlsb",
        "save it as xlsx or CSV, without a password",
    ),
    Foreign(
        "an OpenDocument or Numbers spreadsheet",
        rb"(?s)PK.{28}mimetypeapplication/vnd.oasis",
        ".ods .numbers",
        "save it as xlsx or CSV",
    ),
    Foreign("an Arrow or Feather file", rb"ARROW1|FEA1", ".feather", "save it as Parquet or CSV"),
    Foreign(
        "an archive", rb"7z\xbc\xaf|\xfd7zXZ|Rar!\x1a", ".zip", "unpack it, and name the file of data inside"
    ),
    Foreign("a PDF document", rb"%PDF-", "", "download the table as CSV or xlsx instead"),
    Foreign(
        "an XML file or a web page",
        rb"(?i)\s*<(?:\?xml|!doctype|html|table)",
        "",
        "download the table as CSV or xlsx instead, or open it in a spreadsheet and save it so",
    ),
    Foreign("a JSON file", rb'\s*(?:\[\s*)*\{\s*"', "", "download the table as CSV or xlsx instead"),
)


def refuse_foreign(path: Path, content: bytes) -> None:
    start = content[:1000].removeprefix(b"\xef\xbb\xbf")
    by_name = [form for form in _FORMATS if path.suffix.lower() in form.suffixes.split()]
    for form in by_name or [form for form in _FORMATS if re.match(form.start, start)]:
        raise ValueError(f"{path} is {form.name}: {form.cure}")
