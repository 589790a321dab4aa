"""Each group's typical curve and spectrum, with their spread."""

from dataclasses import dataclass

import numpy as np

from cepstra.cluster.groups.numeric.sights import SHORTEST
from cepstra.core.alignment import CommonAxis, Matching, step_or_one
from cepstra.core.arrays import Floats
from cepstra.distance import multitaper
from cepstra.distance.shapes import shortened, standardised

QUANTILES = (0.1, 0.5, 0.9)  # A band that stray members do not widen.
MOST_POINTS = 400  # As many as a figure can show.
MOST_KEPT = 48  # More lines than this would hide each other.
SHIFTED_VIEWS = ("cross_correlation", "dtw", "patterns")


@dataclass(frozen=True, eq=False)
class Profiles:
    """A row a group: at each `x` the median, and the range of the middle 80% of the members.

    For a few dozen series `members` has each group's rows, and otherwise it is empty.
    """

    x: Floats
    low: Floats
    median: Floats
    high: Floats
    members: list[Floats]

    @classmethod
    def of(cls, x: Floats, groups: list[Floats]) -> "Profiles":
        low, median, high = np.stack([np.quantile(rows, QUANTILES, axis=0) for rows in groups], 1)
        return cls(x, low, median, high, groups if sum(map(len, groups)) <= MOST_KEPT else [])


@dataclass(frozen=True, eq=False)
class Description:
    """`view` decided the groups, and `views` has each one's agreement with them, from 0 to 1.

    `curves` are over the times of the common axis, which matched the series by `matching`. Where
    the deciding view forgives shifts, members are first shifted onto their most typical one.
    `spectra` are over cycles per unit of that axis, and None for very short series.
    `plainest` counts from 0 to the group whose trait is the simplest to tell, if any is simple.
    With a `shared_course` the series are noises about one curve, which the spectra leave out.
    """

    view: str
    views: dict[str, float]
    matching: Matching
    curves: Profiles
    spectra: Profiles | None
    plainest: int | None
    shared_course: bool


def portray(
    groups: list[Floats], typical: Floats, axis: CommonAxis, view: str, course: Floats | None
) -> tuple[Profiles, Profiles | None]:
    """From the rows of each group, and its most `typical` row. Spectra leave out the `course`."""
    curves = [shortened(rows, MOST_POINTS) for rows in groups]
    if view in SHIFTED_VIEWS:
        models = shortened(typical, MOST_POINTS)[:, None]
        curves = [_shifted_onto(rows, model) for rows, model in zip(curves, models, strict=True)]
    profiles = Profiles.of(shortened(axis.times[None], MOST_POINTS)[0], curves)
    if len(axis) < SHORTEST:
        return profiles, None
    edges, step = multitaper.band_edges(len(axis)), step_or_one(axis.times)
    rests = groups if course is None else [rows - course for rows in groups]
    powers = [np.exp(multitaper.log_spectra(rows, edges)) * step for rows in rests]
    return profiles, Profiles.of((edges[:-1] + edges[1:]) / 2 / step, powers)


def _shifted_onto(rows: Floats, model: Floats) -> Floats:
    """Each row at its best shift, with its end value held where it runs out."""
    length = rows.shape[1]
    waves, wanted = (np.fft.rfft(standardised(x), 2 * length) for x in (rows, model))
    shifts = (np.fft.irfft(waves * wanted.conj()).argmax(axis=1) + length) % (2 * length) - length
    return np.take_along_axis(
        rows, (np.arange(length) + shifts[:, None]).clip(0, length - 1), axis=1
    )
