"""`critvals test` on the layouts in which agencies publish. Each must give the result of the plain series."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date
from made_up import (
    DAYS,
    ISO,
    MONTHS,
    NAMES,
    QUARTERS,
    YEARS,
    X,
    Y,
    Z,
    across,
    by_date,
    grid,
    lines,
    rows,
    shuffled,
)

import critvals

AGENCIES = Path(__file__).parent / "agencies"
ONS_MONTHS = [row.upper() for row in rows('"{:%Y %b}","{}"', MONTHS)]
ONS_YEARS = rows('"{}","{}"', YEARS, X)
ONS_QUARTERS = rows('"{0.year} Q{0.quarter}","{1}"', QUARTERS, Z)
ONS_HEAD = [
    '"Title","CPI, all items"',
    '"CDID","D7BT"',
    '"Unit","2015"',
    '"Release date","14-02-2024"',
    '"Notes",',
]
BLS = [
    f"CU01,{day.year},M{day.month:02},{y}," + f"\nCU01,{day.year},M13,1.5," * (day.month == 12)
    for day, y in zip(MONTHS, Y, strict=True)
]
SDMX = "ESTAT:X(1.0),11/01/24 23:00:00,{},{{}},{{}},{{}},0"
FLAGS = ["p" * (row % 7 == 0) for row in range(48)]

# The file, the frequency, and what must be said on the command line.
LAYOUTS = {
    "three frequencies": (lines(ONS_HEAD, ONS_YEARS, ONS_QUARTERS, ONS_MONTHS), "monthly"),
    "three frequencies, by code": (lines(ONS_HEAD, ONS_MONTHS, ONS_YEARS), "monthly", "--column", "d7bt"),
    "a coarser one on request": (
        lines(ONS_HEAD, rows("{},{}", YEARS), ONS_QUARTERS),
        "annual",
        "--frequency",
        "annual",
    ),
    "each series at its own finest": (
        lines("Title,A,B", rows("{},{},{}", YEARS, X, Y), rows("{},{},", QUARTERS, Z)),
        "annual",
        "--column",
        "B",
    ),
    "years between their months": (lines("series_id,year,period,value,footnote_codes", BLS), "monthly"),
    "frequencies under subheadings": (
        lines("Period,y", "Annual,", rows("{},{}", YEARS, X), "", "Quarterly,", rows("{},{}", QUARTERS)),
        "quarterly",
    ),
    "Dutch codes": (
        lines("Perioden;y", rows("{}JJ00;{}", YEARS, X), rows("{0.year}KW0{0.quarter};{1}", QUARTERS)),
        "quarterly",
    ),
    "quarters among months": (
        lines(
            "DATE,y,m",
            [
                f"{q.start_time + pd.DateOffset(months=m):%Y-%m-%d},{'' if m else y},{m + y}"
                for q, y in zip(QUARTERS, Y, strict=True)
                for m in range(3)
            ],
        ),
        "quarterly",
        "--column",
        "y",
    ),
    "panel by code": (
        lines(
            "Entity,Code,Year,GDP", rows('"Korea, Rep.",KOR,{},{}', YEARS), rows("Peru,PER,{},{}", YEARS, X)
        ),
        "annual",
        "--column",
        "kor",
    ),
    "panel with a comma in a name": (
        lines("Entity,Year,GDP", rows("Peru,{},{}", YEARS, X), rows('"Korea, Rep.",{},{}', YEARS)),
        "annual",
        "--column",
        "Korea, Rep.",
    ),
    "panel, newest first": (
        lines(
            "Sexo;Periodo;Total",
            rows("Hombres;{0.year}T{0.quarter};{1}", QUARTERS, X)[::-1],
            rows("Total;{0.year}T{0.quarter};{1}", QUARTERS)[::-1],
        ).replace(".", ","),
        "quarterly",
        "--column",
        "Total",
    ),
    "panel in no order": (
        lines(
            "DATAFLOW,LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,UNIT_MULT",
            shuffled(
                rows(SDMX.format("AT"), QUARTERS, X, FLAGS) + rows(SDMX.format("BE"), QUARTERS, Y, FLAGS)
            ),
        ),
        "quarterly",
        "--column",
        "BE",
    ),
    "one unit in no order": (
        lines(
            "DATAFLOW,LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,UNIT_MULT",
            shuffled(rows(SDMX.format("BE"), QUARTERS, Y, FLAGS)),
        ),
        "quarterly",
    ),
    "one unit by name": (
        lines("geo,year,value,decimals", rows("BE,{},{},2", YEARS)),
        "annual",
        "--column",
        "BE",
    ),
    "panel with two keys": (
        lines(
            "geo,item,year,value",
            rows("AT,GDP,{},{}", YEARS, X),
            rows("AT,CPI,{},{}", YEARS, Z),
            rows("BE,CPI,{},{}", YEARS),
        ),
        "annual",
        "--column",
        "BE",
    ),
    "panel with two values": (
        lines(
            "rownames,firm,year,inv,capital",
            rows("{},1,{},{},{}", range(1, 49), YEARS, X, Z),
            rows("{},2,{},{},{}", range(49, 97), YEARS, Z, Y),
        ),
        "annual",
        "--column",
        "2 capital",
    ),
    "panel of numbers, by date": (
        lines("year,fips,v", by_date(rows("{},6,{}", YEARS, X), rows("{},36,{}", YEARS))),
        "annual",
        "--column",
        "36",
    ),
    "panel with numeric attributes": (
        lines(
            "REF_DATE,GEO,UOM_ID,VECTOR,COORDINATE,VALUE,STATUS",
            by_date(
                rows("{:%Y-%m},Canada,17,v1,1.1,{},", MONTHS, X), rows("{:%Y-%m},Yukon,17,v2,2.1,{},", MONTHS)
            ),
        ),
        "monthly",
        "--column",
        "Yukon",
    ),
    "panel without common dates": (
        lines("who,year,v", rows("A,{},{}", range(1922, 1970), X), rows("B,{},{}", YEARS)),
        "annual",
        "--column",
        "B",
    ),
    "panel of two frequencies": (
        lines("who,time,v", rows("A,{},{}", YEARS, X), rows("B,{},{}", QUARTERS)),
        "quarterly",
        "--column",
        "B",
    ),
    "panel with all frequencies": (
        lines(
            "who,f,time,v",
            rows("A,Annual,{},{}", YEARS, X),
            rows("A,Quarterly,{},{}", QUARTERS),
            rows("B,Annual,{},{}", YEARS, Z),
            rows("B,Quarterly,{},{}", QUARTERS, Z),
        ),
        "quarterly",
        "--column",
        "A",
    ),
    "panel named once a block": (
        lines("who,year,v", "A,1969,1", rows(",{},{}", YEARS, X), "B,1969,", rows(",{},{}", YEARS)),
        "annual",
        "--column",
        "B",
    ),
    "panel with a count": (
        lines("who,t,v", rows("A,{},{}", range(48), X), rows("B,{},{}", range(48))),
        "no dates",
        "--column",
        "B",
    ),
    "panel without time": (
        lines("country,v", [f"A,{x}" for x in X], [f"B,{y}" for y in Y]),
        "no dates",
        "--column",
        "B",
    ),
    "panel of money": (
        lines(
            "year,kind,v",
            by_date(rows("{},M1,{}", YEARS, X), rows("{},M2,{}", YEARS), rows("{},M3,{}", YEARS, Z)),
        ),
        "annual",
        "--column",
        "M2",
    ),
    "panel of days": (
        lines(
            "Date,Ticker,Close",
            by_date(rows("{:%m/%d/%Y},AA,{}", DAYS, X), rows("{:%m/%d/%Y},BB,{}", DAYS)),
            "03/09/2023,AA,1",
        ),
        "daily",
        "--column",
        "BB",
    ),
    "panel with year and month": (
        lines(
            "state,year,month,v",
            rows("TX,{0.year},{0.month},{1}", MONTHS, X),
            rows("UT,{0.year},{0.month},{1}", MONTHS),
        ),
        "monthly",
        "--column",
        "UT",
    ),
    "across, from DataBank": (
        lines(
            "Series Name,Country Name,Country Code," + across("{0} [YR{0}]", range(1968, 2018)),
            f"GDP,Chad,TCD,..,..,{across('{}', Y)}",
            f"GDP,Peru,PER,1,2,{across('{}', X)}",
            ",,",
            "Data from database: WDI,,",
        ),
        "annual",
        "--column",
        "Chad",
    ),
    "across, one row": (lines(f"name,{across('{}', YEARS)}", f"GDP,{across('{}', Y)}"), "annual"),
    "across, no labels": (lines(across("{}", YEARS), across("{}", Y)), "annual"),
    "across, with a column after the years": (
        lines(
            f"Code\tISO\tSubject\t{across('{}', YEARS, chr(9))}\tEstimates Start After",
            *(
                f"{code}\tGDP\t{across('{}', v, chr(9))}\t2016"
                for code, v in [("111\tUSA", X), ("112\tGBR", Y), ("122\tAUT", Z)]
            ),
            "",
            "IMF, October 2018",
        ),
        "annual",
        "--column",
        "GBR",
    ),
    "across, months and years": (
        lines(
            f"unit,geo\\time\t{across('{:%YM%m} ', MONTHS[::-1], chr(9))}\t2018 \t2017 ",
            f"PC,AT\t{across('{} ', X, chr(9))}\t: \t: c",
            f"PC,BE\t{across('{} be', Y[::-1], chr(9))}\t1 \t2 ",
        ),
        "monthly",
        "--column",
        "PC,BE",
    ),
    "across, by one of the packed labels": (
        lines(
            f"freq,geo\\TIME_PERIOD\t{across('{0.year}-Q{0.quarter} ', QUARTERS, chr(9))}",
            f"Q,AT\t{across('{} ', X, chr(9))}",
            f"Q,BE\t{across('{} ', Y, chr(9))}",
        ),
        "quarterly",
        "--column",
        "BE",
    ),
    "across, years over quarters": (
        lines(
            "Table 1.1",
            f"Line,,{across('{},,,', range(2005, 2017))}",
            f",,{across('Q{.quarter}', QUARTERS)}",
            f"1,GDP,{across('{}', Y)}",
            f"2,Goods,{across('{}', X)}",
        ),
        "quarterly",
        "--column",
        "GDP",
    ),
    "across, with columns of flags": (
        lines(
            f"TIME,{across('{},', YEARS)}",
            "GEO (Labels),",
            f"Belgium,{across('{},p', Y)}",
            "Special value",
            ":,not available",
        ),
        "annual",
    ),
    "across, years after a letter": (
        lines(f"id,{across('y{}', YEARS)}", f"a,{across('{}', X)}", f"b,{across('{}', Y)}"),
        "annual",
        "--column",
        "b",
    ),
    "across, days": (
        lines(
            f"Region,Lat,{across('{:%m/%d/%y}', DAYS)}",
            f"North,61.5,{across('{}', Y)}",
            f"South,3.5,{across('{}', X)}",
        ),
        "daily",
        "--column",
        "North",
    ),
    "across, foreign months": (
        lines(
            ";" + ";".join(format_date(day, "MMM yy", "fr") for day in MONTHS[::-1]),
            f"Indice;{across('{}', Y[::-1], ';')}",
        ),
        "monthly",
    ),
    "across, above another table": (
        lines(
            f",{across('{}', YEARS)}",
            f"A,{across('{}', Y)}",
            f"B,{across('{}', X)}",
            "",
            "Shares",
            f",{across('{}', YEARS)}",
            f"A,{across('{}', Z)}",
        ),
        "annual",
        "--column",
        "A",
    ),
    "across on request": (
        lines(
            f"date,{across('{}', YEARS)}",
            *(f"2020-0{m}-01,{across('{}', v)}" for m, v in enumerate([X, Y, Z, X], 1)),
        ),
        "annual",
        "--time",
        "across",
        "--column",
        "2020-02-01",
    ),
    "grid with an average": (
        lines("Series Id:,CU01", "", f"Year,{','.join(NAMES)},Annual", grid(range(2015, 2019), 12, ",7")),
        "monthly",
    ),
    "grid, newest year first": (lines(f",{','.join(NAMES)}", grid(range(2015, 2019), 12)[::-1]), "monthly"),
    "grid with a last year unfinished": (
        lines(
            f"Year,{','.join(NAMES)},J-D", "2014" + ",***" * 13, grid(range(2015, 2019), 12, ",7"), "2019,,,"
        ),
        "monthly",
    ),
    "grid in Spanish": (
        lines("Año,Ene,Feb,Mar,Abr,May,Jun,Jul,Ago,Sep,Oct,Nov,Dic", grid(range(2015, 2019), 12)),
        "monthly",
    ),
    "grid of numbered months": (
        lines(f"Year,{across('{}', range(1, 13))}", grid(range(2015, 2019), 12)),
        "monthly",
    ),
    "grid of quarters": (lines("Year,Qtr1,Qtr2,Qtr3,Qtr4", grid(range(2005, 2017), 4)), "quarterly"),
    "grid of Roman quarters": (lines("Jahr,I,II,III,IV", grid(range(2005, 2017), 4)), "quarterly"),
    "grid of financial years": (
        lines(
            f"Year,{','.join(NAMES[3:] + NAMES[:3])}",
            grid([f"{y}-{y - 1999}" for y in range(2015, 2019)], 12),
        ),
        "monthly",
    ),
    "grid with months down": (
        lines(
            "Month,2015,2016,2017,2018", [f"{name},{across('{}', Y[m::12])}" for m, name in enumerate(NAMES)]
        ),
        "monthly",
    ),
    "grid with spaces": (
        lines(
            f" YEAR   {'  '.join(NAMES).upper()}",
            [row.replace(",", "  ") for row in grid(range(2015, 2019), 12)],
        ),
        "monthly",
    ),
    "grid for each unit": (
        lines(
            f"Region,Year,{','.join(NAMES)}",
            [f"N,{year}" + ",1,2" * 6 for year in range(2015, 2019)],
            grid([f"S,{year}" for year in range(2015, 2019)], 12),
        ),
        "monthly",
        "--column",
        "S",
    ),
    "grid with years as floats": (
        lines(f"Year,{','.join(NAMES)}", grid(np.arange(2015.0, 2019), 12)),
        "monthly",
    ),
    "grid of financial years, newest first": (
        lines(f"Year,{','.join(NAMES[6:] + NAMES[:6])}", grid(range(2015, 2019), 12)[::-1]),
        "monthly",
    ),
    "grid as R prints it": (
        lines("     Qtr1 Qtr2 Qtr3 Qtr4", grid(range(2005, 2017), 4)).replace(",", "  "),
        "quarterly",
    ),
    "frequencies in a column": (
        lines("freq,date,v", rows("A,{}-01-01,{}", YEARS, X), rows("M,{:%Y-%m-%d},{}", MONTHS)),
        "monthly",
    ),
    "panel by a column called status": (
        lines("status,year,v", rows("in work,{},{}", YEARS, X), rows("out,{},{}", YEARS)),
        "annual",
        "--column",
        "out",
    ),
    "panel numbered like quarters": (
        lines(
            "year,s,v",
            by_date(*(rows("{},{},{}", YEARS, [s] * 48, v) for s, v in enumerate([X, Y, Z, X], 1))),
        ),
        "annual",
        "--unit",
        "s",
        "--column",
        "2",
    ),
    "years as columns, on request": (
        lines("day,2016,2017,2018,2019", rows("{},{},{},{},{}", range(1, 49), X, Y, Z, X)),
        "no dates",
        "--time",
        "down",
        "--column",
        "2017",
    ),
    "shares of a year for days": (
        lines("time,v", rows("{:.4f},{}", 1991.5 + np.arange(48) / 260)[::-1]),
        "no dates",
    ),
    "seconds under any name": (
        lines("ts,v", rows("{},{}", (DAYS - pd.Timestamp(0)).days * 86400)),
        "no dates",
    ),
    "marks of footnotes on dates": (
        lines("Year,v 1/", rows("{}{},{}", YEARS, ["", " 1/", "²", " 2)", "p", "*"] * 8, Y)),
        "annual",
    ),
    "spaces, under a title of many words": (
        lines("Real output, adjusted for the season", "", "when gdp", rows("{} {}", QUARTERS)),
        "quarterly",
        "--column",
        "gdp",
    ),
    "spaces and tabs": (
        lines(
            "year\ta b",
            rows("{}\t{} {}", YEARS[:9], X[:9], Y[:9]),
            rows("{}\t\t{}\t{}", YEARS[9:], X[9:], Y[9:]),
        ),
        "annual",
        "--column",
        "b",
    ),
    "spaces in the names of units": (
        lines(
            "Country      Year  GDP",
            rows("New Zealand  {}  {}", YEARS),
            rows("Peru         {}  {}", YEARS, X),
        ),
        "annual",
        "--column",
        "New Zealand",
    ),
    "across, between more lines of prose": (
        lines(
            "Results",
            "Unit: index",
            "",
            f";{across('{:%YM%m}', MONTHS, ';')}",
            f"All;{across('{}', Y, ';')}",
            "Notes:",
            "Source",
        ),
        "monthly",
    ),
    "a total as the last of many units": (
        lines(
            "year,who,v",
            by_date(
                *(rows(f"{{}},u{unit},{{}}", YEARS, X) for unit in range(200)), rows("{},Total,{}", YEARS)
            ),
        ),
        "annual",
        "--column",
        "Total",
    ),
    "grids of many units, by year": (
        lines(
            f"Region,Year,{','.join(NAMES)}",
            by_date(*(grid([f"u{unit},{year}" for year in range(2015, 2019)], 12) for unit in range(200))),
        ),
        "monthly",
        "--column",
        "u7",
    ),
    "one month of a grid": (
        lines(f"Year,{','.join(NAMES)}", rows("{},{}" + ",{}" * 11, YEARS, Y, *[X] * 11)),
        "annual",
        "--column",
        "jan",
    ),
    "year and month's name": (
        lines(
            "Jahr;Monat;Index",
            [f"{day.year};{format_date(day, 'MMMM', 'de')};{y}" for day, y in zip(MONTHS, Y, strict=True)][
                ::-1
            ],
        ),
        "monthly",
    ),
    "year only beside January": (
        lines(
            ",,CPI",
            [f"{day.year if day.month == 1 else ''},{day:%B},{y}" for day, y in zip(MONTHS, Y, strict=True)],
        ),
        "monthly",
    ),
    "year only in January's label": (
        lines(
            "Period,CPI",
            [f"{day:{'%Y %b' if day.month == 1 else '%b'}},{y}" for day, y in zip(MONTHS, Y, strict=True)],
        ),
        "monthly",
    ),
    "year and an unnamed count": (lines("yr,s,v", rows("{0.year},{0.quarter},{1}", QUARTERS)), "quarterly"),
    "year and week": (lines("Year,Week,v", rows("2019,{},{}", range(1, 49))), "weekly"),
    "day and time of day": (
        lines(
            "Date,Time,v",
            rows("{0:%d.%m.%Y},{0:%H:%M},{1}", pd.date_range("2020-01-30", periods=48, freq="4h")),
        ),
        "intraday",
    ),
    "a share of the year": (
        lines('"","time","x"', rows('"{}",{},{}', range(1, 49), 1949 + np.arange(48) / 12, Y)),
        "monthly",
    ),
    "a second column of time": (
        lines("Date,P,Date Fraction", rows("{:%Y.%m},{},{:.2f}", MONTHS, Y, 2015.04 + np.arange(48) / 12)),
        "monthly",
    ),
    "years under any name": (lines("V1,V2", rows("{},{}", YEARS)[::-1]), "annual"),
    "packed days": (lines(",Mkt", rows("{:%Y%m%d},{}", DAYS)[::-1]), "daily"),
    "Excel's days": (
        lines("date,v", rows("{},{}", (MONTHS - pd.Timestamp("1899-12-30")).days)[::-1]),
        "monthly",
    ),
    "financial years": (
        lines(
            "Year,v", [f"{year}/{(year + 1) % 100:02},{y}" for year, y in zip(YEARS, Y, strict=True)][::-1]
        ),
        "annual",
    ),
    "counters of all kinds": (
        lines(
            "Unnamed: 0,index,No.,trend,Index",
            rows(
                "{},{},{},{},{}",
                shuffled(range(48)),
                range(48),
                [*range(1, 20), *range(25, 54)],
                np.arange(48) / 4,
                Y,
            ),
        ),
        "no dates",
    ),
    "a temperature called T": (lines("date,T", ISO), "monthly"),
    "a duration called time": (lines("run,time", rows("{},{}", range(1, 49))), "no dates"),
    "holidays as points": (
        lines(
            "DATE,DGS10",
            rows(
                "{:%Y-%m-%d},{}", pd.bdate_range("2023-01-02", periods=51), [".", *Y[:9], ".", "ND", *Y[9:]]
            ),
        ),
        "daily",
    ),
    "a header with multipliers": (
        lines(
            '"Series Description","Yield, 10 years"',
            '"Unit:","Percent"',
            '"Multiplier:","1"',
            '"Currency:","NA"',
            '"Time Period","RIF10"',
            ISO,
        ),
        "monthly",
        "--column",
        "Yield, 10 years",
    ),
    "two rows of codes": (
        lines("sasdate,A,B", "factors,0,1", "transform,5,2", rows("{:%m/%d/%Y},{},{}", MONTHS, X, Y), ",,"),
        "monthly",
        "--column",
        "B",
    ),
    "codes without a label": (lines("date,A", ",5", ISO), "monthly", "--column", "A"),
    "codes without dates": (lines("name,A", "tcode,5", rows("r{},{}", range(48))), "no dates"),
    "a stand-in for missing values": (lines("date,A", "2014-12-01,-99.99", ISO), "monthly"),
    "flags of all kinds": (
        lines(
            "date,A",
            rows(
                "{:%Y-%m} {},{}{}",
                MONTHS,
                ["", "", "(p)"] * 16,
                Y,
                [" p", "*", " (r)", " [e]", "r", " bep", "", "(P)"] * 6,
            ),
        ),
        "monthly",
    ),
    "footnotes of all kinds": (
        lines(
            "date,A",
            ISO,
            "Average 2015-2018,7",
            "",
            "1,Provisional",
            "2) Revised in 2019.",
            "* See above,,,,",
            "2019 data are not yet out",
            "Last updated: 12/19/2023",
        ),
        "monthly",
    ),
    "Total in every row, without dates": (lines("group,A", [f"Total,{y}" for y in Y]), "no dates"),
    "totals between the years": (
        lines("date,A", *([*ISO[row : row + 12], "Total,9"] for row in range(0, 48, 12))),
        "monthly",
    ),
    "the header again on each page": (lines("date,A", ISO[:20], "date,A", ISO[20:]), "monthly"),
    "a longer table below": (
        lines("date,A", ISO, "", "date,B,C", rows("{:%Y-%m-%d},{},{}", MONTHS, X, Z)),
        "monthly",
    ),
    "the second table": (
        lines("date,B", rows("{:%Y-%m-%d},{}", MONTHS, X), "", "Real", "date,A", ISO),
        "monthly",
        "--table",
        "2",
    ),
    "a second table without dates": (lines("A", map(str, Y), "", "B", map(str, X)), "no dates"),
    "a title with a comma, and no empty line": (
        lines("Output, real", "Date,GDP", ISO),
        "monthly",
        "--column",
        "GDP",
    ),
    "a title with commas over semicolons": (
        lines("Output, real, adjusted", "", "when;GDP", [row.replace(",", ";") for row in ISO]),
        "monthly",
        "--column",
        "GDP",
    ),
    "sections of metadata": (
        lines(
            '"TERMS"',
            '"see our site"',
            "",
            '"SERIES"',
            '"id","label","description"',
            '"FX","USD/CAD","Daily, average"',
            "",
            '"OBSERVATIONS"',
            '"date","FX"',
            ISO,
        ),
        "monthly",
        "--column",
        "FX",
    ),
    "spaces, under notes": (
        lines(
            "Title:      Real GDP, chained",
            "Range:      2015-01-01 to 2018-12-01",
            "",
            "DATE         VALUE",
            [row.replace(",", "   ") for row in ISO],
        ),
        "monthly",
        "--column",
        "VALUE",
    ),
    "spaces, in names and dates too": (
        lines("Month     Real GDP   Price level", rows("{:%b %Y}  {}     {}", MONTHS, Y, X)),
        "monthly",
        "--column",
        "Real GDP",
    ),
    "spaces, from R": (lines('"a" "b"', rows('"{}" {} {}', range(1, 49), X, Y)), "no dates", "--column", "b"),
    "spaces, under comments": (
        lines("# Made up, for a test", "#", "# year mean", rows("  {}  {} ", YEARS)),
        "annual",
        "--column",
        "mean",
    ),
    "spaces, without a header": (lines(rows("{} {}", YEARS)), "annual"),
    "spaces and decimal commas": (lines("Jahr Wert", rows("{} {}", YEARS)).replace(".", ","), "annual"),
    "spaces after a count": (lines("t y", rows("{} {:.2f}", range(1, 49))), "no dates"),
    "a header of three rows": (
        lines(",,Real", ",Stock,Total", "Date,Price,Price", rows("{:%Y.%m},{},{}", MONTHS, X, Y)),
        "monthly",
        "--column",
        "Real Total Price",
    ),
    "a header that spans": (
        lines(
            "Year,Exports,,Imports,",
            ",Goods,Services,Goods,Services",
            rows("{},{},{},{},{}", YEARS, X, Z, X, Y),
        ),
        "annual",
        "--column",
        "Imports Services",
    ),
    "a header from pandas": (
        lines("Price,Close,Close", "Ticker,AA,BB", "Date,,", rows("{:%Y-%m-%d},{},{}", DAYS, X, Y)),
        "daily",
        "--column",
        "Close BB",
    ),
    "a header of numbers": (
        lines("Date,1,2,5", rows("{:%Y-%m-%d},{},{},{}", DAYS, X, Z, Y)),
        "daily",
        "--column",
        "5",
    ),
}


@pytest.mark.parametrize(
    "case", json.loads((AGENCIES / "expected.json").read_text()), ids=lambda case: case["file"]
)
def test_the_sample_of_each_agency(command, case):
    status, output, error = command(
        "test", "adf-t", AGENCIES / case["file"], "--lags", 1, "--json", *case["args"]
    )
    assert (status, error) == (0, "")
    found = json.loads(output)
    assert found["statistic"] == pytest.approx(case["statistic"], rel=1e-10)
    assert found["nobs"] == found["values"] - 2 == case["nobs"]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_result_of_the_plain_series(report, layout):
    content, frequency, *options = LAYOUTS[layout]
    found = report(content, *options)
    assert found["statistic"] == pytest.approx(critvals.run_test("adf-t", Y).statistic, rel=1e-12)
    assert (found["frequency"], found["values"]) == (frequency, 48)
