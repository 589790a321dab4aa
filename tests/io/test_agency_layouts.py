"""Simulated values in the layouts that climate agencies and statistics offices use."""

import numpy as np
import pytest

from tests.io.samples import ERRORS, MONTHS, A, B, C, N, across, check_layout, grid, rows

YEARS = range(1950, 1950 + N)
SEASONS = ["DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ"]
PAGE = f"Year {' '.join(MONTHS)}  J-D  Year\n"

# Each case is a text, the series that it holds, and their first time.
CASES = {
    "confidence limits": (
        "Time,Anomaly (deg C),Lower confidence limit (2.5%),Upper confidence limit (97.5%)\n"
        + rows("{month:%Y-%m},{a},{b},{c}"),
        {"Anomaly (deg C)": A},
        "1950-01",
    ),
    "bare limits": (
        "year,sst,lower,upper,sst_se\n" + rows("{year},{a},{b},{c},{e}"),
        {"sst": A},
        1950,
    ),
    "upper and lower as places": (
        "year,Upper Lake,Lower Lake\n" + rows("{year},{a},{b}"),
        {"Upper Lake": A, "Lower Lake": B},
        1950,
    ),
    "state codes": (
        "year,SD,ID,NE,SE,TX\n" + rows("{year},{a},{b},{c},{e},{a}"),
        {"SD": A, "ID": B, "NE": C, "SE": ERRORS, "TX": A},
        1950,
    ),
    "packed months under settings": (
        "Somewhere Average Temperature\nUnits: Degrees Celsius\nBase Period: 1901-2000\n"
        "Missing: -99\nDate,Value,Anomaly\n" + rows("{month:%Y%m},{a},{b}") + "195301,-99,-99\n",
        {"Value": A, "Anomaly": B},
        "1950-01",
    ),
    "annual values stamped with a month": (
        "Date,Value\n" + rows("{year}12,{a}"),
        {"Value": A},
        1950,
    ),
    "repeated names and a footer of trends": (
        " Year Mo Globe  Land Ocean   NH   Land\n"
        + rows(" {month:%Y %m} {a:5} {b:5} {c:5} {b:5} {a:5}")
        + " Year Mo Globe  Land Ocean   NH   Land\n\n Trend    0.15  0.21  0.13  0.17  0.2\n",
        {"Globe": A, "Land": B, "Ocean": C, "NH": B, "Land_2": A},
        "1950-01",
    ),
    "a rule under the header": (
        "year  mon  Anomaly (K)\n----------------------\n" + rows("{month:%Y  %m}  {a:8}"),
        {"Anomaly (K)": A},
        "1950-01",
    ),
    "running seasons before the year": (
        "SEAS  YR   TOTAL   ANOM\n" + rows("  {s} {month:%Y} {c} {b}", s=lambda i: SEASONS[i % 12]),
        {"TOTAL": C, "ANOM": B},
        "1950-01",
    ),
    "numbers that run together": (
        " Week  SST SSTA\n" + rows(" {day:%d%b%Y}  {c}-{e}").upper(),
        {"SST": C, "SSTA": -ERRORS},
        "2020-01-01",
    ),
    "a paged grid": (
        "   Index in 0.01 degrees\n\n"
        + PAGE
        + grid(A, "{year} {months} **** {year}", " ").replace("1952 ", "\n" + PAGE + "1952 ", 1)
        + PAGE
        + "\nDivide by 100.\nExample -- Table Value : 40\n",
        {"data": A},
        "1950-01",
    ),
    "a grid with a short last year": (
        f"     {'  '.join(MONTHS)}\n" + grid(A, "{year} {months}", " ") + "1953 1.5 2.5\n",
        {"data": [*A, 1.5, 2.5]},
        "1950-01",
    ),
    "a grid with an annual column and no header": (
        grid(A, "{year} {months} 5.0", " "),
        {"data": A},
        "1950-01",
    ),
    "a grid saved by a spreadsheet with its span": (
        "1950,1952" + "," * 11 + "\n" + grid(A, "{year},{months}") + "-99.99" + "," * 12,
        {"data": A},
        "1950-01",
    ),
    "grids of stations": (
        f"Product code,Station Number,Year,{across(MONTHS)},Annual\n"
        + grid(A, "X1,066062,{year},{months},null")
        + grid(B, "X1,086071,{year},{months},3.1"),
        {"066062": A, "086071": B},
        "1950-01",
    ),
    "grids of parameters": (
        f"-BEGIN HEADER-\nValue for missing data: -999\n-END HEADER-\n"
        f"PARAMETER,YEAR,{across(MONTHS).upper()},ANN\n"
        + grid(A, "T2M,{year},{months},1")
        + grid(B, "WS2M,{year},{months},1"),
        {"T2M": A, "WS2M": B},
        "1950-01",
    ),
    "stacked grids": (
        f"   ANOMALY\n\nYEAR {' '.join(MONTHS)}\n{grid(A, '{year} {months}', ' ')}\n"
        f"   STANDARDIZED\n\nYEAR {' '.join(MONTHS)}\n{grid(B, '{year} {months}', ' ')}",
        {"ANOMALY": A, "STANDARDIZED": B},
        "1950-01",
    ),
    "a grid with a row of means": (
        f"Year,{across(MONTHS)}\n{grid(A, '{year},{months}')}Mean,{across(B[:12])}\n",
        {"data": A},
        "1950-01",
    ),
    "a grid with months down and years across": (
        "Month,1950,1951,1952\n"
        + "".join(f"{m},{across(A[i::12])}\n" for i, m in enumerate(MONTHS)),
        {"data": A},
        "1950-01",
    ),
    "a grid of days": (
        f"year,month,{across(range(1, 32))}\n2020,1,{across(A[:31])}\n"
        f"2020,2,{across(A[31:])}{',' * 26}\n",
        {"data": A},
        "2020-01-01",
    ),
    "no header over year and month": (rows("{month:%Y %m} {a}"), {"data": A}, "1950-01"),
    "no header over year, month and day": (
        rows("{day:%Y %m %d} {a} {b}"),
        {"column 4": A, "column 5": B},
        "2020-01-01",
    ),
    "no header over decimal years": (
        "# an index\n" + rows("{t:.4f} {a}", t=lambda i: 1950 + i / 12),
        {"data": A},
        1950,
    ),
    "year and day of year": (
        "YEAR,DOY,T2M\n" + rows("2020,{n},{a}"),
        {"T2M": A},
        "2020-01-01",
    ),
    "padded identifiers and quality codes": (
        "FILE FORMAT (MISSING VALUE CODE IS -9999):\n\n01-06 SOUID: Source identifier\n"
        "08-15 DATE : Date YYYYMMDD\n\nSTAID, SOUID,    DATE,   TG, Q_TG\n"
        + rows("  162,{s},{day:%Y%m%d},{a:5},    0", s=lambda i: 100522 + (i > 20)),
        {"TG": A},
        "2020-01-01",
    ),
    "a commented header over padded commas": (
        "# STN      LON(east)   LAT(north)  NAME\n# 260  5.180  52.100  De Bilt\n"
        "# STN,YYYYMMDD,   TG,   RH\n#\n" + rows("  260,{day:%Y%m%d},{a:5},{c:5}"),
        {"TG": A, "RH": C},
        "2020-01-01",
    ),
    "coordinates, parts and flags": (
        '"Longitude (x)","Latitude (y)","Station Name","Climate ID","Date/Time","Year","Month",'
        '"Day",'
        '"Data Quality","Max Temp (°C)","Max Temp Flag"\n'
        + rows(
            '"-79.4","43.6","TOWN","6158355","{day:%Y-%m-%d}","{day:%Y}","{day:%m}","{day:%d}",'
            '"","{a}",""'
        ),
        {"Max Temp (°C)": A},
        "2020-01-01",
    ),
    "a unit row and a source column": (
        "Year, Month, Day,     Extent,    Missing, Source Data\n"
        "YYYY,    MM,  DD, 10^6 sq km, 10^6 sq km, Source data product web sites: x\n"
        + rows("{day:%Y,    %m,  %d},     {a},      0.000, \"['a/b.bin', 'c/d.bin']\""),
        {"Extent": A},
        "2020-01-01",
    ),
    "a row of column formats": (
        "# Gauge data\nagency_cd\tsite_no\tdatetime\t149_00060\t149_00060_cd\n"
        "5s\t15s\t20d\t14n\t10s\n" + rows("USGS\t01646500\t{day:%Y-%m-%d}\t{a}\tA"),
        {"149_00060": A},
        "2020-01-01",
    ),
    "two commented header rows": (
        "#YY  MM DD hh mm WSPD  PRES  VIS\n#yr  mo dy hr mn  m/s   hPa  nmi\n"
        + rows("{hour:%Y %m %d %H} 50 {a} {c} MM"),
        {"WSPD": A, "PRES": C},
        "2020-01-13T00:50:00",
    ),
    "start and end of each month": (
        "STATIONS_ID;MESS_DATUM_BEGINN;MESS_DATUM_ENDE;QN_4;MO_TT;eor\n"
        + rows("  44;{month:%Y%m}01;{month:%Y%m}28;  5;{a};eor"),
        {"MO_TT": A},
        "1950-01",
    ),
    "packed hours": (
        "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;eor\n" + rows("44;{hour:%Y%m%d%H};3;{a};eor"),
        {"TT_TU": A},
        "2020-01-13T00:00:00",
    ),
    "regions with a title and a closing semicolon": (
        "Zeitreihen fuer Gebietsmittel, erstellt am: 20240102\nJahr;Monat;Bayern;Hessen;\n"
        + rows("{year};07;  {a};  {b};"),
        {"Bayern": A, "Hessen": B},
        1950,
    ),
    "a station block above, and remarks beside": (
        "Stationsnamn;Stationsnummer;Mäthöjd\nNorrby;98210;2.0\n\n"
        "Datum;Tid (UTC);Lufttemperatur;Kvalitet;;Tidsutsnitt:\n"
        + rows(
            "{hour:%Y-%m-%d;%H:%M:%S};{a};G{r}", r=lambda i: ";;Kontrollerade data" if i < 2 else ""
        ),
        {"Lufttemperatur": A},
        "2020-01-13T00:00:00",
    ),
    "a location table above": (
        "latitude,longitude,elevation,timezone\n52.5,13.4,38.0,GMT\n\ntime,temperature_2m (°C)\n"
        + rows("{hour:%Y-%m-%dT%H:%M},{a}"),
        {"temperature_2m (°C)": A},
        "2020-01-13T00:00:00",
    ),
    "elements down the rows": (
        "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,OBS_TIME\n"
        + rows("US1,{day:%Y%m%d},TMAX,{c},,0700\nUS1,{day:%Y%m%d},TMIN,{a},,0700"),
        {"TMAX": C, "TMIN": A},
        "2020-01-01",
    ),
    "stations and elements": (
        "site,variable,year,value\n" + rows("x,t,{year},{a}\nx,p,{year},{b}\ny,t,{year},{c}"),
        {"x:t": A, "x:p": B, "y:t": C},
        1950,
    ),
    "stations that never overlap": (
        "station,year,t\n" + rows("old,{year},{a}", 0, 20) + rows("new,{year},{a}", 20),
        {"old": A[:20], "new": A[20:]},
        1950,
    ),
    "identifiers of digits and of letters": (
        "wban,date,t\n" + rows("03960,{day:%Y-%m-%d},{a}") + rows("A0001,{day:%Y-%m-%d},{b}"),
        {"03960": A, "A0001": B},
        "2020-01-01",
    ),
    "identifiers under merged cells": (
        "station,year,t\n"
        + rows("{s},{year},{a}", s=lambda i: "x" if not i else "")
        + rows("{s},{year},{b}", s=lambda i: "y" if not i else ""),
        {"x": A, "y": B},
        1950,
    ),
    "a long table with a total": (
        "station,year,t\n" + rows("x,{year},{a}\ny,{year},{b}") + "Total,,99.5\n",
        {"x": A, "y": B},
        1950,
    ),
    "a long table with spaces in names": (
        "station year t\n" + rows("Oslo {year} {a}") + rows("New York {year} {b}"),
        {"Oslo": A, "New York": B},
        1950,
    ),
    "stations named like summaries, after a missing value": (
        "station,year,t\nTotal,1949,NA\n"
        + rows("Total,{year},{a}")
        + rows("St Louis,{year},{b}")
        + rows("Max,{year},{c}"),
        {"Total": A, "St Louis": B, "Max": C},
        1950,
    ),
    "a long table with no header": (rows("x,{year},{a}\ny,{year},{b}"), {"x": A, "y": B}, 1950),
    "entities with an optional code": (
        "Entity,Code,Year,Anomaly\n" + rows("Norway,NOR,{year},{a}") + rows("World,,{year},{b}"),
        {"Norway": A, "World": B},
        1950,
    ),
    "countries by years": (
        f'"Data Source","Indicators",\n\n"Last Updated Date","2024-01-01",\n\n'
        f"Country Name,Country Code,Indicator Name,{across(YEARS)},\n"
        f'Aruba,ABW,Rain,{across(A)},\n"Korea, Rep.",KOR,Rain,{across(B)},\n',
        {"Aruba": A, "Korea, Rep.": B},
        1950,
    ),
    "numbered stations by years": (
        f"station,{across(YEARS)}\n101,{across(A)}\n102,{across(B)}\n103,{across(C)}\n",
        {"101": A, "102": B, "103": C},
        1950,
    ),
    "years across under the word year": (
        f"Year,{across(YEARS)}\nnorth,{across(A)}\nsouth,{across(B)}\n",
        {"north": A, "south": B},
        1950,
    ),
    "years across with a prefix": (
        f"Area,{across(f'Y{year}' for year in YEARS)}\nnorth,{across(A)}\nsouth,{across(B)}\n",
        {"north": A, "south": B},
        1950,
    ),
    "a note inside the table": (
        "yyyy mm tmax\n"
        + rows("{month:%Y %m} {a}", 0, 17)
        + "Site closed\n"
        + rows("{month:%Y %m} {a}", 17),
        {"tmax": A},
        "1950-01",
    ),
    "fixed width with blanks": (
        "year      a      b\n" + rows("{year} {x:>6} {b:6}", x=lambda i: "" if i == 4 else A[i]),
        {"a": np.delete(A, 4), "b": B},
        1950,
    ),
    "row names as R writes them": (
        '"year" "a" "b"\n' + rows('"{n}" {year} {a} {b}'),
        {"a": A, "b": B},
        1950,
    ),
    "an index as pandas writes it": (",year,a\n" + rows("{i},{year},{a}"), {"a": A}, 1950),
    "a smoothed curve beside the values": (
        "Land-Ocean Index (C)\n--------------------\n\nYear No_Smoothing  Lowess(5)\n"
        "----------------------------\n" + rows("{year}     {a}     {b}"),
        {"No_Smoothing": A},
        1950,
    ),
    "sunspots with semicolons and no header": (
        rows("{month:%Y;%m};{t:.3f}; {c}", t=lambda i: 1950.042 + i / 12),
        {"data": C},
        "1950-01",
    ),
    "split years": (
        "Winter,snow,ice\n" + rows("{year}-{y},{a},{b}", y=lambda i: 51 + i),
        {"snow": A, "ice": B},
        1950,
    ),
    "serial dates of a spreadsheet": (
        "Date,t\n" + rows("{d},{a}", d=lambda i: 43831 + i),
        {"t": A},
        "2020-01-01",
    ),
    "quarters": (
        "date,t\n" + rows("{y} Q{q},{a}", y=lambda i: 1950 + i // 4, q=lambda i: i % 4 + 1),
        {"t": A},
        "1950-01",
    ),
    "months after a point": ("date,t\n" + rows("{month:%Y.%m},{a}"), {"t": A}, "1950-01"),
    "packed days of the year": ("date,t\n" + rows("{day:%Y%j},{a}"), {"t": A}, "2020-01-01"),
    "whole lines in quotes": ('"year,t"\n' + rows('"{year},{a}"'), {"t": A}, 1950),
    "dates in words": ("date;t\n" + rows("{day:%B %d, %Y};{a}"), {"t": A}, "2020-01-01"),
    "months with two-digit years": ("Month,t\n" + rows("{month:%b-%y},{a}"), {"t": A}, "1950-01"),
    "days before the year": (
        "Day,Month,Year,t\n" + rows("{day:%d,%b,%Y},{a}"),
        {"t": A},
        "2020-01-01",
    ),
    "the twelve-hour clock": (
        "When,t\n" + rows("{hour:%m/%d/%Y %I:%M %p},{a}"),
        {"t": A},
        "2020-01-13T00:00:00",
    ),
    "a date and time between spaces": (
        "time t\n" + rows("{hour:%Y-%m-%d %H:%M} {a}"),
        {"t": A},
        "2020-01-13T00:00:00",
    ),
    "newest first": (
        "date,t\n" + "".join(reversed(rows("{day:%d.%m.%Y},{a}").splitlines(keepends=True))),
        {"t": A},
        "2020-01-01",
    ),
    "a year column in another language": ("vuosi,t\n" + rows("{year},{a}"), {"t": A}, 1950),
    "year and month in another language": (
        "vuosi,kk,t\n" + rows("{month:%Y,%m},{a}"),
        {"t": A},
        "1950-01",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_layout(name, tmp_path):
    check_layout(tmp_path, *CASES[name])
