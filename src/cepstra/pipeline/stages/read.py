"""Files to series, or to a user's own distances."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from cepstra.errors import CepstraError
from cepstra.io.sequences.records import Record
from cepstra.observations import Floats, Integers, Observations, Quantity
from cepstra.pipeline.job.task import Outcome, Task
from cepstra.pipeline.stages.common import MOST_DRAWN, add_long_table, notes_as_json
from cepstra.pipeline.stages.protein_records import Records
from cepstra.prepare.dataset import Dataset
from cepstra.prepare.load import load_dataset
from cepstra.series import SeriesSet, spread_evenly
from cepstra.settings.schema import load_schema, sweep, with_defaults
from cepstra.storage.tables import from_rows

COLUMNS = {
    "readings": ("series", "file", "n_observed"),
    "excluded": ("series", "reason"),
    "series": ("series", "time", "value"),
}
_DONE = {
    "replicates": "averaged replicates",
    "resampled": "made even steps",
    "lined": "filled gaps",
    "bridged": "filled gaps",
    "cut": "left out long gaps",
}
_SWEPT = {"encode": ("n_terminal",), "prepare": ("difference", "detrend")}


def read_dataset(task: Task) -> Outcome:
    if "matrix" in task.settings:
        return _read_matrix(task)
    dataset, variants = _load(task.settings)
    series = next(iter(variants.values()))
    _add_tables(task, dataset, series)
    summary = {
        "kind": "sequences" if dataset.sequences else "table",
        **_extent(series, slice(None)),
        "excluded": len(series.excluded),
        "quantities": _quantities(dataset, series, task.settings.get("quantities") == "together"),
        "unit": series.unit,
        "calendar": series.calendar,
        "classes": dict(Counter(filter(None, series.labels or ())).most_common(100)),
        "variants": list(variants),
        "formats": list(dict.fromkeys(dataset.contents.formats.values())),
        "coordinates": list(series.coordinates or ()),
        "span": _span(series),
        "uneven": "resampled" in dataset.remedies,
        "done": list(dict.fromkeys(_DONE[one] for one in dataset.remedies if one in _DONE)),
        "inputs": _inputs(task),
        "notes": notes_as_json(*(variant.notes for variant in variants.values())),
    }
    data: dict[str, Any] = {f"variant {i}": one for i, one in enumerate(variants.values())}
    data["for_trends"] = dataset.for_trends
    if dataset.sequences:
        _add_proteins(task, dataset.sequences.values(), variants, summary, data)
    return Outcome(summary, _view(series), data)


def _span(series: SeriesSet) -> list[float]:
    """The first and the last time of any series."""
    if series.observed is not None:
        return [series.observed.times.min(), series.observed.times.max()]
    return [series.starts.min(), (series.starts + series.steps * (series.lengths - 1)).max()]


def _add_proteins(
    task: Task,
    records: Iterable[Record],
    variants: dict[str, SeriesSet],
    summary: dict[str, Any],
    data: dict[str, Any],
) -> None:
    """The whole records, and of a large set the sample for the side analyses."""
    data["records"] = Records.of(records)
    task.add_table("readings", {**task.tables["readings"], **data["records"].columns()})
    most = with_defaults(task.settings.get("encode", {}), load_schema("encode"))["side_sample"]
    if most != "all":
        summary["side_sample"] = most
        if summary["series"] > most:
            for number, one in enumerate(variants.values()):
                data[f"sample {number}"] = one.select(spread_evenly(len(one), most))


def _view(series: SeriesSet) -> dict[str, Any]:
    """A few series as observed, taken from the quantities in turn, and where all series are."""
    alike = defaultdict(list)
    for position, quantity in enumerate(series.quantities or ()):
        alike[quantity].append(position)
    groups = list(alike.values())[:MOST_DRAWN] or [list(range(len(series)))]
    chosen: list[int] = []
    for done, group in enumerate(sorted(groups, key=len)):
        share = (MOST_DRAWN - len(chosen)) // (len(groups) - done)
        chosen += [group[index] for index in spread_evenly(len(group), share)]
    drawn = series.select(sorted(chosen)).observations()
    return {
        "names": list(drawn.names),
        "quantities": [
            one.unit or one.name for one in drawn.quantities or [Quantity()] * len(drawn)
        ],
        "times": [drawn[index][0] for index in range(len(drawn))],
        "values": [drawn[index][1] for index in range(len(drawn))],
        "places": series.coordinates and {"series": list(series.names), **series.coordinates},
    }


def _load(settings: dict[str, Any]) -> tuple[Dataset, dict[str, SeriesSet]]:
    """The headline dataset, and the series of every combination in the sweep."""
    sections = {name: settings.get(name, {}) for name in ("read", "prepare", "encode")}
    sections["encode"] = {k: v for k, v in sections["encode"].items() if k != "side_sample"}
    swept = {
        key: sections[name][key]
        for name, keys in _SWEPT.items()
        for key in keys
        if isinstance(sections[name].get(key), list)
    }
    files, datasets = [Path(file) for file in settings["files"]], []
    variants: dict[str, SeriesSet] = {}
    for choice in sweep(swept, *swept):
        chosen = {
            name: {key: choice.get(key, value) for key, value in section.items()}
            for name, section in sections.items()
        }
        datasets.append(load_dataset(files, labels=settings.get("labels"), **chosen))
        suffix = "".join(f", {key} {value}" for key, value in choice.items())
        variants |= {name + suffix: one for name, one in datasets[-1].variants.items()}
    return datasets[0], variants


def _quantities(dataset: Dataset, series: SeriesSet, together: bool) -> list[dict[str, Any]]:
    """The sets of like series, the largest first. Each analysis runs once for each."""
    every = dataset.for_trends or series
    counts = Counter(every.quantities or [Quantity()])
    if together or len(counts) == 1:
        return [_named(next(iter(counts)) if len(counts) == 1 else Quantity())]
    positions = defaultdict(list)
    for position, quantity in enumerate(series.quantities or ()):
        positions[quantity].append(position)
    return [_named(one) | _extent(series, positions[one]) for one, _ in counts.most_common()]


def _named(quantity: Quantity) -> dict[str, str]:
    return {"quantity": str(quantity), "quantity_name": quantity.name, "value_unit": quantity.unit}


def _extent(series: SeriesSet, positions: Any) -> dict[str, Any]:
    lengths = series.lengths[positions]
    if not len(lengths):
        return {"series": 0}
    observed = (series.observed or series).lengths[positions]
    steps = np.unique(series.steps[positions])[[0, -1]]
    return {
        "series": len(lengths),
        "shortest": lengths.min(),
        "longest": lengths.max(),
        "observed": [observed.min(), observed.max()],
        "steps": steps,
    }


def _inputs(task: Task) -> list[dict[str, Any]]:
    return [
        {"file": Path(file).name, "bytes": Path(file).stat().st_size, "sha256": checksum}
        for file, checksum in task.job.sources.items()
    ]


def _add_tables(task: Task, dataset: Dataset, series: SeriesSet) -> None:
    readings = dataset.readings
    lengths = dict(zip(series.names, series.lengths.tolist(), strict=True))
    labels = dict(zip(series.names, series.labels or (), strict=False))
    table = {"series": readings.names, "file": readings.files, "n_observed": readings.n_observed}
    for name, points in (("first", readings.first), ("last", readings.last)):
        table[f"{name}_time"], table[f"{name}_value"] = map(list, zip(*points, strict=True))
    table |= {
        "mean": readings.mean,
        "filled": readings.filled,
        "n_analysed": [lengths.get(name, 0) for name in readings.names],
        "label": [labels.get(name) for name in readings.names],
    }
    if not dataset.sequences:
        table |= _measured(dataset, series)
    task.add_table("readings", table)
    left_out = ({"series": one.name, "reason": one.reason} for one in series.excluded)
    task.add_table("excluded", {"series": [], "reason": []} | from_rows(left_out))
    each = np.repeat(np.arange(len(series)), series.lengths)
    times = series.starts[each] + series.steps[each] * (np.arange(len(each)) - series.offsets[each])
    columns: dict[str, Any] = {"time": times, "value": series.values}
    if series.observed is not None:
        columns["filled"] = _are_filled(series, series.observed, times)
    add_long_table(task, "series", series.names, series.offsets, columns)


def _measured(dataset: Dataset, series: SeriesSet) -> dict[str, Any]:
    """What each series measures and where. The analysed ones have their settled quantity."""
    readings = dataset.readings
    settled = dict(zip(series.names, series.quantities or (), strict=False))
    stated = zip(readings.names, readings.quantities, readings.units, strict=True)
    quantities = [settled.get(name, Quantity(kind, unit)) for name, kind, unit in stated]
    keys = dict.fromkeys(key for place in readings.coordinates for key in place)
    places = {key: [place.get(key) for place in readings.coordinates] for key in keys}
    taken = {"series", "file", "mean", "label", "quantity", "unit"}
    return {"quantity": list(map(str, quantities)), "unit": [one.unit for one in quantities]} | {
        f"{key} coordinate" if key in taken else key: own for key, own in places.items()
    }


def _are_filled(series: SeriesSet, observed: Observations, times: Floats) -> Integers:
    """1 for each even step that has no observation within half a step, and else 0."""
    filled = np.empty(len(times), dtype=np.int64)
    for index, step in enumerate(series.steps):
        own, seen = slice(*series.offsets[index : index + 2]), observed[index][0]
        filled[own] = np.searchsorted(seen, times[own] - step / 2) == np.searchsorted(
            seen, times[own] + step / 2
        )
    return filled


def _read_matrix(task: Task) -> Outcome:
    from cepstra.distance.matrix import Distances
    from cepstra.io.matrix import read_matrix
    from cepstra.prepare.labelling import labels_for

    path = Path(task.settings["matrix"])
    names, square = read_matrix(path)
    try:
        distances = Distances.from_square(names, square)
    except CepstraError as error:
        raise CepstraError(error.cause, error.fix, file=path) from None
    labels, notes = labels_for(task.settings.get("labels"), distances.ids)
    summary = {
        "kind": "matrix",
        "series": len(distances),
        "excluded": 0,
        "quantities": [_named(Quantity())],
        "inputs": _inputs(task),
        "notes": notes_as_json(notes),
    }
    return Outcome(summary, data={"distances": distances, "labels": labels})
