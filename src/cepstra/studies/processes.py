"""Draw the series that a scenario describes."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from cepstra import simulate
from cepstra.core.arrays import Floats, Integers, offsets_of
from cepstra.core.foreign import numbered
from cepstra.core.observations import Observations
from cepstra.core.series import SeriesSet
from cepstra.core.time import SAMPLES, YEARS
from cepstra.errors import CepstraError
from cepstra.io.options import as_list
from cepstra.studies.spec import series_count

_FIRST_YEAR = 2000
_MONTHS = 12
_MODELS: dict[str, Callable[..., Floats]] = {
    "arma": simulate.arma,
    "arfima": simulate.arfima,
    "exp": simulate.exp_process,
    "garch": simulate.garch,
    "sinusoid": simulate.sinusoid,
}
# Each shape of trend is a function of the share of the record that has passed.
_SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "slope": lambda t: t,
    "curve": lambda t: np.maximum(t - 0.35, 0) ** 1.3,  # Flat, then rising ever faster.
    "bump": lambda t: np.exp(-0.5 * ((t - 0.5) / 0.1) ** 2),  # Symmetric, so it has no slope.
}


@dataclass(frozen=True)
class Sample:
    """`series[j]` holds series j of every replication as rows, with NaN in its gaps.

    `groups[j]` is its true group, and `signals[j]` its trend without noise or season. `steps` has
    each replication's times as a row, and `per_year` of them make a year if the series are dated.
    """

    series: list[Floats]
    groups: list[int]
    signals: list[Floats]
    steps: Integers
    per_year: int | None = None

    def stacked(self) -> Floats:
        """Shape (replications, series, length)."""
        if len({rows.shape for rows in self.series}) > 1:
            raise CepstraError("This measure needs series of one length.", "Give one `length`.")
        return np.stack(self.series, axis=1)

    def replications(self) -> list[list[Floats]]:
        return [list(rows) for rows in zip(*self.series, strict=True)]

    def observations(self) -> Iterator[SeriesSet]:
        names = numbered(len(self.series))
        for steps, rows in zip(self.steps, self.replications(), strict=True):
            seen = [np.flatnonzero(~np.isnan(row)) for row in rows]
            times = steps[np.concatenate(seen)].astype(float)
            values = [row[own] for row, own in zip(rows, seen, strict=True)]
            if self.per_year:
                times = _FIRST_YEAR + times / self.per_year
            observed = Observations(np.concatenate(values), offsets_of(list(map(len, seen))), times)
            yield SeriesSet(names, observed, YEARS if self.per_year else SAMPLES)


@dataclass(frozen=True)
class Trial:
    """One block of a scenario. All its analyses see the same series."""

    scenario: dict[str, Any]
    size: int
    rng: np.random.Generator

    @cached_property
    def _drawn(self) -> tuple[Sample, list[int]]:
        sample = draw(self.scenario, self.size, self.rng)
        return sample, self.rng.integers(2**63, size=self.size).tolist()

    @property
    def sample(self) -> Sample:
        return self._drawn[0]

    def replications(self) -> Iterator[tuple[list[Floats], int]]:
        """Each replication's series, and a seed for its resampling."""
        return zip(self.sample.replications(), self._drawn[1], strict=True)


class _CommonShocks:
    """One stream of shocks for each of `size` replications, which series j meets `j * lag` late."""

    def __init__(
        self, correlation: float, lag: int, length: int, size: int, rng: np.random.Generator
    ) -> None:
        self._correlation, self._lag, self._length, self._rng = correlation, lag, length, rng
        self._stream = rng.standard_normal((length, size))

    def mixed(self, series: Iterable[int], length: int, burn_in: int) -> Floats:
        """Standard normal shocks: a row a step, and each series' replications side by side."""
        shared = np.hstack(
            [self._from(-burn_in - j * self._lag)[: burn_in + length] for j in series]
        )
        own = self._rng.standard_normal(shared.shape)
        return np.sqrt(self._correlation) * shared + np.sqrt(1 - self._correlation) * own

    def _from(self, step: int) -> Floats:
        """The stream from a step at or before 0. Its past is drawn when first needed."""
        lacking = self._length - step - len(self._stream)
        if lacking > 0:
            past = self._rng.standard_normal((lacking, self._stream.shape[1]))
            self._stream = np.vstack([past, self._stream])
        return self._stream[step - self._length :]


