"""DIANA against R and SciPy, on awkward inputs, and without a matrix."""

import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist

from benchmarks.harness import Ratio, seconds
from cepstra import diana
from cepstra.cluster.batch import thesis_similarities
from cepstra.distance.matrix import Distances

R_PROGRAM = """
size <- as.integer(commandArgs(TRUE)[2])
values <- readBin(commandArgs(TRUE)[1], "double", size * (size - 1) / 2)
d <- structure(values, Size = size, class = "dist")
cat(system.time(tree <- cluster::diana(d, diss = TRUE))[["elapsed"]], sprintf("%.17g", tree$dc))
"""


def against_r(pairs, count):
    if not shutil.which("Rscript"):
        return []
    with tempfile.TemporaryDirectory() as folder:
        script, data = Path(folder, "diana.R"), Path(folder, "pairs")
        script.write_text(R_PROGRAM)
        pairs.tofile(data)
        output = subprocess.check_output(["Rscript", script, data, str(count)], text=True)
    theirs, coefficient = map(float, output.split())
    assert abs(diana(pairs).divisive_coefficient - coefficient) < 1e-12
    ours = seconds(lambda: diana(pairs).linkage, 5)
    detail = f"{ours * 1e3:.0f} ms against {theirs:.1f} s"
    return [Ratio("DIANA, n = 2,000: speed-up over R", theirs / ours, at_least=200, detail=detail)]


def against_scipy(random):
    pairs = pdist(random.normal(size=(10_000, 6)))
    ours = seconds(lambda: diana(pairs).linkage)
    theirs = seconds(lambda: linkage(pairs, "average"))
    name = "DIANA, n = 10,000: time over SciPy's average linkage"
    return Ratio(name, ours / theirs, at_most=1, detail=f"{ours:.2f} s against {theirs:.2f} s")


def awkward_inputs(usual, count, random):
    inputs = {
        "Cauchy points": pdist(random.standard_cauchy((count, 6))),
        "points spread over 143 powers of ten": pdist(1.18 ** np.arange(count)[:, None]),
        "one series split off at a time": np.maximum(*np.triu_indices(count, 1)).astype(float),
        "100 copies of each series": pdist(
            np.tile(random.normal(size=(count // 100, 6)), (100, 1))
        ),
        "all distances 0.1": np.full(len(usual), 0.1),
        "all distances 0": np.zeros(len(usual)),
    }
    base = seconds(partial(diana, usual), 5)
    return [
        Ratio(f"{name}: time over the usual", seconds(partial(diana, pairs), 5) / base, at_most=5)
        for name, pairs in inputs.items()
    ]


def without_matrix(random):
    def cloud(count):
        return Distances(tuple(map(str, range(count))), features=random.normal(size=(count, 12)))

    medium, large = cloud(30_000), cloud(100_000)
    one, two = (seconds(partial(diana, medium, 2, threads=threads), 2) for threads in (1, 2))
    whole = seconds(partial(diana, large, threads=2), 1)
    return [
        Ratio("no matrix, n = 30,000: speed-up on two cores", one / two, at_least=1.5),
        Ratio("no matrix, n = 100,000: seconds for the whole tree on two cores", whole),
    ]


def replications(random):
    values, truth = random.normal(size=(500, 13, 100)), np.arange(13) % 3
    each = seconds(partial(thesis_similarities, values, truth, [2])) / len(values)
    return Ratio("the thesis' distances and cuts, 13 × 100: ms a replication", each * 1e3)


def run():
    random = np.random.default_rng(1)
    usual = pdist(random.normal(size=(2000, 6)))
    return [
        *against_r(usual, 2000),
        *awkward_inputs(usual, 2000, random),
        against_scipy(random),
        *without_matrix(random),
        replications(random),
    ]
