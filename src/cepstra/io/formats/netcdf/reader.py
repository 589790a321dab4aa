"""The series of a NetCDF file: each chosen variable at each cell or station that has a value."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.attributes import Quantity
from cepstra.core.raw import RawSeries, Reading
from cepstra.core.results import Note
from cepstra.core.time import TimeScale
from cepstra.errors import CepstraError, listed, suggestion
from cepstra.io import limits
from cepstra.io.formats.netcdf.attributes import variable_attributes
from cepstra.io.formats.netcdf.loading import load_rows, opened
from cepstra.io.formats.netcdf.places import CHOOSE, Places, coordinate_of, find_places
from cepstra.io.formats.netcdf.times import joined_in_time, read_times, time_variables
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.quantities import kind_in, spelt
from cepstra.io.text.decoding import file_stem, naming_file
from cepstra.io.text.rows import make_unique
from cepstra.io.vocabulary import names_time, words

_DESCRIBES = re.compile(
    r"\b(bnds|bounds|qc|flags?|quality|err|error|unc|uncertainty|weights?)\b|^(stn|nobs)$"
)
_DESCRIBED_AS = re.compile(
    r"^current (seconds|day|timestep)\b|^number of (\w+ )?(observations|stations)\b"
    r"|\b(confidence (limit|interval)|standard error)\b"
)
_POINTS_AT = ("bounds", "climatology", "ancillary_variables")


def read_netcdf(path: Path, options: ReadOptions) -> Reading:
    with naming_file(path), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # They are about conventions, which are checked here.
        with opened(path) as (stored, decoded):
            return _File(path, stored, decoded, options).read()


@dataclass
class _File:
    """`stored` has the values as they are packed, and `dataset` the decoded coordinates."""

    path: Path
    stored: Any
    dataset: Any
    options: ReadOptions
    notes: list[Note] = field(default_factory=list)

    def read(self) -> Reading:
        timed = self._variables()
        plans = {name: self._places(name, time) for name, time in timed.items()}
        sizes = (self._size(name, timed[name], places) for name, places in plans.items())
        limits.require_count(sum(sizes), limits.MAX_NETCDF_VALUES, "values", fix=CHOOSE)
        cells = sum(len(places.cells) for places in plans.values())
        limits.require_count(cells, limits.MAX_SERIES, "series", fix=CHOOSE)
        if not cells and self.options.region:
            raise CepstraError("read.region holds no cell or station.", "Widen it.")
        axes = {time: self._axis(time) for time in dict.fromkeys(timed.values())}
        series: list[RawSeries] = []
        for name, places in plans.items():
            prefix = name if len(timed) > 1 or places.names == [""] else ""
            series += self._series(name, prefix, timed[name], *axes[timed[name]], places)
        if not series:
            raise CepstraError(f"{listed(timed)} have no values.", "Check the download.")
        text = f"The format is NetCDF, with {listed(timed, 8)} (read.variable, read.region)."
        if len(series) < cells:
            self.notes.append(Note("empty", f"{cells - len(series):,} series have no value."))
        series, joins = joined_in_time(series, self.dataset)
        names = [one.name for one in series]
        if (unique := make_unique(names)) is not names:
            series = [one._replace(name=name) for one, name in zip(series, unique, strict=True)]
        return Reading(series, [Note("format", text), *self.notes, *joins])

    def _variables(self) -> dict[str, str]:
        """Each variable to read, with the variable that holds its times."""
        variables, times = self.dataset.variables, time_variables(self.dataset, self.options)
        timed = {}
        for name, variable in self.dataset.data_vars.items():
            fitting = (t for t in times if set(variables[t].dims) <= set(variable.dims))
            if name not in times and variable.dtype.kind in "fiu" and (time := next(fitting, None)):
                timed[str(name)] = time
        if not timed:
            raise CepstraError(
                "No variable runs over time, so there is no time course.",
                "If a variable holds the times, name it with read.time.",
            )
        wanted = [str(name) for name in as_list(self.options.variable)]
        if unknown := next((name for name in wanted if name not in timed), None):
            cause = f"read.variable: no variable {unknown!r} runs over time."
            raise CepstraError(cause, suggestion(unknown, timed))
        pointed = " ".join(str(v.attrs.get(k, "")) for v in variables.values() for k in _POINTS_AT)
        chosen = wanted or [name for name in timed if self._is_measured(name, pointed.split())]
        if not wanted and chosen and (skipped := [name for name in timed if name not in chosen]):
            text = f"Not read as series: {listed(skipped, 8)}. To choose, set read.variable."
            self.notes.append(Note("columns_skipped", text))
        return {name: timed[name] for name in chosen or timed}

    def _is_measured(self, name: str, pointed: list[str]) -> bool:
        variable = self.dataset.variables[name]
        flagged = {"flag_values", "flag_masks", "instance_dimension"} & set(variable.attrs)
        placing = coordinate_of(name, variable) in ("latitude", "longitude") or names_time(name)
        said = words(str(variable.attrs.get("long_name", "")))
        describes = _DESCRIBES.search(words(name)) or _DESCRIBED_AS.search(said)
        return not (flagged or placing or name in pointed or describes)

    def _along(self, name: str, time: str) -> str:
        """The dimension of time. Where each station has its own times, it is not the stations'."""
        dims = self.dataset.variables[time].dims
        of_stations = {
            d for v in self.dataset.variables.values() if "cf_role" in v.attrs for d in v.dims
        }
        return next((dim for dim in reversed(dims) if dim not in of_stations), dims[-1])

    def _ragged(self, along: str) -> tuple[str, Any] | None:
        """The stations' dimension and each value's station, where all share one dimension."""
        for variable in self.dataset.variables.values():
            if variable.ndim == 1 and str(variable.attrs.get("sample_dimension")) == along:
                limits.require_count(self.dataset.sizes[along], limits.MAX_BULK_ROWS, "times")
                ends = np.cumsum(np.nan_to_num(variable.values))
                return variable.dims[0], np.searchsorted(
                    ends, np.arange(self.dataset.sizes[along]), "right"
                )
            if variable.dims == (along,) and "instance_dimension" in variable.attrs:
                limits.require_count(variable.size, limits.MAX_BULK_ROWS, "times")
                return str(variable.attrs["instance_dimension"]), variable.values
        return None

    def _places(self, name: str, time: str) -> Places:
        along = self._along(name, time)
        dims = tuple(dim for dim in self.dataset.variables[name].dims if dim != along)
        if not dims and (ragged := self._ragged(along)):
            dims = (ragged[0],)
        listed_with = str(self.stored.variables[name].attrs.get("coordinates", "")).split()
        shared = variable_attributes(self.dataset, name, listed_with, is_point=not dims)
        return find_places(self.dataset, dims, self.options.region or {}, shared)

    def _size(self, name: str, time: str, places: Places) -> int:
        length = self.dataset.sizes[self._along(name, time)]
        return length * (places.size if self.dataset.variables[name].ndim > 1 else 1)

    def _axis(self, time: str) -> tuple[Floats, TimeScale]:
        times, scale = read_times(self.dataset, time, self.options)
        if times.ndim == 1 and (invalid := int(np.isnan(times).sum())):
            text = f"{invalid:,} of the times in {time!r} are no dates, such as a month 13."
            self.notes.append(
                Note("untimed", f"{text} Their values are left out.", 10 * invalid > len(times))
            )
        return times, scale

    def _series(
        self, name: str, prefix: str, time: str, times: Floats, scale: TimeScale, places: Places
    ) -> Iterator[RawSeries]:
        if not len(places.cells) or not times.size:
            return
        quantity, file = _quantity(name, self.stored.variables[name].attrs), str(self.path)
        lead = f"{prefix}:" if prefix and places.names != [""] else prefix
        for index, own, values in self._observed(name, time, times, places):
            label = lead + places.names[index] or file_stem(self.path)
            where, attributes = places.coordinates[index], places.attributes[index]
            yield RawSeries(label, own, values, scale, file, quantity, None, where, attributes)

    def _observed(
        self, name: str, time: str, times: Floats, places: Places
    ) -> Iterator[tuple[int, Floats, Floats]]:
        """The times and values of each place that has any, by its position among the chosen."""
        variable, along = self.stored.variables[name], self._along(name, time)
        codes = self.options.missing_numbers
        if variable.ndim == 1 and (ragged := self._ragged(along)):
            values = load_rows(variable, along, {}, codes)[0][0]
            order = np.argsort(ragged[1], kind="stable")
            stations = places.indices[ragged[0]][places.cells]
            ends = (np.searchsorted(ragged[1][order], stations, side) for side in ("left", "right"))
            parts = ((times[order[a:b]], values[order[a:b]]) for a, b in zip(*ends, strict=True))
            yield from _cleaned(enumerate(parts))
            return
        rows, missing = load_rows(variable, along, places.indices, codes)
        if times.ndim > 1:
            own = self.dataset.variables[time].copy(data=times)
            own = own.isel({dim: index for dim, index in places.indices.items() if dim in own.dims})
            sizes = {dim: len(index) for dim, index in places.indices.items()} | {
                along: rows.shape[1]
            }
            each = own.set_dims(sizes).values.reshape(rows.shape)
            yield from _cleaned(enumerate((each[cell], rows[cell]) for cell in places.cells))
            return
        filled = np.flatnonzero(missing[places.cells] < len(times))
        cells = places.cells[filled]
        if not (np.diff(times) >= 0).all() or np.isnan(times[0]):
            order = np.argsort(times, kind="stable")[: np.isfinite(times).sum()]
            times, rows = times[order], np.take(rows, order, axis=1)
        for row, (index, cell, gaps) in enumerate(
            zip(filled.tolist(), cells.tolist(), missing[cells].tolist(), strict=True)
        ):
            if gaps or not len(times):
                yield from _cleaned([(index, (times, rows[cell]))])
                continue
            if row != cell:  # Moving the rows together saves a copy of them all later.
                rows[row] = rows[cell]
            yield index, times, rows[row]


def _cleaned(parts: Any) -> Iterator[tuple[int, Floats, Floats]]:
    for index, (times, values) in parts:
        seen = np.flatnonzero(np.isfinite(times) & np.isfinite(values))
        if len(seen):
            seen = seen[np.argsort(times[seen], kind="stable")]
            yield index, times[seen], values[seen]


def _quantity(name: str, attrs: Any) -> Quantity:
    """The variables of a file differ, unless their names speak of one kind."""
    said = [str(attrs.get(key, "")).replace("_", " ") for key in ("standard_name", "long_name")]
    kind = next(filter(None, map(kind_in, [*said, name])), "")
    # "Radiation" and "flux" cover too many things.
    own = kind if kind not in ("", "radiation", "flux") else said[1][:60] or said[0][:60] or name
    return Quantity(own, spelt(str(attrs.get("units", ""))))
