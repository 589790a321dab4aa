"""Values, ambiguities, overrides, workbooks and datasets of several files."""

import datetime
import json
from dataclasses import fields

import numpy as np
import pytest
import yaml
from openpyxl import Workbook

from cepstra.cli.inspection import show
from cepstra.core.time import usual_step
from cepstra.errors import CepstraError
from cepstra.io.files import read_files
from cepstra.io.options import ReadOptions
from cepstra.io.tables import bulk
from cepstra.paths import SCHEMAS
from cepstra.prepare.options import EncodeOptions, PrepareOptions
from tests.io.samples import (
    MONTHS,
    A,
    B,
    C,
    N,
    across,
    as_read,
    grid,
    lists,
    rows,
    said,
    values_of,
    write,
)

WIDE = "year,a,b\n" + rows("{year},{a},{b}")


def column(cells, delimiter="\t", above=""):
    return f"{above}t{delimiter}x\n" + "".join(f"{i}{delimiter}{c}\n" for i, c in enumerate(cells))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (
            ["1.5", "62.4#", "3*", "4.5E", "−2", "1.0D+01", "８.５"],
            [1.5, 62.4, 3, 4.5, -2, 10, 8.5],
        ),
        (["1,5", "62.4#", "2,25"], [1.5, 62.4, 2.25]),
        (["1,234.5", "2,000", "3"], [1234.5, 2000, 3]),
        (["1.234,5", "2.000", "3"], [1234.5, 2000, 3]),
        (["1 234,5", "1'000", "0,5"], [1234.5, 1000, 0.5]),
        (["1", "***", "---", "NA", "#DIV/0!", "OVRFLW", "inf", "", "2"], [1, 2]),
        (["1.5", "-999", "-99.9", "2", "9.96921e36", "9999.9"], [1.5, 2]),
        (["985.2", "999.9", "998.1"], [985.2, 999.9, 998.1]),
        (["61", "99.9", "88", "97"], [61, 99.9, 88, 97]),
        (["-950", "-999", "20", "-700"], [-950, -999, 20, -700]),
    ],
)
def test_cells(cells, expected, tmp_path):
    assert values_of(as_read(tmp_path, column(cells))) == {"x": expected}


@pytest.mark.parametrize(
    ("above", "options", "expected"),
    [
        ("# missing value = -1\n", {}, [2, 3, 7]),
        ("# _FillValue: 7.00\n", {}, [2, -1, 3]),
        ("# more than 2 days missing in 3 months\n", {}, [2, -1, 3, 7]),
        ("# missing value = -1\n", {"missing": []}, [2, -1, 3, 7, -999]),
        ("", {"missing": [3, -999]}, [2, -1, 7]),
    ],
)
def test_declared_and_given_codes(above, options, expected, tmp_path):
    text = column([2, -1, 3, 7, -999], above=above)
    assert values_of(as_read(tmp_path, text, **options)) == {"x": expected}


