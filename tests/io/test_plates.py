"""Simulated plate readers' exports, and tables that only look like a time course."""

import numpy as np
import pytest

from cepstra.errors import CepstraError
from cepstra.io.vocabulary import ROW_NAMES
from tests.io.samples import A, B, across, as_read, rows, said, values_of

WELLS = np.random.default_rng(6).uniform(0.05, 2, (9, 32, 48)).round(3)


def plate(values, letters=True, numbers=True, corner="", sign="\t", first=(0, 0)):
    top, left = first
    lines = (
        [([corner] if letters else []) + list(range(left + 1, left + values.shape[1] + 1))]
        if numbers
        else []
    )
    lines += [([ROW_NAMES[top + i]] if letters else []) + list(row) for i, row in enumerate(values)]
    return "".join(across(line, sign) + "\n" for line in lines)


def stack(label, shape=(8, 12), factor=1, **how):
    return "".join(
        label.format(n=i + 1, t=10 * i, h=i // 6, m=10 * i % 60)
        + plate(factor * values[: shape[0], : shape[1]], **how)
        + "\n"
        for i, values in enumerate(WELLS)
    )


def check_wells(contents, shape, first=(0, 0), prefix=""):
    found = values_of(contents)
    for row, column in np.ndindex(shape):
        name = f"{prefix}{ROW_NAMES[first[0] + row]}{first[1] + column + 1}"
        assert found[name] == list(WELLS[:, row, column])


@pytest.mark.parametrize("shape", [(2, 3), (4, 6), (8, 12), (32, 48)])
@pytest.mark.parametrize(("letters", "numbers"), [(0, 0), (1, 0), (0, 1), (1, 1)])
def test_plates_of_any_size_with_or_without_names(shape, letters, numbers, tmp_path):
    text = stack("Reading: {n}\n", shape, letters=letters, numbers=numbers)
    contents = as_read(tmp_path, text)
    assert len(contents.series) == shape[0] * shape[1]
    check_wells(contents, shape)


@pytest.mark.parametrize(
    "label",
    [
        "Time: {t} min\n",
        "Cycle {n} ({h} h {m} min)\n\n",
        "Cycle Nr.,{n}\nTime [min],{t}\nTemp. [°C],30.1\n",
        "Kinetic read {n} (0{h}:{m:02}:00)\n",
        "Start Time: 12:00:00\nt = {t}min\n",
    ],
)
def test_the_label_above_a_plate_gives_its_time(label, tmp_path):
    contents = as_read(tmp_path, "Run of 3 May\n" + stack(label, sign=",", corner="<>"))
    check_wells(contents, (8, 12))
    assert (contents.series[0].scale.unit, contents.series[0].times[2]) == ("s", 1200)


def test_part_of_a_plate_keeps_its_names(tmp_path):
    check_wells(as_read(tmp_path, stack("{t} min\n", (6, 10), first=(1, 1))), (6, 10), (1, 1))


def test_decimal_commas(tmp_path):
    check_wells(as_read(tmp_path, stack("Reading {n}\n", sign=";").replace(".", ",")), (8, 12))


def test_stacked_channels_are_different_quantities(tmp_path):
    text = "OD600\n" + stack("Reading: {n}\n") + "GFP\n" + stack("Reading: {n}\n", factor=100)
    contents = as_read(tmp_path, text)
    check_wells(contents, (8, 12), prefix="OD600:")
    assert {str(one.quantity) for one in contents.series} == {
        "absorbance at 600 nm",
        "GFP fluorescence",
    }


def test_plates_without_times_are_a_warning(tmp_path):
    contents = as_read(tmp_path, stack("", letters=False, numbers=False))
    check_wells(contents, (8, 12))
    assert any(note.warning and "evenly spaced" in note.text for note in contents.notes)


def test_empty_edges_keep_the_wells_in_place(tmp_path):
    text = "Time\tTemperature(C)\t" + across(range(1, 13), "\t") + "\n"
    for i, values in enumerate(WELLS):
        lines = [f"\t\t\t{across(row[:10], chr(9))}\t" for row in values[:6]]
        text += "\n".join(["\t" * 13, f"{i}:00\t30" + lines[0][1:], *lines[1:], "\t" * 13, "\n"])
    check_wells(as_read(tmp_path, text), (6, 10), (1, 1))


@pytest.mark.parametrize("hours", [True, False])
def test_a_row_a_well_under_headers_of_two_lines(hours, tmp_path):
    cycles = [
        f'"Raw Data ({c})\n{i + 1} - 0 h {5 * i} min "'
        for c in ("600", "485, 520")
        for i in range(9)
    ]
    text = '"Well\nRow"\t"Well\nCol"\tContent\t' + across(cycles, "\t") + "\n"
    text += ("\t\t\t" + across([*np.arange(9) / 12] * 2, "\t") + "\n") * hours
    for row, column in np.ndindex(2, 3):
        values = [*WELLS[:, row, column], *100 * WELLS[:, row, column]]
        text += across(["AB"[row], column + 1, f"Sample X{column}", *values], "\t") + "\n"
    contents = as_read(tmp_path, text)
    check_wells(contents, (2, 3), prefix="Raw Data (600):")
    assert len({one.quantity for one in contents.series}) == 2
    assert contents.series[0].times[1] == pytest.approx(1 / 12 if hours else 300)


SPECTRUM = rows("{nm},{a},{b}", nm=lambda i: 400 + 2 * i)


@pytest.mark.parametrize(
    ("text", "what"),
    [
        (plate(WELLS[0, :8, :12]), "endpoint plate"),
        (plate(WELLS[0, :16, :24], corner="OD"), "endpoint plate"),
        (plate(WELLS[0, :8, :12], numbers=False), "endpoint plate"),
        (plate(WELLS[0, :8, :12], letters=False, numbers=False), "endpoint plate"),
        (plate(WELLS[0, :8, :12], letters=False), "endpoint plate"),
        (plate(WELLS[0, :3, :10], corner="<>", first=(1, 1)), "endpoint plate"),
        (stack("Plate {n}\n"), "endpoint plate"),
        (
            "Well,OD\n" + rows("{w},{a}", w=lambda i: f"{'ABC'[i // 12]}{i % 12 + 1}"),
            "endpoint plate",
        ),
        ("Wavelength (nm),one,two\n" + SPECTRUM, "spectrum"),
        ("Wavenumber,one,two\n" + SPECTRUM, "spectrum"),
        ("TITLE,blank\nXUNITS,NANOMETERS\nYUNITS,ABSORBANCE\nXYDATA\n" + SPECTRUM, "spectrum"),
        (f"Wavelength,{across(range(400, 436))}\none,{across(A)}\ntwo,{across(B)}\n", "spectrum"),
        (
            f"Well,{across(f'{nm}nm' for nm in range(400, 436))}\nA1,{across(A)}\nA2,{across(B)}\n",
            "spectrum",
        ),
    ],
    ids=range(13),
)
def test_what_is_no_time_course_is_named(text, what, tmp_path):
    with pytest.raises(CepstraError, match=f"{what}.*no time course"):
        as_read(tmp_path, text)


def test_the_user_may_insist(tmp_path):
    assert len(as_read(tmp_path, "nm,one,two\n" + SPECTRUM, time="nm").series) == 2
    assert len(as_read(tmp_path, plate(WELLS[0, :8, :12]), layout="transposed").series) == 8
    check_wells(as_read(tmp_path, stack("Plate {n}\n"), layout="plate"), (8, 12))


def test_three_series_named_by_letters_are_no_plate(tmp_path):
    assert list(values_of(as_read(tmp_path, plate(WELLS[0, :3, :12], corner="id")))) == list("ABC")


def test_results_beside_a_time_course_are_passed_over(tmp_path):
    text = (
        "Time,A1,A2\n"
        + rows("0:{i:02}:00,{a},{b}")
        + "\nMax V\n"
        + plate(WELLS[0, :8, :12], sign=",")
    )
    contents = as_read(tmp_path, text)
    assert list(values_of(contents)) == ["A1", "A2"]
    assert "skipped" in said(contents)
    assert not any(note.warning for note in contents.notes)


@pytest.mark.parametrize(
    ("label", "step"),
    [
        (lambda i: f"2020-01-0{1 + i // 3} {i % 3 * 8:02}:00:00\n", 1 / 3),
        (lambda i: f"Date: {13 + i}.01.2020\n", 1),
        (lambda i: f"Time: {(20 + i) % 24}:00:00\n", 3600),
        (lambda i: f"{10 * i}\n", 10),
    ],
    ids=["moments", "days", "past midnight", "bare numbers"],
)
def test_plates_under_dates_and_clocks(label, step, tmp_path):
    contents = as_read(tmp_path, "".join(label(i) + plate(w[:8, :12]) for i, w in enumerate(WELLS)))
    check_wells(contents, (8, 12))
    np.testing.assert_allclose(np.diff(contents.series[0].times), step)


def test_a_nameless_part_of_a_plate_is_a_warning(tmp_path):
    contents = as_read(tmp_path, stack("Reading: {n}\n", (6, 10), letters=False, numbers=False))
    check_wells(contents, (6, 10))
    assert any(note.warning and "taken for A1" in note.text for note in contents.notes)


def test_a_plate_that_lacks_a_row_is_named(tmp_path):
    lines = stack("Reading: {n}\n", letters=False, numbers=False).split("\n")
    with pytest.raises(CepstraError, match=r"line 12.*another shape"):
        as_read(tmp_path, "\n".join(lines[:14] + lines[15:]))


def test_short_tables_under_numbered_titles_are_no_plates(tmp_path):
    text = "".join(f"Day {day}\n" + rows("{i}.5 {a} {b} {c}", 0, 12) + "\n" for day in range(4))
    assert {len(one.values) for one in as_read(tmp_path, text).series} == {12}


def test_a_word_among_the_wells_is_named(tmp_path):
    text = stack("{t} min\n").replace(f"A\t{WELLS[3, 0, 0]}", "A\tbubble")
    with pytest.raises(CepstraError, match="'A1': 'bubble' is not a number"):
        as_read(tmp_path, text)
