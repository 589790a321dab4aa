"""Real files with no options: what a run finds, and how briefly it says it.

These are the files that once ended in a fault or in many warnings. `python -m benchmarks reports`
runs all of them.
"""

import re

import pytest

from tests.running import analyse, rows_of, summary_of

FILES = (
    "cases/peptide_list.txt",
    "peptides/fasta/lcbo.aa",
    "climate/metoffice_heathrowdata.txt",
    "field/growth_profiler.csv",
    "photometry/eros_cepheid_lm0010n22323.time",
)


@pytest.fixture(scope="module")
def results(shared_data, tmp_path_factory):
    return {
        name: analyse(tmp_path_factory.mktemp("real"), files=str(shared_data / name))
        for name in FILES
    }


@pytest.mark.parametrize("name", FILES)
def test_a_file_reaches_a_plain_report(results, name):
    summary = summary_of(results[name])
    assert len(summary["warnings"]) <= 2
    assert not re.search(r"\de[+-]\d|unit units|\bnan\b", " ".join(summary["findings"]))


def test_each_quantity_of_a_station_has_its_own_trend_and_cycle(results):
    out = results["climate/metoffice_heathrowdata.txt"]
    names = {"tmax", "tmin", "af", "rain", "sun"}
    assert {row["series"] for row in rows_of(out / "slopes.tsv")} == names
    annual = (row for row in rows_of(out / "periods.tsv") if abs(float(row["period"]) - 1) < 0.03)
    assert {row["series"] for row in annual} == names
    assert [(r["first"], r["second"]) for r in rows_of(out / "trend_pairs.tsv")] == [
        ("tmax", "tmin")
    ]


def test_a_plate_has_its_map_and_the_wells_that_grew_are_a_group(results):
    out = results["field/growth_profiler.csv"]
    assert {"trend_map", "cluster_places"} <= {figure.stem for figure in out.glob("figures/*")}
    clusters = {row["series"]: row["cluster"] for row in rows_of(out / "clusters.tsv")}
    grown = {row["series"] for row in rows_of(out / "readings.tsv") if float(row["last_value"]) > 1}
    assert grown == {name for name, cluster in clusters.items() if cluster == "2"}
    assert rows_of(out / "periods.tsv") == []


def test_a_light_curve_opens_with_its_period(results):
    findings = summary_of(results["photometry/eros_cepheid_lm0010n22323.time"])["findings"]
    assert findings[1].startswith("A cycle of 4.19")


def test_protein_findings_speak_of_proteins(results):
    assert "spectr" not in " ".join(summary_of(results["cases/peptide_list.txt"])["findings"])