AMBIGUOUS_DATES = "date,x\n" + "".join(f"01/{i:02}/2020,{i}.5\n" for i in range(1, 13))
REPEATED = "year,x\n1950,1\n1951,2\n1951,4\n1952,5\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (AMBIGUOUS_DATES, "'01/02/2020' may have the day or the month first.*read.date_order"),
        (column(["1,234", "2,345", "987"]), "'1,234' may have a decimal mark.*read.decimal"),
        ("12,5\n3,25\n14,5\n9,75\n", "one number with a decimal comma.*read.delimiter"),
        (column([1, 2, "T", 4]), "line 4, 'x': 'T' is not a number.*read.missing"),
        (column([1, "<0.1", 3, 4]), "'<0.1' is not a number"),
        ("date,x\n2021-02-27,1\n2021-02-28,2\n2021-02-30,3\n", "line 4.*not a valid time"),
        ("year,x\n1950,1\n,2\n,3\n1953,4\n", "line 3.*values but no time"),
        ("year,x\n" + rows("{year},{c}").replace(".", ","), "header has 2 names.*decimal commas"),
        (WIDE.replace("1960,", "1960,7,"), "line 12: The row has 4 cells"),
        ("t a b\n1 2 3\n2 5\n3 4 5\n4 6 7\n", "line 3.*which are missing"),
        (column(["1 mV", "2 mV", "3 V", "4 mV"]), "'3 V' is not a number"),
        ("t,x\n" + rows('{i},"+00{i:02},1"'), "packs a value and a flag"),
        ("A note from 2020.\nIt has 3 lines\nWe saw 5 birds\n", "layout is not known"),
        ("date,x\n" + rows("week {n},{a}"), "'week 1' cannot be read.*read.time"),
        ("year,a,b\n", "No series was found"),
        (
            f"year,{across([*range(7, 13), *range(1, 7)])}\n" + grid(A, "{year},{months}"),
            "two calendar",
        ),
    ],
    ids=range(16),
)
def test_what_could_be_misread_is_refused(text, message, tmp_path):
    with pytest.raises(CepstraError, match=message):
        as_read(tmp_path, text)


@pytest.mark.parametrize(("order", "last"), [("dmy", "2020-12"), ("mdy", "2020-01-12")])
def test_date_order_settles_the_dates(order, last, tmp_path):
    one = as_read(tmp_path, AMBIGUOUS_DATES, date_order=order).series[0]
    assert one.scale.show(one.times[-1]) == last


def test_offsets_from_utc_keep_the_hours_even(tmp_path):
    stamps = ["00:00+01:00", "01:00+01:00", "03:00+02:00", "04:00+02:00"]
    text = "time,x\n" + "".join(f"2021-03-28T{stamp},1.5\n" for stamp in stamps)
    np.testing.assert_allclose(np.diff(as_read(tmp_path, text).series[0].times), 1 / 24)


@pytest.mark.parametrize(("unit", "step"), [("min", 10), ("hour", 600)])
def test_time_unit_settles_two_field_clocks(unit, step, tmp_path):
    text = "Time,x\n0:00,1.5\n0:10,2\n0:20,3\n"
    assert "read.time_unit" in said(as_read(tmp_path, text))
    assert usual_step(as_read(tmp_path, text, time_unit=unit).series[0].times) == step


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (REPEATED, {"repeated": "mean"}, lists(x=[1, 3, 5])),
        (REPEATED, {"repeated": "first"}, lists(x=[1, 2, 5])),
        (REPEATED, {"repeated": "last"}, lists(x=[1, 4, 5])),
        (REPEATED.replace(",4", ",2"), {}, lists(x=[1, 2, 5])),
        (column(["1,234", "2,345", "987"]), {"decimal": "."}, lists(x=[1234, 2345, 987])),
        (column(["1,234", "2,345", "987"]), {"decimal": ","}, lists(x=[1.234, 2.345, 987])),
        (column([1, 2, "T", 4]), {"missing": "T"}, lists(x=[1, 2, 4])),
        (WIDE, {"series": ["b", "a"]}, lists(b=B, a=A)),
        (WIDE, {"exclude": "[b-z]"}, lists(a=A)),
        (
            f"Year,{across(MONTHS)},J-D\n" + grid(A, "{year},{months},0.5"),
            {"columns": "J-D"},
            {"J-D": [0.5] * 3},
        ),
        (WIDE, {"columns": [3]}, lists(b=B)),
        (WIDE, {"time": "none"}, lists(year=range(1950, 1950 + N), a=A, b=B)),
        (WIDE, {"skip_lines": 1, "columns": 2}, lists(data=A)),
        (WIDE.replace(",", "~"), {"delimiter": "~"}, lists(a=A, b=B)),
        ("t,err\n" + rows("{i},{e}"), {"columns": "t", "time": "none"}, lists(t=range(N))),
        ("v,p,q\n" + rows("{a},{year},7"), {"time": ["p", "q"]}, lists(v=A)),
        ("0,260,280\n" + rows("{n},{a},{b}"), {"header": True}, {"260": list(A), "280": list(B)}),
        ("t,k,v\n" + rows("{i},1,{a}\n{i},2,{b}"), {"id": "k"}, {"1": list(A), "2": list(B)}),
        (
            f"{across(A)}\n{across(B)}\n",
            {"layout": "transposed"},
            {"row 1": list(A), "row 2": list(B)},
        ),
        (f"Peaks\nt,x\n{rows('{i},{a}')}\nTrace\nt,y\n{rows('{i},{b}')}", {}, lists(y=B)),
        (
            f"Peaks\nt,x\n{rows('{i},{a}')}\nTrace\nt,y\n{rows('{i},{b}')}",
            {"table": "peaks"},
            lists(x=A),
        ),
    ],
    ids=range(21),
)
def test_options_override_the_guesses(text, options, expected, tmp_path):
    assert list(values_of(as_read(tmp_path, text, **options)).items()) == list(expected.items())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"colums": 2}, "Did you mean 'columns'"),
        ({"layout": "lnog"}, "Did you mean 'long'"),
        ({"skip_lines": -1}, "read.skip_lines cannot be -1"),
        ({"time": "yaer"}, "no column 'yaer'. Did you mean 'year'"),
        ({"series": "c"}, "no series is named 'c'"),
        ({"table": 99}, "no table matches 99"),
        ({"layout": "grid"}, "does not have the layout"),
        ({"encoding": "klingon"}, "read.encoding"),
    ],
)
def test_bad_options(options, message, tmp_path):
    with pytest.raises(CepstraError, match=message):
        as_read(tmp_path, WIDE, **options)


