"""Files to series, or to a user's own distances."""

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from cepstra.core.arrays import Integers, spread_evenly
from cepstra.core.attributes import LABEL, UNSTATED, Quantity, columns_of
from cepstra.core.inventory import InputFile, Inventory, class_sizes
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.io.sequences.records import Record
from cepstra.pipeline.job.task import Outcome, Summary, Task
from cepstra.pipeline.stages.common import add_long_table, notes_as_json
from cepstra.pipeline.stages.protein_records import ProteinSequences
from cepstra.prepare.load import Dataset, load_dataset
from cepstra.settings.schema import load_schema, sweep, with_defaults
from cepstra.storage.tables import Table, from_rows

COLUMNS = {
    "readings": ("series", "file", "n_observed"),
    "excluded": ("series", "reason"),
    "series": ("series", "time", "value"),
    "attributes": ("series",),
}
_SWEPT = {"encode": ("n_terminal",), "prepare": ("difference", "detrend")}


def read_dataset(task: Task) -> Outcome:
    if "matrix" in task.settings:
        return _read_matrix(task)
    dataset, variants = _load(task.settings)
    series = next(iter(variants.values()))
    _add_tables(task, dataset, series)
    data: dict[str, Any] = {f"variant {i}": one for i, one in enumerate(variants.values())}
    data["for_trends"] = dataset.for_trends
    alike = _alike(series, task.settings.get("quantities") == "together")
    inventory = Inventory(
        "sequences" if dataset.sequences else "table",
        _inputs(task),
        tuple(dict.fromkeys(note for variant in variants.values() for note in variant.notes)),
        tuple(map(len, alike.values())),
        tuple(alike),
        tuple(variants),
        tuple(dataset.remedies),
        _add_proteins(task, dataset.sequences.values(), variants, data)
        if dataset.sequences
        else None,
    )
    summary: Summary = _summary(inventory) | {
        **_extent(series, slice(None)),
        "excluded": len(series.excluded),
        "unit": series.unit,
        "calendar": series.calendar,
        "classes": class_sizes(series.labels),
        "variants": inventory.variants,
        "formats": list(dict.fromkeys(dataset.contents.formats.values())),
        "coordinates": list(series.coordinates or ()),
        "span": series.observed.span,
        "uneven": "resampled" in dataset.remedies,
        "done": inventory.done,
        "text_attributes": [n for n, own in series.known.table().items() if isinstance(own, tuple)],
    }
    if len(alike) > 1:
        for stored, positions in zip(summary["quantities"], alike.values(), strict=True):
            stored |= _extent(series, positions)
    return Outcome(inventory, summary, data)


def _summary(inventory: Inventory) -> Summary:
    summary: Summary = {
        "kind": inventory.kind,
        "series": inventory.count,
        "excluded": 0,
        "quantities": [
            {"quantity": str(one), "quantity_name": one.name, "value_unit": one.unit}
            for one in inventory.quantities
        ],
        "inputs": list(map(asdict, inventory.inputs)),
        "notes": notes_as_json(inventory.notes),
    }
    if inventory.side_sample is not None:
        summary["side_sample"] = inventory.side_sample
    return summary


def _add_proteins(
    task: Task, records: Iterable[Record], variants: dict[str, SeriesSet], data: dict[str, Any]
) -> int | None:
    """The whole records, and of a large set the sample for the side analyses. Gives its size."""
    data["records"] = ProteinSequences.of(records)
    task.add_table("readings", {**task.tables["readings"], **data["records"].columns()})
    most = with_defaults(task.settings.get("encode", {}), load_schema("encode"))["side_sample"]
    if most == "all":
        return None
    if len(next(iter(variants.values()))) > most:
        for number, one in enumerate(variants.values()):
            data[f"sample {number}"] = one.select(spread_evenly(len(one), most))
    return int(most)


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


def _alike(series: SeriesSet, together: bool) -> dict[Quantity, list[int]]:
    """The sets of like series, the largest first."""
    alike = series.by_quantity()
    if together and len(alike) > 1:
        return {UNSTATED: list(range(len(series)))}
    return dict(sorted(alike.items(), key=lambda item: -len(item[1])))


def _extent(series: SeriesSet, positions: list[int] | slice) -> Summary:
    lengths, observed = series.lengths[positions], series.observed.lengths[positions]
    return {
        "series": len(lengths),
        "shortest": lengths.min(),
        "longest": lengths.max(),
        "observed": [observed.min(), observed.max()],
        "steps": np.unique(series.steps[positions])[[0, -1]],
    }


def _inputs(task: Task) -> tuple[InputFile, ...]:
    return tuple(
        InputFile(Path(file).name, Path(file).stat().st_size, checksum)
        for file, checksum in task.job.sources.items()
    )


def _add_tables(task: Task, dataset: Dataset, series: SeriesSet) -> None:
    task.add_table("readings", _readings(dataset, series))
    left_out = ({"series": one.name, "reason": one.reason} for one in series.excluded)
    task.add_table("excluded", {"series": [], "reason": []} | from_rows(left_out))
    task.add_table("attributes", {"series": series.names, **series.known.table()})
    columns: dict[str, Any] = {"time": series.even.times, "value": series.values}
    if series.view is not None:
        columns["filled"] = _are_filled(series)
    add_long_table(task, "series", series.names, series.offsets, columns)


def _readings(dataset: Dataset, series: SeriesSet) -> Table:
    """Every series that was read. Those that are analysed have their settled quantity."""
    extents = dataset.contents.extents()
    names, files, counts, first, last, means, *_ = zip(*extents, strict=True)
    lengths = dict(zip(series.names, series.lengths.tolist(), strict=True))
    labels = dict(zip(series.names, series.labels or (), strict=False))
    table: dict[str, Any] = {"series": names, "file": files, "n_observed": counts}
    for name, points in (("first", first), ("last", last)):
        table[f"{name}_time"], table[f"{name}_value"] = zip(*points, strict=True)
    table |= {
        "mean": means,
        "filled": [dataset.filled.get(name, 0) for name in names],
        "n_analysed": [lengths.get(name, 0) for name in names],
        "label": [labels.get(name) for name in names],
    }
    if dataset.sequences:
        return table
    settled = dict(zip(series.names, series.quantities or (), strict=False))
    quantities = [settled.get(one.name, one.quantity) for one in extents]
    table |= {"quantity": list(map(str, quantities)), "unit": [one.unit for one in quantities]}
    places = columns_of([one.coordinates for one in extents])
    return table | {f"{key} coordinate" if key in table else key: c for key, c in places.items()}


def _are_filled(series: SeriesSet) -> Integers:
    """1 for each even step that has no observation within half a step, and else 0."""
    times, observed = series.even.times, series.observed
    filled = np.empty(len(times), dtype=np.int64)
    for index, step in enumerate(series.steps):
        own, seen = series.even.stretch(index), observed[index][0]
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
    task.add_table("attributes", {"series": distances.ids} | ({LABEL: labels} if labels else {}))
    inventory = Inventory("matrix", _inputs(task), tuple(notes), (len(distances),))
    summary = _summary(inventory) | {"text_attributes": [LABEL] if labels else []}
    return Outcome(inventory, summary, {"distances": distances, "labels": labels})
