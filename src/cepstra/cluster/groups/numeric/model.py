"""Group a sample of the series, place the rest, and describe the groups."""

import numpy as np

from cepstra.cluster.assessment.silhouettes import members_of
from cepstra.cluster.groups.numeric.fitting import fit_sample
from cepstra.cluster.groups.numeric.placement import Grouping, Placement
from cepstra.cluster.groups.numeric.portraits import Description, portray
from cepstra.cluster.groups.numeric.sampling import Draw, draw_sample
from cepstra.cluster.groups.numeric.traits import BASES, traits_of
from cepstra.cluster.groups.result import Groups, most_typical, numbered_by_size
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.distance.matrix import Distances
from cepstra.distance.views import SAMPLE
from cepstra.errors import CepstraError, listed
from cepstra.spectra.periodograms import LARGEST, SMALLEST

PORTRAYED = 200  # Members that give a group's typical curve, and its traits.


def group_numeric(series: SeriesSet, k: int | None, random: np.random.Generator) -> Groups:
    _require_usable(series)
    draw, grouping = fit_sample(draw_sample(series, k, random), k, random)
    found, axis = _place_all(draw, grouping), draw.axis
    clusters = numbered_by_size(found.labels)
    ranked = most_typical(clusters, np.where(found.outliers, np.inf, found.remoteness))
    typical = tuple(own[: max(np.sum(~found.outliers[own]), 1)] for own in ranked)
    decider, course = next(iter(grouping.views), "course"), grouping.course
    # The sample is in random order, so its first members of a group stand for all.
    members = [grouping.core[own[:PORTRAYED]] for own in members_of(clusters[grouping.core])]
    groups, models = list(map(draw.rows, members)), draw.rows(np.array([own[0] for own in typical]))
    profiles = portray(groups, models, axis, decider, course)
    rests = groups if course is None else [rows - course for rows in groups]
    traits, plainest = traits_of(series, axis, rests, decider)
    return Groups(
        names=series.names,
        clusters=clusters,
        confidence=np.where(found.outliers, 0, found.confidence),
        outliers=found.outliers,
        automatic=k is None,
        evidence=grouping.evidence,
        typical=typical,
        traits=traits,
        basis=BASES[decider] + ("" if course is None else ", about a shared course"),
        distances=Distances(series.names, "groups", found.coordinates),
        description=Description(
            decider, grouping.views, axis.matching, *profiles, plainest, course is not None
        ),
        notes=_notes(draw, grouping, k),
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


def _place_all(draw: Draw, grouping: Grouping) -> Placement:
    rest = np.setdiff1d(np.arange(len(draw.series)), grouping.core, assume_unique=True)
    parts = [grouping.placement, *map(grouping.place, draw.parts(rest))]
    found = Placement.joined(parts, np.concatenate([grouping.core, rest]))
    found.outliers[np.setdiff1d(draw.positions, grouping.core)] = True
    return found


def _notes(draw: Draw, grouping: Grouping, k: int | None) -> tuple[Note, ...]:
    series, axis, notes = draw.series, draw.axis, []
    if k and k > 1 and grouping.evidence.best == 1:
        text = f"The series show no groups, so the {k} asked for may be slices of one. Try k: auto."
        notes.append(Note("no_structure", text, warning=True))
    if "cepstral" not in grouping.views and np.ptp(series.observed.lengths):
        text = {
            "stretch": "Series were stretched to one length.",
            "start": "Series were compared from their starts, for as long as most of them last.",
        }.get(axis.matching, "Series were compared over the times that most of them cover.")
        notes.append(Note("common_axis", text))
    short = draw.positions[~draw.covering(draw.positions)]
    if len(short) and "cepstral" not in grouping.views:
        names = listed(series.names[i] for i in np.sort(short))
        text = f"These cover too little of the others' times to be compared: {names}."
        notes.append(Note("too_little_overlap", text))
    if len(series) > SAMPLE:
        text = f"The groups were fitted on {len(grouping.core):,} series, and the rest assigned."
        notes.append(Note("sampled_groups", text))
    return tuple(notes)