@pytest.mark.parametrize("kind", [ReadOptions, PrepareOptions, EncodeOptions])
def test_schemas_state_the_keys_and_defaults_of_the_code(kind):
    keys = yaml.safe_load((SCHEMAS / f"{kind.section}.schema.yaml").read_text())["properties"]
    assert all(rules["description"] for rules in keys.values())
    keys.pop("side_sample", None)  # It shares out the workflow's jobs, and `read` has none.
    assert {k: rules.get("default") for k, rules in keys.items()} == {
        f.name: f.default for f in fields(kind)
    }


@pytest.mark.parametrize(
    "text",
    [
        WIDE.replace("1960,", "# 1960,"),
        WIDE.replace("1985,", "1985 (so far),"),
        WIDE.replace("1950,", "circa 1950,"),
        "year,a,b\n" + rows("{year},{a},{x}", x=lambda i: "bad" if i % 3 else 1.5),
        "co2,x\n" + rows("{x},{a}", x=lambda i: 300 + i * i),
        WIDE.replace(f"1960,{A[10]},", "1960,"),
    ],
    ids=["commented", "last", "first", "mixed", "rising", "short"],
)
def test_a_doubtful_row_or_column_is_a_warning(text, tmp_path):
    assert any(note.warning for note in as_read(tmp_path, text).notes)


def test_workbook_with_dates_durations_and_sheets(tmp_path):
    book = Workbook()
    book.active.append(["About these data"])
    daily, trace = book.create_sheet("daily"), book.create_sheet("trace")
    daily.append([None, "Date", 'the "a"\nseries'])
    trace.append(["Time", "b"])
    for i in range(N):
        daily.append([None, datetime.datetime(2020, 1, 1) + datetime.timedelta(days=i), A[i]])
        trace.append([datetime.timedelta(hours=i), B[i]])
    book.save(tmp_path / "book.xlsx")
    first, second = (
        read_files([tmp_path / "book.xlsx"], ReadOptions(sheet=sheet)).series[0]
        for sheet in (2, "trace")
    )
    assert (first.name, first.scale.show(first.times[0])) == ('the "a" series', "2020-01-01")
    assert (list(first.values), list(second.values)) == (list(A), list(B))
    assert list(second.times) == [3600 * i for i in range(N)]
    both = read_files([tmp_path / "book.xlsx"], ReadOptions())
    assert any(note.code == "tables_skipped" and note.warning for note in both.notes)


