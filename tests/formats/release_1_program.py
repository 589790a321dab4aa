"""A program written against release 1, which uses every name of its API. Never edit it.

`release_1_values.json` is what it printed under that release. Its data is simulated.
"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import cepstra
from cepstra import simulate

HERE = Path(__file__).parent / "v1"
DISTANCES = [
    "cepstral",
    "cepstral_absolute",
    "cepstral_pvalue",
    "j_divergence",
    "periodogram",
    "periodogram_absolute",
    "log_periodogram",
    "log_periodogram_absolute",
    "integrated_periodogram",
    "autocorrelation",
    "partial_autocorrelation",
    "autoregressive",
    "lpc_cepstrum",
    "profile",
    "log_periodogram_test",
    "pooled_test",
]


def fields(result, names):
    return {name: getattr(result, name) for name in names.split()}


def of_test(test, more=""):
    notes = [(note.code, note.warning, bool(note.text)) for note in test.notes]
    return fields(test, f"statistic pvalue method hypothesis {more}") | {
        "notes": notes,
        "warnings": len(test.warnings),
    }


def reading():
    read = cepstra.read(HERE / "simulated.csv", labels=HERE / "labels.tsv", missing=[-999])
    yield "read", fields(read, "names lengths steps unit labels excluded")
    yield "read values", [read["a"], read.times(0), read.select([2, 0]).names, bool(read.notes)]
    own = cepstra.SeriesSet.from_arrays([[1, 2, 4]], ["x"], start=5, step=2, unit="s")
    yield "from_arrays", [own.times(0), own.unit, own["x"]]
    try:
        cepstra.read(HERE / "absent.csv")
    except cepstra.CepstraError as error:
        yield "error", isinstance(error, ValueError)


def simulating():
    size = {"length": 8, "count": 2, "seed": 1}
    yield "arma", simulate.arma([0.5], [0.3], sd=2, df=5, **size)
    yield "arfima", simulate.arfima(0.3, [0.2], [0.1], sd=2, **size)
    yield "exp_process", simulate.exp_process([0, 0.5], **size)
    yield "garch", simulate.garch(0.1, 0.2, 0.5, **size)
    yield "sinusoid", simulate.sinusoid(0.2, sd=0.5, amplitude=2, sine_frequency=0.3, **size)


def spectra(series):
    spectrum = cepstra.periodogram(series, smooth=5, detrend=True, nyquist=True)
    yield "periodogram", [spectrum["a"], list(spectrum.table.columns)]
    exp = cepstra.fit_exp_model(series["a"], order=2, long_memory=True)
    yield "fit_exp_model", fields(exp, "coefficients standard_errors memory fitted")
    fit = cepstra.fit_ratio_model(series, order="aic", reference="c", max_order=4)
    yield "fit_ratio_model", fields(fit, "coefficients order converged")
    yield "fit_ratio_model errors", fit.standard_errors
    bands = fit.log_ratios()
    yield "log_ratios", bands.estimate[:, ::20]
    yield "log_ratios bands", [bands.lower[:, ::20], len(bands.ranges)]
    yield "goodness_of_fit", of_test(cepstra.goodness_of_fit(fit, extra=2, seed=1))
    test = cepstra.compare(series, hypothesis="proportional", order=2, seed=1)
    yield "compare", of_test(test, "calibrated_statistic robust")
    yield "compare chi-square", test.chi_square_pvalue
    yield "compare published", of_test(cepstra.compare(series, order=2, published=True))
    for method in ("log_periodogram", "pooled", "arma"):
        yield f"compare {method}", of_test(cepstra.compare([series["a"], series["c"]], method))
    pairs = cepstra.compare_pairs(series, method="ratio", adjustment="holm")
    yield "compare_pairs", fields(pairs, "pvalues adjusted")
    yield "compare_pairs table", pairs.table[["first", "second"]]


def clusters(series):
    for name in DISTANCES:
        yield f"distances {name}", cepstra.distances(series, name, order=3).condensed
    distances = cepstra.distances(series, "cepstral", order=5)
    yield "distances", [distances.ids, distances.square()]
    tree = cepstra.diana(distances, threads=1)
    yield "diana", [tree.linkage, tree.cut(2), tree.divisive_coefficient, tree.newick().count(":")]
    found = cepstra.cluster_series(distances, "auto", "diana", labels=list("xxxyyy"), seed=1)
    yield "cluster_series", fields(found, "clusters k silhouettes stability medoids")
    yield "cluster_series more", [found.tree.linkage, found.structure.pvalue]
    yield "agreement", found.agreement.observed.adjusted_rand
    yield "cluster_similarity", cepstra.cluster_similarity(list("xxyy"), [1, 2, 2, 2])


def trends(frame):
    for method in ("calibrated", "published"):
        how = {"degree": 1, "method": method, "seed": 1, "replications": 99}
        yield f"sync_test {method}", of_test(cepstra.sync_test(frame, **how))
        yield f"wavk_test {method}", of_test(cepstra.wavk_test(frame["a"], **how))
    found = cepstra.trend_clusters(frame, degree=1, seed=1, replications=99)
    groups = [group.names for group in found.groups]
    yield "trend_clusters", [found.labels, groups, [step.pvalue for step in found.steps]]


def values():
    rows = simulate.arma([[0.6]] * 3 + [[-0.3]] * 3, length=120, count=6, seed=1)
    series = dict(zip("abdcef", rows, strict=True))
    few = {"a": series["a"], "b": series["b"], "c": series["c"][:90]}
    rise = np.outer(np.arange(120), [0.02, 0.02, 0.02, 0, 0, 0])
    frame = pd.DataFrame(series, index=pd.RangeIndex(1900, 2020, name="year")) + rise
    found = [*reading(), *simulating(), *spectra(few), *clusters(series), *trends(frame)]
    return json.loads(json.dumps(dict(found), default=lambda array: np.asarray(array).tolist()))


if __name__ == "__main__":
    json.dump(values(), sys.stdout)
