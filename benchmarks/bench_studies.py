"""Table 4.1 on the study engine, against the same study written plainly with SciPy's BFGS."""

import tempfile
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy import optimize, signal, stats
from scipy.spatial.distance import squareform

from benchmarks.bench_workflow import CEPSTRA, call
from benchmarks.harness import Ratio, seconds
from cepstra.studies.measures import run_shares
from cepstra.studies.spec import bundled_studies, load_study, plan_chunks

TRUTH = [set(range(4)), set(range(4, 8)), set(range(8, 12))]
REPLICATIONS_FOR_CORES = 10_000


def plain_series(length: int, rng: np.random.Generator) -> np.ndarray:
    def near(centre: float) -> float:
        return rng.uniform(centre - 0.01, centre + 0.01)

    models = [([1], [1, -near(-0.6)], 1.0) for _ in range(4)]
    models += [([1], [1, -near(-0.6), -near(0.3)], 2.0) for _ in range(4)]
    models += [([1, near(0.17)], [1, -near(-0.5)], 0.5) for _ in range(5)]
    return np.array(
        [signal.lfilter(ma, ar, rng.normal(0, sd, length + 200))[200:] for ma, ar, sd in models]
    )


def plain_fit(power: np.ndarray, basis: np.ndarray) -> np.ndarray:
    ratios, count = np.log(power[:-1] / power[-1]), len(power)

    def loss(flat: np.ndarray) -> tuple[float, np.ndarray]:
        rest = ratios - flat.reshape(count - 1, -1) @ basis.T
        total = 1 + np.exp(rest).sum(axis=0)
        gradient = (1 - count * np.exp(rest) / total) @ basis
        return count * np.log(total).sum() - rest.sum(), gradient.ravel()

    start = np.zeros((count - 1) * basis.shape[1])
    return optimize.minimize(loss, start, jac=True, method="BFGS").x.reshape(count - 1, -1)


def plain_similarity(square: np.ndarray) -> float:
    clusters = [list(range(len(square)))]
    while len(clusters) < len(TRUTH):
        rest = max(clusters, key=lambda cluster: square[np.ix_(cluster, cluster)].max())
        splinter: list[int] = []
        while len(rest) > 1:
            gains = [
                square[i, rest].sum() / (len(rest) - 1)
                - (square[i, splinter].mean() if splinter else 0)
                for i in rest
            ]
            if splinter and max(gains) <= 0:
                break
            splinter.append(rest.pop(int(np.argmax(gains))))
        clusters.append(splinter)
    return float(
        np.mean([max(2 * len(t & set(c)) / (len(t) + len(c)) for c in clusters) for t in TRUTH])
    )


def plain_replication(length: int, order: int, rng: np.random.Generator) -> list[float]:
    series = plain_series(length, rng)
    power = np.abs(np.fft.rfft(signal.detrend(series))[:, 1:]) ** 2 / length
    angles = 2 * np.pi * np.arange(1, length // 2 + 1) / length
    basis = np.column_stack(
        [np.ones_like(angles), *(2 * np.cos(k * angles) for k in range(1, order + 1))]
    )
    theta = plain_fit(power[:, :-1], basis[:-1])
    normalised = (power / series.var(axis=1, ddof=1, keepdims=True))[:-1]

    def between(rows: np.ndarray, distance) -> np.ndarray:
        return np.array([distance(a, b) for a, b in combinations(rows, 2)])

    matrices = [between(normalised, lambda a, b: (a / b + b / a - 2).sum() / length)]
    for rows in (normalised, np.log(normalised), theta):
        matrices.append(between(rows, lambda a, b: np.sqrt(np.abs(a - b).sum())))
        matrices.append(between(rows, lambda a, b: np.sqrt(((a - b) ** 2).sum())))
    weights = np.linalg.eigvalsh(2 * np.linalg.inv(basis.T @ basis))
    t1, t2, t3 = ((weights**k).sum() for k in (1, 2, 3))
    pvalues = stats.chi2.sf((matrices[-1] - t1 + t2**2 / t3) * t2 / t3, t2**3 / t3**2)
    matrices.append(1 - np.minimum(1, len(pvalues) * pvalues))
    return [plain_similarity(squareform(matrix)) for matrix in matrices]


def run() -> list[Ratio]:
    study, rng = load_study(bundled_studies()["thesis-4.1"], 200), np.random.default_rng(1)
    cells = [(length, order) for length in (50, 100, 500) for order in (2, 3, 4, 5)]
    plain = 5 * len(cells) / seconds(lambda: [plain_replication(*cell, rng) for cell in 5 * cells])
    engine = 200 * len(cells) / seconds(lambda: run_shares(plan_chunks(study, 1)[0].shares, 1, ""))
    with tempfile.TemporaryDirectory() as folder:
        words = (*CEPSTRA, "reproduce", "thesis-4.1", "--replications", REPLICATIONS_FOR_CORES)
        one, two = (
            seconds(lambda n=n: call(*words, "--cores", n, "--out", n, cwd=Path(folder)), 1)
            for n in (1, 2)
        )
    return [
        Ratio(
            "Table 4.1, replications a second / plain SciPy",
            engine / plain,
            at_least=30,
            detail=f"{engine:,.0f} and {plain:.0f}",
        ),
        Ratio(
            "`cepstra reproduce thesis-4.1`, two cores / one",
            one / two,
            at_least=1.7,
            detail=f"{two:.0f} s and {one:.0f} s at {REPLICATIONS_FOR_CORES:,} replications",
        ),
    ]
