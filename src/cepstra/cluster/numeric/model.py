"""Fit groups to a sample of the series, as noises or as curves, and then place the rest."""

from dataclasses import dataclass

import numpy as np

from cepstra.cluster.groups import Description, Groups, most_typical, numbered_by_size
from cepstra.cluster.numeric import waveforms
from cepstra.cluster.numeric.curves import group_curves
from cepstra.cluster.numeric.description import BASES, curve_profiles, spectrum_profiles, traits_of
from cepstra.cluster.numeric.noises import SHORTEST, CepstrumEstimator, group_noises
from cepstra.cluster.numeric.sampling import Grouping, Placement, Sample, draw_sample
from cepstra.cluster.numeric.selection import smallest_group
from cepstra.cluster.scores import members_of
from cepstra.core.alignment import COVERED, step_or_one, times_and_values
from cepstra.core.arrays import Integers
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.distance.matrix import Distances
from cepstra.distance.views import SAMPLE, Views
from cepstra.errors import CepstraError, listed
from cepstra.spectra.periodograms import LARGEST, SMALLEST

MOST_DESCRIBED = 200  # Members that give a group's typical curve, and its traits.

# Series of one group may differ along one axis, such as their scale, and still be plain noise.
MOST_FREE_AXES = 1
# Where the other series show no groups, outliers that are this share get the groups asked for.
SIZEABLE = 0.1


def group_numeric(series: SeriesSet, k: int | None, random: np.random.Generator) -> Groups:
    _require_usable(series)
    sample, grouping = _fit_sample(draw_sample(series, k, random), k, random)
    found, axis = _place_all(sample, grouping), sample.axis
    clusters = numbered_by_size(found.labels)
    ranked = most_typical(clusters, np.where(found.outliers, np.inf, found.distances))
    typical = tuple(own[: max(np.sum(~found.outliers[own]), 1)] for own in ranked)
    view, common_curve = next(iter(grouping.views), "course"), grouping.common_curve
    # The sample is in random order, so its first members of a group stand for all.
    fitted = grouping.positions
    groups = [sample.rows(fitted[own[:MOST_DESCRIBED]]) for own in members_of(clusters[fitted])]
    models = sample.rows(np.array([own[0] for own in typical]))
    residuals = [waveforms.less_common_curve(rows, common_curve) for rows in groups]
    curves, spectra = curve_profiles(groups, models, axis, view), spectrum_profiles(residuals, axis)
    traits, plainest = traits_of(series.scale, axis, residuals, view)
    return Groups(
        names=series.names,
        clusters=clusters,
        confidence=np.where(found.outliers, 0, found.confidence),
        outliers=found.outliers,
        automatic=k is None,
        evidence=grouping.evidence,
        typical=typical,
        traits=traits,
        basis=BASES[view] + ("" if common_curve is None else ", about a shared course"),
        distances=Distances(series.names, "groups", found.coordinates),
        description=Description(
            view, grouping.views, axis.matching, curves, spectra, plainest, common_curve is not None
        ),
        notes=_notes(sample, grouping, k),
    )


def _require_usable(series: SeriesSet) -> None:
    if series.observed.lengths.min() < 2:
        short = [series.names[i] for i in np.flatnonzero(series.observed.lengths < 2)]
        raise CepstraError(
            f"Grouping takes two values a series or more, but there are fewer in {listed(short)}.",
            "Leave such series out. In a 2-D array a row is a series.",
        )
    size = max(series.observed.values.max(), -series.observed.values.min())
    if size > np.sqrt(LARGEST) or 0 < size < np.sqrt(SMALLEST):
        raise CepstraError(
            f"Values of the size {size:.0e} cannot be compared.", "Rescale the series."
        )


def _place_all(sample: Sample, grouping: Grouping) -> Placement:
    rest = np.setdiff1d(np.arange(len(sample.series)), grouping.positions, assume_unique=True)
    parts = [grouping.placement, *map(grouping.place, sample.batches(rest))]
    found = Placement.joined(parts, np.concatenate([grouping.positions, rest]))
    found.outliers[np.setdiff1d(sample.positions, grouping.positions)] = True
    return found


