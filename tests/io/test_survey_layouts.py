"""Simulated values in the layouts of sky surveys, ice cores and satellite records."""

import numpy as np
import pytest

from tests.io.samples import ERRORS, A, B, C, N, as_read, lists, rows, said, values_of

DAYS = np.cumsum(np.random.default_rng(5).uniform(0.5, 4, N)).round(3)
UNEVEN = {"t": lambda i: DAYS[i], "mjd": lambda i: 52000 + DAYS[i]}


@pytest.mark.parametrize(
    ("age", "unit", "calendar"),
    [
        ("age_gas_calBP", "year", False),
        ("Age (yr b2k)", "year", False),
        ("age_calkaBP", "ka", False),
        ("age_ky_BP", "ka", False),
        ("age_AD", "year", True),
        ("Ice age (GT4)", "time unit", False),
    ],
)
def test_a_core_runs_over_its_age_and_not_its_depth(age, unit, calendar, tmp_path):
    text = f"Bag,depth_cm,{age},co2_ppm,co2_1s_ppm\n" + rows("{n},{i}.5,{t},{a},{e}", **UNEVEN)
    contents = as_read(tmp_path, text)
    (one,) = contents.series
    assert lists(t=one.times, a=one.values, e=one.errors) == lists(t=DAYS, a=A, e=ERRORS)
    assert (one.scale.unit, one.scale.calendar) == (unit, calendar)
    assert not any(note.warning for note in contents.notes)


def test_isotopes_are_different_quantities(tmp_path):
    text = "Age [Ma],bent δ13C [‰ PDB],bent d18O [‰ VPDB]\n" + rows("{t},{a},{b}", **UNEVEN)
    assert [str(one.quantity) for one in as_read(tmp_path, text).series] == ["δ13C (‰)", "δ18O (‰)"]


@pytest.mark.parametrize("sign", ["HDR", "#"])
def test_a_numbered_legend_names_the_columns(sign, tmp_path):
    legend = [
        "column description",
        "1 altimeter type (0 or 999)",
        "2 year+fraction of year",
        "3 GMSL (mm) with respect to a simulated mean",
        "4 standard deviation of GMSL (mm)",
    ]
    above = "".join(f"{sign} {line}\n" for line in legend)
    (one,) = as_read(tmp_path, above + rows("0 {year}.5 {b} {e}")).series
    assert (one.name, one.values.tolist(), one.times[0]) == ("GMSL (mm)", B.tolist(), 1950.5)


def test_numbered_notes_name_no_columns(tmp_path):
    (one,) = as_read(tmp_path, "# Notes\n# 1 See a\n# 2 See b\n\n" + rows("{year} {a}")).series
    assert (one.name, one.values.tolist()) == ("data", A.tolist())


@pytest.mark.parametrize(
    "name",
    ["Linear_Trend", "1 year ago", "Fraction of area represented", "od_setpoint", "AOut-1"],
)
def test_what_restates_or_drives_a_series_is_none(name, tmp_path):
    contents = as_read(tmp_path, f"Year,level,{name}\n" + rows("{year},{a},{e}"))
    assert values_of(contents) == lists(level=A)
    assert name in said(contents)


def test_names_that_only_resemble_those_stay_series(tmp_path):
    counts = (100 * A).round()
    text = "Time,FID,wild type,Top,Indicator\n" + rows("{i},{k},{k},{n},{k}", k=counts.item)
    assert list(values_of(as_read(tmp_path, text))) == ["FID", "wild type", "Top", "Indicator"]


def test_asas_joins_its_fields_by_aperture(tmp_path):
    def field(order, first, last):
        names = [f"{kind}_{size}" for kind in ("MAG", "MER") for size in order]
        cells = ["{own}" if size == "0" else "{c}" for size in order] + ["{e}"] * 5
        template = " ".join(["{t}", *cells, "A {n}"])
        body = rows(template, first, last, own=lambda i: A[i] if i else 29.999, **UNEVEN)
        return f"#desig= 1+1\n#  HJD {' '.join(names)} GRADE FRAME\n{body}"

    contents = as_read(tmp_path, field("40123", 0, 20) + field("01234", 20, N))
    assert values_of(contents) == lists(MAG_0=A[1:], MAG_1=C, MAG_2=C, MAG_3=C, MAG_4=C)
    assert contents.series[3].attributes == {"object": "1+1", "aperture": 3}
    assert contents.series[0].errors.tolist() == ERRORS[1:].tolist()


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("HJD,Limit,mag,mag_err\n", "{t},{c},{limit}{a},{e}"),
        ("", "{jd}\t{limit}{a}\t\tABC"),
        ("", "{jd} ,{limit}{a} ,,,Visual,ABC,,8.5,9.2,,,No"),
    ],
)
def test_limits_are_no_magnitudes(header, template, tmp_path):
    more = {"limit": lambda i: "<" if i == 3 else "", "jd": lambda i: 2450000 + DAYS[i]}
    (one,) = as_read(tmp_path, header + rows(template, **more, **UNEVEN)).series
    assert one.values.tolist() == np.delete(A, 3).tolist()


def test_numbered_filters_are_bands(tmp_path):
    second = np.random.default_rng(1).random(N) < 0.5
    body = rows("{mjd},{band},{c},{e},{a}", band=lambda i: 1 + second[i], **UNEVEN)
    contents = as_read(tmp_path, "mjd,fid,magpsf,sigmapsf,diffmaglim\n" + body)
    assert values_of(contents) == {"1": C[~second].tolist(), "2": C[second].tolist()}


@pytest.mark.parametrize(
    ("template", "count"),
    [("{mjd} {c} {e}", 1), ("{mjd} {c} {e} {a} {sky}", 1), ("{mjd} {c} {e} {mjd} {c} {e}", 2)],
)
def test_light_curves_without_names(template, count, tmp_path):
    series = as_read(tmp_path, rows(template, sky=lambda i: 600 + B[i], **UNEVEN)).series
    found = [(one.values.tolist(), one.errors.tolist(), one.scale.unit) for one in series]
    assert found == [(C.tolist(), ERRORS.tolist(), "day")] * count


def test_julian_days_may_stand_far_to_the_right(tmp_path):
    header = "mag," + "".join(f"flag {number}," for number in range(20)) + "mjd\n"
    (one,) = as_read(tmp_path, header + rows("{c}," + "0," * 20 + "{mjd}", **UNEVEN)).series
    assert (one.values.tolist(), one.times[0]) == (C.tolist(), 52000 + DAYS[0])


def test_forced_photometry_keeps_magnitude_and_flux_with_their_errors(tmp_path):
    text = "###MJD m dm uJy duJy F err chi/N x y maj min phi apfit mag5sig Sky\n"
    text += rows("{mjd} {a} {e} {b} {e} o 0" + " {c}" * 9, **UNEVEN)
    found = as_read(tmp_path, text).series
    assert [one.name for one in found] == ["m", "uJy"]
    for one, values in zip(found, (A, B), strict=True):
        assert lists(a=one.values, e=one.errors) == lists(a=values, e=ERRORS)


def test_the_letters_beside_a_water_level_are_flags_and_elsewhere_series(tmp_path):
    body = rows("{n},{a},{e},{f},{f}", f=lambda i: i % 2)
    tides = as_read(tmp_path, "Hour,Water Level,Sigma,F,R\n" + body).series
    assert [one.name for one in tides] == ["Water Level"]
    other = as_read(tmp_path, "Hour,Height,Sigma,F,R\n" + body).series
    assert [one.name for one in other] == ["Height", "F", "R"]
