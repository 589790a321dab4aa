"""Cycles and comparisons of simulated channels, as a run reports them."""

import re

import numpy as np
import pytest

import cepstra
from cepstra.simulate import arma
from tests.running import analyse, only, rows_of, summary_of, write_traces


@pytest.fixture
def channels(tmp_path):
    """Two drifting channels that share their noise, of which the first has three times as much."""
    time = np.arange(400) / 10
    common, *own = arma(0.3, length=400, count=3, seed=1)
    noise = (common + 0.4 * np.array(own)) * [[3], [1]]
    table = np.column_stack([time, *(noise + time), 4 * np.sin(2 * np.pi * time / 2.5) + own[0]])
    path = tmp_path / "simulated.csv"
    np.savetxt(path, table, "%.5f", ",", header="time (s),A,B,C", comments="")
    return {"files": [str(path)]}


def test_a_difference_is_given_with_its_size_and_no_warning(tmp_path, channels):
    out = analyse(tmp_path, **channels | only("compare"), read={"series": ["A", "B"]})
    summary = summary_of(out)
    sentence = r"noise of “A” is (\S+) times that of “B” \((\S+) to (\S+)\) at all periods"
    ratio, low, high = map(float, re.search(sentence, " ".join(summary["findings"])).groups())
    assert 2.2 < low < min(ratio, 3) <= max(ratio, 3) < high < 3.8
    assert "trend" in summary["compare"]["fit"]["removed"]
    assert not summary["warnings"]
    test = rows_of(out / "tests.tsv")[0]
    assert (test["calibration"], test["statistic"]) == ("studentised", test["calibrated_statistic"])


def test_the_datasets_own_preparation_overrides_the_automatic_one(tmp_path, channels):
    out = analyse(tmp_path, **channels | only("compare"), prepare={"difference": 1})
    assert summary_of(out)["compare"]["fit"]["removed"] == ""
    pair = rows_of(out / "pairwise.tsv")[0]
    assert float(pair["noise_low"]) < 3 < float(pair["noise_high"]) < 3.6


def test_a_cycle_is_stated_and_drawn(tmp_path, channels):
    out = analyse(tmp_path, **channels | only("periods", "spectrum"))
    (row,) = rows_of(out / "periods.tsv")
    assert (row["series"], float(row["period"])) == ("C", pytest.approx(2.5, rel=0.005))
    assert re.search(r"A cycle of 2\.\d+ s .* in “C”", " ".join(summary_of(out)["findings"]))
    assert {"periods", "folded", "spectra"} <= {path.stem for path in out.rglob("*.svg")}
    assert len(rows_of(out / "multitaper.tsv")) == 3 * 199


def test_the_workflow_finds_the_periods_that_python_does(tmp_path, channels):
    (row,) = rows_of(analyse(tmp_path, **channels | only("periods")) / "periods.tsv")
    table = cepstra.find_periods(cepstra.read(channels["files"][0]))
    assert list(row) == list(table)
    for column in ("period", "pvalue", "low", "high", "amplitude"):
        assert float(row[column]) == pytest.approx(table[column].item())


def test_many_series_are_all_tabulated_and_some_are_drawn(tmp_path):
    path = write_traces(tmp_path / "simulated.csv", [f"s{i}" for i in range(60)], length=41)
    out = analyse(tmp_path, files=[str(path)], **only("spectrum"))
    assert len(rows_of(out / "multitaper.tsv")) == 60 * 20
    assert "48 of the 60 series are drawn" in (out.parent / "report.html").read_text()
