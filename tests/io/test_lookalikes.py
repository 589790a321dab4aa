"""Simulated files in which a name, a time or a row looks like something that it is not."""

import numpy as np
import pytest

from cepstra.errors import CepstraError
from tests.io.samples import (
    ERRORS,
    MONTHS,
    A,
    B,
    C,
    N,
    across,
    as_read,
    check_layout,
    grid,
    lists,
    rows,
    said,
    values_of,
)

COUNTS = 1000 + np.arange(N) * 37 % 90
ALIGNED = [f"{value:7}" for value in A]
BELTS = "               50N   10S   50S\nYear  Glob    -90N  -90N  -10S\n"
BELT_ROW = "{year} {a:5}   {b:5} {c:5} {e:5}"
TWO_MONTHS = [(MONTHS[i - 1] + MONTHS[i]).upper() for i in range(12)]

# Each case is a text, the series that it holds, and their first time.
CASES = {
    "latitudes over two lines of a repeated header": (
        BELTS + rows(BELT_ROW, last=20) + "\n" + BELTS + rows(BELT_ROW, first=20),
        {"Glob": A, "50N -90N": B, "10S -90N": C, "50S -10S": ERRORS},
        1950,
    ),
    "names over two lines, and none over the year and month": (
        "#          decimal    monthly   #days   st.dev\n"
        "#           date       mean            of days\n"
        + rows(
            "{month:%Y  %m}  {d:9.4f} {c:9} {k:7} {e:8}",
            d=lambda i: 1950 + (i + 0.5) / 12,
            k=lambda i: 20 + i % 7,
        ),
        {"monthly mean": C},
        "1950-01",
    ),
    "no name over the years": (
        "       north  south   west\n" + rows("{year} {a:7}{b:7}{c:7}"),
        {"north": A, "south": B, "west": C},
        1950,
    ),
    "a header between bars over spaced rows": (
        "\\STAR = 'simulated'\n|   TIME|   FLUX| FLUX_ERR|\n| double| double|   double|\n"
        + rows(" {i:7} {c:7} {e:9}"),
        {"FLUX": C},
        0,
    ),
    "rows of coverage between the years": (
        grid(ALIGNED, "{year}{months}    0.5\n{year}" + "     45" * 12, ""),
        {"data": A},
        "1950-01",
    ),
    "seasons of two months": (
        f"YEAR,{across(TWO_MONTHS)}\n" + grid(A, "{year},{months}"),
        {"data": A},
        "1950-01",
    ),
    "a code that touches the day": (
        rows("{day:%Y %m %d}{a:7}") + "2020 02 06-99.000\n",
        {"data": A},
        "2020-01-01",
    ),
    "bars as a mark": (
        "year  sun\n" + rows("{year} {a}{mark}", mark=lambda i: "||" if i == 7 else ""),
        {"sun": A},
        1950,
    ),
    "minutes after a packed hour": (
        "date;sun\n" + rows("{hour:%Y%m%d%H}:09;{a}"),
        {"sun": A},
        "2020-01-13T00:09:00",
    ),
    "periods of months": (rows("{year}01{year}12 {a}"), {"data": A}, 1950),
    "decimal years before year, month and day": (
        "Date Number,Year,Month,Day,x\n"
        + rows("{d:.3f},{day:%Y,%m,%d},{a}", d=lambda i: 2020 + (i + 0.5) / 366),
        {"x": A},
        "2020-01-01",
    ),
    "packed dates under an unknown name, and flags named after their columns": (
        "site,lat,lon,alt,when,RR,QRR\n"
        + rows("7,48.8,2.3,75,{day:%Y%m%d},{a},{q}", q=lambda i: 1 if i % 5 else 9),
        {"RR": A},
        "2020-01-01",
    ),
    "an unnamed Unix time beside the dates": (
        "\t\t400.1\t400.5\n"
        + rows("{hour}\t{ms}\t{a}\t{b}", ms=lambda i: 1578873600000 + 3600000 * i),
        {"400.1": A, "400.5": B},
        "2020-01-13T00:00:00",
    ),
    "places, standards and sunshine": (
        "year,SE Asia,N America,Std 1,MO_SD_S,Temp (C),SD (C),rain_mean,rain_std,n_gauges\n"
        + rows("{year},{c},{k},{e},{c},{a},{e},{b},{e},{k}", k=lambda i: COUNTS[i]),
        {
            "SE Asia": C,
            "N America": COUNTS,
            "Std 1": ERRORS,
            "MO_SD_S": C,
            "Temp (C)": A,
            "rain_mean": B,
        },
        1950,
    ),
    "snow depth among flags": (
        "SOUID,DATE,SD,Q_SD\n" + rows("35,{day:%Y%m%d},{c},0"),
        {"SD": C},
        "2020-01-01",
    ),
    "the counts of a sample beam": (
        "Time (s),Sample,Reference\n" + rows("{i},{k},{a}", k=lambda i: COUNTS[i]),
        {"Sample": COUNTS, "Reference": A},
        0,
    ),
    "observing conditions": (
        "mjd,mag,catflags,ra,dec,airmass\n" + rows("{i},{c},0,{a},{b},{e}"),
        {"mag": C},
        0,
    ),
    "a light curve with no header": (
        rows("{t:.3f} {c} {e}", t=lambda i: 5000 + i + (i > 0) * ERRORS[i] + 100 * (i > 20)),
        {"data": C},
        5000,
    ),
    "even traces of different size with no header": (
        rows("{i} {c} {e}"),
        {"column 2": C, "column 3": ERRORS},
        0,
    ),
    "times across that start over for each channel": (
        f"Well,Content{',OD' * 18}{',GFP' * 18}\n,Time [s],{across(np.arange(N) % 18 * 60)}\n"
        f"A01,Sample,{across(A)}\nA02,Sample,{across(B)}\n",
        {"OD:A01": A[:18], "OD:A02": B[:18], "GFP:A01": A[18:], "GFP:A02": B[18:]},
        0,
    ),
    "a date between a title and its table": (
        "one\n1/15/2020 10:11\nTime (s)\tAbs\n"
        + rows("{i}\t{a}")
        + "\ntwo\n1/15/2020 10:21\nTime (s)\tAbs\n"
        + rows("{i}\t{b}"),
        {"one": A, "two": B},
        0,
    ),
}