def _notes(sample: Sample, grouping: Grouping, k: int | None) -> tuple[Note, ...]:
    series, axis, notes = sample.series, sample.axis, []
    if k and k > 1 and grouping.evidence.best == 1:
        text = f"The series show no groups, so the {k} asked for may be slices of one. Try k: auto."
        notes.append(Note("no_structure", text, warning=True))
    if "cepstral" not in grouping.views and np.ptp(series.observed.lengths):
        text = {
            "stretch": "Series were stretched to one length.",
            "start": "Series were compared from their starts, for as long as most of them last.",
        }.get(axis.matching, "Series were compared over the times that most of them cover.")
        notes.append(Note("common_axis", text))
    short = sample.positions[~sample.covering(sample.positions)]
    if len(short) and "cepstral" not in grouping.views:
        names = listed(series.names[i] for i in np.sort(short))
        text = f"These cover too little of the others' times to be compared: {names}."
        notes.append(Note("too_little_overlap", text))
    if len(series) > SAMPLE:
        fitted = len(grouping.positions)
        text = f"The groups were fitted on {fitted:,} series, and the rest assigned."
        notes.append(Note("sampled_groups", text))
    return tuple(notes)


def _fit_sample(
    sample: Sample, k: int | None, random: np.random.Generator
) -> tuple[Sample, Grouping]:
    """The sample comes back with any rare noises that were added to it."""
    representative = _representative(sample, k)
    fitter = _Fitter(k, representative, _noise_estimator(sample, representative, random), random)
    smallest = smallest_group(len(sample.positions), k)
    grouping = fitter(sample, smallest)
    if "cepstral" in grouping.views:
        # The mixture sees a rare spectrum more keenly than the screen for rare curves did.
        richer = sample.enriched(lambda part: grouping.place(part).outliers)
        if len(richer.positions) > len(sample.positions):
            sample, grouping = richer, fitter(richer, smallest)
    spare = len(sample.positions) - len(grouping.positions)
    if k and k > 1 and grouping.evidence.best == 1 and spare >= SIZEABLE * len(sample.positions):
        grouping = fitter(sample, 1)
    return sample, grouping


def _representative(sample: Sample, k: int | None) -> Integers:
    """A few copies, or the flat ends of short series, would pass for a shared waveform."""
    distinct = np.zeros(len(sample.positions), dtype=bool)
    distinct[np.unique(sample.rows(sample.positions), axis=0, return_index=True)[1]] = True
    if k and k > distinct.sum():
        raise CepstraError(
            f"k = {k} asks for more groups than there are different series ({distinct.sum():,}).",
            "Use a smaller k.",
        )
    mostly_copies = 2 * distinct.sum() <= len(distinct)
    chosen = (distinct | mostly_copies) & sample.covering(sample.positions)
    return sample.positions[chosen] if chosen.sum() > 1 else sample.positions


def _noise_estimator(
    sample: Sample, representative: Integers, random: np.random.Generator
) -> CepstrumEstimator | None:
    """How to take their cepstra, if the series are noises about one curve, or about none."""
    series, axis = sample.series, sample.axis
    if (
        len(axis) < SHORTEST
        or np.mean(series.observed.lengths[sample.positions] >= SHORTEST) < COVERED
    ):
        return None
    rows = sample.rows(representative)
    plain, common_curve = waveforms.noise_about(rows, random)
    if not plain:
        return None
    timed = sample.positions[:1] if axis.matching == "points" else sample.positions
    steps = [step_or_one(times_and_values(series, position)[0]) for position in timed]
    step = float(np.quantile(steps, COVERED, method="higher"))
    return CepstrumEstimator(series, axis, common_curve, step, Views(rows).floor)


@dataclass(frozen=True, eq=False)
class _Fitter:
    k: int | None
    representative: Integers
    estimator: CepstrumEstimator | None
    random: np.random.Generator

    def __call__(self, sample: Sample, smallest: int) -> Grouping:
        """As noises if they are, and if that model then fits; else as curves."""
        if self.estimator:
            grouping, labels, free_axes = group_noises(
                self.estimator, sample.positions, self.k, smallest, self.random
            )
            checked = np.isin(grouping.positions, self.representative)
            curve = grouping.common_curve
            residuals = waveforms.less_common_curve(sample.rows(grouping.positions[checked]), curve)
            plain = waveforms.groups_are_noise(residuals, labels[checked], curve is not None)
            if plain and free_axes <= MOST_FREE_AXES:
                return grouping
        return group_curves(sample, self.k, smallest, self.random)
