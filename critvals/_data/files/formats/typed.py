"""Files whose columns have names and types: Parquet, Stata, SPSS, SAS and R. Each becomes a frame first."""

import io
import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from critvals._extras import require
from critvals._numerics.arrays import ROUNDING, rounding_of_type

from ...date_labels import Periods, instants_of
from ...options import Choices
from ..sheet import Sheet
from .limits import Refused, check_size

_TRUTHS = {False: "False", True: "True"}
_MONTHS_IN = {"period[Y-": 12, "period[Q-": 3, "period[M]": 1}
# Stata and SAS count from here.
_START = np.datetime64("1960", "us")


def periods_from(counts: np.ndarray, a_year: int) -> pd.Index:
    """Turn counts of the years, halves, quarters or months since the year 0 into periods."""
    starts = pd.DatetimeIndex((counts * (12 // a_year) - 12 * 1970).astype("M8[M]").astype("M8[us]"))
    return starts if a_year == 2 else starts.to_period({1: "Y", 4: "Q", 12: "M"}[a_year])


def sheet_of_frame(frame: pd.DataFrame, how: Choices, labels: dict[str, dict[Any, str]]) -> Sheet:
    """The names become the first row. `labels` has the value labels of some columns."""
    check_size(cells=frame.size)
    if not any(frame.index.equals(pd.RangeIndex(first, len(frame) + first)) for first in (0, 1)):
        frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
    shape, texts = (frame.shape[1], len(frame) + 1), []
    numbers, dates, months = np.full(shape, np.nan), np.full(shape, "NaT", "M8[us]"), np.zeros(shape, np.int8)
    for place, (name, column) in enumerate(frame.items()):
        own, words = _TRUTHS if column.dtype.kind == "b" else labels.get(name, {}), column
        if (instants := instants_of(column)) is not None:
            dates[place, 1:], months[place], words = instants, _MONTHS_IN.get(str(column.dtype)[:9], 0), None
        elif column.dtype.kind in "biuf":
            # Codes that all have labels, such as countries, are those labels. A dummy keeps its numbers too.
            words = column.map(own) if own and column.dropna().isin(list(own)).all() else None
            if words is None or column.dropna().isin([0, 1]).all():
                numbers[place, 1:] = column.to_numpy(float, na_value=np.nan)
        texts += [str(name), *([""] * len(frame) if words is None else words.astype("string").fillna(""))]
    typed = np.append(numbers, np.nan), Periods(np.append(dates, dates[0, 0]), np.append(months, 0))
    singles = [place for place, kind in enumerate(frame.dtypes) if rounding_of_type(kind) > ROUNDING]
    lines, widths = np.arange(shape[1]), np.full(shape[1], shape[0])
    return Sheet(how, pa.array([*texts, ""]), lines, widths, typed, singles)


def parquet_sheet(content: bytes, how: Choices) -> Sheet:
    from pyarrow import parquet

    about = parquet.read_metadata(io.BytesIO(content))
    groups = map(about.row_group, range(about.num_row_groups))
    parts = [group.column(column) for group in groups for column in range(about.num_columns)]
    check_size(0, sum(one.total_uncompressed_size for one in parts), sum(one.num_values for one in parts))
    # A text that is stored once and used in every row stays packed until its size is known.
    texts = [one.path_in_schema for one in parts[: about.num_columns] if one.physical_type == "BYTE_ARRAY"]
    table = parquet.ParquetFile(io.BytesIO(content), read_dictionary=texts).read()
    packed = [one for column in table.columns for one in column.chunks if _is_packed_text(one)]
    lengths = (pc.binary_length(one.dictionary).take(one.indices) for one in packed)
    check_size(unpacked=sum(pc.sum(one).as_py() or 0 for one in lengths))
    lists = [field.name for field in table.schema if pa.types.is_nested(field.type)]
    decimals = {field.name: float for field in table.schema if pa.types.is_decimal(field.type)}
    frame = table.drop_columns(lists).to_pandas(date_as_object=False).astype(decimals)
    sheet = sheet_of_frame(frame, how, {})
    sheet.notes += [f"left out, since they hold lists: {', '.join(map(repr, lists))}"] if lists else []
    return sheet


def _is_packed_text(array: pa.Array) -> bool:
    return bool(re.match("dictionary<values=(large_)?(string|binary)", str(array.type)))


def _read_stat(reader: str, content: bytes, how: Choices, **options: Any) -> tuple[pd.DataFrame, Any]:
    read = getattr(require("pyreadstat", "reading Stata, SPSS and SAS files"), reader)
    about = read(io.BytesIO(content), metadataonly=True, encoding=how.encoding)[1]
    rows = about.number_rows or 0
    check_size(cells=rows * about.number_columns, unpacked=rows * sum(about.variable_storage_width.values()))
    frame, about = read(io.BytesIO(content), encoding=how.encoding, **options)
    singles = [name for name, kind in about.readstat_variable_types.items() if kind == "float"]
    return frame.astype({name: "float32" for name in singles if frame[name].dtype.kind == "f"}), about


def spss_or_sas_sheet(content: bytes, how: Choices) -> Sheet:
    reader = {b"$": "read_sav", b"H": "read_xport"}.get(content[:1], "read_sas7bdat")
    frame, about = _read_stat(reader, content, how, dates_as_pandas_datetime=True)
    # The library knows the formats of days, but not all that show a day's week, month, quarter or year.
    for name, form in about.original_variable_types.items():
        if re.match("MONYY|YYM[MO]|MMYY|YYQ|YEAR", form or "") and frame[name].dtype.kind == "f":
            frame[name] = _START + frame[name].to_numpy().astype("m8[D]")
        elif re.match("QYR|MOYR|WKYR", form or "") and frame[name].dtype.kind == "f":
            frame[name] = np.datetime64("1582-10-14", "us") + frame[name].to_numpy().astype("m8[s]")
    return sheet_of_frame(frame, how, about.variable_value_labels)


def stata_sheet(content: bytes, how: Choices) -> Sheet:
    frame, about = _read_stat("read_dta", content, how, disable_datetime_conversion=True)
    for name, form in about.original_variable_types.items():
        if (unit := re.match(r"%-?(?:t([cCdwmqhy])|d)", form or "")) and frame[name].dtype.kind in "iuf":
            frame[name] = _stata_dates(frame[name].to_numpy(float), unit[1] or "d")
    return sheet_of_frame(frame, how, about.variable_value_labels)


def _stata_dates(counts: np.ndarray, unit: str) -> Any:
    if a_year := {"y": 1, "h": 2, "q": 4, "m": 12}.get(unit):
        return periods_from(counts + (0 if unit == "y" else 1960 * a_year), a_year)
    if unit == "w":
        # Stata gives every year 52 weeks.
        return (counts // 52 - 10).astype("M8[Y]").astype("M8[us]") + (counts % 52 * 7).astype("m8[D]")
    # %tC also counts leap seconds. They come to under half a minute, and leave the order as it is.
    if unit == "C" and not (np.abs(np.diff(counts)) < 60_000).any():
        counts = counts // 60_000 * 60_000
    return _START + counts.astype("m8[D]" if unit == "d" else "m8[ms]")


def r_sheet(content: bytes, how: Choices) -> Sheet:
    def keep_times(values: Any, attributes: Any) -> Any:
        about.update(attributes)
        return values

    about: dict[str, Any] = {}
    rdata, is_workspace = require("rdata", "reading R files"), content.startswith(b"RDX")
    classes = {"Date": _r_times, "POSIXct": _r_times, "ts": keep_times, "zoo": keep_times}
    parsed = rdata.parser.parse_data(content, extension=".rda" if is_workspace else ".rds")
    found = rdata.conversion.convert(parsed, rdata.conversion.DEFAULT_CLASS_MAP | classes)
    found = found.popitem()[1] if is_workspace and len(found) == 1 else found
    if getattr(found, "ndim", 0) not in (1, 2):
        raise Refused("the R file holds no single data frame, matrix or time series: save one with saveRDS")
    # A matrix with names comes as an xarray. A ts has a start and a frequency, and a zoo an index.
    frame = pd.DataFrame(found.to_pandas() if hasattr(found, "to_pandas") else found)
    frame = frame.rename(columns=lambda name: f"column {name + 1}" if isinstance(name, int) else name)
    start, _, a_year = about.get("tsp", (0, 0, 0))
    if start > 1000 and a_year in (1, 2, 4, 12):
        frame.index = periods_from(round(start * a_year) + np.arange(len(frame)), int(a_year))
    elif "index" in about:
        frame.index = _r_times(about["index"], about) if "xts" in about["class"] else about["index"]
    return sheet_of_frame(frame, how, {})


def _r_times(counts: Any, about: Any) -> Any:
    seconds = np.ma.filled(counts.astype(float), np.nan) * (86_400 if "Date" in about["class"] else 1)
    zone = str(np.ravel(about.get("tzone", ""))[0]) or "UTC"
    return instants_of(pd.to_datetime(seconds, unit="s", utc=True).tz_convert(zone))
