"""Other people's files, against readings worked out by a separate parser for each."""

import json

import pytest

from cepstra.cli.inspection import show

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
