from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from cepstra import CepstraError, SeriesSet, compare, read
from cepstra.comparison import arma_kernels as kernels
from cepstra.comparison.two_sample import all_pairs
from cepstra.core.significance import adjust
from cepstra.simulate import arma

pytestmark = pytest.mark.filterwarnings("error")
METHODS = ["log_periodogram", "pooled", "arma"]
SERIES = [
    arma(ar, ma, length=length, seed=length)[0]
    for ar, ma, length in [([0.7], [], 200), ([0.7], [], 301), ([], [-0.7], 150), ([], [], 400)]
]


@pytest.mark.parametrize("method", METHODS)
def test_the_table_holds_each_pairs_own_test(method):
    tests = all_pairs(SERIES, method, adjustment="bh")
    single = [compare(pair, method) for pair in combinations(SERIES, 2)]
    assert tests.statistics.tolist() == [result.statistic for result in single]
    assert list(tests.table.adjusted) == list(adjust(np.array([r.pvalue for r in single]), "bh"))


def test_the_table_counts_its_warnings():
    tests = all_pairs(SERIES, "log_periodogram")
    assert list(tests.table.warnings).count("length_ratio") == 5
    assert "5 of the 6 pairs" in tests.notes[0].text
    assert tests.warnings == (tests.notes[0].text,)


def test_more_pairs_of_the_same_models_need_no_further_fits(monkeypatch):
    climbs, maximise = Counter(), kernels.maximise

    def counted(x, *arguments):
        climbs[len(x)] += 1
        return maximise(x, *arguments)

    monkeypatch.setattr(kernels, "maximise", counted)
    all_pairs(SERIES[1:3], "arma")
    once = climbs.pop(301)
    all_pairs([SERIES[1], *[SERIES[2]] * 5], "arma")
    assert climbs[301] == once


@pytest.mark.parametrize("method", METHODS)
def test_dependent_series_are_warned_of(method):
    x = SERIES[0]
    for other, dependent in ((x + SERIES[3][:200], True), (SERIES[3], False)):
        assert ("dependence" in [n.code for n in compare([x, other], method).notes]) == dependent


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        (SERIES, {}, "two series, not 4"),
        (SERIES[:1], {}, "two series, not 1"),
        ([SERIES[0], np.ones(50)], {}, "constant"),
        ([SERIES[0], SERIES[1][:5]], {}, "Fewer than"),
        (SeriesSet.from_arrays(SERIES[:2], step=[1, 2]), {}, "needs one step"),
        (SERIES[:2], {"rules": "i"}, "no option 'rules'"),
        (SERIES[:2], {"rule": "iv"}, "rule"),
    ],
)
def test_mistakes_are_explained(series, options, message, method):
    with pytest.raises(CepstraError, match=message):
        compare(series, method, **options)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("odd", [np.arange(48) % 4, np.arange(48) == 7, np.arange(48) > 23])
def test_zero_ordinates_give_a_pvalue(odd, method):
    for other in (SERIES[0][:24], SERIES[0][:18], odd):
        assert 0 <= compare([odd, other], method).pvalue <= 1


@pytest.mark.parametrize("method", [*METHODS, "ratio"])
def test_nino_and_the_southern_oscillation_are_dependent(shared_data, method):
    indices = read(*(shared_data / "climate" / f"psl_{name}.data" for name in ("nina34", "soi")))
    result = compare(indices, method)
    assert 0 <= result.pvalue <= 1
    assert [note.warning for note in result.notes if note.code == "dependence"] == [
        method != "ratio"
    ]