def draw(scenario: dict[str, Any], size: int, rng: np.random.Generator) -> Sample:
    if "length" not in scenario:
        raise CepstraError("The series have no length.", "Add `length`.")
    lengths = np.resize(as_list(scenario["length"]), series_count(scenario))
    together, times = scenario.get("together", {}), scenario.get("times", {})
    spread = times.get("uneven", 1)
    steps = _steps(int(lengths.max()), spread, size, rng)
    common = None
    if together.get("correlation"):
        span = spread * steps.shape[1]
        common = _CommonShocks(together["correlation"], together.get("lag", 0), span, size, rng)
    sample = Sample([], [], [], steps, times.get("per_year"))
    for number, group in enumerate(scenario["series"]):
        count, first = group.get("count", 1), len(sample.series)
        own = lengths[first : first + count]
        span = int(own.max()) if spread == 1 else spread * steps.shape[1]
        shared = (
            {"shocks": partial(common.mixed, range(first, first + count), span)} if common else {}
        )
        noise = _simulate(group.get("process", {}), span, count * size, rng, shared)
        scales = np.resize(as_list(group.get("scale", 1.0)), count)
        for j, length in enumerate(own):
            at = steps[:, :length]
            sizes = {
                name: together.get(name, 0.0) + np.resize(as_list(group.get(name, 0.0)), count)[j]
                for name in (*_SHAPES, "season")
            }
            signal = _trend(sizes, at + 1, spread * length)
            values = (
                scales[j] * np.take_along_axis(noise[j * size : (j + 1) * size], at, 1) + signal
            )
            if sizes["season"]:
                values += sizes["season"] * _season(at / times.get("per_year", _MONTHS))
            if times.get("gaps"):
                missing = np.arange(length) < round(times["gaps"] * length)
                values[rng.permuted(np.tile(missing, (size, 1)), axis=1)] = np.nan
            sample.series.append(values)
            sample.signals.append(signal)
            sample.groups.append(number)
    return sample


def _trend(sizes: Mapping[str, float], steps: Integers, length: int) -> Floats:
    """The sum of the `_SHAPES`, each times its size, at some of the steps 1 to `length`."""
    terms = (sizes[name] * shape(steps / length) for name, shape in _SHAPES.items() if sizes[name])
    return sum(terms, np.zeros(steps.shape))


def _season(years: Floats) -> Floats:
    """An annual cycle that is not a pure sinusoid, as real ones are not."""
    return np.cos(2 * np.pi * years + 1) + np.cos(4 * np.pi * years) / 3


def _steps(length: int, spread: int, size: int, rng: np.random.Generator) -> Integers:
    """For each replication, `length` of the first `spread * length` steps."""
    every = np.tile(np.arange(spread * length), (size, 1))
    return every if spread == 1 else np.sort(rng.permuted(every, axis=1)[:, :length])


def _simulate(
    process: dict[str, Any],
    length: int,
    rows: int,
    rng: np.random.Generator,
    shared: dict[str, Any],
) -> Floats:
    name = process.get("model", "arma")
    signature = inspect.signature(_MODELS[name])
    if shared and "shocks" not in signature.parameters:
        raise CepstraError(f"The model {name!r} takes no `correlation`.", "Use arma or garch.")
    parameters = {key: _drawn(value, rows, rng) for key, value in process.items() if key != "model"}
    arguments = parameters | shared | {"length": length, "count": rows, "seed": rng}
    try:
        signature.bind(**arguments)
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
