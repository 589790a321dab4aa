"""Draw the series that a scenario describes."""

import inspect
from dataclasses import dataclass
from typing import Any

import numpy as np

from cepstra import simulate
from cepstra.errors import CepstraError
from cepstra.io.options import as_list
from cepstra.series import Floats
from cepstra.studies.spec import series_count

_MODELS: dict[str, Any] = {
    "arma": simulate.arma,
    "arfima": simulate.arfima,
    "exp": simulate.exp_process,
    "garch": simulate.garch,
    "sinusoid": simulate.sinusoid,
}


@dataclass(frozen=True)
class Sample:
    """`series[j]` holds series j of every replication as rows. `groups[j]` is its true group."""

    series: list[Floats]
    groups: list[int]

    def stacked(self) -> Floats:
        """Shape (replications, series, length)."""
        if len({rows.shape for rows in self.series}) > 1:
            raise CepstraError("This measure needs series of one length.", "Give one `length`.")
        return np.stack(self.series, axis=1)

    def replications(self) -> list[list[Floats]]:
        return [list(rows) for rows in zip(*self.series, strict=True)]


def draw(scenario: dict[str, Any], size: int, rng: np.random.Generator) -> Sample:
    if "length" not in scenario:
        raise CepstraError("The series have no length.", "Add `length`.")
    lengths = np.resize(as_list(scenario["length"]), series_count(scenario))
    series: list[Floats] = []
    groups: list[int] = []
    for number, group in enumerate(scenario["series"]):
        count = group.get("count", 1)
        own = lengths[len(series) : len(series) + count]
        noise = _simulate(group.get("process", {}), int(own.max()), count * size, rng)
        scales = np.resize(as_list(group.get("scale", 1.0)), count)
        slopes = np.resize(as_list(group.get("slope", 0.0)), count)
        for j, length in enumerate(own):
            trend = slopes[j] * np.arange(1, length + 1) / length
            series.append(scales[j] * noise[j * size : (j + 1) * size, :length] + trend)
        groups += [number] * count
    return Sample(series, groups)


def _simulate(process: dict[str, Any], length: int, rows: int, rng: np.random.Generator) -> Floats:
    name = process.get("model", "arma")
    parameters = {key: _drawn(value, rows, rng) for key, value in process.items() if key != "model"}
    arguments = parameters | {"length": length, "count": rows, "seed": rng}
    try:
        inspect.signature(_MODELS[name]).bind(**arguments)
    except TypeError as error:
        raise CepstraError(f"The model {name!r}: {error}.", "See docs/studies.md.") from None
    return _MODELS[name](**arguments)


def _drawn(value: Any, rows: int, rng: np.random.Generator) -> Any:
    """A parameter, with each {uniform: [a, b]} drawn anew for every series."""
    if isinstance(value, dict):
        return rng.uniform(min(value["uniform"]), max(value["uniform"]), rows)
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return np.column_stack([np.broadcast_to(_drawn(v, rows, rng), rows) for v in value])
    return value
