"""Files to series, or to a user's own distances."""

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from cepstra.errors import CepstraError
from cepstra.pipeline.jobs import ONE_SERIES
from cepstra.pipeline.stages.common import MOST_DRAWN, add_long_table, notes_as_json
from cepstra.pipeline.task import Outcome, Task
from cepstra.prepare.dataset import Dataset
from cepstra.prepare.load import load_dataset
from cepstra.series import SeriesSet, spread_evenly
from cepstra.settings.schema import sweep
from cepstra.storage.delivery import checksum
from cepstra.storage.tables import from_rows

_SWEPT = {"encode": ("n_terminal",), "prepare": ("difference", "detrend")}


def read_dataset(task: Task) -> Outcome:
    if "matrix" in task.settings:
        return _read_matrix(task)
    dataset, variants = _load(task.settings)
    series = next(iter(variants.values()))
    if len(series) < 2 and ONE_SERIES not in task.permits:
        raise _too_few(task.settings["files"][0], series)
    _add_tables(task, dataset, series)
    summary = {
        "kind": "sequences" if dataset.sequences else "table",
        "series": len(series),
        "excluded": len(series.excluded),
        "shortest": series.lengths.min(),
        "longest": series.lengths.max(),
        "unit": series.unit,
        "calendar": series.calendar,
        "steps": np.unique(series.steps)[[0, -1]],
        "classes": dict(Counter(filter(None, series.labels or ())).most_common(100)),
        "variants": list(variants),
        "inputs": _inputs(task),
        "notes": notes_as_json(*(variant.notes for variant in variants.values())),
    }
    data: dict[str, Any] = {f"variant {i}": one for i, one in enumerate(variants.values())}
    data["for_trends"] = dataset.for_trends
    if dataset.sequences:
        records = dataset.sequences
        data["fasta"] = {
            "names": list(records),
            "headers": [_header(record.name, record.description) for record in records.values()],
            "residues": [record.residues for record in records.values()],
        }
    drawn = spread_evenly(len(series), MOST_DRAWN)
    view = {
        "names": [series.names[i] for i in drawn],
        "times": [series.times(i) for i in drawn],
        "values": [series[i] for i in drawn],
    }
    return Outcome(summary, view, data)


def _load(settings: dict[str, Any]) -> tuple[Dataset, dict[str, SeriesSet]]:
    """The headline dataset, and the series of every combination in the sweep."""
    sections = {name: settings.get(name, {}) for name in ("read", "prepare", "encode")}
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


def _too_few(file: str, series: SeriesSet) -> CepstraError:
    left_out = ""
    if series.excluded:
        first = series.excluded[0]
        left_out = f" {len(series.excluded):,} left out, such as {first.name!r}: {first.reason}"
    return CepstraError(
        f"There is only one series ({series.names[0]!r}), and comparing takes at least two."
        f"{left_out}".rstrip(".")
        + ".",
        "Add another file. For this series' own spectrum or trend, put `spectrum: true` or "
        "`trends: true` in a config.",
        file=file,
    )


def _header(name: str, description: str) -> str:
    """The original header, behind the series' name if that is not already in it."""
    return description if name in description.split(" ")[0] else f"{name} {description}"


def _inputs(task: Task) -> list[dict[str, Any]]:
    return [
        {"file": path.name, "bytes": path.stat().st_size, "sha256": checksum(path)}
        for path in map(Path, task.sources)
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
    task.add_table("readings", table)
    left_out = ({"series": one.name, "reason": one.reason} for one in series.excluded)
    task.add_table("excluded", {"series": [], "reason": []} | from_rows(left_out))
    each = np.repeat(np.arange(len(series)), series.lengths)
    times = series.starts[each] + series.steps[each] * (np.arange(len(each)) - series.offsets[each])
    columns = {"time": times, "value": series.values}
    add_long_table(task, "series", series.names, series.offsets, columns)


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
        "inputs": _inputs(task),
        "notes": notes_as_json(notes),
    }
    return Outcome(summary, data={"distances": distances, "labels": labels})
