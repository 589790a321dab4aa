"""Dimensions that only cut a place's record into parts, as ECMWF's downloads have."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from cepstra.core.calendars import SECONDS_IN, SECONDS_PER_DAY
from cepstra.core.raw import RawSeries
from cepstra.core.results import Note
from cepstra.core.time import MOMENTS
from cepstra.io.tables.vocabulary import time_unit


def folded(series: list[RawSeries], dataset: Any) -> tuple[list[RawSeries], list[Note]]:
    """Join ERA5's final and preliminary versions, and forecast steps that do not overlap."""
    notes = []
    for dim, days in _parts(dataset, series[0].scale.unit == "day").items():
        if joined := _joined(series, dim, days):
            series = joined
            notes.append(Note("layout", f"The parts along {dim!r} were joined in time."))
    return series, notes


def _parts(dataset: Any, in_days: bool) -> dict[str, float]:
    """Each such dimension, with the days that one of its units adds to the time."""
    parts = {}
    for dim in (str(dim) for dim in dataset.dims if dim in dataset.variables):
        attrs = dataset.variables[dim].attrs
        seconds = SECONDS_IN.get(time_unit(str(attrs.get("units"))) or "")
        if dim == "expver":
            parts[dim] = 0.0
        elif in_days and seconds and str(attrs.get("standard_name")) == "forecast_period":
            parts[dim] = seconds / SECONDS_PER_DAY
    return parts


def _joined(series: list[RawSeries], dim: str, days: float) -> list[RawSeries]:
    """Nothing, if there are no parts or two of them have a value at one time."""
    part, by_name = re.compile(rf"[ :]?\b{re.escape(dim)} \S+"), defaultdict(list)
    for one in series:
        by_name[part.sub("", one.name).strip() or dim].append(one)
    if len(by_name) == len(series):
        return []
    joined = []
    for name, parts in by_name.items():
        shifts = [days * (one.coordinates or {}).get(dim, 0) for one in parts]
        shifted = [one.times + shift for one, shift in zip(parts, shifts, strict=True)]
        times, first = np.unique(np.concatenate(shifted), return_index=True)
        if len(times) < sum(map(len, shifted)):
            return []
        place = {key: value for key, value in (parts[0].coordinates or {}).items() if key != dim}
        values = np.concatenate([one.values for one in parts])[first]
        scale = MOMENTS if any(shifts) and parts[0].scale.calendar else parts[0].scale
        joined.append(
            parts[0]._replace(name=name, times=times, values=values, scale=scale, coordinates=place)
        )
    return joined
