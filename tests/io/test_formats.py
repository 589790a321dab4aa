"""The formats known by their signature, on simulated files written to each publisher's layout."""

import json

import numpy as np
import pytest
import yaml

from cepstra.cli.inspection import show
from cepstra.errors import CepstraError
from cepstra.io.formats.registry import FORMATS
from cepstra.paths import SCHEMAS
from tests.io.samples import A, B, C, N, across, as_read, lists, rows, said, values_of, write

LEVEL = (7000 + 30 * A).round()
SPOTS = np.abs(10 * A).round(1)
TENTHS = (10 * C).round()


def dly(element, month, values, station="XX000000001", flags="  S"):
    fields = [f"{value:5.0f}{flags}" for value in values] + ["-9999   "] * (31 - len(values))
    return f"{station}{month}{element}{''.join(fields)}".rstrip() + "\n"


def hadcrut(date):
    bounds = "".join(f"{{b{i}:9.3f}}" for i in range(10))
    shifts = {f"b{i}": lambda r, i=i: B[r] + (-1) ** (i + 1) * (0.05 + i / 50) for i in range(10)}
    return rows(date + "{b:9.3f}" + bounds, **shifts)


def sunspots(template):
    more = {"s": SPOTS.__getitem__, "f": lambda i: 1950 + (i + 0.5) / 12}
    return rows(template, **more, d=lambda i: 2020 + (i + 0.5) / 366)


def gauge(site, series, template="{day:%Y-%m-%d}\t{a}\tA"):
    return (
        f"# Data provided for site {site}\n#   TS  parameter  statistic  Description\n"
        f"#  {series}   00060   00003   Discharge, cubic feet per second (Mean)\n#\n"
        f"agency_cd\tsite_no\tdatetime\t{series}_00060_00003\t{series}_00060_00003_cd\n"
        "5s\t15s\t20d\t14n\t10s\n" + rows(f"USGS\t{site}\t" + template)
    )


