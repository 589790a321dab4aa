"""Tests in the ratio model, with a calibrated p-value beside the chi-square one."""

from dataclasses import dataclass, replace

import numpy as np

from cepstra.comparison.ratio.calibration import calibrate
from cepstra.comparison.ratio.checks import volatility_suspected
from cepstra.comparison.ratio.hypotheses import Hypothesis, Procedure
from cepstra.comparison.ratio.model import NOT_CONVERGED, RatioFit, fit_design
from cepstra.errors import CepstraError
from cepstra.results import TestResult
from cepstra.seeds import Seed, generator
from cepstra.spectra.orders import require_order

FEWEST_REPLICATIONS = 19
STATISTIC_TOLERANCE = 1e-11


@dataclass(frozen=True, kw_only=True)
class RatioTest(TestResult):
    """`statistic` and `chi_square_pvalue` are the thesis', with `df` degrees of freedom.

    `pvalue` places `calibrated_statistic`, the same statistic of the whitened series less the
    charge for a chosen order, among `replications` shuffles. A published test has none.
    `robust` says whether the shuffles kept bursts of volatility.
    """

    kind: str
    order: int
    df: int
    chi_square_pvalue: float
    calibrated_statistic: float | None
    replications: int
    robust: bool
    converged: bool


def ratio_test(
    fit: RatioFit,
    hypothesis: Hypothesis,
    statistic: str = "lr",
    *,
    seed: Seed = 0,
    robust: bool | None = None,
    replications: int | None = None,
    published: bool = False,
) -> RatioTest:
    """Test a hypothesis. If the fit chose its order, the calibration repeats that choice."""
    from scipy.special import chdtrc

    _require_replications(replications)
    rng, design, order = generator(seed), fit.design, fit.order
    procedure = Procedure(
        hypothesis, design.orders, statistic, design.penalty, design.smooth, published
    )
    fixed = replace(procedure, orders=range(order, order + 1))
    outcome = fixed.run(design.binned, design.matrix(order), STATISTIC_TOLERANCE, fit.theta[None])
    value = float(outcome.statistics[0])
    df = hypothesis.degrees_of_freedom(len(design.data), order)
    asymptotic = float(chdtrc(df, value))
    found = None
    if not published:
        robust = volatility_suspected(design.data) if robust is None else robust
        found = calibrate(design, procedure, rng, robust=robust, replications=replications)
    converged = fit.converged and bool(outcome.converged[0]) and (found is None or found.converged)
    return RatioTest(
        method="ratio",
        hypothesis=hypothesis.name,
        statistic=value,
        pvalue=found.pvalue if found else asymptotic,
        notes=design.notes + (() if converged else (NOT_CONVERGED,)),
        kind=statistic,
        order=order,
        df=df,
        chi_square_pvalue=asymptotic,
        calibrated_statistic=found.statistic if found else None,
        replications=found.replications if found else 0,
        robust=bool(found and robust),
        converged=converged,
    )


def goodness_of_fit(
    fit: RatioFit,
    extra: int = 2,
    statistic: str = "lr",
    *,
    seed: Seed = 0,
    robust: bool | None = None,
) -> RatioTest:
    """The smooth test of Savvides (2008, 3.6): are the next `extra` coefficients all zero?

    A fit whose order was chosen from the data passes more often than the level says.
    """
    bins = len(fit.design.grid.angles)
    larger = require_order("order + extra", fit.order + extra, fit.order + 1, bins)
    design = replace(fit.design, orders=range(larger, larger + 1))
    hypothesis = Hypothesis("adequate order", free=fit.order + 1)
    return ratio_test(fit_design(design), hypothesis, statistic, seed=seed, robust=robust)


def _require_replications(count: int | None) -> None:
    if count is not None and not (
        isinstance(count, int | np.integer) and count >= FEWEST_REPLICATIONS
    ):
        raise CepstraError(
            f"replications={count!r} is not valid.",
            f"Use a whole number from {FEWEST_REPLICATIONS}, or leave it out.",
        )
