"""Tests in the ratio model, with a calibrated p-value beside the chi-square one."""

from dataclasses import replace

import numpy as np

from cepstra.comparison.ratio.calibration import (
    MANY_SERIES,
    SMALLEST_PVALUE,
    calibrate,
    reportable_pvalues,
)
from cepstra.comparison.ratio.design import RatioDesign
from cepstra.comparison.ratio.estimates import estimate
from cepstra.comparison.ratio.hypotheses import Hypothesis, Procedure
from cepstra.comparison.ratio.model import NOT_CONVERGED, RatioFit, likelihood_fit
from cepstra.comparison.ratio.studentised import overall
from cepstra.comparison.results import RatioTest
from cepstra.core.seeds import Seed, generator
from cepstra.errors import CepstraError
from cepstra.spectra.expansion import require_order

FEWEST_REPLICATIONS = 19
STATISTIC_TOLERANCE = 1e-11
MANY_BURSTING = 8  # Series that show the bias of the jackknife under bursts of volatility.
NOT_SIGNIFICANT = 0.05  # Shuffles with a larger p-value than this have found nothing.


def ratio_test(
    design: RatioDesign,
    hypothesis: Hypothesis,
    statistic: str = "lr",
    *,
    seed: Seed = 0,
    robust: bool | None = None,
    replications: int | None = None,
    published: bool = False,
) -> tuple[RatioTest, RatioFit]:
    """Test a hypothesis, allowing for any choice of order. Returns the likelihood fit as well."""
    _require_replications(replications)
    rng = generator(seed)
    procedure = Procedure(
        hypothesis, design.orders, statistic, design.penalty, design.smooth, published
    )
    if published:
        return _published(design, procedure)
    robust = design.bursts(robust)
    if design.studentises_test(robust):
        return _studentised(design, procedure, robust)
    test, fit = _published(design, procedure)
    found = calibrate(design, procedure, rng, robust=robust, replications=replications)
    test = replace(
        test,
        pvalue=found.pvalue,
        notes=test.notes + (() if found.converged or not test.converged else (NOT_CONVERGED,)),
        calibrated_statistic=found.statistic,
        calibration="shuffle",
        replications=found.replications,
        robust=robust,
        converged=test.converged and found.converged,
    )
    if design.calibration != "shuffle":
        pvalue = float(reportable_pvalues(np.array([found.pvalue]), found.replications)[0])
        return replace(test, pvalue=pvalue), fit
    # Shuffles are plainly wrong for pure tones, and blocks of them hide vast differences in level.
    if design.can_studentise and (
        design.diagnostics.noiseless or (robust and found.pvalue > NOT_SIGNIFICANT)
    ):
        measured = _studentised(design, procedure, robust)
        if design.diagnostics.noiseless or measured[0].pvalue <= SMALLEST_PVALUE:
            return measured
    return test, fit


def _published(design: RatioDesign, procedure: Procedure) -> tuple[RatioTest, RatioFit]:
    from scipy.special import chdtrc

    fit = likelihood_fit(design)
    order, hypothesis = fit.order, procedure.hypothesis
    fixed = replace(procedure, orders=range(order, order + 1))
    outcome = fixed.run(design.binned, design.matrix(order), STATISTIC_TOLERANCE, fit.theta[None])
    value = float(outcome.statistics[0])
    df = hypothesis.degrees_of_freedom(len(design.data), order)
    pvalue, converged = float(chdtrc(df, value)), fit.converged and bool(outcome.converged[0])
    return RatioTest(
        method="ratio",
        hypothesis=hypothesis.name,
        statistic=value,
        pvalue=pvalue,
        notes=design.notes + (() if converged else (NOT_CONVERGED,)),
        kind=procedure.statistic,
        order=order,
        df=df,
        chi_square_statistic=value,
        chi_square_pvalue=pvalue,
        calibrated_statistic=None,
        calibration="chi_square",
        replications=0,
        robust=False,
        converged=converged,
    ), fit


def _studentised(
    design: RatioDesign, procedure: Procedure, bursts: bool
) -> tuple[RatioTest, RatioFit]:
    hypothesis = procedure.hypothesis
    near_equal = hypothesis.name in ("equal", "proportional")
    own_filters = len(design.data) < (MANY_BURSTING if bursts else MANY_SERIES) or not near_equal
    found = estimate(design, bursts=bursts, own_filters=own_filters)
    tested = overall(found, design.data.lengths, hypothesis, design.orders, design.penalty)
    order, value = int(tested.orders[0]), float(tested.penalised[0])
    test, fit = _published(replace(design, orders=range(order, order + 1)), procedure)
    return replace(
        test,
        pvalue=float(reportable_pvalues(tested.pvalues)[0]),
        notes=design.notes,
        calibrated_statistic=value,
        calibration="studentised",
        robust=bursts,
    ), fit


def goodness_of_fit(
    fit: RatioFit,
    extra: int = 2,
    statistic: str = "lr",
    *,
    seed: Seed = 0,
    robust: bool | None = None,
) -> RatioTest:
    """Test whether a ratio model has enough coefficients: are the next `extra` all zero?

    A fit whose order was chosen from the data passes more often than the level says.

    Parameters
    ----------
    fit : RatioFit
        From `fit_ratio_model`. The test uses its series, basis and calibration.
    extra : int
        How many further coefficients a series are tested.
    statistic : {"lr", "wald", "score"}
        The statistic that shuffles calibrate.
    seed : int, Generator or None
        For the shuffles.
    robust : bool, optional
        Whether the p-value allows for bursts of volatility. By default so if any show.

    Returns
    -------
    RatioTest
        A small `.pvalue` asks for a higher order.

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus. The smooth test of section 3.6.

    Examples
    --------
    Two simulated series whose log spectra differ in the third cosine:

    >>> import cepstra
    >>> theta = [[0, 0, 0, 0.5], [0, 0, 0, 0]]
    >>> series = cepstra.simulate.exp_process(theta, length=600, count=2, seed=1)
    >>> for order in (1, 3):
    ...     fit = cepstra.fit_ratio_model(series, order)
    ...     print(order, cepstra.goodness_of_fit(fit).pvalue < 0.01)
    1 True
    3 False
    """
    bins = len(fit.design.grid.angles)
    larger = require_order("order + extra", fit.order + extra, fit.order + 1, bins)
    design = replace(fit.design, orders=range(larger, larger + 1))
    hypothesis = Hypothesis("adequate order", free=fit.order + 1)
    return ratio_test(design, hypothesis, statistic, seed=seed, robust=robust)[0]


def _require_replications(count: int | None) -> None:
    if count is not None and not (
        isinstance(count, int | np.integer) and count >= FEWEST_REPLICATIONS
    ):
        raise CepstraError(
            f"replications={count!r} is not valid.",
            f"Use a whole number from {FEWEST_REPLICATIONS}, or leave it out.",
        )
