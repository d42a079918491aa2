"""Parquet and Stata files, whose columns have names and types."""

import io
import warnings
from typing import Any

import numpy as np

from critvals._extras import require

from ..choices import Choices
from ..sheet import Limits, Sheet


def parquet_sheet(content: bytes, how: Choices, limits: Limits) -> Sheet:
    parquet, compute = (require(f"pyarrow.{part}", "reading Parquet") for part in ("parquet", "compute"))
    about = parquet.read_metadata(io.BytesIO(content))
    chunks = [
        about.row_group(group).column(column)
        for group in range(about.num_row_groups)
        for column in range(about.num_columns)
    ]
    limits.check(sum(one.num_values for one in chunks), sum(one.total_uncompressed_size for one in chunks))
    # A text that is stored once and used in every row stays packed until its size is known.
    texts = [one.path_in_schema for one in chunks[: about.num_columns] if one.physical_type == "BYTE_ARRAY"]
    table = parquet.ParquetFile(io.BytesIO(content), read_dictionary=texts).read()
    packed = [chunk for column in table.columns for chunk in column.chunks if hasattr(chunk, "dictionary")]
    lengths = (
        compute.binary_length(one.dictionary).take(one.indices) for one in packed if _is_text(one.dictionary)
    )
    limits.check(unpacked_bytes=sum(compute.sum(one).as_py() or 0 for one in lengths))
    return _sheet_of(_with_periods_as_dates(table))


def _is_text(array: Any) -> bool:
    return "string" in str(array.type) or "binary" in str(array.type)


def _with_periods_as_dates(table: Any) -> Any:
    """pandas stores a period as a count, and the frequency beside it."""
    described = (table.schema.pandas_metadata or {}).get("columns", [])
    for column in described:
        if (kind := str(column["numpy_type"])).startswith("period["):
            pandas, name = require("pandas", "reading periods"), column["field_name"]
            counts = table[name].combine_chunks()
            counts = getattr(counts, "storage", counts).fill_null(np.iinfo(np.int64).min).to_numpy()
            periods = pandas.PeriodIndex.from_ordinals(counts, freq=kind[len("period[") : -1])
            table = table.set_column(table.column_names.index(name), name, [periods.to_timestamp()])
    # An index that counts up by one, such as the years, is stored by its ends alone.
    for index in (table.schema.pandas_metadata or {}).get("index_columns", []):
        if isinstance(index, dict) and index["start"] > 1:
            counts = index["start"] + index["step"] * np.arange(table.num_rows)
            table = table.add_column(0, str(index["name"] or ""), [counts])
    return table


def stata_sheet(content: bytes, how: Choices, limits: Limits) -> Sheet:
    pandas, arrow = (require(package, "reading Stata files") for package in ("pandas", "pyarrow"))
    # pandas warns of encodings and of date formats that it leaves as numbers.
    with warnings.catch_warnings(action="ignore"):
        with pandas.read_stata(io.BytesIO(content), iterator=True, convert_categoricals=False) as reader:
            frame = reader.read(limits.cells // max(len(reader.variable_labels()), 1) + 1)
            has_labels = bool(reader.value_labels())
        limits.check(frame.size)
        texts = frame.select_dtypes(exclude=["number", "datetime"])
        limits.check(unpacked_bytes=sum(sum(len(str(cell)) for cell in texts[name]) for name in texts))
        frame = _with_value_labels(frame, pandas, content) if has_labels else frame
    return _sheet_of(arrow.Table.from_pandas(frame, preserve_index=False))


def _with_value_labels(frame: Any, pandas: Any, content: bytes) -> Any:
    """Codes that all have labels, such as countries, are those labels. A series keeps its numbers."""
    try:
        labelled = pandas.read_stata(io.BytesIO(content)).select_dtypes("category")
    except ValueError:
        # Two codes share a label.
        return frame
    names = [name for name in labelled if all(isinstance(one, str) for one in labelled[name].cat.categories)]
    return frame.assign(**{name: labelled[name] for name in names})


def _sheet_of(table: Any) -> Sheet:
    import pyarrow as pa

    from .arrow import ArrowSheet

    flat = [place for place, field in enumerate(table.schema) if not pa.types.is_nested(field.type)]
    # The index that pandas stores last comes first, and without its made-up name.
    flat.sort(key=lambda place: not table.column_names[place].startswith("__index_level_"))
    pieces = []
    for place in flat:
        name = table.column_names[place]
        pieces.append(pa.array(["" if name.startswith("__index_level_") else name], pa.string()))
        pieces += _as_text(table[place]).chunks
    count = table.num_rows + 1
    sheet = ArrowSheet(pieces, np.arange(count), np.full(count, len(flat)))
    # Numbers were written with a decimal point, as in a file with commas between its cells.
    sheet.delimiter, sheet.has_named_columns = ",", True
    return sheet


def _as_text(column: Any) -> Any:
    import pyarrow as pa
    import pyarrow.compute as pc

    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_floating(column.type):
        column = column.cast(pa.float64())
    if pa.types.is_timestamp(column.type):
        local = pc.local_timestamp(column) if column.type.tz else column
        # Midnights stand for days, whatever their time zone.
        if pc.all(pc.equal(local, pc.floor_temporal(local, unit="day"))).as_py():
            column = local.cast(pa.date32())
        else:
            whole = pc.all(pc.equal(local, pc.floor_temporal(local, unit="second"))).as_py()
            column = column.cast(pa.timestamp("s" if whole else "us"), safe=False)
    return column.cast(pa.string())