YEARS = across(f'"{1950 + i}"' for i in range(N + 2))
BANK = (
    '"Data Source","Simulated",\n\n"Last Updated Date","2020-01-01",\n\n'
    f'"Country Name","Country Code","Indicator Name","Indicator Code",{YEARS},\n'
    f'"North, Rep.","NOR","Rain (mm)","X.1",{across(A)},"","",\n'
    f'"Nowhere","NOW","Rain (mm)","X.1",{"," * (N + 2)}\n'
    f'"South","SOU","Rain (mm)","X.1",{across(B)},"","",\n'
)
LOGGER = (
    '"TOA5","site","CR1000","1","OS","CPU:a.cr1","2","Hourly"\n'
    '"TIMESTAMP","RECORD","AirTC_Avg","Load"\n"TS","RN","Deg C","kg"\n"","","Avg","Smp"\n'
)
STAR = "JD,Magnitude,Uncertainty,HQuncertainty,Band,Observer Code,Comment Code(s)\n"
JD = {"jd": lambda i: 2450000 + 1.37 * i + (i % 3) / 7}
CASES = {
    "PSMSL months": (
        rows("  {t:.4f};{x:6.0f}; 0;000", t=lambda i: 1950 + (i + 0.5) / 12, x=LEVEL.__getitem__)
        + "  1953.0417;-99999;00;000\n",
        ("psmsl", {"data": LEVEL}, "sea level (mm)"),
    ),
    "PSMSL years": (
        rows(" {year};{x:6.0f};N;010", x=LEVEL.__getitem__) + " 1986;-99999;Y;000\n",
        ("psmsl", {"data": LEVEL}, "sea level (mm)"),
    ),
    "HadCRUT 4 years": (hadcrut("{year}"), ("hadcrut", {"data": B}, "temperature (°C)")),
    "HadCRUT 4 months": (hadcrut("{month:%Y/%m}"), ("hadcrut", {"data": B}, "temperature (°C)")),
    "HadCRUT 5 parts": (
        "Time,Anomaly (deg C),Total uncertainty (1 sigma),Bias uncertainty (1 sigma)\n"
        + rows("{year},{b},{e},{e}"),
        ("hadcrut", {"Anomaly (deg C)": B}, "temperature (°C)"),
    ),
    "SILSO months": (
        sunspots("{month:%Y;%m};{f:.3f};{s:6.1f}; -1.0;   -1;1"),
        ("silso", {"data": SPOTS}, "sunspot number"),
    ),
    "SILSO years as text": (
        sunspots("{year}.5 {s:6.1f}   9.1  365") + "1986.5   -1.0  -1.0   -1 *\n",
        ("silso", {"data": SPOTS}, "sunspot number"),
    ),
    "SILSO days": (
        sunspots("{day:%Y %m %d} {d:.3f} {n:4}  -1.0    1") + "2020 02 06 2020.100   -1 -1.0 0 *",
        ("silso", {"data": np.arange(1, N + 1)}, "sunspot number"),
    ),
    "SILSO hemispheres": (
        sunspots("{month:%Y;%m};{f:.3f};{s:6.1f};{i:5.1f};{n:5.1f}; 1.2; 7.7;-1.0; 56; -1; -1;1"),
        ("silso", {"total": SPOTS, "north": range(N), "south": range(1, N + 1)}, "sunspot number"),
    ),
    "GHCN": (
        dly("TMAX", 195001, TENTHS[:31])
        + dly("WT01", 195001, [1, 1])
        + dly("TMIN", 195001, -TENTHS[:9], flags="H 0")
        + dly("TMAX", 195002, TENTHS[31:]),
        ("ghcn_daily", {"TMAX": TENTHS, "TMIN": -TENTHS[:9]}, "temperature (0.1 °C)"),
    ),
    "GHCN, a row a value": (
        rows("XX000000001,{day:%Y%m%d},PRCP,{x:.0f},,,7,0700", x=TENTHS.__getitem__),
        ("ghcn_daily", {"PRCP": TENTHS}, "precipitation (0.1 mm)"),
    ),
    "World Bank": (BANK, ("world_bank", {"North, Rep.": A, "South": B}, "Rain (mm)")),
    "DataBank": (
        "Series Name,Series Code,Country Name,Country Code,"
        + across(f"{year} [YR{year}]" for year in range(1950, 1951 + N))
        + f"\nGDP (US$),G,North,NOR,{across(A)},..\nGDP (US$),G,South,SOU,..,{across(B)}\n"
        + ",,,,\nData from database: Simulated,,,,\nLast Updated: 01/01/2020,,,,\n",
        ("world_bank", {"North": A, "South": B}, "GDP (US$)"),
    ),
    "USGS sites": (
        gauge("0100", 11) + "USGS\t0100\t2020-02-06\tIce\tP\n" + gauge("0200", 12),
        ("usgs_rdb", {"0100": A, "0200": A}, "discharge (ft³/s)"),
    ),
    "USGS annual means": (
        "#\nagency_cd\tsite_no\tparameter_cd\tts_id\tyear_nu\tmean_va\n5s\t15s\t5s\t3n\t4s\t12n\n"
        + rows("USGS\t0100\t00060\t7\t{year}\t{c}"),
        ("usgs_rdb", {"mean_va": C}, ""),
    ),
    "TOA5": (
        LOGGER
        + rows('"{hour}",{i},{c},{x}', x=lambda i: 7000 + 20 * i)
        + '"2020-01-14 12:00:00",36,"NAN",7999\n',
        ("toa5", {"AirTC_Avg": C, "Load": range(7000, 7000 + 20 * N, 20)}, "temperature (°C)"),
    ),
    "AAVSO": (
        STAR + rows("{jd},{c},{e},,V,ABC,\n{jd},{a},,,Vis.,XYZ,K\n{jd},<15.2,,,Vis.,DEF,", **JD),
        ("aavso", {"V": C, "Vis.": A}, "magnitude (mag)"),
    ),
    "AAVSO without a header": (
        rows("{jd}\t{c}\t\t\tVis.\tABC\t\t91\t110\t\tfine, 3 stars", **JD),
        ("aavso", {"Vis.": C}, "magnitude (mag)"),
    ),
}


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("case", CASES)
def test_a_format_is_known_and_read(case, line_end, tmp_path):
    text, (name, expected, quantity) = CASES[case]
    contents = as_read(tmp_path, text.replace("\n", line_end))
    assert list(contents.formats.values()) == [name]
    assert values_of(contents) == lists(**expected)
    assert str(contents.series[0].quantity) == quantity
    assert not any(note.warning for note in contents.notes)


