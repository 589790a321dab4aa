"""How often `find_groups` and the check of `cluster_series` find groups, where there are none."""

import numpy as np

from benchmarks.harness import Ratio
from benchmarks.simulated_groups import ONE_FAMILY, ONE_PROCESS
from cepstra import distances, find_groups
from cepstra.cluster.structure import check_structure
from cepstra.distance.matrix import Distances
from cepstra.simulate import arma

DATA_SETS = 100
SIZES = (12, 60)
DRAWS_BY_SIZE = {3: 100, 5: 100, 10: 100, 30: 40, 100: 20, 1000: 10}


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


def one_group(name, make, draws, target):
    random = np.random.default_rng(1)
    shares = {
        count: np.mean([find_groups(make(random, count)).k == 1 for _ in range(draws[count])])
        for count in draws
    }
    detail = "; ".join(f"n = {count:,}: {share:.2f}" for count, share in shares.items())
    return Ratio(f"{name}: least share with k = 1", min(shares.values()), target, detail=detail)


def run():
    fewer = {count: draws // 2 for count, draws in DRAWS_BY_SIZE.items()}
    return [
        *(one_group(name, make, DRAWS_BY_SIZE, 0.9) for name, make in ONE_PROCESS.items()),
        *(one_group(name, make, fewer, None) for name, make in ONE_FAMILY.items()),
        *tree_check(),
    ]


def tree_check():
    random = np.random.default_rng(1)
    return [
        Ratio(
            f"{name}, n = {count}: share with structure",
            np.mean([found(make(count), random) for _ in range(DATA_SETS)]),
        )
        for name, make in cases(random).items()
        for count in SIZES
    ]
