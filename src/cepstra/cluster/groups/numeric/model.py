"""Decide whether the series are noises or curves, group a sample of them, and place the rest."""

import numpy as np

from cepstra.cluster.assessment.silhouettes import members_of
from cepstra.cluster.groups.numeric import waveforms
from cepstra.cluster.groups.numeric.curves import group_curves
from cepstra.cluster.groups.numeric.noise_cepstra import SHORTEST, CepstrumMaker
from cepstra.cluster.groups.numeric.noises import group_noises
from cepstra.cluster.groups.numeric.placement import Grouping, Placement, smallest_group
from cepstra.cluster.groups.numeric.portraits import Description, portray
from cepstra.cluster.groups.numeric.sampling import Draw, draw_sample
from cepstra.cluster.groups.numeric.traits import BASES, traits_of
from cepstra.cluster.groups.result import Groups, most_typical, numbered_by_size
from cepstra.distance.axis import COVERED, CommonAxis, Timed, times_and_values, usual_step
from cepstra.distance.matrix import Distances
from cepstra.distance.views import SAMPLE, Views
from cepstra.errors import CepstraError, listed
from cepstra.results import Note
from cepstra.series import Floats
from cepstra.spectra.periodograms import LARGEST, SMALLEST

# Series of one group may differ along one axis, such as their scale, and still be plain noise.
MOST_FREE_AXES = 1
# Where the other series show no groups, outliers that are this share get the groups asked for.
SIZEABLE = 0.1
PORTRAYED = 200  # Members that give a group's typical curve, and its traits.


def group_numeric(series: Timed, k: int | None, random: np.random.Generator) -> Groups:
    _require_usable(series)
    draw, grouping = _fit(draw_sample(series, k, random), k, random)
    found, axis = _place_all(draw, grouping), draw.axis
    clusters = numbered_by_size(found.labels)
    typical = most_typical(clusters, np.where(found.outliers, np.inf, found.remoteness))
    decider, course = next(iter(grouping.views), "course"), grouping.course
    # The sample is in random order, so its first members of a group stand for all.
    members = [grouping.core[own[:PORTRAYED]] for own in members_of(clusters[grouping.core])]
    groups, models = list(map(draw.rows, members)), draw.rows(np.array([own[0] for own in typical]))
    profiles = portray(groups, models, axis, decider, course)
    rests = groups if course is None else [rows - course for rows in groups]
    return Groups(
        names=series.names,
        clusters=clusters,
        confidence=np.where(found.outliers, 0, found.confidence),
        outliers=found.outliers,
        automatic=k is None,
        evidence=grouping.evidence,
        typical=typical,
        traits=traits_of(series, axis, rests, decider),
        basis=BASES[decider] + ("" if course is None else ", about a shared course"),
        distances=Distances(series.names, "groups", found.coordinates),
        description=Description(decider, grouping.views, axis.matching, *profiles),
        notes=_notes(series, axis, grouping, k),
    )


def _require_usable(series: Timed) -> None:
    if series.lengths.min() < 2:
        short = [series.names[i] for i in np.flatnonzero(series.lengths < 2)]
        raise CepstraError(
            f"Grouping takes two values a series or more, but there are fewer in {listed(short)}.",
            "Leave such series out. In a 2-D array a row is a series.",
        )
    size = max(series.values.max(), -series.values.min())
    if size > np.sqrt(LARGEST) or 0 < size < np.sqrt(SMALLEST):
        raise CepstraError(
            f"Values of the size {size:.0e} cannot be compared.", "Rescale the series."
        )


def _fit(draw: Draw, k: int | None, random: np.random.Generator) -> tuple[Draw, Grouping]:
    rows = draw.rows(draw.positions)
    distinct = np.zeros(len(rows), dtype=bool)
    distinct[np.unique(rows, axis=0, return_index=True)[1]] = True
    if k and k > distinct.sum():
        raise CepstraError(
            f"k = {k} asks for more groups than there are different series ({distinct.sum():,}).",
            "Use a smaller k.",
        )
    # A few copies would pass for a shared waveform. Many copies are one.
    judged = distinct | (2 * distinct.sum() <= len(rows))
    measure = _noise_measure(draw, rows[judged], random)

    def fitted(draw: Draw, smallest: int) -> Grouping:
        if measure:
            grouping, natural, free_axes = group_noises(
                measure, draw.positions, k, smallest, random
            )
            checked = np.isin(grouping.core, candidates)
            rests = draw.rows(grouping.core[checked]) - (
                0 if measure.course is None else measure.course
            )
            if free_axes <= MOST_FREE_AXES and waveforms.groups_are_noise(
                rests, natural[checked], centred=measure.course is not None
            ):
                return grouping
        return group_curves(draw, k, smallest, random)

    candidates, smallest = draw.positions[judged], smallest_group(len(rows), k)
    grouping = fitted(draw, smallest)
    if "cepstral" in grouping.views:
        # The mixture sees a rare spectrum more keenly than the screen for rare curves did.
        richer = draw.enriched(lambda part: grouping.place(part).outliers)
        if len(richer.positions) > len(draw.positions):
            draw, grouping = richer, fitted(richer, smallest)
    spare = len(draw.positions) - len(grouping.core)
    if k and k > 1 and grouping.evidence.best == 1 and spare >= SIZEABLE * len(draw.positions):
        grouping = fitted(draw, 1)
    return draw, grouping


def _noise_measure(draw: Draw, rows: Floats, random: np.random.Generator) -> CepstrumMaker | None:
    """How to take their cepstra, if the series are noises about one course, or about none."""
    series, axis = draw.series, draw.axis
    if len(axis) < SHORTEST or np.mean(series.lengths[draw.positions] >= SHORTEST) < COVERED:
        return None
    plain, course = waveforms.noise_about(rows, random)
    if not plain:
        return None
    timed = draw.positions[:1] if axis.matching == "points" else draw.positions
    steps = [usual_step(times_and_values(series, position)[0]) for position in timed]
    step = float(np.quantile(steps, COVERED, method="higher"))
    return CepstrumMaker(series, axis, course, step, Views(rows).floor)


def _place_all(draw: Draw, grouping: Grouping) -> Placement:
    rest = np.setdiff1d(np.arange(len(draw.series)), grouping.core, assume_unique=True)
    parts = [grouping.placement, *map(grouping.place, draw.parts(rest))]
    found = Placement.joined(parts, np.concatenate([grouping.core, rest]))
    found.outliers[np.setdiff1d(draw.positions, grouping.core)] = True
    return found


def _notes(series: Timed, axis: CommonAxis, grouping: Grouping, k: int | None) -> tuple[Note, ...]:
    notes = []
    if k and k > 1 and grouping.evidence.best == 1:
        text = f"The series show no groups, so the {k} asked for may be slices of one. Try k: auto."
        notes.append(Note("no_structure", text, warning=True))
    if "cepstral" not in grouping.views and np.ptp(series.lengths):
        text = {
            "stretch": "Series were stretched to one length.",
            "start": "Series were compared from their starts, for as long as most of them last.",
        }.get(axis.matching, "Series were compared over the times that most of them cover.")
        notes.append(Note("common_axis", text))
    if len(series) > SAMPLE:
        text = f"The groups were fitted on {len(grouping.core):,} series, and the rest assigned."
        notes.append(Note("sampled_groups", text))
    return tuple(notes)
