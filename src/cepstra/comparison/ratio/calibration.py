"""Calibrated p-values: the place of a statistic among those of shuffled data sets."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cepstra.comparison.ratio.design import RatioDesign
from cepstra.comparison.ratio.hypotheses import Procedure
from cepstra.comparison.ratio.resampling import Shuffler, uncentred
from cepstra.comparison.ratio.solver import ROUGH
from cepstra.core.arrays import Floats

# From this many series a statistic is a sum of so many terms that two moments describe it.
MANY_SERIES = 30
VALUES_IN_ALL = 2_000_000
MOST_DRAWS = 999
TAIL_SHARE = 0.04
FEWEST_IN_TAIL = 10
# A criterion almost never prefers this many more parameters by chance.
CHANCE_PARAMETERS = 30
# Drawing stops at a p-value that more draws would not bring near any customary level.
UNREMARKABLE, ENOUGH_HITS, OVERWHELMING = 0.25, 25, 1e-9
# No approximation is trusted further. Adjusted p-values of pairs reach the same bound.
SMALLEST_PVALUE = 1e-5


@dataclass(frozen=True)
class Calibration:
    """The penalised statistic of the whitened series, its p-value, and the draws behind that."""

    statistic: float
    pvalue: float
    replications: int
    converged: bool


def calibrate(
    design: RatioDesign,
    procedure: Procedure,
    rng: np.random.Generator,
    *,
    robust: bool = False,
    replications: int | None = None,
) -> Calibration:
    """Run the procedure on the whitened series and on shuffles of them.

    Unless `replications` is given, drawing stops early once the verdict is beyond doubt.
    """
    series, top = len(design.data), design.orders[-1]
    observed = procedure.run(design.binned_whitened, design.matrix(top), ROUGH)
    shuffler = Shuffler.of(design, procedure.hypothesis, robust)
    if design.calibration != "shuffle" and series >= MANY_SERIES and not shuffler.within:
        shuffler = replace(shuffler, pool=uncentred(shuffler.pool, design.grid.offsets, rng))
    grid, basis = shuffler.grid, design.matrix(top, shuffler.grid.angles)
    null = replace(procedure, orders=procedure.orders[: 1 + CHANCE_PARAMETERS // (series - 1)])
    freedom = procedure.hypothesis.degrees_of_freedom(series, design.orders[0])
    many = min(series, freedom + 1) >= MANY_SERIES
    place: Callable[[Floats, Floats], Floats] = moment_pvalues if many else rank_pvalues
    draws = np.empty(0)
    for total in [replications] if replications else _stages(many, int(grid.offsets[-1])):
        batches = (grid.bin(v, design.smooth) for v in shuffler.draw(total - len(draws), rng))
        draws = np.concatenate([draws, *(null.run(b, basis, ROUGH).penalised for b in batches)])
        pvalue = float(place(observed.penalised, draws)[0])
        if pvalue > (UNREMARKABLE if many else ENOUGH_HITS / total) or pvalue < OVERWHELMING:
            break
    return Calibration(float(observed.penalised[0]), pvalue, total, bool(observed.converged[0]))


def rank_pvalues(observed: Floats, draws: Floats) -> Floats:
    """(1 + hits) / (1 + B), continued through the top draws by an exponential tail.

    Beyond the (k + 1)-th largest draw u, p = (k + 1)/(B + 1) · (1 + (T - u)/Σ excesses)^-k,
    which allows for the error in the tail's estimated scale.
    """
    rising, count = np.sort(draws), len(draws)
    hits = count - np.searchsorted(rising, observed * (1 - 1e-9))
    top = max(FEWEST_IN_TAIL, int(TAIL_SHARE * count))
    threshold = rising[-top - 1]
    excess = (rising[-top:] - threshold).sum()
    if excess == 0:
        return (1 + hits) / (1 + count)
    beyond = (1 + np.maximum(observed - threshold, 0) / excess) ** -top * (top + 1)
    return np.where(hits > top, 1 + hits, beyond) / (1 + count)


def moment_pvalues(observed: Floats, draws: Floats) -> Floats:
    """Student's prediction tail for cube roots, which are near normal (Wilson and Hilferty)."""
    from scipy.special import stdtr

    roots, count = np.cbrt(draws), len(draws)
    spread = max(roots.std(ddof=1) * np.sqrt(1 + 1 / count), np.finfo(float).eps)
    return stdtr(count - 1, (roots.mean() - np.cbrt(observed)) / spread)


def earned(pvalues: Floats, replications: int = 0) -> Floats:
    """P-values with a lower bound, and rounded up to one digit beyond what shuffles could count.

    The bound is divided among as many tests as there are.
    """
    pvalues = np.maximum(pvalues, 10.0 ** -np.ceil(np.log10(len(pvalues) / SMALLEST_PVALUE) - 1e-9))
    scale = 10 ** -np.floor(np.log10(pvalues) + 1e-9)
    extrapolated = (pvalues * (replications + 1) < 1) & (replications > 0)
    return np.where(extrapolated, np.ceil(pvalues * scale - 1e-6) / scale, pvalues)


def _stages(many: bool, values: int) -> list[int]:
    """The numbers of draws after which to look, as far as the budget of values allows."""
    affordable = VALUES_IN_ALL // values
    if many:
        first = 19 if affordable > 1 else 9
        return sorted({first, min(max(affordable, first), 199)})
    most = min(max(affordable, 299), MOST_DRAWS)
    return sorted({99, 299, most})
