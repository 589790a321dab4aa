import numpy as np
import pytest

from cepstra import CepstraError
from cepstra.studies.cells import Draws, joined, tabulate
from cepstra.studies.measures import run_shares
from cepstra.studies.spec import bundled_studies, load_study, plan_chunks
from tests.running import rows_of, run_scripts, write_config

OWN = """\
title: Power at my lengths
vary: {phi: [0, 0.9]}
length: [60, 40]
series: [{process: {}}, {process: {ar: [$phi]}}]
analyses: [{measure: compare, order: 1}]
"""


def cells_of(study, seed=1):
    return tabulate(study, run_shares(plan_chunks(study, 1)[0].shares, seed, study["file"]))


@pytest.mark.parametrize("name", bundled_studies())
def test_every_study_runs_and_finds_a_cell_for_each_published_figure(name):
    cells = cells_of(load_study(bundled_studies()[name], 1 if name.startswith("ca") else 3))
    assert np.isfinite([cell.obtained for cell in cells]).all()
    if name.startswith("thesis-2"):
        assert all(cell.agrees for cell in cells)


def test_results_do_not_depend_on_the_chunks():
    study = load_study(bundled_studies()["thesis-3.1"], 130)
    whole = cells_of(study)
    assert {cell.replications for cell in whole} == {130, None}
    for count in (2, 5, 100):
        chunks = plan_chunks(study, count)
        assert len(chunks) > 1
        parts = [run_shares(chunk.shares, 1, study["file"]) for chunk in chunks]
        assert tabulate(study, joined(parts)) == whole
    assert cells_of(study, seed=2) != whole


@pytest.mark.parametrize(
    ("values", "summary", "printed", "agrees"),
    [
        ([1] * 50 + [0] * 950, "rate", "0.070", True),
        ([1] * 50 + [0] * 950, "rate", "0.090", False),
        ([0] * 20, "rate", "0.050", True),
        ([-1, 1] * 500, "mean", "0.130", True),
        ([-1, 1] * 500, "mean", "0.140", False),
        ([1] * 1000, "mean", "0.99", False),
        ([0.0417], "exact", "0.041", True),
        ([0.0421], "exact", "0.041", False),
    ],
)
def test_agreement_allows_three_standard_errors_of_both_figures(
    tmp_path, values, summary, printed, agrees
):
    (tmp_path / "p.tsv").write_text(f"n\tpublished\n1\t{printed}\n")
    study = {"published": str(tmp_path / "p.tsv"), "file": "s.yaml"}
    [cell] = tabulate(study, [Draws({"n": "1"}, np.array(values, dtype=float), summary)])
    assert cell.agrees is agrees


def test_a_users_study_runs_beside_bundled_ones_to_tables_and_a_report(tmp_path):
    (tmp_path / "own.yaml").write_text(OWN + "curves: {x: phi, lines: order}\n")
    out = run_scripts(
        write_config(tmp_path, studies=["own.yaml", "thesis-3.5", "thesis-3-qq"], replications=40)
    )
    rows = [
        row for row in rows_of(out / "studies" / "own.tsv") if row["quantity"] == "rejection_rate"
    ]
    assert float(rows[0]["obtained"]) < 0.25 < 0.75 < float(rows[1]["obtained"])
    assert set(rows[0]) >= {"published", "obtained", "mc_se", "agrees"}
    figures = {path.stem for path in (out / "studies" / "figures").iterdir()}
    assert figures == {
        "own.curves1",
        "thesis-3.5",
        "thesis-3-qq.qq_estimates",
        "thesis-3-qq.qq_statistics",
    }
    assert "Power at my lengths" in (out / "studies" / "report.html").read_text()


def test_each_of_caiados_conclusions_can_fail_and_can_hold():
    from cepstra.studies.caiado import conclusions

    rng, outcomes = np.random.default_rng(0), []
    scenarios = load_study(bundled_studies()["caiado"])["scenarios"]
    for trial in range(40):
        rates = {
            m: 0.1 + rng.uniform(-0.06, 0.06) * (trial % 3)
            for m in ("log_periodogram", "pooled", "arma")
        }
        growth, gain, lower = (
            rng.choice([-0.02, 0, 0.02, 0.2]),
            rng.choice([0, 0, 0.3]),
            rng.choice([0, 0.05]),
        )
        cells = []
        for labels in (scenario["labels"] for scenario in scenarios):
            first, second = map(int, labels["lengths"].split(", "))
            shift = (
                growth * (second > 400) + gain * (first != second) - lower * (labels["case"] == "e")
            )
            cells += [
                labels | {"method": m, "quantity": "rejection_rate", "obtained": r + shift}
                for m, r in rates.items()
            ]
        outcomes.append([row["holds"] for row in conclusions(cells)])
    assert np.any(outcomes, axis=0).all()
    assert not np.all(outcomes, axis=0).any()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("$phi", "$psi", r"own.yaml.*\$psi is not defined"),
        ("{ar:", "{arr:", "own.yaml, line 4.*Did you mean 'ar'"),
        ("compare", "compar", "Did you mean 'compare'"),
        ("order: 1", "ordr: 1", "own.yaml.*ordr"),
        ("{ar:", "{model: garch, ar:", "own.yaml.*'garch'"),
        ("compare", "estimates", "own.yaml.*one length"),
        ("title", "cases: [{}, {}]\ntitle", "same labels"),
    ],
)
def test_a_mistake_in_a_spec_is_named(tmp_path, old, new, message):
    (tmp_path / "own.yaml").write_text(OWN.replace(old, new))
    with pytest.raises(CepstraError, match=message):
        cells_of(load_study(tmp_path / "own.yaml", 1))
