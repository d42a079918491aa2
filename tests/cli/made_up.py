"""Series, and ways to write them into files."""

import numpy as np
import pandas as pd

Y, X, Z = (500 + 9 * np.random.default_rng(1).standard_normal((3, 48)).cumsum(axis=1)).round(2)
MONTHS = pd.date_range("2015-01-01", periods=48, freq="MS")
QUARTERS = pd.period_range("2005Q1", periods=48, freq="Q")
YEARS = range(1970, 2018)
DAYS = pd.bdate_range("2023-01-02", periods=48)
NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def lines(*parts):
    """Each part is a line, or several."""
    return "".join(f"{line}\n" for part in parts for line in ([part] if isinstance(part, str) else part))


def rows(form, dates, *columns):
    return [form.format(*cells) for cells in zip(dates, *(columns or [Y]), strict=True)]


def across(form, cells, delimiter=","):
    return delimiter.join(map(form.format, cells))


def by_date(*units):
    return [row for same_date in zip(*units, strict=True) for row in same_date]


def shuffled(items):
    return np.random.default_rng(0).permutation(items).tolist()


def grid(labels, width, tail=""):
    return [
        f"{label},{across('{}', row)}{tail}" for label, row in zip(labels, Y.reshape(-1, width), strict=True)
    ]


ISO = rows("{:%Y-%m-%d},{}", MONTHS)
