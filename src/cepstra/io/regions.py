"""Choose places by their coordinates, as read.region asks."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cepstra.core.raw import RawSeries
from cepstra.errors import CepstraError, suggestion
from cepstra.io.options import as_list
from cepstra.io.vocabulary import coordinate_in


def within(coordinates: Mapping[str, np.ndarray], region: Mapping[str, Any]) -> NDArray[np.bool_]:
    """Two numbers are a range, and one asks for the nearest place. Names are taken as they are."""
    inside = np.ones(coordinates[next(iter(region))].shape, dtype=bool)
    distance = None
    for key, rule in region.items():
        values, wanted = coordinates[key], as_list(rule)
        if values.dtype.kind == "U":
            inside &= np.isin(values, [str(name) for name in wanted])
        elif len(wanted) > 2 or any(isinstance(number, str) for number in wanted):
            raise CepstraError(
                f"read.region: {key!r} holds numbers.", "Give one, or a range of two."
            )
        elif len(wanted) == 1:
            away = values - wanted[0]
            away = (away + 180) % 360 - 180 if key == "longitude" else away
            distance = away**2 if distance is None else distance + away**2
        elif key == "longitude":  # Eastwards from the first, whichever way the file counts.
            span = wanted[1] - wanted[0]
            inside &= (values - wanted[0]) % 360 <= (span if span >= 0 else span % 360) + 1e-9
        else:
            inside &= (values >= min(wanted)) & (values <= max(wanted))
    if distance is None:
        return inside
    return inside & (distance == np.fmin.reduce(distance[inside], initial=np.inf))


def series_within(series: list[RawSeries], region: Mapping[str, Any]) -> list[RawSeries]:
    """The series of a table that lie in the region."""
    rules = {coordinate_in(key) or key: rule for key, rule in region.items()}
    known = {key for one in series for key in one.coordinates or ()}
    if unknown := next((key for key in rules if key not in known), None):
        fix = suggestion(unknown, sorted(known)) if known else "Choose with read.series."
        raise CepstraError(f"read.region: the series have no coordinate {unknown!r}.", fix)
    places = {
        k: np.array([(one.coordinates or {}).get(k, np.nan) for one in series]) for k in rules
    }
    return [series[index] for index in np.flatnonzero(within(places, rules))]
