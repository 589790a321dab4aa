"""Decide whether the sampled series are noises or curves, and group them by that model."""

from dataclasses import dataclass

import numpy as np

from cepstra.cluster.groups.numeric import waveforms
from cepstra.cluster.groups.numeric.curves import group_curves
from cepstra.cluster.groups.numeric.noise_cepstra import SHORTEST, CepstrumMaker
from cepstra.cluster.groups.numeric.noises import group_noises
from cepstra.cluster.groups.numeric.placement import Grouping, smallest_group
from cepstra.cluster.groups.numeric.sampling import Draw
from cepstra.core.alignment import COVERED, step_or_one, times_and_values
from cepstra.core.arrays import Integers
from cepstra.distance.views import Views
from cepstra.errors import CepstraError

# Series of one group may differ along one axis, such as their scale, and still be plain noise.
MOST_FREE_AXES = 1
# Where the other series show no groups, outliers that are this share get the groups asked for.
SIZEABLE = 0.1


def fit_sample(draw: Draw, k: int | None, random: np.random.Generator) -> tuple[Draw, Grouping]:
    """The draw comes back with any rare noises that were added to it."""
    judged = _fit_to_judge(draw, k)
    fitter = _Fitter(k, judged, _noise_measure(draw, judged, random), random)
    smallest = smallest_group(len(draw.positions), k)
    grouping = fitter(draw, smallest)
    if "cepstral" in grouping.views:
        # The mixture sees a rare spectrum more keenly than the screen for rare curves did.
        richer = draw.enriched(lambda part: grouping.place(part).outliers)
        if len(richer.positions) > len(draw.positions):
            draw, grouping = richer, fitter(richer, smallest)
    spare = len(draw.positions) - len(grouping.core)
    if k and k > 1 and grouping.evidence.best == 1 and spare >= SIZEABLE * len(draw.positions):
        grouping = fitter(draw, 1)
    return draw, grouping


def _fit_to_judge(draw: Draw, k: int | None) -> Integers:
    """A few copies, or the flat ends of short series, would pass for a shared waveform."""
    distinct = np.zeros(len(draw.positions), dtype=bool)
    distinct[np.unique(draw.rows(draw.positions), axis=0, return_index=True)[1]] = True
    if k and k > distinct.sum():
        raise CepstraError(
            f"k = {k} asks for more groups than there are different series ({distinct.sum():,}).",
            "Use a smaller k.",
        )
    mostly_copies = 2 * distinct.sum() <= len(distinct)
    chosen = (distinct | mostly_copies) & draw.covering(draw.positions)
    return draw.positions[chosen] if chosen.sum() > 1 else draw.positions


def _noise_measure(
    draw: Draw, judged: Integers, random: np.random.Generator
) -> CepstrumMaker | None:
    """How to take their cepstra, if the series are noises about one course, or about none."""
    series, axis = draw.series, draw.axis
    if (
        len(axis) < SHORTEST
        or np.mean(series.observed.lengths[draw.positions] >= SHORTEST) < COVERED
    ):
        return None
    rows = draw.rows(judged)
    plain, course = waveforms.noise_about(rows, random)
    if not plain:
        return None
    timed = draw.positions[:1] if axis.matching == "points" else draw.positions
    steps = [step_or_one(times_and_values(series, position)[0]) for position in timed]
    step = float(np.quantile(steps, COVERED, method="higher"))
    return CepstrumMaker(series, axis, course, step, Views(rows).floor)


@dataclass(frozen=True, eq=False)
class _Fitter:
    k: int | None
    judged: Integers
    measure: CepstrumMaker | None
    random: np.random.Generator

    def __call__(self, draw: Draw, smallest: int) -> Grouping:
        """As noises if they are, and if that model then fits; else as curves."""
        if self.measure:
            grouping, labels, free_axes = group_noises(
                self.measure, draw.positions, self.k, smallest, self.random
            )
            checked, course = np.isin(grouping.core, self.judged), self.measure.course
            rests = draw.rows(grouping.core[checked]) - (0 if course is None else course)
            plain = waveforms.groups_are_noise(rests, labels[checked], course is not None)
            if plain and free_axes <= MOST_FREE_AXES:
                return grouping
        return group_curves(draw, self.k, smallest, self.random)
