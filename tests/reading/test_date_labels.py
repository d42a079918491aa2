"""Dates from their text, against the writers of the standard library and of Babel."""

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date

import critvals
from critvals._data.date_labels import read_labels
from critvals._data.dates import best_reading

MONTHS = pd.date_range("1995-01-01", periods=96, freq="MS")
LANGUAGES = [
    "es",
    "es_PE",
    "fr",
    "de",
    "de_AT",
    "it",
    "pt",
    "nl",
    "pl",
    "sv",
    "da",
    "nb",
    "fi",
    "cs",
    "hr",
    "hu",
    "ro",
    "el",
    "tr",
    "ru",
]


def dates_of(labels):
    return pd.DatetimeIndex(best_reading(read_labels(list(labels))).dates).tolist()


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("pattern", ["MMMyy", "LLLL y", "y LLL", "d MMMM y"])
def test_month_names(language, pattern):
    assert dates_of(format_date(month, pattern, language).title() for month in MONTHS) == MONTHS.tolist()


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S",
        "%d/%m/%Y %H:%M",
        "%m/%d/%y %I:%M %p",
        "%d.%m.%Y %H.%M",
        "%d%b%Y %H:%M:%S",
        "%A, %B %d, %Y %H:%M",
        "%Y%m%dT%H%M",
    ],
)
def test_days_with_a_time(form):
    instants = pd.date_range("1999-11-28 00:05", periods=200, freq="431min")
    assert dates_of(instants.strftime(form)) == instants.tolist()


def test_time_zones_count_but_at_midnight():
    hours = pd.date_range("2020-10-24", periods=48, freq="h", tz="Europe/Paris")
    assert dates_of(map(str, hours)) == hours.tz_convert(None).tolist()
    assert dates_of(map(str, MONTHS.tz_localize("Europe/Paris"))) == MONTHS.tolist()


@pytest.mark.parametrize(
    "form",
    [
        "{y}T{q}",
        "{y}-Q{q}",
        "Q{q} {y}",
        "{q}Q{yy}",
        "T{q}{yy}",
        "{y}K{q}",
        "{q}. Quartal {y}",
        "{q}º trimestre {y}",
        "{y} {roman}",
        "{y}:{q}",
        "{y}{q}",
    ],
)
def test_quarters(form):
    ends = MONTHS[2::3]
    romans = ["I", "II", "III", "IV"]
    labels = [
        form.format(y=end.year, yy=f"{end:%y}", q=end.quarter, roman=romans[end.quarter - 1]) for end in ends
    ]
    assert dates_of(labels) == ends.tolist()


def test_weeks_start_on_their_iso_monday():
    mondays = pd.date_range("2015-01-05", periods=400, freq="7D")
    assert dates_of(mondays.strftime("%G-W%V")) == mondays.tolist()


def test_two_digit_years_keep_their_order():
    years = pd.date_range("1925", "2015", freq="YS")
    assert dates_of(years.strftime("%b-%y")) == years.tolist()


@pytest.mark.parametrize(
    "label", ["2019-02-30", "2019Q5", "Land 12", "12", "", "A1", "1.2.3.4", "Total 2019"]
)
def test_what_is_no_date(label):
    assert not read_labels([label])[0].read.any()


def test_a_frame_reads_the_same_labels_as_a_file():
    y = np.random.default_rng(0).standard_normal(96).cumsum()
    newest_first = pd.Series(y, [format_date(month, "MMMyy", "es") for month in MONTHS])[::-1]
    assert critvals.run_test("adf-t", newest_first).statistic == critvals.run_test("adf-t", y).statistic
    stacked = pd.Series(y, [*map(str, range(1972, 2020)), *MONTHS[:48].strftime("%Y-%m")])
    with pytest.raises(ValueError, match="mixes frequencies, as in '1972' and '1995-01'"):
        critvals.run_test("adf-t", stacked)