def warned(contents):
    return " ".join(note.text for note in contents.notes if note.warning)


@pytest.mark.parametrize("name", CASES)
def test_layout(name, tmp_path):
    check_layout(tmp_path, *CASES[name])


def test_fine_decimal_years_under_date_are_not_days(tmp_path):
    contents = as_read(tmp_path, "Date,x\n" + rows("{d:.4f},{a}", d=lambda i: 1993 + i / 36.8))
    assert contents.series[0].scale.unit == "year"
    assert "decimal years" in said(contents)


def test_months_from_july_are_not_taken_to_start_in_january(tmp_path):
    header = "    " + "".join(f"{month:>7}" for month in MONTHS[6:] + MONTHS[:6])
    body = grid(ALIGNED, "{year}{months}", "")
    with pytest.raises(CepstraError, match="start with 'Jul'"):
        as_read(tmp_path, f"{header}\n{body}")


@pytest.mark.parametrize(("code", "values"), [(-1, COUNTS), (99, C)])
def test_a_doubtful_code_stays_with_a_warning(code, values, tmp_path):
    coded = np.where(np.arange(N) % 9 == 4, code, values)
    text = "year,x\n" + rows("{year},{x}", x=lambda i: coded[i])
    contents = as_read(tmp_path, text)
    assert values_of(contents) == lists(x=coded)
    assert f"{code} stands out" in warned(contents)
    settled = as_read(tmp_path, text, missing=code)
    assert len(settled.series[0].values) == N - 4
    assert not warned(settled)


def test_ordinary_values_of_minus_one_and_99_raise_no_doubt(tmp_path):
    text = "year,x,y\n" + rows("{year},{x},{y}", x=lambda i: i % 9 - 1, y=lambda i: 99 - i % 9)
    assert not warned(as_read(tmp_path, text))


def test_a_column_of_bounds_is_left_out_with_a_warning(tmp_path):
    text = "year,x,gust\n" + rows("{year},{a},{g}", g=lambda i: 31 + i if i % 3 else "<31")
    contents = as_read(tmp_path, text)
    assert values_of(contents) == lists(x=A)
    assert "'gust'" in warned(contents)
    with pytest.raises(CepstraError, match="'<31' is not a number"):
        as_read(tmp_path, text, columns="gust")


def test_unnamed_columns_warn_only_if_their_sizes_differ(tmp_path):
    assert "read.columns" in warned(as_read(tmp_path, rows("{year};{c};{e}")))
    assert not warned(as_read(tmp_path, rows("{year};{c};{a}")))
