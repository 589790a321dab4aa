"""Every result has a short form at the prompt, and one for a notebook that keeps names as text."""

import pytest

import cepstra
from cepstra import simulate

NAMES = ["<b>a", *(f"series {number}" for number in range(29))]
MANY = dict(
    zip(
        NAMES, simulate.arma([[0.8]] * 15 + [[-0.6]] * 15, length=80, count=30, seed=1), strict=True
    )
)
FEW = {name: MANY[name] for name in (NAMES[0], NAMES[1], NAMES[-1])}
RESULTS = {
    "compare": (lambda: cepstra.compare(FEW), "p < 0.0001"),
    "compare_pairs": (lambda: cepstra.compare_pairs(MANY), "435 pairs"),
    "compare_trends": (lambda: cepstra.compare_trends(MANY), "of 435 pairs differ"),
    "find_groups": (lambda: cepstra.find_groups(MANY), "30 series in 2 groups"),
    "fit_ratio_model": (lambda: cepstra.fit_ratio_model(MANY, order=2), "order 2"),
    "log_ratios": (lambda: cepstra.fit_ratio_model(FEW, order=2).log_ratios(), "bands of 2"),
    "fit_exp_model": (lambda: cepstra.fit_exp_model(MANY[NAMES[0]], 2), "EXP(2)"),
    "cluster_series": (lambda: cepstra.cluster_series(cepstra.distances(MANY), 2), "of 15, 15"),
    "trend_clusters": (lambda: cepstra.trend_clusters(FEW, replications=39), "'<b>a'"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_is_short_and_says_what_was_found(name):
    make, expected = RESULTS[name]
    result = make()
    assert expected in repr(result)
    assert len(repr(result).splitlines()) <= 16
    assert "array(" not in repr(result)
    assert "<b>" not in result._repr_html_()
