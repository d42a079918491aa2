"""What agencies call their columns and rows, in lower case and without accents or punctuation."""

import re

from .month_names import folded


def key_of(name: object) -> str:
    """Spell a name as the lists here do, without a number that tells it from a twin, as in Date.1."""
    key = " ".join(re.findall(r"[^\W_]+", folded(str(name))))
    return key[:-1].strip() if key[-1:].isdigit() and key[:-1].strip() in YEAR | DATE else key


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split(", "))


YEAR = _words(
    "year, years, yr, jahr, annee, ano, anno, jaar, rok, vuosi, "
    "fiscal year, financial year, calendar year, fy, yyyy"
)
# With the letter that marks each in a label such as 2019Q1.
PART_OF_YEAR = {
    name: letter
    for letter, names in {
        "M": "month, mon, mo, mth, mm, monat, mois, mes, mese, maand, manad, maned, miesiac",
        "Q": "quarter, qtr, q, quartal, trimestre, trim, kwartaal, kvartal, kwartal",
        "H": "half, half year, semester, semestre, halbjahr",
        "W": "week, wk, woche, semaine, semana, settimana",
        "": "season, period, periode, periodo",
    }.items()
    for name in _words(names)
}
DAY = _words("day, dd, tag, jour, dia, giorno, dag")
DATE = _words(
    "date, dates, datum, fecha, dato, time, tid, zeit, period, periods, periode, periodo, perioden, "
    "time period, observation date, obs date, ref date, sasdate, timestamp, datetime"
)
HOUR = _words("hour, stunde, heure, hora")
TIME = (
    YEAR
    | DATE
    | DAY
    | HOUR
    | frozenset(PART_OF_YEAR)
    | _words("weekday, day of week, day of year, doy, minute")
)
ROW_NUMBER = _words("t, obs, rownames, row names, unnamed 0")
UNIT = _words(
    "country, country name, country code, pais, land, pays, iso, iso3, location, geo, ref area, "
    "reference area, region, entity, unit, id, unit id, panel, firm, company, series, series id, "
    "series name, indicator, variable"
)
FREQUENCY = _words("freq, frequency, frecuencia, frequence, frequenz, periodicity, periodicidad")
VALUE = _words("obs value, observation value")
# These are searched for in a name or a label.
FLAG = re.compile(r"flag|status|footnote|\bnotes?\b|comment|\bconf\b|\bupdated?\b")
PUBLICATION = re.compile("update|release|publi|vintage|realtime|revis")
SUMMARY = re.compile(
    r"(?:grand |annual |yearly )?(?:totals?|totale|sum|summe|(?:ins)?gesamt|mean|average|avg|annual|anual)\b",
    re.IGNORECASE,
)
PERIODICITY = re.compile(
    r"[ASQMWD]|(?:ann?u|year|half|semi|semes|quart|trim|month|mens|monat|jähr|week|da[iy]).*", re.IGNORECASE
)
SEASON = re.compile(r"winter|spring|summer|autumn|fall", re.IGNORECASE)
TRANSFORMATION = re.compile(r"transform|t.?code", re.IGNORECASE)
