"""Other people's files, against readings worked out by a separate parser for each."""

import json
from collections import Counter

import pytest

from cepstra.cli.inspection import show
from cepstra.errors import CepstraError

TABLES = [
    "climate/GLB.Ts+dSST.csv",
    "climate/ZonAnn.Ts+dSST.csv",
    "climate/berkeley_Land_and_Ocean_complete.txt",
    "climate/co2_mm_mlo.csv",
    "climate/ghcnd_cdo_stlouis_4stations.csv",
    "climate/metoffice_heathrowdata.txt",
    "climate/ncei_cag_ocean_annual_1850-2025.csv",
    "climate/produkt_klima_tag_20171010_20190412_05792.txt",
    "climate/psl_nina34.data",
    "climate/psl_soi.data",
    "photometry/agilent_chemstation_dad_blank_first240.CSV",
    "photometry/biotek_gen5_kinetic.txt",
    "photometry/cary60_kinetics.csv",
    "photometry/diode_array_blank.csv",
    "photometry/eros_cepheid_lm0010n22323.time",
    "photometry/hitachi_u5100_timescan.TXT",
    "photometry/jasco_v560_timecourse_blank.txt",
    "photometry/k2_EPIC201367065_lightcurve.csv",
    "photometry/moldev_spectramax190_kinetic_first400.txt",
    "photometry/shimadzu_labsolutions_hplc_multichannel.txt",
    "photometry/tecan_spark_kinetic.csv",
]


FIELD = [
    "BioTek_Epoch2.xlsx",
    "HadCRUT.4.6.0.0.annual_ns_avg.txt",
    "LR04.csv",
    "N_seaice_extent_daily_v3.0.csv.xz",
    "OGLE-BLG-LPV-232406.I.dat",
    "POWER_regional.nc",
    "Sample2_NPM_1fiber.csv.xz",
    "TG_STAID000023.txt.xz",
    "TG_STAID000024.txt.xz",
    "USC00411885.dly",
    "aavso_s_ori.tsv",
    "bmg_fluostar_abs.txt",
    "bom_sydney_tmax.csv",
    "campbell_scientific_tao5.dat",
    "fip_example.csv",
    "gen5_od_gfp.xlsx",
    "growth_profiler.csv",
    "lac_promoters.xls",
    "owid_temperature-anomaly.csv",
    "psmsl_61.rlrdata",
    "thermo_multiskango_1.txt",
    "worldbank_co2_per_capita.csv",
]


def inspect(path, capsys):
    show([path], True, {})
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("name", TABLES)
def test_tables_match_their_expected_readings(name, shared_data, capsys):
    path = shared_data / name
    expected = json.loads((path.parent / "expected.json").read_text())[path.name]["series"]
    found = inspect(path, capsys)["series"]
    assert len(found) == len(expected)
    for one, wanted in zip(found, expected, strict=True):
        for key in ("n_observed", "first", "last"):
            assert one[key] == wanted[key], (wanted["name"], key)
        assert one["mean"] == pytest.approx(wanted["mean"], abs=1e-7)


@pytest.mark.parametrize("name", FIELD)
def test_files_from_the_field_match_with_few_warnings(name, shared_data, capsys):
    expected = json.loads((shared_data / "field/expected.json").read_text())[name]
    shown = inspect(shared_data / "field" / name, capsys)
    found = [(s["n_observed"], s["first"][1], s["last"][1], s["mean"]) for s in shown["series"]]
    assert len(found) == expected.get("n_series", len(found))
    if check := expected.get("check"):
        wanted = tuple(check[key] for key in ("n_observed", "first", "last", "mean"))
        assert pytest.approx(wanted, abs=2e-6) in found
    assert len(shown["warnings"]) <= 2


def test_endpoint_plates_are_named_as_such(shared_data, capsys):
    with pytest.raises(CepstraError, match=r"endpoint plate.*no time course"):
        inspect(shared_data / "field/tecan_endpoint_plates.xlsx", capsys)


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("field/gen5_od_gfp.xlsx", [96, 96]),
        ("field/lac_promoters.xls", [24, 24]),
        ("field/USC00411885.dly", [1, 3]),
        ("climate/metoffice_heathrowdata.txt", [1, 1, 1, 2]),
        ("climate/ZonAnn.Ts+dSST.csv", [14]),
        ("photometry/diode_array_blank.csv", [8]),
    ],
)
def test_like_series_share_a_quantity(name, sizes, shared_data, capsys):
    found = Counter(one["quantity"] for one in inspect(shared_data / name, capsys)["series"])
    assert sorted(found.values()) == sizes