def test_names_stay_unique_over_files(tmp_path):
    texts = {"one/run.csv": A, "two/run.csv": B, "one/other.csv": C}
    paths = [write(tmp_path, column(values), name) for name, values in texts.items()]
    found = values_of(read_files([*paths, paths[0]], ReadOptions()))
    assert found == {"one/run": list(A), "two/run": list(B), "one/other": list(C)}


def large(template, header, middle=None):
    rng, first = np.random.default_rng(1), np.datetime64("1990-01-01")
    lines = [
        template.format(i=i, day=first + i % 1000, date=first + i, id=9 - i // 1000, a=a, b=b)
        for i, (a, b) in enumerate(rng.normal(size=(3000, 2)).round(4))
    ]
    lines[1500] = middle or lines[1500]
    return "\n".join(["A title", header, *lines, "", "End"])


@pytest.mark.parametrize(
    ("text", "in_bulk"),
    [
        (large("{i},{a},{b}", "t,a,b"), True),
        (large("{i};{a};{b};", "t;a;b;").replace(".", ","), True),
        (large(" {i}  {a}  {b}", "t a b", "1500 NaN -999"), True),
        (large("{date},{a},{b}", "date,a,b"), True),
        (large('"00{id}","x, y",{day},{a}', "station,note,date,a", '"008",,1991-05-16,'), True),
        (large("{i},{a},{b}", "t,a,b", "1500,2.5#,***"), False),
        (large("{i},{a},{b}", "t,a,b", "1500,inf,1"), False),
        (large("{i},{a},{b}", "t,a,b", "1500,1"), False),
        (large("{i},{a},{b}", "t,a,b", "# a comment"), False),
        (large("{i},{a},{b}", "t,a,b", "\nSecond\nt,c,d"), False),
        (large("{date},{a}", "date,a", "Station closed,"), True),
        (large("{i},{a},{b}", "t,a,b", "1500,NA, "), True),
        (large("{i}, {a}, {b}", "t,a,b"), True),
    ],
    ids=range(13),
)
def test_bulk_reading_equals_the_general_reader(text, in_bulk, tmp_path, monkeypatch):
    general = as_read(tmp_path, text)
    outcomes, fill = [], bulk.fill_middle
    monkeypatch.setattr(bulk, "SMALLEST", 0)
    monkeypatch.setenv("CEPSTRA_THREADS", "3")
    monkeypatch.setattr(bulk, "fill_middle", lambda *a: outcomes.append(fill(*a)) or outcomes[-1])
    fast = as_read(tmp_path, text)
    assert outcomes == [in_bulk]
    assert [one.name for one in fast.series] == [one.name for one in general.series]
    for ours, theirs in zip(fast.series, general.series, strict=True):
        np.testing.assert_array_equal(ours.times, theirs.times)
        np.testing.assert_allclose(ours.values, theirs.values, rtol=1e-15)


def test_inspect_shows_values_as_read_and_what_a_run_would_do(tmp_path, capsys):
    path = write(tmp_path, "date,x\x1b\n" + rows("{month:%Y-%m},{a}").replace(f",{A[5]}\n", ",\n"))
    show([path], True, {})
    shown = json.loads(capsys.readouterr().out)
    (one,) = shown["series"]
    assert (one["n_observed"], one["first"], one["last"]) == (
        N - 1,
        ["1950-01", A[0]],
        ["1952-12", A[-1]],
    )
    assert one["mean"] == pytest.approx(np.delete(A, 5).mean())
    assert any("prepare.max_gap" in note for note in shown["notes"])
    show([path], False, {})
    printed = capsys.readouterr().out
    assert "1 month" in printed
    assert "\x1b" not in printed
