"""Simulated sets of series for the benchmarks of `find_groups`. Each maker takes a generator."""

import numpy as np
import yaml

from cepstra.paths import RESOURCES
from cepstra.simulate import arma, garch
from cepstra.studies.processes import draw


def growth_curves(random, count, length=100, middle=0.5, top=1.0, jitter=0.0, noise=0.02):
    """Logistic curves. `jitter` is the relative spread of their rates, heights and timing."""
    rate, height, delay = random.normal(0, jitter, (3, count, 1))
    time = np.linspace(0, 1, length) - middle - 0.3 * delay
    curves = top * np.exp(height) / (1 + np.exp(-12 * np.exp(rate) * time))
    return curves + random.normal(0, noise, (count, length))


def autoregressions(coefficients, sizes, length=200):
    def make(random):
        phi = np.repeat(coefficients, sizes)[:, None]
        series = arma(phi, length=length, count=len(phi), seed=random)
        return series, np.repeat(np.arange(len(sizes)), sizes)

    return make


def thesis_example(table, length):
    scenario = yaml.safe_load((RESOURCES / "studies" / f"thesis-{table}.yaml").read_bytes())

    def make(random):
        sample = draw(scenario | {"length": length}, 1, random)
        return sample.stacked()[0], np.array(sample.groups)

    return make


def _arma(*ar):
    return lambda random, count: arma(ar, length=200, count=count, seed=random)


def _tones(noise):
    def make(random, count):
        waves = np.sin(0.5 * np.arange(200) + random.uniform(0, 2 * np.pi, (count, 1)))
        return waves + random.normal(0, noise, waves.shape)

    return make


GROUPED = {
    "AR(1), φ = 0.3 and 0.6, 50 + 50": autoregressions([0.3, 0.6], [50, 50]),
    "AR(1), φ = 0.3 and 0.6, 90 + 10": autoregressions([0.3, 0.6], [90, 10]),
    "AR(1), φ = 0.7 and 0.2, 90 + 10": autoregressions([0.7, 0.2], [90, 10]),
    "AR(1), φ = 0.1, 0.5 and 0.9, 20 each": autoregressions([0.1, 0.5, 0.9], [20, 20, 20]),
    **{
        f"thesis Table {table}, {length} values": thesis_example(table, length)
        for table in ("4.1", "4.3", "4.5", "4.7")
        for length in (50, 100, 500)
    },
}

ONE_PROCESS = {
    "white noise": lambda random, count: random.normal(size=(count, 200)),
    "AR(1), φ = 0.5": _arma(0.5),
    "AR(1), φ = 0.95": _arma(0.95),
    "AR(2) with a peak": _arma(1.4, -0.9),
    "random walk": lambda random, count: random.normal(size=(count, 200)).cumsum(axis=1),
    "Student's t, 3 df": lambda random, count: random.standard_t(3, (count, 200)),
    "GARCH": lambda random, count: garch(0.1, 0.15, 0.8, length=200, count=count, seed=random),
    "a tone at random phases, noise sd 0.5": _tones(0.5),
    "one growth curve": growth_curves,
}

# No groups either, but here the series do differ, by degrees.
ONE_FAMILY = {
    "growth curves, 10% apart": lambda random, count: growth_curves(random, count, jitter=0.1),
    "growth curves at uniform delays": lambda random, count: growth_curves(
        random, count, middle=random.uniform(0.3, 0.7, (count, 1))
    ),
    "a tone at random phases, noise sd 0.1": _tones(0.1),
    "summed random walks": lambda random, n: random.normal(size=(n, 200)).cumsum(1).cumsum(1),
}
