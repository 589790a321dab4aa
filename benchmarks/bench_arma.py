"""The ARMA search against statsmodels: its speed, and the maxima that it finds."""

import warnings
from typing import Any

import numpy as np
from statsmodels.tsa.arima.model import ARIMA

from benchmarks.harness import Ratio, seconds
from cepstra.comparison import arma_kernels as kernels
from cepstra.comparison.arma import ArmaSearch
from cepstra.simulate import arma

VARIED = 200


def peer_fit(x: np.ndarray, p: int, q: int, **options: Any) -> Any:
    with warnings.catch_warnings(action="ignore"):
        return ARIMA(x, order=(p, 0, q)).fit(**options)


def varied_series(rng: np.random.Generator) -> np.ndarray:
    """Any order up to (3, 3), with partial autocorrelations up to ±0.9."""
    p, q = rng.integers(4, size=2).tolist()
    beta, angles = np.empty(p + q), np.arcsin(rng.uniform(-0.9, 0.9, p + q))
    kernels.coefficients(angles, p, beta, np.empty((p + q, p + q)))
    length = int(rng.choice([50, 100, 200, 500]))
    return rng.normal() + arma(beta[:p], beta[p:], length=length, seed=rng)[0]


def speed() -> Ratio:
    series = [arma(*model, length=500, seed=1)[0] for model in ([], [[0.5]], [[0.2], [0.5]])]
    own = seconds(lambda: [ArmaSearch(x).fit() for x in series], 5) / len(series)
    orders = list(np.ndindex(4, 4))
    peer = seconds(lambda: [peer_fit(x, *o, cov_type="none") for x in series for o in orders], 1)
    detail = f"{1e3 * own:.1f} ms against {peer / len(series):.2f} s"
    name = "16-order search at n = 500, statsmodels / Cepstra"
    return Ratio(name, peer / len(series) / own, at_least=30, detail=detail)


def run() -> list[Ratio]:
    rng = np.random.default_rng(1)
    gains, agreeing = [], []
    for x in (varied_series(rng) for _ in range(VARIED)):
        fit = ArmaSearch(x).fit()
        peer = peer_fit(x, *fit.order, cov_type="approx")
        gains.append(fit.log_likelihood - peer.llf)
        roots = np.concatenate([peer.arroots, peer.maroots])
        if abs(gains[-1]) < 1e-3 and len(roots) and np.abs(roots).min() > 1.02:
            agreeing.append(np.allclose(fit.standard_errors, peer.bse[1:-1], rtol=0.01))
    higher = f"{VARIED} simulated series; higher by over 0.001 in {np.sum(np.array(gains) > 1e-3)}"
    reached = float(np.mean(np.array(gains) >= -1e-3))
    return [
        speed(),
        Ratio("share at statsmodels' maximum or above", reached, at_least=0.98, detail=higher),
        Ratio(
            "share with standard errors within 1% of statsmodels'",
            float(np.mean(agreeing)),
            at_least=0.98,
            detail=f"{len(agreeing)} fits at the same maximum, with roots beyond 1.02",
        ),
    ]
