"""Files whose columns have names and types: Parquet, Stata, SPSS, SAS and R. Each becomes a frame first."""

import io
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from critvals._extras import require
from critvals._numerics.arrays import ROUNDING, rounding_of_type

from ...date_labels import Periods, instants_of
from ..choices import Choices
from ..sheet import Sheet
from .limits import Refused, check_size

_PERIODS = {"Y": 12, "A": 12, "Q": 3, "M": 1}


def periods_from(counts: Any, a_year: int) -> pd.Series:
    """Turn counts of the years, halves, quarters or months since the year 0 into periods."""
    months = (np.asarray(counts, float) * (12 // a_year) - 12 * 1970).astype("M8[M]")
    periods = pd.Series(months.astype("M8[us]"))
    return periods if a_year == 2 else periods.dt.to_period({1: "Y", 4: "Q", 12: "M"}[a_year])


def sheet_of_frame(frame: pd.DataFrame, how: Choices, labels: Mapping[str, Mapping[Any, str]] = {}) -> Sheet:
    """The names become the first row. `labels` has the value labels of some columns."""
    check_size(cells=frame.size)
    if not isinstance(frame.index, pd.RangeIndex) or frame.index.start > 1:
        frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
    shape, texts = (frame.shape[1], len(frame) + 1), []
    numbers, dates, months = np.full(shape, np.nan), np.full(shape, "NaT", "M8[us]"), np.zeros(shape, np.int8)
    for place, (name, column) in enumerate(frame.items()):
        own = {False: "False", True: "True"} if column.dtype.kind == "b" else labels.get(name, {})
        words = pd.Series("", column.index)
        if (instants := instants_of(column)) is not None:
            dates[place, 1:] = instants
            months[place] = _PERIODS.get(
                str(column.dtype).partition("period[")[2].strip("]").partition("-")[0], 0
            )
        elif column.dtype.kind in "biuf":
            # Codes that all have labels, such as countries, are those labels. A dummy keeps its numbers too.
            is_labelled = bool(own) and column.dropna().isin(list(own)).all()
            words = column.map(own) if is_labelled else words
            if not is_labelled or column.dropna().isin([0, 1]).all():
                numbers[place, 1:] = column.to_numpy(float, na_value=np.nan)
        else:
            words = column
        texts += [pd.Series([str(name)], dtype="string"), words.astype("string")]
    joined = pa.table({"all": pd.concat([*texts, pd.Series([""], dtype="string")]).fillna("")})["all"].cast(
        pa.string()
    )
    periods = Periods(np.append(dates, np.datetime64("NaT")), np.append(months, np.int8(0)))
    is_single = np.array([rounding_of_type(kind) > ROUNDING for kind in frame.dtypes])
    lines, widths = np.arange(shape[1]), np.full(shape[1], shape[0])
    return Sheet(
        how, joined.combine_chunks(), np.append(numbers, np.nan), periods, lines, widths, is_single=is_single
    )


def parquet_sheet(content: bytes, how: Choices) -> Sheet:
    from pyarrow import parquet

    about = parquet.read_metadata(io.BytesIO(content))
    groups = map(about.row_group, range(about.num_row_groups))
    chunks = [group.column(column) for group in groups for column in range(about.num_columns)]
    check_size(
        cells=sum(one.num_values for one in chunks),
        unpacked=sum(one.total_uncompressed_size for one in chunks),
    )
    # A text that is stored once and used in every row stays packed until its size is known.
    texts = [one.path_in_schema for one in chunks[: about.num_columns] if one.physical_type == "BYTE_ARRAY"]
    table = parquet.ParquetFile(io.BytesIO(content), read_dictionary=texts).read()
    packed = [chunk for name in texts if name in table.column_names for chunk in table[name].chunks]
    lengths = (
        pc.binary_length(one.dictionary).take(one.indices) for one in packed if hasattr(one, "dictionary")
    )
    check_size(unpacked=sum(pc.sum(one).as_py() or 0 for one in lengths))
    lists = [field.name for field in table.schema if pa.types.is_nested(field.type)]
    frame = table.drop_columns(lists).to_pandas(date_as_object=False)
    decimals = [
        field.name for field in table.schema if pa.types.is_decimal(field.type) and field.name in frame
    ]
    sheet = sheet_of_frame(frame.astype(dict.fromkeys(decimals, float)), how)
    sheet.notes += [f"left out, since they hold lists: {', '.join(map(repr, lists))}"] if lists else []
    return sheet


def _read_stat(reader: str, content: bytes, how: Choices, **options: Any) -> tuple[pd.DataFrame, Any]:
    read = getattr(require("pyreadstat", "reading Stata, SPSS and SAS files"), reader)
    options |= {"encoding": how.encoding} if how.encoding else {}
    about = read(io.BytesIO(content), metadataonly=True, **options)[1]
    rows = about.number_rows or 0
    check_size(cells=rows * about.number_columns, unpacked=rows * sum(about.variable_storage_width.values()))
    frame, about = read(io.BytesIO(content), **options)
    singles = [name for name, kind in about.readstat_variable_types.items() if kind == "float"]
    return frame.astype({name: "float32" for name in singles if frame[name].dtype.kind == "f"}), about


def spss_sheet(content: bytes, how: Choices) -> Sheet:
    frame, about = _read_stat("read_sav", content, how, dates_as_pandas_datetime=True)
    return sheet_of_frame(frame, how, about.variable_value_labels)


def sas_sheet(content: bytes, how: Choices) -> Sheet:
    reader = "read_xport" if content.startswith(b"HEADER") else "read_sas7bdat"
    frame, about = _read_stat(reader, content, how, dates_as_pandas_datetime=True)
    # The library knows the formats of days, but not those that show a day's month, quarter or year.
    for name, form in about.original_variable_types.items():
        if re.match("MONYY|YYM[MO]|MMYY|YYQ|YEAR", form or "") and frame[name].dtype.kind == "f":
            frame[name] = np.datetime64("1960", "us") + frame[name].to_numpy().astype("m8[D]")
    return sheet_of_frame(frame, how)


def stata_sheet(content: bytes, how: Choices) -> Sheet:
    frame, about = _read_stat("read_dta", content, how, disable_datetime_conversion=True)
    for name, form in about.original_variable_types.items():
        if (unit := re.match(r"%-?(?:t([cCdwmqhy])|d)", form or "")) and frame[name].dtype.kind in "iuf":
            frame[name] = _stata_dates(frame[name].to_numpy(float), unit[1] or "d")
    return sheet_of_frame(frame, how, about.variable_value_labels)


def _stata_dates(counts: np.ndarray, unit: str) -> Any:
    """Stata counts from 1960, and gives every year 52 weeks."""
    start = np.datetime64("1960", "us")
    if a_year := {"y": 1, "h": 2, "q": 4, "m": 12}.get(unit):
        return periods_from(counts + (0 if unit == "y" else 1960 * a_year), a_year)
    if unit == "w":
        return (counts // 52 - 10).astype("M8[Y]").astype("M8[us]") + (counts % 52 * 7).astype("m8[D]")
    # %tC also counts leap seconds. They come to under half a minute, and leave the order as it is.
    is_leaping = unit == "C" and not (np.abs(np.diff(counts)) < 60_000).any()
    return start + (counts // 60_000 * 60_000 if is_leaping else counts).astype(
        "m8[D]" if unit == "d" else "m8[ms]"
    )


def r_sheet(content: bytes, how: Choices) -> Sheet:
    rdata = require("rdata", "reading R files")
    ours = {"Date": _r_days, "POSIXct": _r_times, "ts": _r_series, "zoo": _r_series}
    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, **ours}
    is_workspace = content.startswith(b"RDX")
    parsed = rdata.parser.parse_data(content, extension=".rda" if is_workspace else ".rds")
    found = rdata.conversion.convert(parsed, classes, default_encoding=how.encoding or "utf-8")
    if is_workspace and len(found) == 1:
        (found,) = found.values()
    if not isinstance(found, pd.DataFrame) and getattr(found, "ndim", 0) not in (1, 2):
        raise Refused("the R file holds no single data frame, matrix or time series: save one with saveRDS")
    return sheet_of_frame(_r_table(found), how)


def _r_table(values: Any) -> pd.DataFrame:
    """A matrix with names comes as an xarray."""
    return pd.DataFrame(values.to_pandas() if hasattr(values, "to_pandas") else values).rename(
        columns=lambda name: f"column {name + 1}" if isinstance(name, int) else name
    )


def _r_days(days: Any, attributes: Mapping[str, Any]) -> np.ndarray:
    return np.ma.filled(days.astype(float), np.nan).astype("M8[D]").astype("M8[us]")


def _r_times(seconds: Any, attributes: Mapping[str, Any]) -> np.ndarray:
    zone = str(np.ravel(attributes.get("tzone", ""))[0]) or "UTC"
    return instants_of(pd.Series(pd.to_datetime(seconds, unit="s", utc=True).tz_convert(zone)))


def _r_series(values: Any, attributes: Mapping[str, Any]) -> pd.DataFrame:
    """A ts has its start and frequency, and a zoo or xts its index."""
    if "tsp" not in attributes:
        is_xts = "xts" in attributes["class"]
        times = _r_times(attributes["index"], attributes) if is_xts else attributes["index"]
    elif (a_year := attributes["tsp"][2]) in (1, 2, 4, 12) and attributes["tsp"][0] > 1000:
        times = periods_from(round(attributes["tsp"][0] * a_year) + np.arange(len(values)), int(a_year))
    else:
        times = np.arange(1, len(values) + 1)
    return _r_table(values).set_axis(pd.Index(times, name="time"))
