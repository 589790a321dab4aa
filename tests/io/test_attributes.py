"""What the readers say of each series: on simulated files, and on other people's."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import cepstra
from cepstra.io.attributes import attribute_names, stated_in, wells_among
from cepstra.io.files import read_files
from cepstra.io.options import ReadOptions
from cepstra.io.tables import bulk
from tests.io.samples import A, B, C, N, across, as_read, rows
from tests.io.test_formats import CASES, dly
from tests.io.test_netcdf import MONTHS, VALUES, grid


def attributes_of(contents):
    return {one.name: dict(one.attributes or {}) for one in contents.series}


def wells(letters, numbers, form="{}{}"):
    return [form.format(letter, number) for letter in letters for number in numbers]


def plate_table(names):
    return f"Time (min),{across(names)}\n" + rows("{i}" + ",{a}" * len(names))


@pytest.mark.parametrize(
    ("headings", "names"),
    [
        (["STAID", "SOUID"], ["station", "SOUID"]),
        (["Station Name", "site_no"], ["place", "station"]),
        (["Station Name", "Country"], ["station", "place"]),
        (["Country", "City"], ["Country", "place"]),
        (["Entity", "Code"], ["place", "Code"]),
        (["fid", "FID", "oid"], ["band", "FID", "object"]),
        (["filter", "band"], ["filter", "band"]),
        (["Station ID", "station"], ["Station ID", "station"]),
        (["scen", "member_id", "dose"], ["scenario", "run", "dose"]),
    ],
)
def test_headings_of_one_meaning_have_one_name(headings, names):
    assert list(attribute_names(headings).values()) == names


@pytest.mark.parametrize(
    "names",
    [
        wells("AB", range(1, 4)),
        wells("BCDEFG", range(2, 12)),
        wells("ACEG", range(1, 13)),
        wells("EF", range(1, 13)),
        ["A01", "A02", "B01"],
        ["Well C1", "Well C2"],
    ],
)
def test_names_that_lie_as_wells_do_are_wells(names):
    assert list(wells_among(names, False)) == names


@pytest.mark.parametrize(
    "names",
    [
        ["C1", "C2"],
        ["T1", "S2"],
        ["A1", "A2", "B1", "B2"],
        wells("CT", range(1, 4)),
        wells("CP", range(1, 13)),
        wells("B", range(1, 13), "{}{:02}"),
        wells("S", range(1, 49)),
        ["F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2"],
        ["Well 1", "Well 2"],
    ],
)
def test_other_letters_with_numbers_are_no_wells(names, tmp_path):
    assert not any(attributes_of(as_read(tmp_path, plate_table(names))).values())


def test_a_well_has_one_spelling_and_other_columns_have_none(tmp_path):
    found = attributes_of(as_read(tmp_path, plate_table(["A01", "A10", "B01", "Medium"])))
    assert found == {
        "A01": {"well": "A1"},
        "A10": {"well": "A10"},
        "B01": {"well": "B1"},
        "Medium": {},
    }


@pytest.mark.parametrize(("names", "well"), [(["C1", "C2"], "C1"), (["S1", "S2"], None)])
def test_a_header_that_speaks_of_a_plate_settles_a_few_wells(names, well, tmp_path):
    found = attributes_of(as_read(tmp_path, "Plate Type,96 wells\n\n" + plate_table(names)))
    assert found[names[0]].get("well") == well


def test_a_plate_holds_for_its_channels_until_the_next(tmp_path):
    table = plate_table(["C1", "C2"])
    text = "".join(
        f"Plate Number,Plate {n}\n\nOD600\n{table}\nGFP:485/528\n{table}\n" for n in (1, 2)
    )
    found = [one.attributes for one in as_read(tmp_path, text).series[::2]]
    assert [(own["plate"], own["channel"], own.get("wavelength")) for own in found] == [
        ("Plate 1", "OD600", 600),
        ("Plate 1", "GFP:485/528", None),
        ("Plate 2", "OD600", 600),
        ("Plate 2", "GFP:485/528", None),
    ]
    assert (found[1]["excitation"], found[1]["emission"]) == (485, 528)


@pytest.mark.parametrize(
    ("lines", "stated"),
    [
        (["# Station: 0042", "# Country: Peru"], {"station": "0042", "place": "Peru"}),
        (["Site name: Foo, Bar  Height: 3 m"], {"place": "Foo, Bar"}),
        (["Plate 2,,,", "Wavelength (nm)\t340"], {"plate": "Plate 2", "wavelength": 340}),
        (["Plate,,,Greiner 96 Flat", "Plate Type,96", "Plate-ID,"], {}),
        (["Model: U-5100", "Filter: 5 Hz", "Sample rate: 10", "Wavelength: nm"], {}),
        (["Station: North", "Station: South"], {}),
        (["Station:,North,South"], {}),
    ],
)
def test_what_a_header_states(lines, stated):
    assert stated_in(lines) == stated


def test_the_names_of_two_columns_state_nothing(tmp_path):
    assert attributes_of(as_read(tmp_path, "Sample,Abs\n" + rows("{i},{a}"))) == {"Abs": {}}


@pytest.mark.parametrize("in_bulk", [False, True])
def test_identifiers_and_constant_text_describe_a_long_table(in_bulk, tmp_path, monkeypatch):
    if in_bulk:
        monkeypatch.setattr(bulk, "SMALLEST", 0)
    days = pd.date_range("2000-01-01", periods=1000).strftime("%Y-%m-%d")
    text = "STATION,NAME,Country,lat,DATE,rain,snow,rain flag,observer\n" + "".join(
        f"{station},{day},{A[i % N]},{C[i % N]},ok,{'Ann' if i < 900 else 'Bob'}\n"
        for station in ("007,Hill,Peru,1.5", "010,Vale,,2.5")
        for i, day in enumerate(days)
    )
    found = attributes_of(as_read(tmp_path, text))
    assert found["Hill:rain"] == {
        "station": "007",
        "NAME": "Hill",
        "place": "Peru",
        "variable": "rain",
    }
    assert found["Vale:snow"] == {"station": "010", "NAME": "Vale", "variable": "snow"}


def test_an_amount_is_a_number_and_a_code_is_text(tmp_path):
    lines = rows("wt;0,5;01;{i};{a}\nwt;2;02;{i};{b}\nmut;0,5;01;{i};{c}").replace(".", ",")
    contents = as_read(
        tmp_path, "strain;dose;batch;time;y\n" + lines, id=["strain", "dose", "batch"]
    )
    assert contents.series[0].attributes == {"strain": "wt", "dose": 0.5, "batch": "01"}


def test_an_empty_identifier_continues_the_one_above(tmp_path):
    lines = rows("{s},{i},{a}", s=lambda i: "" if i else "g") + rows(
        "{s},{i},{b}", s=lambda i: "" if i else "r"
    )
    found = attributes_of(as_read(tmp_path, "passband,mjd,flux\n" + lines))
    assert found == {"g": {"band": "g"}, "r": {"band": "r"}}


def test_wells_in_a_column(tmp_path):
    text = "Plate ID,Well,Time,OD\n" + rows("1,C01,{i},{a}\n2,C01,{i},{b}\n2,C02,{i},{c}")
    assert list(attributes_of(as_read(tmp_path, text)).values()) == [
        {"plate": "1", "well": "C1"},
        {"plate": "2", "well": "C1"},
        {"plate": "2", "well": "C2"},
    ]


def test_the_leading_columns_of_a_transposed_table(tmp_path):
    text = f"Country,Code,Latitude,{across(range(1950, 1950 + N))}\n"
    text += f"Peru,PER,-9.5,{across(A)}\nChad,TCD,15.5,{across(B)}\n"
    assert attributes_of(as_read(tmp_path, text))["Chad"] == {"place": "Chad", "Code": "TCD"}


def test_a_title_that_tells_tables_apart(tmp_path):
    text = "".join(f"{title}\nyear,x,y\n{rows('{year},{a},{b}')}\n" for title in ("Land", "Sea"))
    assert attributes_of(as_read(tmp_path, text))["Sea:x"] == {"table": "Sea"}


@pytest.mark.parametrize(
    ("case", "name", "expected"),
    [
        ("GHCN", "TMIN", {"station": "XX000000001", "variable": "TMIN"}),
        ("USGS sites", "0200", {"station": "0200", "variable": "00060", "statistic": "00003"}),
        ("USGS annual means", "mean_va", {"station": "0100", "variable": "mean_va"}),
        ("TOA5", "Load", {"station": "site", "variable": "Load"}),
        ("AAVSO", "V", {"band": "V"}),
        (
            "DataBank",
            "South",
            {
                "place": "South",
                "Country Code": "SOU",
                "variable": "GDP (US$)",
                "Indicator Code": "G",
            },
        ),
        ("PSMSL years", "data", {}),
    ],
)
def test_known_formats(case, name, expected, tmp_path):
    assert attributes_of(as_read(tmp_path, CASES[case][0]))[name] == expected


def test_a_gauge_has_the_place_that_its_header_lists(tmp_path):
    text = "#    USGS 01000000 SOME RIVER NEAR TOWN, MD\n"
    text += CASES["USGS sites"][0].replace("0100", "01000000")
    first, second = as_read(tmp_path, text).series
    assert first.attributes["place"] == "SOME RIVER NEAR TOWN, MD"
    assert "place" not in second.attributes


def test_files_of_one_station_each_stay_apart(tmp_path):
    stations = ["XX000000001", "XX000000002"]
    for station in stations:
        (tmp_path / f"{station}.dly").write_text(dly("TMAX", 195001, 10 * C[:31], station))
    assert list(cepstra.read(*sorted(tmp_path.iterdir())).attributes["station"]) == stations


def netcdf_series(dataset, folder, **options):
    dataset.to_netcdf(folder / "data.nc")
    return read_files([folder / "data.nc"], ReadOptions.of(options)).series


@pytest.mark.parametrize(
    ("name", "attrs"),
    [
        ("plev", {}),
        ("z", {"axis": "Z"}),
        ("k", {"positive": "down"}),
        ("p", {"units": "hPa"}),
        ("alt", {}),
    ],
)
def test_a_vertical_coordinate_is_the_level(name, attrs, tmp_path):
    dataset = grid().expand_dims({name: [850.0, 500.0]})
    dataset[name].attrs = attrs
    series = netcdf_series(dataset, tmp_path, region={name: 500})
    assert series[0].attributes == {"variable": "tas", "level": 500}
    assert all(one.attributes is series[0].attributes for one in series)


def test_a_coordinate_that_is_called_level_stands_once(tmp_path):
    grid().expand_dims(level=[850.0, 500.0]).to_netcdf(tmp_path / "data.nc")
    table = cepstra.read(tmp_path / "data.nc").attributes
    assert list(table.filter(like="level")) == ["level"]


def test_a_simulation_and_its_scalar_height(tmp_path):
    dataset = grid().assign_coords(height=2.0).expand_dims(member=2)
    dataset.attrs = {"source_id": "M", "experiment_id": "ssp585", "variant_label": "r1i1p1f1"}
    assert netcdf_series(dataset, tmp_path)[-1].attributes == {
        "variable": "tas",
        "model": "M",
        "scenario": "ssp585",
        "run": "r1i1p1f1",
        "level": 2,
        "member": 2,
    }


@pytest.mark.parametrize("codes", [["7", "8", "9"], [7, 8, 9]])
def test_stations_with_their_labels(codes, tmp_path):
    coords = {
        "time": MONTHS,
        "station": np.arange(3),
        "wmo": ("station", codes, {"cf_role": "timeseries_id"}),
        "station_name": ("station", ["Hill", "Vale", "Port"]),
        "basin": ("station", ["east", "east", "west"]),
        "alt": ("station", [1.0, 2, 3], {"positive": "up", "axis": "Z"}),
    }
    dataset = xr.Dataset({"tas": (("time", "station"), VALUES[:, :, 0])}, coords)
    assert netcdf_series(dataset, tmp_path)[2].attributes == {
        "variable": "tas",
        "station": "9",
        "place": "Port",
        "basin": "west",
    }


def test_a_point_has_the_station_that_its_file_names(tmp_path):
    dataset = xr.Dataset({"tas": ("time", VALUES[:, 0, 0])}, {"time": MONTHS}, {"station_id": "K1"})
    assert netcdf_series(dataset, tmp_path)[0].attributes == {"variable": "tas", "station": "K1"}


def test_joined_versions_lose_the_label_that_split_them(tmp_path):
    final, latest = VALUES.copy(), VALUES.copy()
    final[20:], latest[:20] = np.nan, np.nan
    both = xr.concat([grid(final), grid(latest)], pd.Index([1, 5], name="expver"))
    assert netcdf_series(both, tmp_path)[0].attributes == {"variable": "tas"}


GEN5 = {"sheet": "Sheet1", "plate": "Plate 1"}
REAL = {
    ("climate/ghcnd_cdo_stlouis_4stations.csv", "US1MOSL0019:PRCP"): {
        "station": "US1MOSL0019",
        "NAME": "FENTON 1.7 SW, MO US",
        "variable": "PRCP",
    },
    ("climate/metoffice_heathrowdata.txt", "sun"): {
        "station": "Heathrow (London Airport)",
        "variable": "sun",
    },
    ("climate/produkt_klima_tag_20171010_20190412_05792.txt", "FX"): {
        "station": "5792",
        "variable": "FX",
    },
    ("climate/ZonAnn.Ts+dSST.csv", "Glob"): {},
    ("photometry/biotek_gen5_kinetic.txt", "D6"): {
        "plate": "Plate 2",
        "well": "D6",
        "channel": "600",
        "wavelength": 600,
    },
    ("photometry/diode_array_blank.csv", "A254_mAU"): {"wavelength": 254},
    ("photometry/eros_cepheid_lm0010n22323.time", "MagB"): {"band": "B"},
    ("photometry/hitachi_u5100_timescan.TXT", "Abs"): {
        "sample": "LSZ-0.9gl_0.028Mphosph_buffer",
        "wavelength": 650,
    },
    ("photometry/moldev_spectramax190_kinetic_first400.txt", "H12"): {
        "plate": "Plate#1",
        "well": "H12",
        "channel": "Absorbance",
        "wavelength": 412,
    },
    ("photometry/tecan_spark_kinetic.csv", "mCherry:E12"): {"well": "E12", "channel": "mCherry"},
    ("field/Sample2_NPM_1fiber.csv.xz", "LedState 2:Region1G"): {
        "LedState": 2,
        "variable": "Region1G",
    },
    ("field/TG_STAID000023.txt.xz", "TG"): {
        "station": "23",
        "place": "LARNACA, CYPRUS",
        "variable": "TG",
    },
    ("field/aavso_s_ori.tsv", "Vis."): {"object": "S ORI", "band": "Vis."},
    ("field/bmg_fluostar_abs.txt", "H12"): {
        "well": "H12",
        "Well Row": "H",
        "Well Col": 12,
        "Content": "Sample X96",
        "channel": "Raw Data (600)",
        "wavelength": 600,
    },
    ("field/bom_sydney_tmax.csv", "bom_sydney_tmax"): {"station": "066062"},
    ("field/campbell_scientific_tao5.dat", "RH_Avg"): {
        "station": "FRF_Village",
        "variable": "RH_Avg",
    },
    ("field/gen5_od_gfp.xlsx", "Read 3:630:A1"): GEN5
    | {"well": "A1", "channel": "Read 3:630", "wavelength": 630},
    ("field/gen5_od_gfp.xlsx", "GFP:485,528:H12"): GEN5
    | {"well": "H12", "channel": "GFP:485,528", "excitation": 485, "emission": 528},
    ("field/lac_promoters.xls", "GFP:Blank_3"): {"sheet": "GFP", "channel": "GFP"},
    ("field/owid_temperature-anomaly.csv", "Global"): {"place": "Global"},
    ("field/thermo_multiskango_1.txt", "P24"): {
        "plate": "Plate 1",
        "well": "P24",
        "channel": "Wavelength: 600",
        "wavelength": 600,
    },
    ("meanings/pressure_levels.nc", "51N 10E plev 5000"): {"variable": "ta", "level": 5000},
    ("downloads/bioscreen.csv", "Well 101"): {"well": "101"},
    ("downloads/canada_daily.csv", "Max Temp (°C)"): {
        "station": "7024745",
        "place": "MCTAVISH",
        "variable": "Max Temp (°C)",
    },
    ("downloads/cmip5_ensemble.nc", "inmcm4 run1 rcp85"): {
        "variable": "tas",
        "model": "inmcm4",
        "run": "run1",
        "scenario": "rcp85",
    },
    ("downloads/sdss_rr_lyrae.csv", "g"): {"band": "g"},
}


@pytest.mark.parametrize(("file", "name"), REAL)
def test_real_files(file, name, shared_data):
    contents = read_files([shared_data / file], ReadOptions())
    assert attributes_of(contents)[name] == REAL[file, name]
