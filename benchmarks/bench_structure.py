"""How often the check for cluster structure finds some, with and without groups in the data."""

import numpy as np

from benchmarks.harness import Ratio
from cepstra import distances
from cepstra.cluster.assessment.structure import check_structure
from cepstra.distance.matrix import Distances
from cepstra.simulate import arma

DATA_SETS = 100
SIZES = (12, 60)


def cases(random):
    def spectra(name, gap=0.0):
        def make(count):
            phi = 0.1 + gap * (np.arange(count)[:, None] % 2)
            return distances(arma(phi, length=200, count=count, seed=random), name)

        return make

    def points(draw):
        return lambda count: Distances(tuple(map(str, range(count))), features=draw(count))

    alike = ("cepstral", "cepstral_pvalue", "j_divergence", "autoregressive")
    return {
        **{f"one AR(1) process, {name}": spectra(name) for name in alike},
        "uniform points": points(lambda count: random.random((count, 2))),
        "log-normal points": points(lambda count: random.lognormal(size=(count, 3))),
        "two groups, φ = 0.1 and 0.7, cepstral": spectra("cepstral", 0.6),
        "two groups of normal points 5 sd apart": points(
            lambda count: random.normal(size=(count, 4)) + 2.5 * (np.arange(count)[:, None] % 2)
        ),
    }


def found(given, random):
    verdict = check_structure(given, random)
    return verdict is not None and verdict.found


def run():
    random = np.random.default_rng(1)
    return [
        Ratio(
            f"{name}, n = {count}: share with structure",
            np.mean([found(make(count), random) for _ in range(DATA_SETS)]),
        )
        for name, make in cases(random).items()
        for count in SIZES
    ]
