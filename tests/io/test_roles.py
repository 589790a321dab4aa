"""What stands beside the series in simulated tables: counters, states, flags, bounds and errors."""

import numpy as np
import pytest

from cepstra.errors import CepstraError
from tests.io.samples import ERRORS, A, B, C, N, across, as_read, lists, rows, said, values_of

LED = {"led": lambda i: (1, 2, 4)[i % 3], "x": lambda i: round(A[i] + 100 * (i % 3), 2)}
IN_TURN = [(A[k::3] + 100 * k).round(2) for k in range(3)]
AROUND = {"lo": lambda i: A[i] - 0.5 - ERRORS[i] / 9, "hi": lambda i: A[i] + 0.5 + ERRORS[i] / 9}
AS_IN_R = [f"X{time}{copy}" for time in range(0, 48, 4) for copy in ("", ".1", ".2")]
NO_TIME = rows("{year},{a}").replace("1960,", ",")
CASES = {
    "frames": (
        "FrameCounter,time_s,x,Record_No\n" + rows("{f},{i},{a},{n}", f=lambda i: 7 + 2 * i),
        {"x": A},
    ),
    "nameless counter and flag": (
        rows("{year} {a} {f} {k}", f=lambda i: int(B[i] > 1), k=lambda i: 90 + i),
        {"data": A},
    ),
    "digital lines": (
        "time,x,TTL,Output0,State\n" + rows("{i},{a},{f},0,{f}", f=lambda i: i // 9 % 2),
        {"x": A},
    ),
    "over-range codes": ("time,x\n" + rows("{i},{a}") + "36,7999\n37,-6999\n38,65535\n", {"x": A}),
    "named bounds": ("year,fit,lo,hi\n" + rows("{year},{a},{lo},{hi}", **AROUND), {"fit": A}),
    "percentiles": ("year,fit,2.5%,97.5%\n" + rows("{year},{a},{lo},{hi}", **AROUND), {"fit": A}),
    "bounds on both sides": (
        "year,q05,median,q95\n" + rows("{year},{lo},{a},{hi}", **AROUND),
        {"median": A},
    ),
    "nameless bounds": (rows("{year} {a} {hi} {lo}", **AROUND), {"data": A}),
    "nameless series at three levels": (
        rows("{year} {a} {x} {c}", x=lambda i: B[i] - 20),
        {"column 2": A, "column 3": B - 20, "column 4": C},
    ),
    "extremes of a day": (
        "date,tavg,tmin,tmax\n"
        + rows("{day:%F},{a},{x},{y}", x=lambda i: A[i] - 4, y=lambda i: A[i] + 4),
        {"tavg": A, "tmin": A - 4, "tmax": A + 4},
    ),
    "states in turn": (
        "Timestamp,LedState,R\n-1,7,0.5\n" + rows("{i},{led},{x}", **LED),
        {f"LedState {k}": v for k, v in zip((1, 2, 4), IN_TURN, strict=True)},
    ),
    "states with inputs": (
        "Timestamp,Flags,R\n"
        + rows("{i},{f},{x}", **LED, f=lambda i: 16 + (1, 2, 4)[i % 3] + 256 * (i > 20)),
        {f"Flags {k}": v for k, v in zip((1, 2, 4), IN_TURN, strict=True)},
    ),
    "states by their effect": (
        "time,lamp,R\n" + rows("{i},{w},{x}", **LED, w=lambda i: ("uv", "blue", "green")[i % 3]),
        dict(zip(("uv", "blue", "green"), IN_TURN, strict=True)),
    ),
    "seasons are no states": (
        "time,season,R\n" + rows("{i},{w},{a}", w=lambda i: ("wet", "dry")[i % 2]),
        {"R": A},
    ),
    "a clock for each channel": (
        "F_410,Time_410,F_470,Time_470\n" + rows("{a},{i}.1,{b},{i}.6"),
        {"F_410": A, "F_470": B},
    ),
    "channels one after another": (
        "time,x\n" + rows("{i},{a}") + rows("{i},{c}"),
        {"part 1": A, "part 2": C},
    ),
    "overlapping downloads": ("time,x\n" + rows("{i},{a}", 0, 30) + rows("{i},{a}", 5), {"x": A}),
    "empty trailing columns": ("year,x,,,\n" + rows("{year},{a},,,"), {"x": A}),
    "a last column that is mostly empty": (
        "year,x,y,\n" + rows("{year},{a},,", 0, 33) + rows("{year},{a},{b},", 33),
        {"x": A, "y": B[33:]},
    ),
    "an empty time": ("year,x\n" + NO_TIME, {"x": A}),
    "an empty date": ("date,x\n" + rows("{day:%F},{a}").replace("2020-01-09", ""), {"x": A}),
    "an empty first time": ("time,x\n,5.5\n" + rows("{n},{a}"), {"x": A}),
    "an empty last time": ("time,x\n" + rows("{n},{a}") + ",5.5\n", {"x": A}),
    "a column of flags": (
        rows("{year},{a},{f}", f=lambda i: "E" if i % 5 == 0 else ""),
        {"data": A},
    ),
    "flags in a few rows": (
        "year x y\n" + rows("{year} {a} {b} {f}", f=lambda i: "E" if i % 5 == 0 else ""),
        {"x": A, "y": B},
    ),
    "flags between the values": (
        "year x y\n" + rows("{year} {a} {f} {b}", f=lambda i: "E" if i % 5 == 1 else ""),
        {"x": A, "y": B},
    ),
    "flags in the cell": (
        "year,x\n" + rows("{year},{a}{f}", f=lambda i: ("", " A", "", " C", "I", "")[i % 6]),
        {"x": A},
    ),
    "flags without a time": (rows("{a},{f}", f=lambda i: "AE"[(B[i] > 1 and 1) or 0]), {"data": A}),
    "years written once": (
        "year,month,x\n"
        + rows("{y},{month.month},{a}", y=lambda i: "" if i % 12 else 1950 + i // 12),
        {"x": A},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_only_the_series_are_read(case, tmp_path):
    text, expected = CASES[case]
    assert values_of(as_read(tmp_path, text)) == lists(**expected)


def warnings_of(contents):
    return " ".join(note.text for note in contents.notes if note.warning)


def test_an_empty_time_is_put_in_or_warned_of(tmp_path):
    contents = as_read(tmp_path, "year,x\n" + NO_TIME)
    assert list(contents.series[0].times) == list(range(1950, 1950 + N))
    assert "2: 5.5" in warnings_of(as_read(tmp_path, CASES["an empty first time"][0]))


@pytest.mark.parametrize(
    "text",
    [
        "time,x\n" + rows("{t},{a}", t=lambda i: i // 3 * 4),
        f"gene,{across(np.arange(N) // 3 * 4)}\nx,{across(A)}\ny,{across(B)}\n",
        f"gene,{across(f'ZT{i // 3 * 4}_rep{i % 3 + 1}' for i in range(N))}\nx,{across(A)}\n",
        f"gene,{across([*range(0, 48, 4)] * 3)}\nx,{across(A.reshape(-1, 3).T.ravel())}\n",
        f"gene,{across(AS_IN_R)}\nx,{across(A)}\n",
    ],
    ids=range(5),
)
def test_replicates_are_kept_at_their_time(text, tmp_path):
    contents = as_read(tmp_path, text)
    one = contents.series[0]
    assert (one.name, list(one.values), list(one.times)) == (
        "x",
        list(A),
        list(np.arange(N) // 3 * 4),
    )
    assert not warnings_of(contents)


def test_a_stray_repeat_is_named(tmp_path):
    text = "year,x\n" + rows("{year},{a}").replace("1952", "1951")
    assert "(lines 3 and 4): '1951'" in warnings_of(as_read(tmp_path, text))
    with pytest.raises(CepstraError, match=r"lines 3 and 4: Time stamps repeat.*'1951'"):
        as_read(tmp_path, text, repeated="error")


@pytest.mark.parametrize("other", ["st anne", "St  Anne", "StAnne"])
def test_names_that_nearly_agree_are_a_warning(other, tmp_path):
    text = "site,year,x\n" + rows("St Anne,{year},{a}", 0, 20) + rows(other + ",{year},{a}", 20)
    assert "only in case or spacing" in warnings_of(as_read(tmp_path, text))


@pytest.mark.parametrize(
    ("name", "encoding", "guessed"),
    [
        ("Wrocław", "cp1250", True),
        ("Třeboň", "cp1250", False),
        ("Győr", "cp1250", False),
        ("Iğdır", "cp1254", True),
        ("Muş", "cp1254", True),
        ("北京", "gbk", True),
        ("雨", "gbk", True),
        ("气温 降水量", "gbk", True),
    ],
)
def test_a_doubtful_code_page_is_a_warning(name, encoding, guessed, tmp_path):
    content = (f"year,{name}\n" + rows("{year},{a}")).encode(encoding)
    contents = as_read(tmp_path, content)
    assert "read.encoding" in warnings_of(contents)
    assert (contents.series[0].name == name) == guessed
    assert as_read(tmp_path, content, encoding=encoding).series[0].name == name


@pytest.mark.parametrize("name", ["Zürich", "Größe (m³)", "Température (°C)"])
def test_what_all_code_pages_agree_on_is_no_warning(name, tmp_path):
    contents = as_read(tmp_path, (f"year,{name}\n" + rows("{year},{a}")).encode("cp1252"))
    assert (contents.series[0].name, warnings_of(contents)) == (name, "")


def test_a_standard_error_stays_with_its_series(tmp_path):
    text = "year,a,b,b_sd,a_err\n" + rows("{year},{a},{b},{e},{e}")
    first, second = as_read(tmp_path, text).series
    assert (list(first.errors), second.errors) == (list(ERRORS), None)


def test_stations_keep_their_coordinates(tmp_path):
    text = "station,lat,lon,year,x\n" + rows("N,60.5,10.5,{year},{a}\nS,-30.5,20.5,{year},{b}")
    (south,) = as_read(tmp_path, text, region={"latitude": [-90, 0]}).series
    assert (south.name, south.coordinates) == ("S", {"latitude": -30.5, "longitude": 20.5})
    text = "Simulated, Lat 51.5 Lon 0.4W\nyear,x\n" + rows("{year},{a}")
    assert as_read(tmp_path, text).series[0].coordinates == {"latitude": 51.5, "longitude": -0.4}


def test_a_year_of_360_days(tmp_path):
    dates = [f"1981-{i // 30 + 1:02}-{i % 30 + 1:02}" for i in range(30, 30 + N)]
    for heading, sign in (("time", "-"), ("year,month,day", ",")):
        text = f"{heading},x\n" + rows(
            "{d},{a}", d=lambda i, sign=sign: dates[i].replace("-", sign)
        )
        contents = as_read(tmp_path, text)
        one = contents.series[0]
        assert [one.scale.show(time) for time in one.times] == dates
        np.testing.assert_allclose(np.diff(one.times), 1 / 360)
        assert "360_day calendar" in said(contents)


def test_a_long_row_is_never_skipped_unsaid(tmp_path):
    text = f"name,{across(range(1950, 1950 + N))}\na,{across(A)}\nb{',' * N}\nc,{across(B)}\n"
    assert values_of(as_read(tmp_path, text)) == lists(a=A, c=B)
    text = "year,x\n" + rows("{year},{a}") + f"\nAnother site\ny,{across(B)}\n"
    assert "skipped" in warnings_of(as_read(tmp_path, text))