@pytest.mark.parametrize(
    ("case", "last"),
    [
        ("GHCN", "1950-02-05"),
        ("HadCRUT 4 months", "1952-12"),
        ("SILSO months", "1952-12"),
        ("SILSO days", "2020-02-05"),
        ("World Bank", 1985),
        ("USGS annual means", 1985),
    ],
)
def test_times_are_dates(case, last, tmp_path):
    one = as_read(tmp_path, CASES[case][0]).series[0]
    assert one.scale.calendar
    assert one.scale.show(one.times[-1]) == last


def test_the_schema_lists_the_registry():
    schema = yaml.safe_load((SCHEMAS / "read.schema.yaml").read_text())
    assert set(schema["properties"]["format"]["enum"]) == {*FORMATS, "general", "netcdf"}


def test_the_user_overrides_the_format(tmp_path, capsys):
    text = CASES["PSMSL years"][0]
    show([write(tmp_path, text)], True, {})
    assert json.loads(capsys.readouterr().out)["format"] == "psmsl"
    assert len(as_read(tmp_path, text, format="general").series) == 2
    assert values_of(as_read(tmp_path, text, columns=4)) == {"data": [10] * N + [0]}
    edited = text.replace(";010", ";10")
    assert values_of(as_read(tmp_path, edited, format="psmsl")) == lists(data=LEVEL)


@pytest.mark.parametrize("name", FORMATS)
def test_a_wrong_format_is_a_users_error(name, tmp_path):
    with pytest.raises(CepstraError):
        as_read(tmp_path, "some words\nand more of them\n", format=name)


def test_eleven_stations_are_not_hadcrut(tmp_path):
    values = np.random.default_rng(1).normal(size=(N, 11))
    text = "".join(
        f"{1950 + i}{across(map('{:9.3f}'.format, v), '')}\n" for i, v in enumerate(values)
    )
    assert len(as_read(tmp_path, text).series) == 11


def test_the_hour_that_repeats_in_autumn_keeps_both_readings(tmp_path):
    stamps = ["00:00\tEDT", "01:00\tEDT", "01:00\tEST", "02:00\tEST"]
    text = "agency_cd\tsite_no\tdatetime\ttz_cd\t1_00065\n5s\t15s\t20d\t6s\t14n\n"
    text += "".join(f"USGS\t01\t2020-11-01 {stamp}\t{i}\n" for i, stamp in enumerate(stamps))
    np.testing.assert_allclose(np.diff(as_read(tmp_path, text).series[0].times), 1 / 24)


def test_a_star_keeps_its_uncertainties_and_says_what_is_left_out(tmp_path):
    contents = as_read(tmp_path, CASES["AAVSO"][0])
    assert np.isfinite(contents.series[0].errors).all()
    assert "36 observations say only 'fainter than'" in said(contents)


def test_a_download_is_read_from_its_archive(tmp_path):
    import zipfile

    with zipfile.ZipFile(tmp_path / "bank.zip", "w") as archive:
        archive.writestr("Metadata_Country_API_X.csv", "Code,Region\nNOR,North\n")
        archive.writestr("API_X.csv", BANK)
    assert len(as_read(tmp_path, (tmp_path / "bank.zip").read_bytes()).series) == 2


def test_a_damaged_line_is_named(tmp_path):
    text = dly("TMAX", 195001, TENTHS[:31]) * 13 + "XX000000001195002TMAX  1\n"
    with pytest.raises(CepstraError, match="line 14"):
        as_read(tmp_path, text)


@pytest.mark.parametrize("case", CASES)
def test_a_title_does_not_hide_the_format(case, tmp_path):
    text, (name, expected, _) = CASES[case]
    contents = as_read(tmp_path, "My download\n\n" + text)
    assert (list(contents.formats.values()), values_of(contents)) == ([name], lists(**expected))


def test_files_that_a_spreadsheet_saved_again(tmp_path):
    sea = CASES["PSMSL months"][0].replace(" ", "").replace(";000", ";0").replace(";", ",")
    assert values_of(as_read(tmp_path, sea)) == lists(data=LEVEL)
    star = CASES["AAVSO"][0].replace(",", ";").replace(".", ",")
    assert values_of(as_read(tmp_path, star))["V"] == list(C)
