"""The ratio-model fit against SciPy's optimisers, and its growth with the number of series."""

from functools import partial
from itertools import pairwise

import numpy as np
from scipy.optimize import minimize

from benchmarks.harness import Ratio, seconds
from cepstra.comparison.methods import compare
from cepstra.comparison.ratio.model import fit_ratio_model
from cepstra.core.series import SeriesSet
from cepstra.simulate import arma
from tests.comparison.ratio import naive

LENGTH, ORDER = 50, 5
ACCURACY = 1e-6
likelihood_fit = partial(fit_ratio_model, calibration="shuffle")


def run() -> list[Ratio]:
    return [*_against_scipy(), *_growth(), *_against_shuffles()]


def _series(count: int) -> SeriesSet:
    """AR(1) series whose coefficients range from -0.5 to 0.5."""
    ar = np.linspace(-0.5, 0.5, count)[:, None]
    return SeriesSet.from_arrays(arma(ar, length=LENGTH, count=count, seed=1))


def _against_scipy() -> list[Ratio]:
    """SciPy gets the periodograms and the gradient, and is stopped once it is near enough."""
    data = _series(208)
    ours = seconds(partial(likelihood_fit, data, ORDER), repeats=30)
    target = likelihood_fit(data, ORDER).theta[:-1].ravel()
    angles, ordinates = naive.periodograms(np.array(list(data)))
    problem = (naive.log_ratios(ordinates), naive.cosines(angles, ORDER))
    errors = []

    def watch(point: np.ndarray) -> None:
        errors.append(np.abs(point - target).max())
        if errors[-1] < ACCURACY:
            raise StopIteration

    ratios = []
    for method, options, goal, repeats in (
        ("BFGS", {"gtol": 0}, 300, 1),
        ("L-BFGS-B", {"gtol": 0, "ftol": 0}, 5, 10),
    ):
        settings = {"method": method, "jac": True, "callback": watch, "options": options}
        theirs = seconds(partial(minimize, naive.loss, 0 * target, problem, **settings), repeats)
        detail = f"{ours * 1e3:.1f} ms against {theirs * 1e3:,.0f} ms, to within {errors[-1]:.0e}"
        name = f"fit of 208 series, speed-up over {method}"
        ratios.append(Ratio(name, theirs / ours, at_least=goal, detail=detail))
    return ratios


def _against_shuffles() -> list[Ratio]:
    """What preparing and diagnosing the series add to a comparison."""
    ratios = []
    for count, length, correlation in ((3, 200, 0), (3, 200, 0.9), (3, 20_000, 0), (2_080, 50, 0)):
        own, common = (arma(0.5, length=length, count=n, seed=n) for n in (count, 1))
        values = np.sqrt(1 - correlation) * own + np.sqrt(correlation) * common
        default, plain = (
            seconds(partial(compare, values, calibration=name), 5) for name in ("auto", "shuffle")
        )
        name = (
            f"default comparison over shuffles, {count:,} × {length:,}, correlation {correlation}"
        )
        detail = f"{default * 1e3:.0f} ms against {plain * 1e3:.0f} ms"
        ratios.append(Ratio(name, default / plain, at_most=2, detail=detail))
    return ratios


def _growth() -> list[Ratio]:
    counts = (100, 1_000, 10_000, 100_000)
    times = [seconds(partial(fit_ratio_model, _series(count), ORDER), 5) for count in counts]
    return [
        Ratio(
            f"fit time, {count:,} series over {count // 10:,}",
            larger / smaller,
            at_most=15,
            detail=f"{larger * 1e3:,.0f} ms against {smaller * 1e3:,.1f} ms",
        )
        for count, (smaller, larger) in zip(counts[1:], pairwise(times), strict=True)
    ]
